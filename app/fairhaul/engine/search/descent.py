"""Local search that lowers the sum of degradation above the tolerance, paying a price for each retune and visit.

Costs are in decibels of that sum. Rules, budgets and the caps hold after every accepted step. A single retune
often gains nothing until a neighbour gives way, so steps are short chains of moves, kept only if the whole chain gains.
"""

import math
from typing import NamedTuple

import numpy as np

from fairhaul.compiled import helper, inline, kernel
from fairhaul.engine.chance import uniform
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.search.graph import Graph, edge_w, most_w
from fairhaul.engine.search.sets import contains, include, item, new_set, size
from fairhaul.engine.search.state import (
    MAX_RETUNES,
    MAX_VISITS,
    NO_LIMIT,
    RETUNES,
    VISITS,
    WORK,
    Space,
    State,
    can_flip,
    commit,
    cost_in_retunes,
    drawn,
    drawn_to_take_back,
    group_of,
    is_free,
    move,
    open_to,
    surplus,
)
from fairhaul.engine.search.survey import (
    charge_clashes,
    clear_slots,
    culprit,
    keep_costs,
    related_to,
    slots_on,
    survey_loads,
)
from fairhaul.radio.arrays import NEPERS_PER_DB, Floats, Ints

_BREAKING_DB = 100.0
"""The cost of a clash or a broken budget within a chain: more than any one receiver can gain."""
_LEAST_GAIN_DB = 1e-3
"""Less is rounding, and chasing it would never end."""
_CHAIN_TRIES = 5
"""Variables asked to give way after the first move."""
_FIRST_MOVE_NOISE_DB = 12.0
"""The most that is added at random to each option of a chain's first move, so that chains differ."""
_RETURN_CHANCE = 0.25
"""The share of chains that start by taking a retune back."""
_FLIP_CHANCE = 0.3
"""That a chain starts by swapping high and low in a group. It is over the group's size, as large ones seldom gain."""
_RETURN_CANDIDATES = 4
"""When a chain goes over the cap, the least useful of so many retunes is taken back."""
_WORK_PER_CHAIN, _WORK_PER_LOGARITHM = 200, 4


class Tally(NamedTuple):
    """The sum, kept up to date."""

    floor_w: Floats
    clear_w: Floats
    """These two are by tuning."""
    excess_db: Floats
    """For each path."""
    total_db: Floats
    """One entry."""
    degraded: Ints
    """The set of paths with an excess."""
    harmed: Ints
    """The set of paths that the present chain has made worse."""


def new_tally(problem: Problem) -> Tally:
    paths, clear_w = len(problem.paths), np.maximum(problem.objective.clear_w, 0.0)
    return Tally(problem.receivers.floor_w, clear_w, np.zeros(paths), np.zeros(1), new_set(paths), new_set(paths))


@inline
def _excess_db(tally: Tally, tuning: int, load_w: float) -> float:
    floor_w, clear_w = tally.floor_w[tuning], tally.clear_w[tuning]
    return math.log((floor_w + load_w) / (floor_w + clear_w)) / NEPERS_PER_DB if load_w > clear_w else 0.0


@inline
def _cost_db(tally: Tally, tuning: int, load_w: float, budget_w: float) -> float:
    return _excess_db(tally, tuning, load_w) + (_BREAKING_DB if load_w > budget_w else 0.0)


@inline
def _count(state: State, tally: Tally, path: int) -> None:
    excess_db = _excess_db(tally, state.tuning[path], state.load_w[path])
    if excess_db > tally.excess_db[path] + _LEAST_GAIN_DB:
        include(tally.harmed, path, True)
    tally.total_db[0] += excess_db - tally.excess_db[path]
    tally.excess_db[path] = excess_db
    include(tally.degraded, path, excess_db > 0)


@helper
def _shift(space: Space, graph: Graph, state: State, tally: Tally, variable: int, option: int) -> None:
    """A move that keeps the tally."""
    move(space, graph, state, variable, option)
    for path in range(space.first_path[variable], space.first_path[variable + 1]):
        _count(state, tally, path)
        for edge in range(graph.outgoing.first[path], graph.outgoing.first[path + 1]):
            _count(state, tally, graph.outgoing.other[edge])


@inline
def _charge_victims(space: Space, graph: Graph, state: State, tally: Tally, path: int) -> None:
    """Adds to `by_slot` what a path would cost others there."""
    own, edges = state.slot[path], graph.outgoing
    for edge in range(edges.first[path], edges.first[path + 1]):
        victim = edges.other[edge]
        theirs, tuning, budget_w = state.slot[victim], state.tuning[victim], state.allowed_w[victim]
        if state.load_w[victim] + most_w(graph, edge, path) <= min(tally.clear_w[tuning], budget_w):
            continue
        without_w = max(state.load_w[victim] - edge_w(graph, edges, edge, own, theirs), 0.0)
        before_db = _cost_db(tally, tuning, without_w, budget_w)
        for index in related_to(space, theirs):
            for slot in slots_on(graph, space.neighbour[index]):
                load_w = without_w + edge_w(graph, edges, edge, slot, theirs)
                state.by_slot[slot] += _cost_db(tally, tuning, load_w, budget_w) - before_db
                state.counters[WORK] += _WORK_PER_LOGARITHM
    state.counters[WORK] += edges.first[path + 1] - edges.first[path]


@helper
def _best_other(
    space: Space,
    graph: Graph,
    state: State,
    tally: Tally,
    variable: int,
    price_db: float,
    most: tuple[int, int],
    noise_db: float,
) -> tuple[int, float]:
    """The best other option with at most so many retunes and visits, or -1, and what it seems to gain."""
    first, members = space.first_path[variable], space.first_path[variable + 1] - space.first_path[variable]
    for path in range(first, first + members):
        survey_loads(space, graph, state, path)
        clear_slots(space, graph, state, path)
        _charge_victims(space, graph, state, tally, path)
        charge_clashes(space, state, path, _BREAKING_DB)
        keep_costs(space, graph, state, path)
    present, best, best_db, present_db = state.option[variable], -1, math.inf, 0.0
    for option in range(space.first_option[variable], space.first_option[variable + 1]):
        retunes, visits = space.option_retunes[option], space.option_visits[option]
        if option != present and (retunes > most[0] or visits > most[1] or not open_to(space, state, variable, option)):
            continue
        cost_db = price_db * cost_in_retunes(retunes, visits)
        for member in range(members):
            tuning = space.option_tunings[option, member]
            load_w = state.tuning_load_w[tuning] + space.own_w[option, member]
            cost_db += state.tuning_cost[tuning] + _cost_db(tally, tuning, load_w, state.budget_w[tuning])
        if option == present:
            present_db = cost_db
            continue
        cost_db += noise_db * uniform(state.counters)
        if cost_db < best_db:
            best, best_db = option, cost_db
    return best, present_db - best_db


@inline
def _begin(state: State, tally: Tally, price_db: float) -> float:
    """Starts a step, and returns the cost that it has to beat."""
    commit(state)
    while size(tally.harmed) > 0:
        include(tally.harmed, item(tally.harmed, size(tally.harmed) - 1), False)
    return _priced_db(state, tally, price_db)


@inline
def _priced_db(state: State, tally: Tally, price_db: float) -> float:
    spent = cost_in_retunes(state.counters[RETUNES], state.counters[VISITS])
    return float(tally.total_db[0] + price_db * spent + NO_LIMIT * (size(state.broken) + surplus(state, 0, 0)))


@inline
def _spare(space: Space, state: State, variable: int) -> tuple[int, int]:
    """The retunes and visits that the caps leave to a variable."""
    counters, option = state.counters, state.option[variable]
    retunes = counters[MAX_RETUNES] - counters[RETUNES] + space.option_retunes[option]
    return retunes, counters[MAX_VISITS] - counters[VISITS] + space.option_visits[option]


@helper
def _end(space: Space, graph: Graph, state: State, tally: Tally, price_db: float, before_db: float) -> bool:
    """Keeps a step that gained, and takes back any other."""
    if _priced_db(state, tally, price_db) < before_db - _LEAST_GAIN_DB:
        return True
    for index in range(size(state.journal)):
        variable = item(state.journal, index)
        if state.option[variable] != state.journal_option[variable]:
            _shift(space, graph, state, tally, variable, state.journal_option[variable])
    return False


@inline
def _sweep(space: Space, graph: Graph, state: State, tally: Tally, price_db: float) -> int:
    """Gives each variable in turn its best option. Returns how many moved."""
    moved = 0
    for variable in range(len(state.option)):
        if is_free(space, state, variable):
            spare = _spare(space, state, variable)
            option, gain_db = _best_other(space, graph, state, tally, variable, price_db, spare, 0.0)
            if gain_db > _LEAST_GAIN_DB:
                before_db = _begin(state, tally, price_db)
                _shift(space, graph, state, tally, variable, option)
                moved += _end(space, graph, state, tally, price_db, before_db)
    return moved


@inline
def _involved(space: Space, graph: Graph, state: State, tally: Tally, victim: int, forced: int) -> int:
    """The victim's variable or, as often, that of one of its interferers. The forced one is passed over."""
    excess_w = state.load_w[victim] - min(tally.clear_w[state.tuning[victim]], state.allowed_w[victim])
    blames = space.path_variable[victim] == forced or uniform(state.counters) < 1 / 2
    return int(space.path_variable[culprit(space, graph, state, victim, excess_w) if blames else victim])


@inline
def _force(space: Space, graph: Graph, state: State, tally: Tally, price_db: float) -> int:
    """A chain's first move: takes a retune back, flips a group or moves a variable. Returns that variable, or -1."""
    counters, most = state.counters, NO_LIMIT
    if size(state.retuned) > 0 and (size(tally.degraded) == 0 or uniform(counters) < _RETURN_CHANCE):
        variable = drawn(state.retuned, counters)
        most = space.option_retunes[state.option[variable]] - 1
    else:
        variable = _involved(space, graph, state, tally, drawn(tally.degraded, counters), -1)
    group = group_of(space, variable)
    if uniform(counters) * len(group) < _FLIP_CHANCE and can_flip(space, state, variable):
        for index in group:
            hop = space.grouped[index]
            _shift(space, graph, state, tally, hop, space.option_mirror[state.option[hop]])
    elif is_free(space, state, variable):
        option, _ = _best_other(space, graph, state, tally, variable, price_db, (most, NO_LIMIT), _FIRST_MOVE_NOISE_DB)
        if option >= 0:
            _shift(space, graph, state, tally, variable, option)
            return variable
    return -1


@inline
def _take_one_back(space: Space, graph: Graph, state: State, tally: Tally) -> None:
    variable, option, best_db = -1, -1, -math.inf
    for _ in range(_RETURN_CANDIDATES):
        candidate = drawn_to_take_back(space, state)
        if not contains(state.journal, candidate) and is_free(space, state, candidate):
            present = state.option[candidate]
            fewer = space.option_retunes[present] - 1, NO_LIMIT
            if state.counters[VISITS] > state.counters[MAX_VISITS]:
                fewer = NO_LIMIT, space.option_visits[present] - 1
            its_option, gain_db = _best_other(space, graph, state, tally, candidate, 0.0, fewer, 0.0)
            if gain_db > best_db:
                variable, option, best_db = candidate, its_option, gain_db
    if option >= 0:
        _shift(space, graph, state, tally, variable, option)


@inline
def _chain(space: Space, graph: Graph, state: State, tally: Tally, price_db: float) -> None:
    """Forces one move, lets those that it troubles give way, and then gets back under the caps."""
    before_db, counters = _begin(state, tally, price_db), state.counters
    forced = _force(space, graph, state, tally, price_db)
    for _ in range(_CHAIN_TRIES):
        troubled = state.broken if size(state.broken) > 0 else tally.harmed
        if size(troubled) == 0:
            break
        variable = _involved(space, graph, state, tally, drawn(troubled, counters), forced)
        if variable != forced and is_free(space, state, variable):
            option, gain_db = _best_other(space, graph, state, tally, variable, price_db, (NO_LIMIT, NO_LIMIT), 0.0)
            if gain_db > _LEAST_GAIN_DB:
                _shift(space, graph, state, tally, variable, option)
    for _ in range(surplus(state, 0, 0)):
        spent = cost_in_retunes(
            min(counters[RETUNES], counters[MAX_RETUNES]), min(counters[VISITS], counters[MAX_VISITS])
        )
        if size(state.broken) == 0 and surplus(state, 0, 0) > 0 and tally.total_db[0] + price_db * spent < before_db:
            _take_one_back(space, graph, state, tally)
    _end(space, graph, state, tally, price_db, before_db)


@kernel
def descend(space: Space, graph: Graph, state: State, tally: Tally, price_db: float, chain_work: int) -> int:
    """Tries chains for some work, and then one sweep of single moves. Returns how many variables that sweep moved."""
    for path in range(len(state.tuning)):
        _count(state, tally, path)
    limit = state.counters[WORK] + chain_work
    while state.counters[WORK] < limit and size(tally.degraded) + size(state.retuned) > 0:
        state.counters[WORK] += _WORK_PER_CHAIN
        _chain(space, graph, state, tally, price_db)
    return _sweep(space, graph, state, tally, price_db)
