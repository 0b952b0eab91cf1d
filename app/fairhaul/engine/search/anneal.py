"""Raises the sum of rates by annealing.

Rules hold at every step. Budgets bend a little, at a price that rises while they stay bent: a receiver with no room
to spare would otherwise bar its carrier to the whole network, however faintly it heard the newcomer.
"""

import math
from typing import NamedTuple

import numpy as np

from fairhaul.compiled import inline, kernel
from fairhaul.engine.chance import uniform
from fairhaul.engine.model.paths import STATION
from fairhaul.engine.model.receivers import Receivers
from fairhaul.engine.search.graph import Graph, edge_w
from fairhaul.engine.search.sets import item, size
from fairhaul.engine.search.state import WORK, Space, State, is_free, move, open_to, surplus_with
from fairhaul.engine.search.survey import charge_clashes, clear_slots, keep_costs, related_to, slots_on, survey_loads
from fairhaul.radio.arrays import Floats, Ints, from_db, ints

STIFF = 1e4
"""The highest weight of a bent budget. At this, no gain in rate pays for bending one."""
_FORBIDDEN = 1e12
_MOST_BEND = 0.25
"""The share by which a move may exceed a budget."""
_FAINT_SHARE = 0.02
"""A sender that takes less of a budget may come in even where that is bent too far."""
_BEND_COST = 5.0
"""In bit/s/Hz for a whole budget, at weight 1."""
_LEAST_BEND, _FULL_BEND = 0.002, 10.0
"""In budgets. The faintest bend costs something, and none costs so much that it hides all else."""
_UNFELT_SHARE = 1e-3
"""An addition under this share of what a receiver hears costs it under 0.005 dB, and is not worked out."""
_STAYING_WORTH = 1e-9
"""Breaks ties towards the present option."""
_LUCKIEST = 12.0
"""In temperatures. An option further behind the best would be drawn once in 160,000 times, and is not tried."""
_ABOVE_ZERO = 1e-15
_SERIES_RATIO = 1.5
"""Up to here, two terms of the logarithm's series are within 0.04 % of it."""
_WORK_PER_EDGE, _WORK_PER_WORTH = 2, 8
_SIGNAL, _FLOOR, _WIDTH, _KIND = range(4)


class Utility(NamedTuple):
    """What a tuning is worth, in bit/s/Hz of the network's average channel."""

    tunings: Floats
    modes: Ints
    """For each kind of receiver, the length of its ladder: 0 for Shannon's formula."""
    sinr: Floats
    efficiency: Floats
    slope: float = 0.05
    """A ladder's rate is flat between modes. This share of Shannon's rate gives it a slope, towards more margin."""


def utility_of(receivers: Receivers) -> Utility:
    width = receivers.usable_mhz / receivers.usable_mhz.mean() * (receivers.kind != STATION)
    modes = ints([len(ladder.names) if ladder else 0 for ladder in (*receivers.ladders, None)])
    sinr, efficiency = np.zeros((2, len(modes), modes.max() + 1))
    for kind, ladder in enumerate(receivers.ladders):
        if ladder is not None:
            sinr[kind, : modes[kind]], efficiency[kind, : modes[kind]] = (
                from_db(ladder.sinr_db),
                ladder.efficiency_bps_hz,
            )
    return Utility(
        np.column_stack([receivers.signal_w, receivers.floor_w + receivers.twin_w, width, receivers.kind]),
        modes,
        sinr,
        efficiency,
    )


@inline
def _log_ratio(ratio: float) -> float:
    """log2 of a ratio of 1 or more. Nearly all are close to 1, where a series does."""
    if ratio > _SERIES_RATIO:
        return math.log2(ratio)
    step = (ratio - 1) / (ratio + 1)
    return step * (2 + step * step * (2 / 3)) / math.log(2)


@inline
def _stepped(utility: Utility, kind: int, signal_w: float, noise_w: float) -> float:
    for mode in range(utility.modes[kind] - 1, -1, -1):
        if signal_w >= utility.sinr[kind, mode] * noise_w:
            return float(utility.efficiency[kind, mode])
    return 0.0


@inline
def _loss(utility: Utility, tuning: int, load_w: float, added_w: float) -> float:
    """The worth that a tuning loses when its load rises."""
    signal_w, before_w = utility.tunings[tuning, _SIGNAL], utility.tunings[tuning, _FLOOR] + load_w
    after_w, kind = before_w + added_w, int(utility.tunings[tuning, _KIND])
    loss = _log_ratio(after_w * (before_w + signal_w) / (before_w * (after_w + signal_w)))
    if utility.modes[kind] > 0:
        loss = (
            utility.slope * loss
            + _stepped(utility, kind, signal_w, before_w)
            - _stepped(utility, kind, signal_w, after_w)
        )
    return float(loss * utility.tunings[tuning, _WIDTH])


@inline
def worth_of(utility: Utility, tuning: int, load_w: float) -> float:
    signal_w, noise_w = utility.tunings[tuning, _SIGNAL], utility.tunings[tuning, _FLOOR] + load_w
    worth, kind = math.log2(1 + signal_w / noise_w), int(utility.tunings[tuning, _KIND])
    if utility.modes[kind] > 0:
        worth = utility.slope * worth + _stepped(utility, kind, signal_w, noise_w)
    return float(worth * utility.tunings[tuning, _WIDTH])


@inline
def _bend_cost(load_w: float, budget_w: float) -> float:
    if load_w <= budget_w:
        return 0.0
    return _BEND_COST * (_LEAST_BEND + min(load_w / budget_w - 1, _FULL_BEND) if budget_w > 0 else _FULL_BEND)


@inline
def _charge_victims(space: Space, graph: Graph, state: State, utility: Utility, path: int) -> None:
    """Adds to `by_slot` the worth that others would lose to a path there."""
    own, edges, visits = state.slot[path], graph.outgoing, 0
    for edge in range(edges.first[path], edges.first[path + 1]):
        victim = edges.other[edge]
        theirs, tuning = state.slot[victim], state.tuning[victim]
        without_w = max(state.load_w[victim] - edge_w(graph, edges, edge, own, theirs), 0.0)
        budget_w, unfelt_w = state.allowed_w[victim], _UNFELT_SHARE * (without_w + utility.tunings[tuning, _FLOOR])
        for index in related_to(space, theirs):
            for slot in slots_on(graph, space.neighbour[index]):
                added_w = edge_w(graph, edges, edge, slot, theirs)
                if without_w + added_w > budget_w and added_w > 0:
                    too_far = without_w + added_w > (1 + _MOST_BEND) * budget_w
                    if too_far and added_w > _FAINT_SHARE * budget_w and slot != own:
                        state.by_slot[slot] += _FORBIDDEN
                        continue
                    bend = _bend_cost(without_w + added_w, budget_w) - _bend_cost(without_w, budget_w)
                    state.by_slot[slot] += state.weight[victim] * bend
                if added_w > unfelt_w:
                    state.by_slot[slot] += _loss(utility, tuning, without_w, added_w)
                visits += 1
    state.counters[WORK] += visits + _WORK_PER_EDGE * (edges.first[path + 1] - edges.first[path])


@inline
def _draw_option(space: Space, graph: Graph, state: State, utility: Utility, variable: int, temperature: float) -> int:
    """A legal option, with a chance that rises exponentially with the network's worth (by Gumbel's trick)."""
    first, members = space.first_path[variable], space.first_path[variable + 1] - space.first_path[variable]
    for path in range(first, first + members):
        survey_loads(space, graph, state, path)
        clear_slots(space, graph, state, path)
        _charge_victims(space, graph, state, utility, path)
        charge_clashes(space, state, path, _FORBIDDEN)
        keep_costs(space, graph, state, path)
    present = state.option[variable]
    best, best_worth = present, -_FORBIDDEN / 2
    for option in range(space.first_option[variable], space.first_option[variable + 1]):
        if not open_to(space, state, variable, option) or surplus_with(space, state, variable, option) > 0:
            continue
        worth = _STAYING_WORTH * (option == present)
        for member in range(members):
            tuning = space.option_tunings[option, member]
            load_w = max(state.tuning_load_w[tuning] + space.own_w[option, member], 0.0)
            if state.tuning_cost[tuning] >= _FORBIDDEN or (
                load_w > (1 + _MOST_BEND) * state.budget_w[tuning] and option != present
            ):
                worth = -_FORBIDDEN
                break
            worth += worth_of(utility, tuning, load_w) - state.tuning_cost[tuning]
            worth -= state.weight[first + member] * _bend_cost(load_w, state.budget_w[tuning])
            state.counters[WORK] += _WORK_PER_WORTH
        if temperature > 0 and worth + _LUCKIEST * temperature > best_worth:
            worth -= temperature * math.log(-math.log(uniform(state.counters) + _ABOVE_ZERO))
        if worth > best_worth:
            best, best_worth = option, worth
    return int(best)


@kernel
def anneal(space: Space, graph: Graph, state: State, utility: Utility, temperatures: Floats, growth: float) -> None:
    """A sweep over the variables at each temperature, in bit/s/Hz. After each, bent budgets gain weight."""
    for temperature in temperatures:
        for variable in range(len(state.option)):
            if not is_free(space, state, variable):
                continue
            choice = _draw_option(space, graph, state, utility, variable, temperature)
            if choice != state.option[variable]:
                move(space, graph, state, variable, choice)
        for index in range(size(state.broken)):
            path = item(state.broken, index)
            state.weight[path] = min(state.weight[path] * growth, STIFF)
