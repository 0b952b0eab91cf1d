"""Local search that brings every receiver within its budget.

Each step takes one broken receiver and makes the best move among its own variable and some that harm it. Where no move
helps, the receiver's weight grows, until breaking something else becomes the cheaper evil. Weights fade again.

Costs are in broken receivers of weight 1.
"""

import math
from typing import NamedTuple

import numpy as np

from fairhaul.compiled import helper, inline, kernel
from fairhaul.engine.chance import uniform
from fairhaul.engine.search.graph import Graph, edge_w, most_w
from fairhaul.engine.search.sets import item, size
from fairhaul.engine.search.state import (
    BLAMES,
    FORGIVEN,
    STEP,
    WORK,
    Space,
    State,
    can_flip,
    commit,
    cost_in_retunes,
    drawn_to_take_back,
    group_of,
    move,
    open_to,
    review,
    surplus,
    surplus_with,
    undo,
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
from fairhaul.radio.arrays import Bools, Floats, Ints, ints

_CANDIDATES = 3
"""Variables looked at in one step: the victim's, and some of its culprits'."""
_LEAST_VIOLATION = 0.5
"""The cost of a budget that is only just broken. Mending one thus beats easing several."""
_CLASH_COST = 1.0
_HEADROOM_COST = 0.02
"""Breaks ties towards the option that uses the least of its budget."""
_RETUNE_COST = 0.05
"""More than any headroom, so that no link is retuned for headroom alone."""
_SURPLUS_COST = 0.5
"""Of each retune or visit beyond its cap, when one variable moves."""
_FLIP_SURPLUS_COST = 10.0
"""The same when a group flips. It is high, since single moves cannot take a flip back."""
_NOISE_COST = 1e-3
"""The most that is added at random, so that equal options take turns."""
_PROGRESS = 0.1
"""A step that gains less counts as stuck."""
_LEAST_TABU_STEPS, _TABU_STEPS_SPREAD = 2, 4
"""An option that was just left is barred for a few steps. The spread keeps the search out of cycles."""
_FLIP_CHANCE = 0.3
"""Over a group's size, since a flip costs a move for each of its hops."""
_LEAST_BLAMES, _BLAMES_PER_BROKEN = 100, 10
"""So many additions to the weights are remembered. Weights that only grow end in a search that hardly moves."""
_MOST_FORGIVEN = 2
"""For each new addition, so that the weights do not collapse when many receivers are mended at once."""
_WORK_PER_STEP = 60


class Lifts(NamedTuple):
    """Paths to hold to new budgets, one after another."""

    paths: Ints
    wanted_w: Floats
    """By tuning. It is overwritten."""
    lifted: Bools
    """Filled in for each of the paths."""
    most_failures: int


NO_LIFTS = Lifts(ints([]), np.zeros(0), np.zeros(0, dtype=bool), 0)


@inline
def _violation(load_w: float, budget_w: float) -> float:
    """0 within the budget. Beyond it, it rises towards 1."""
    if load_w <= budget_w:
        return 0.0
    return 1.0 - (1 - _LEAST_VIOLATION) * budget_w / load_w if budget_w > 0 else 1.0


@inline
def _charge_victims(space: Space, graph: Graph, state: State, path: int) -> None:
    """Adds to `by_slot` the weighted violation that a path would cause there."""
    own, edges = state.slot[path], graph.outgoing
    for edge in range(edges.first[path], edges.first[path + 1]):
        victim = edges.other[edge]
        load_w, budget_w = state.load_w[victim], state.allowed_w[victim]
        if load_w + most_w(graph, edge, path) <= budget_w:
            continue
        theirs = state.slot[victim]
        without_w = load_w - edge_w(graph, edges, edge, own, theirs)
        before = _violation(without_w, budget_w)
        for index in related_to(space, theirs):
            for slot in slots_on(graph, space.neighbour[index]):
                after = _violation(without_w + edge_w(graph, edges, edge, slot, theirs), budget_w)
                state.by_slot[slot] += state.weight[victim] * (after - before)
                state.counters[WORK] += 1
    state.counters[WORK] += edges.first[path + 1] - edges.first[path]


@inline
def _best_option(space: Space, graph: Graph, state: State, variable: int) -> tuple[int, float]:
    """The best other option that is open and not tabu, or -1, and the change in cost that it brings."""
    first, members = space.first_path[variable], space.first_path[variable + 1] - space.first_path[variable]
    for path in range(first, first + members):
        survey_loads(space, graph, state, path)
        clear_slots(space, graph, state, path)
        _charge_victims(space, graph, state, path)
        charge_clashes(space, state, path, _CLASH_COST)
        keep_costs(space, graph, state, path)
    present, best, best_cost, present_cost = state.option[variable], -1, math.inf, 0.0
    for option in range(space.first_option[variable], space.first_option[variable + 1]):
        barred = not open_to(space, state, variable, option) or state.tabu_until[option] > state.counters[STEP]
        if barred and option != present:
            continue
        retunes = cost_in_retunes(space.option_retunes[option], space.option_visits[option])
        cost = (_RETUNE_COST + state.retune_weight[variable]) * retunes
        cost += _SURPLUS_COST * surplus_with(space, state, variable, option)
        for member in range(members):
            tuning = space.option_tunings[option, member]
            load_w, budget_w = state.tuning_load_w[tuning] + space.own_w[option, member], state.budget_w[tuning]
            cost += state.tuning_cost[tuning] + state.weight[first + member] * _violation(load_w, budget_w)
            cost += _HEADROOM_COST * (min(load_w / budget_w, 1.0) if budget_w > 0 else 1.0)
        cost += _NOISE_COST * uniform(state.counters)
        if option == present:
            present_cost = cost
        elif cost < best_cost:
            best, best_cost = option, cost
    return best, best_cost - present_cost


@inline
def _total_cost(state: State) -> float:
    cost = _FLIP_SURPLUS_COST * surplus(state, 0, 0)
    for index in range(size(state.broken)):
        path = item(state.broken, index)
        cost += state.weight[path] * (state.clashes[path] + _violation(state.load_w[path], state.allowed_w[path]))
    return cost


@inline
def _try_flip(space: Space, graph: Graph, state: State, variable: int) -> None:
    """Now and then swaps high and low throughout a variable's group, and keeps that if it is no worse."""
    group = group_of(space, variable)
    if len(group) < 2 or uniform(state.counters) * len(group) > _FLIP_CHANCE or not can_flip(space, state, variable):
        return
    before = _total_cost(state)
    for index in group:
        hop = space.grouped[index]
        state.unflipped[hop] = state.option[hop]
        move(space, graph, state, hop, space.option_mirror[state.option[hop]])
    if _total_cost(state) > before:
        for index in group:
            hop = space.grouped[index]
            move(space, graph, state, hop, state.unflipped[hop])


@inline
def _suspect(space: Space, graph: Graph, state: State, victim: int, turn: int) -> int:
    """A variable that might mend a victim: its own first. With no victim, one that is retuned."""
    if victim < 0:
        return drawn_to_take_back(space, state)
    excess_w = state.load_w[victim] - state.allowed_w[victim]
    return int(space.path_variable[culprit(space, graph, state, victim, excess_w) if turn else victim])


@inline
def _blame(state: State, victim: int) -> None:
    """Adds to a victim's weight, and takes back the oldest additions that are no longer remembered."""
    counters, ring = state.counters, len(state.blamed)
    state.weight[victim] += 1
    state.blamed[counters[BLAMES] % ring] = victim
    counters[BLAMES] += 1
    remembered = min(_LEAST_BLAMES + _BLAMES_PER_BROKEN * size(state.broken), ring - 1)
    for _ in range(min(counters[BLAMES] - counters[FORGIVEN] - remembered, _MOST_FORGIVEN)):
        path = state.blamed[counters[FORGIVEN] % ring]
        state.weight[path] = max(state.weight[path] - 1, 1.0)
        counters[FORGIVEN] += 1


@helper
def _repair(space: Space, graph: Graph, state: State, work: int) -> bool:
    counters = state.counters
    limit = counters[WORK] + work
    while size(state.broken) > 0 or surplus(state, 0, 0) > 0:
        if counters[WORK] >= limit:
            return False
        counters[STEP] += 1
        counters[WORK] += _WORK_PER_STEP
        # Being over a cap is one more thing that can be broken.
        index = int(uniform(counters) * (size(state.broken) + min(surplus(state, 0, 0), 1)))
        victim = item(state.broken, index) if index < size(state.broken) else -1
        variable, option, change, tried, candidate = -1, -1, math.inf, -1, -1
        for turn in range(_CANDIDATES if victim >= 0 else 1):
            candidate = _suspect(space, graph, state, victim, turn)
            state.activity[candidate] += 1
            if candidate == tried or state.locked[candidate]:
                continue
            tried = candidate
            its_option, its_change = _best_option(space, graph, state, candidate)
            if its_option >= 0 and its_change < change:
                variable, option, change = candidate, its_option, its_change
        if change < 0:
            tabu_steps = _LEAST_TABU_STEPS + int(_TABU_STEPS_SPREAD * uniform(counters))
            state.tabu_until[state.option[variable]] = counters[STEP] + tabu_steps
            move(space, graph, state, variable, option)
        if change > -_PROGRESS:
            if victim < 0:
                state.retune_weight[candidate] += 1
            else:
                _blame(state, victim)
                _try_flip(space, graph, state, candidate)
    return True


@inline
def _exchange_budgets(space: Space, state: State, path: int, other_w: Floats) -> None:
    for tuning in range(space.first_tuning[path], space.first_tuning[path + 1]):
        state.budget_w[tuning], other_w[tuning] = other_w[tuning], state.budget_w[tuning]
    state.allowed_w[path] = state.budget_w[state.tuning[path]]
    review(state, path)


@kernel
def repair(space: Space, graph: Graph, state: State, work: int, lifts: Lifts) -> bool:
    """Repairs the state within some work, and then makes each lift with that work. Returns whether it is whole.

    A path that cannot be lifted keeps its budget, and what was moved for it is moved back. One entry point serves both
    jobs so that the search is compiled once.
    """
    if not _repair(space, graph, state, work):
        return False
    failures = 0
    for index, path in enumerate(lifts.paths):
        commit(state)
        _exchange_budgets(space, state, path, lifts.wanted_w)
        lifts.lifted[index] = _repair(space, graph, state, work)
        if not lifts.lifted[index]:
            undo(space, graph, state)
            _exchange_budgets(space, state, path, lifts.wanted_w)
            failures += 1
            if failures >= lifts.most_failures:
                break
    return True
