"""Local search that brings every receiver within its budget.

Each step takes one broken receiver and makes the best move among its own variable and some that harm it. Where no move
helps, the receiver's weight grows, until breaking something else becomes the cheaper evil.
"""

import math

from fairhaul.engine.search.graph import Graph, edge_w, strongest
from fairhaul.engine.search.state import (
    MAX_RETUNES,
    RETUNES,
    STEP,
    WORK,
    Space,
    State,
    charge_clashes,
    clear_slots,
    commit,
    item,
    move,
    open_to,
    review,
    size,
    survey_loads,
    undo,
    uniform,
)
from fairhaul.radio.arrays import Bools, Floats, Ints
from fairhaul.radio.compiled import helper, inline, kernel

_CANDIDATES = 3
_HEADROOM_COST = 0.02
"""Breaks ties towards the option that uses the least of its budget."""
_RETUNE_COST = 0.05
_EXCESS_COST = 0.5
_FLIP_CHANCE = 0.3


@inline
def _violation(load_w: float, budget_w: float) -> float:
    """0 within the budget; beyond it from a half, rising towards 1."""
    if load_w <= budget_w:
        return 0.0
    return 1.0 - 0.5 * budget_w / load_w if budget_w > 0 else 1.0


@inline
def _excess(state: State, retunes: int) -> int:
    return int(max(retunes - state.counters[MAX_RETUNES], 0))


@inline
def _charge_victims(space: Space, graph: Graph, state: State, path: int) -> None:
    """Adds to `by_slot` the weighted violation that a path would cause there."""
    own, edges = state.slot[path], graph.outgoing
    for edge in range(edges.first[path], edges.first[path + 1]):
        victim = edges.other[edge]
        load_w, budget_w = state.load_w[victim], state.allowed_w[victim]
        if load_w + strongest(edges.power, edge) * graph.peak_spread[path] <= budget_w:
            continue
        theirs = state.slot[victim]
        without_w = load_w - edge_w(graph, edges, edge, own, theirs)
        before = _violation(without_w, budget_w)
        for index in range(space.first_neighbour[theirs >> 1], space.first_neighbour[(theirs >> 1) + 1]):
            for slot in range(2 * space.neighbour[index], 2 * space.neighbour[index] + 1 + graph.crossed_plane):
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
        charge_clashes(space, state, path, 1.0)
        for tuning in range(space.first_tuning[path], space.first_tuning[path + 1]):
            state.tuning_cost[tuning] = state.by_slot[graph.tuning_slot[tuning]]
    present, best, best_cost, present_cost = state.option[variable], -1, math.inf, 0.0
    others_retunes = state.counters[RETUNES] - space.option_retunes[present]
    for option in range(space.first_option[variable], space.first_option[variable + 1]):
        barred = not open_to(space, state, variable, option) or state.tabu_until[option] > state.counters[STEP]
        if barred and option != present:
            continue
        retunes = space.option_retunes[option]
        cost = (_RETUNE_COST + state.retune_weight[variable]) * retunes + _EXCESS_COST * _excess(
            state, others_retunes + retunes
        )
        for member in range(members):
            tuning = space.option_tunings[option, member]
            load_w, budget_w = state.tuning_load_w[tuning] + space.own_w[option, member], state.budget_w[tuning]
            cost += state.tuning_cost[tuning] + state.weight[first + member] * _violation(load_w, budget_w)
            cost += _HEADROOM_COST * (min(load_w / budget_w, 1.0) if budget_w > 0 else 1.0)
        cost += 1e-3 * uniform(state.counters)
        if option == present:
            present_cost = cost
        elif cost < best_cost:
            best, best_cost = option, cost
    return best, best_cost - present_cost


@inline
def _culprit(space: Space, graph: Graph, state: State, victim: int) -> int:
    """A path that breaks the victim: a clashing rival, or an interferer drawn in proportion to its power."""
    slot, chosen, total = state.slot[victim], victim, 0.0
    if state.clashes[victim] > 0:
        for index in range(space.rivals.first[victim], space.rivals.first[victim + 1]):
            if space.clash[slot >> 1, state.slot[space.rivals.path[index]] >> 1] >= space.rivals.least_clash[victim]:
                total += 1
                chosen = space.rivals.path[index] if uniform(state.counters) * total < 1 else chosen
        return chosen
    # No interferer counts for more than the excess, so that weak ones get their turn when they would suffice.
    excess_w = state.load_w[victim] - state.allowed_w[victim]
    for edge in range(graph.incoming.first[victim], graph.incoming.first[victim + 1]):
        source = graph.incoming.other[edge]
        power_w = min(edge_w(graph, graph.incoming, edge, state.slot[source], slot), excess_w)
        if power_w > 0:
            total += power_w
            chosen = source if uniform(state.counters) * total < power_w else chosen
    state.counters[WORK] += graph.incoming.first[victim + 1] - graph.incoming.first[victim]
    return chosen


@inline
def _total_cost(state: State) -> float:
    cost = 10.0 * _excess(state, state.counters[RETUNES])
    for index in range(size(state.broken)):
        path = item(state.broken, index)
        cost += state.weight[path] * (state.clashes[path] + _violation(state.load_w[path], state.allowed_w[path]))
    return cost


@inline
def _try_flip(space: Space, graph: Graph, state: State, variable: int) -> None:
    """Now and then swaps high and low throughout a variable's group, and keeps that if it is no worse."""
    start, stop = space.first_member[space.group[variable]], space.first_member[space.group[variable] + 1]
    if stop - start < 2 or uniform(state.counters) * (stop - start) > _FLIP_CHANCE:
        return
    for index in range(start, stop):
        if space.option_mirror[state.option[space.member[index]]] < 0 or state.locked[space.member[index]]:
            return
    before = _total_cost(state)
    for _ in range(2):
        for index in range(start, stop):
            move(space, graph, state, space.member[index], space.option_mirror[state.option[space.member[index]]])
        if _total_cost(state) <= before:
            return


@helper
def _repair(space: Space, graph: Graph, state: State, work: int) -> bool:
    counters = state.counters
    limit = counters[WORK] + work
    while size(state.broken) > 0 or _excess(state, counters[RETUNES]) > 0:
        if counters[WORK] >= limit:
            return False
        counters[STEP] += 1
        counters[WORK] += 60
        # Too many retunes is one more thing that can be broken. Its culprits are the retuned variables.
        index = int(uniform(counters) * (size(state.broken) + min(_excess(state, counters[RETUNES]), 1)))
        victim = item(state.broken, index) if index < size(state.broken) else -1
        variable, option, change, tried, candidate = -1, -1, math.inf, -1, -1
        for turn in range(_CANDIDATES if victim >= 0 else 1):
            if victim < 0:
                candidate = item(state.retuned, int(uniform(counters) * size(state.retuned)))
            else:
                candidate = space.path_variable[_culprit(space, graph, state, victim) if turn else victim]
            state.activity[candidate] += 1
            if candidate == tried or state.locked[candidate]:
                continue
            tried = candidate
            its_option, its_change = _best_option(space, graph, state, candidate)
            if its_option >= 0 and its_change < change:
                variable, option, change = candidate, its_option, its_change
        if change < 0:
            state.tabu_until[state.option[variable]] = counters[STEP] + 2 + int(4 * uniform(counters))
            move(space, graph, state, variable, option)
        if change > -0.1:
            if victim < 0:
                state.retune_weight[candidate] += 1
            else:
                state.weight[victim] += 1
                _try_flip(space, graph, state, candidate)
    return True


@inline
def _exchange_budgets(space: Space, state: State, path: int, other_w: Floats) -> None:
    for tuning in range(space.first_tuning[path], space.first_tuning[path + 1]):
        state.budget_w[tuning], other_w[tuning] = other_w[tuning], state.budget_w[tuning]
    state.allowed_w[path] = state.budget_w[state.tuning[path]]
    review(state, path)


@kernel
def repair(
    space: Space,
    graph: Graph,
    state: State,
    work: int,
    paths: Ints,
    wanted_w: Floats,
    lifted: Bools,
    most_failures: int,
) -> bool:
    """Repairs the state within some work, then holds each listed path in turn to `wanted_w`, with that work for each.

    A path that cannot be lifted keeps its budget, and what was moved for it is moved back. `wanted_w` is overwritten.
    Returns whether the state is whole. One entry point serves both jobs so that the search is compiled once.
    """
    if not _repair(space, graph, state, work):
        return False
    failures = 0
    for index in range(len(paths)):
        commit(state)
        _exchange_budgets(space, state, paths[index], wanted_w)
        lifted[index] = _repair(space, graph, state, work)
        if not lifted[index]:
            undo(space, graph, state)
            _exchange_budgets(space, state, paths[index], wanted_w)
            failures += 1
            if failures >= most_failures:
                break
    return True
