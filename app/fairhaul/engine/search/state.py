"""The search's view of one assignment, and the moves that keep it up to date.

Invariant: `load_w` of a path is its background plus what its incoming edges and its own variable bring, and `broken`
holds exactly the paths that exceed their budget or clash with a rival.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairhaul.engine.model.rules import Rivals
from fairhaul.engine.search.graph import Graph, edge_w
from fairhaul.radio.arrays import Bools, Floats, Ints, Longs
from fairhaul.radio.compiled import helper, inline, kernel

RETUNES, MAX_RETUNES, STEP, WORK, RANDOM = range(5)
"""Entries of `State.counters`. WORK counts visits to edges, which is what every stop rule reads."""


class Space(NamedTuple):
    """What the kernels need of a problem."""

    first_option: Ints
    first_path: Ints
    first_tuning: Ints
    path_variable: Ints
    option_tunings: Ints
    option_side: Ints
    option_mirror: Ints
    option_retunes: Ints
    usable: Bools
    own_w: Floats
    first_neighbour: Ints
    neighbour: Ints
    clash: NDArray[np.int8]
    rivals: Rivals
    group: Ints
    first_member: Ints
    member: Ints
    """Paired hops whose high and low ends can only be swapped together, and the variables in each such group."""


class State(NamedTuple):
    option: Ints
    tuning: Ints
    slot: Ints
    load_w: Floats
    allowed_w: Floats
    """For each path, the budget of its present tuning."""
    clashes: Ints
    weight: Floats
    """For each path: grows while it stays broken."""
    retune_weight: Floats
    """For each variable: grows while it stays retuned and there are too many retunes."""
    budget_w: Floats
    background_w: Floats
    """For each tuning: the interference that the edges leave out."""
    broken: Ints
    retuned: Ints
    journal: Ints
    """Sets, as `new_set` makes them. The journal holds the variables that moved since it was emptied."""
    journal_option: Ints
    activity: Floats
    """For each variable: how often it was involved in something broken."""
    locked: Bools
    tabu_until: Longs
    counters: Longs
    by_slot: Floats
    tuning_load_w: Floats
    tuning_cost: Floats
    """Scratch space."""


_ITEMS, _POSITIONS = 0, 1


def new_set(capacity: int) -> Ints:
    """An empty set of small numbers: a row of items that ends in their count, and a row of their positions or -1."""
    rows = np.full((2, capacity + 1), -1, dtype=np.int32)
    rows[_ITEMS, -1] = 0
    return rows


def listed(numbers: Ints) -> Ints:
    return numbers[_ITEMS, : numbers[_ITEMS, -1]].copy()


@inline
def size(numbers: Ints) -> int:
    return int(numbers[_ITEMS, numbers.shape[1] - 1])


@inline
def item(numbers: Ints, index: int) -> int:
    return int(numbers[_ITEMS, index])


@inline
def include(numbers: Ints, number: int, wanted: bool) -> None:
    position, last = numbers[_POSITIONS, number], numbers.shape[1] - 1
    if wanted == (position >= 0):
        return
    count = numbers[_ITEMS, last]
    if wanted:
        numbers[_ITEMS, count], numbers[_POSITIONS, number], numbers[_ITEMS, last] = number, count, count + 1
    else:
        moved = numbers[_ITEMS, count - 1]
        numbers[_ITEMS, position], numbers[_POSITIONS, moved] = moved, position
        numbers[_POSITIONS, number], numbers[_ITEMS, last] = -1, count - 1


@inline
def uniform(counters: Longs) -> float:
    """A number in [0, 1) from a 64-bit congruential generator, so that a seed means the same everywhere."""
    counters[RANDOM] = counters[RANDOM] * 6364136223846793005 + 1442695040888963407
    return float((counters[RANDOM] >> 24) & 0xFFFFFFFFFF) / 2.0**40


@inline
def review(state: State, path: int) -> None:
    include(state.broken, path, state.load_w[path] > state.allowed_w[path] or state.clashes[path] > 0)


@inline
def _recount(space: Space, graph: Graph, state: State, path: int, own_w: float) -> None:
    """Works out a path's load and clashes afresh."""
    slot, load_w, clashes = state.slot[path], own_w + state.background_w[state.tuning[path]], 0
    for edge in range(graph.incoming.first[path], graph.incoming.first[path + 1]):
        load_w += edge_w(graph, graph.incoming, edge, state.slot[graph.incoming.other[edge]], slot)
    for index in range(space.rivals.first[path], space.rivals.first[path + 1]):
        clashes += space.clash[slot >> 1, state.slot[space.rivals.path[index]] >> 1] >= space.rivals.least_clash[path]
    state.load_w[path], state.clashes[path] = max(load_w, 0.0), clashes
    state.allowed_w[path] = state.budget_w[state.tuning[path]]
    review(state, path)


@inline
def _retune(space: Space, graph: Graph, state: State, path: int, tuning: int) -> None:
    """Moves one path, and tells those that hear it or rival it."""
    old, new = state.slot[path], graph.tuning_slot[tuning]
    state.tuning[path], state.slot[path] = tuning, new
    for edge in range(graph.outgoing.first[path], graph.outgoing.first[path + 1]):
        victim = graph.outgoing.other[edge]
        slot = state.slot[victim]
        change_w = edge_w(graph, graph.outgoing, edge, new, slot) - edge_w(graph, graph.outgoing, edge, old, slot)
        if change_w != 0:
            state.load_w[victim] = max(state.load_w[victim] + change_w, 0.0)
            review(state, victim)
    least = space.rivals.least_clash[path]
    for index in range(space.rivals.first[path], space.rivals.first[path + 1]):
        rival = space.rivals.path[index]
        channel = state.slot[rival] >> 1
        state.clashes[rival] += int(space.clash[new >> 1, channel] >= least) - int(
            space.clash[old >> 1, channel] >= least
        )
        review(state, rival)
    state.counters[WORK] += 60 + 2 * (graph.outgoing.first[path + 1] - graph.outgoing.first[path])


@helper
def move(space: Space, graph: Graph, state: State, variable: int, option: int) -> None:
    old, first = state.option[variable], space.first_path[variable]
    if state.journal[_POSITIONS, variable] < 0:
        state.journal_option[variable] = old
        include(state.journal, variable, True)
    state.option[variable] = option
    state.counters[RETUNES] += space.option_retunes[option] - space.option_retunes[old]
    include(state.retuned, variable, space.option_retunes[option] > 0)
    for path in range(first, space.first_path[variable + 1]):
        _retune(space, graph, state, path, space.option_tunings[option, path - first])
    for path in range(first, space.first_path[variable + 1]):
        _recount(space, graph, state, path, space.own_w[option, path - first])


@inline
def commit(state: State) -> None:
    """Empties the journal."""
    while size(state.journal) > 0:
        include(state.journal, item(state.journal, size(state.journal) - 1), False)


@inline
def undo(space: Space, graph: Graph, state: State) -> None:
    """Takes back every move in the journal."""
    for index in range(size(state.journal)):
        variable = item(state.journal, index)
        if state.option[variable] != state.journal_option[variable]:
            move(space, graph, state, variable, state.journal_option[variable])
    commit(state)


@inline
def open_to(space: Space, state: State, variable: int, option: int) -> bool:
    """Whether a variable may take an option on its own: a hop swaps its ends only with the rest of its group."""
    group = space.group[variable]
    alone = space.first_member[group + 1] - space.first_member[group] == 1
    return bool(
        space.usable[option] and (alone or space.option_side[option] == space.option_side[state.option[variable]])
    )


@inline
def clear_slots(space: Space, graph: Graph, state: State, path: int) -> None:
    """Zeroes every entry of `by_slot` that a path's tunings read. The others may hold anything."""
    if len(state.by_slot) <= 128:
        state.by_slot[:] = 0.0
        return
    for tuning in range(space.first_tuning[path], space.first_tuning[path + 1]):
        own = graph.tuning_slot[tuning] >> 1
        for index in range(space.first_neighbour[own], space.first_neighbour[own + 1]):
            state.by_slot[2 * space.neighbour[index]] = state.by_slot[2 * space.neighbour[index] + 1] = 0.0


@inline
def survey_loads(space: Space, graph: Graph, state: State, path: int) -> None:
    """Fills `tuning_load_w` with what a path would receive from other variables on each of its tunings."""
    clear_slots(space, graph, state, path)
    for edge in range(graph.incoming.first[path], graph.incoming.first[path + 1]):
        slot = state.slot[graph.incoming.other[edge]]
        plane = graph.channel_plane[slot >> 1]
        state.by_slot[slot] += graph.incoming.power[edge, plane]
        if graph.crossed_plane:
            state.by_slot[slot ^ 1] += graph.incoming.power[edge, plane + 1]
    for tuning in range(space.first_tuning[path], space.first_tuning[path + 1]):
        slot, load_w = graph.tuning_slot[tuning], state.background_w[tuning]
        for index in range(space.first_neighbour[slot >> 1], space.first_neighbour[(slot >> 1) + 1]):
            channel = space.neighbour[index]
            load_w += state.by_slot[2 * channel + (slot & 1)] * graph.transfer[channel, slot >> 1]
        state.tuning_load_w[tuning] = load_w
    tunings = space.first_tuning[path + 1] - space.first_tuning[path]
    state.counters[WORK] += 40 + 10 * tunings + graph.incoming.first[path + 1] - graph.incoming.first[path]


@inline
def charge_clashes(space: Space, state: State, path: int, cost: float) -> None:
    """Adds to `by_slot` a weighted cost for each rival that the path would clash with there."""
    for index in range(space.rivals.first[path], space.rivals.first[path + 1]):
        rival = space.rivals.path[index]
        if space.path_variable[rival] == space.path_variable[path]:
            continue
        theirs = state.slot[rival] >> 1
        for near in range(space.first_neighbour[theirs], space.first_neighbour[theirs + 1]):
            channel = space.neighbour[near]
            if space.clash[channel, theirs] >= space.rivals.least_clash[path]:
                state.by_slot[2 * channel] += cost * (state.weight[path] + state.weight[rival])
                state.by_slot[2 * channel + 1] += cost * (state.weight[path] + state.weight[rival])
    state.counters[WORK] += 3 * (space.rivals.first[path + 1] - space.rivals.first[path])


@kernel
def rebuild(space: Space, graph: Graph, state: State) -> None:
    """Restores the invariant after options, budgets, backgrounds or edges were changed from outside."""
    state.counters[RETUNES] = 0
    for variable in range(len(state.option)):
        option, first = state.option[variable], space.first_path[variable]
        state.counters[RETUNES] += space.option_retunes[option]
        include(state.retuned, variable, space.option_retunes[option] > 0)
        for path in range(first, space.first_path[variable + 1]):
            state.tuning[path] = space.option_tunings[option, path - first]
            state.slot[path] = graph.tuning_slot[state.tuning[path]]
    for path in range(len(state.tuning)):
        variable = space.path_variable[path]
        _recount(space, graph, state, path, space.own_w[state.option[variable], path - space.first_path[variable]])
    commit(state)
