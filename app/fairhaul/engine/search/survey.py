"""Looks at all of a path's tunings in one pass over its edges, which is what makes choosing a move cheap."""

from fairhaul.compiled import inline
from fairhaul.engine.chance import uniform
from fairhaul.engine.search.graph import Graph, edge_w
from fairhaul.engine.search.slots import channel_of, first_slot, moved_to, turned
from fairhaul.engine.search.state import WORK, Space, State, clashes

_FEW_SLOTS = 128
"""Up to so many, zeroing them all is quicker than finding those in use."""
_WORK_PER_SURVEY, _WORK_PER_TUNING, _WORK_PER_RIVAL = 40, 10, 3


@inline
def clear_slots(space: Space, graph: Graph, state: State, path: int) -> None:
    """Zeroes every entry of `by_slot` that a path's tunings read. The others may hold anything."""
    if len(state.by_slot) <= _FEW_SLOTS:
        state.by_slot[:] = 0.0
        return
    for tuning in range(space.first_tuning[path], space.first_tuning[path + 1]):
        own = channel_of(graph.tuning_slot[tuning])
        for index in range(space.first_neighbour[own], space.first_neighbour[own + 1]):
            slot = first_slot(space.neighbour[index])
            state.by_slot[slot] = state.by_slot[turned(slot)] = 0.0


@inline
def survey_loads(space: Space, graph: Graph, state: State, path: int) -> None:
    """Fills `tuning_load_w` with what a path would receive from other variables on each of its tunings."""
    clear_slots(space, graph, state, path)
    edges = graph.incoming
    for edge in range(edges.first[path], edges.first[path + 1]):
        slot = state.slot[edges.other[edge]]
        plane = graph.channel_plane[channel_of(slot)]
        state.by_slot[slot] += edges.power[edge, plane]
        if graph.crossed_plane:
            state.by_slot[turned(slot)] += edges.power[edge, plane + graph.crossed_plane]
    for tuning in range(space.first_tuning[path], space.first_tuning[path + 1]):
        slot, load_w = graph.tuning_slot[tuning], state.background_w[tuning]
        own = channel_of(slot)
        for index in range(space.first_neighbour[own], space.first_neighbour[own + 1]):
            channel = space.neighbour[index]
            load_w += state.by_slot[moved_to(channel, slot)] * graph.transfer_m2[channel, own]
        state.tuning_load_w[tuning] = load_w
    tunings = space.first_tuning[path + 1] - space.first_tuning[path]
    state.counters[WORK] += _WORK_PER_SURVEY + _WORK_PER_TUNING * tunings + edges.first[path + 1] - edges.first[path]


@inline
def slots_on(graph: Graph, channel: int) -> range:
    return range(first_slot(channel), first_slot(channel) + 1 + graph.crossed_plane)


@inline
def related_to(space: Space, slot: int) -> range:
    """The entries of `Space.neighbour` that hold the channels which a slot hears or clashes with."""
    return range(space.first_neighbour[channel_of(slot)], space.first_neighbour[channel_of(slot) + 1])


@inline
def charge_clashes(space: Space, state: State, path: int, cost: float) -> None:
    """Adds to `by_slot` a weighted cost for each rival that the path would clash with there."""
    for index in range(space.rivals.first[path], space.rivals.first[path + 1]):
        rival = space.rivals.path[index]
        if space.path_variable[rival] == space.path_variable[path]:
            continue
        for near in related_to(space, state.slot[rival]):
            slot = first_slot(space.neighbour[near])
            if clashes(space, path, slot, rival, state.slot[rival]):
                state.by_slot[slot] += cost * (state.weight[path] + state.weight[rival])
                state.by_slot[turned(slot)] += cost * (state.weight[path] + state.weight[rival])
    state.counters[WORK] += _WORK_PER_RIVAL * (space.rivals.first[path + 1] - space.rivals.first[path])


@inline
def keep_costs(space: Space, graph: Graph, state: State, path: int) -> None:
    """Copies what `by_slot` holds for a path's tunings to `tuning_cost`."""
    for tuning in range(space.first_tuning[path], space.first_tuning[path + 1]):
        state.tuning_cost[tuning] = state.by_slot[graph.tuning_slot[tuning]]


@inline
def culprit(space: Space, graph: Graph, state: State, victim: int, excess_w: float) -> int:
    """A path that troubles the victim: a clashing rival, or an interferer drawn in proportion to its power.

    No interferer counts for more than the excess, so that weak ones get their turn when they would suffice.
    """
    slot, chosen, total = state.slot[victim], victim, 0.0
    if state.clashes[victim] > 0:
        for index in range(space.rivals.first[victim], space.rivals.first[victim + 1]):
            rival = space.rivals.path[index]
            if clashes(space, victim, slot, rival, state.slot[rival]):
                total += 1
                chosen = rival if uniform(state.counters) * total < 1 else chosen
        return chosen
    for edge in range(graph.incoming.first[victim], graph.incoming.first[victim + 1]):
        source = graph.incoming.other[edge]
        power_w = min(edge_w(graph, graph.incoming, edge, state.slot[source], slot), excess_w)
        if power_w > 0:
            total += power_w
            chosen = source if uniform(state.counters) * total < power_w else chosen
    state.counters[WORK] += graph.incoming.first[victim + 1] - graph.incoming.first[victim]
    return chosen
