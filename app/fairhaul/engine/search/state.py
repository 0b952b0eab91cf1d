"""The search's view of one assignment, and the moves that keep it up to date.

Invariant: `load_w` of a path is its background plus what its incoming edges and its own variable bring, and `broken`
holds exactly the paths that exceed their budget or clash with a rival.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairhaul.compiled import helper, inline, kernel
from fairhaul.engine.chance import uniform
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.model.rules import Rivals, least_clash_of
from fairhaul.engine.model.sides import Sides, side_of
from fairhaul.engine.search.graph import Graph, edge_w
from fairhaul.engine.search.sets import contains, include, item, new_set, size
from fairhaul.engine.search.slots import SLOTS_PER_CHANNEL, channel_of
from fairhaul.radio.arrays import Bools, Floats, Ints, Longs, ints

RETUNES, MAX_RETUNES, VISITS, MAX_VISITS, STEP, WORK, BLAMES, FORGIVEN, RANDOM = range(9)
"""Entries of `State.counters`. WORK is what every stop rule reads. Its unit is the time of one visit to an edge."""
NO_LIMIT = 2**40
RETUNES_PER_VISIT = 3
"""What sending a crew costs, on top of the retune itself."""
_MOST_DRAWS = 8
_MOST_BLAMES_KEPT = 2**16
_WORK_PER_PATH_MOVED, _WORK_PER_EDGE_MOVED = 60, 2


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
    option_visits: Ints
    usable: Bools
    own_w: Floats
    first_neighbour: Ints
    neighbour: Ints
    clash: NDArray[np.int8]
    rivals: Rivals
    group: Ints
    first_in_group: Ints
    grouped: Ints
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
    """For each path: grows while it stays broken, and fades again."""
    blamed: Ints
    """A ring of the paths whose weights grew last. Those from the counter FORGIVEN up to BLAMES still count."""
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
    unflipped: Ints
    """These four are scratch space."""


def new_space(problem: Problem, sides: Sides, assignment: Assignment) -> Space:
    decisions, channels = problem.decisions, problem.channels
    group, first_in_group, grouped = sides.groups(side_of(problem, assignment))
    return Space(
        first_option=decisions.first_option,
        first_path=decisions.first_path,
        first_tuning=decisions.first_tuning,
        path_variable=decisions.path_variable,
        option_tunings=decisions.option_tunings,
        option_side=decisions.option_side,
        option_mirror=decisions.option_mirror,
        option_retunes=problem.option_retunes,
        option_visits=decisions.option_visits,
        usable=problem.usable,
        own_w=problem.own_w,
        first_neighbour=channels.first_neighbour,
        neighbour=channels.neighbour,
        clash=channels.clash,
        rivals=problem.rivals,
        group=group,
        first_in_group=first_in_group,
        grouped=grouped,
    )


def new_state(problem: Problem, start: Assignment, random_state: int) -> State:
    """Its invariant holds after `rebuild`."""
    paths, variables, tunings = len(problem.paths), problem.variable_count, len(problem.limit_w)
    counters = np.zeros(RANDOM + 1, dtype=np.int64)
    counters[MAX_RETUNES] = NO_LIMIT if problem.max_retunes is None else problem.max_retunes
    counters[MAX_VISITS] = NO_LIMIT if problem.max_visits is None else problem.max_visits
    counters[RANDOM] = random_state
    return State(
        option=ints(start).copy(),
        tuning=np.zeros(paths, dtype=np.int32),
        slot=np.zeros(paths, dtype=np.int32),
        load_w=np.zeros(paths),
        allowed_w=np.zeros(paths),
        clashes=np.zeros(paths, dtype=np.int32),
        weight=np.ones(paths),
        blamed=np.zeros(_MOST_BLAMES_KEPT, dtype=np.int32),
        retune_weight=np.zeros(variables),
        budget_w=problem.limit_w.copy(),
        background_w=np.zeros(tunings),
        broken=new_set(paths),
        retuned=new_set(variables),
        journal=new_set(variables),
        journal_option=np.zeros(variables, dtype=np.int32),
        activity=np.zeros(variables),
        locked=np.zeros(variables, dtype=bool),
        tabu_until=np.zeros(len(problem.usable), dtype=np.int64),
        counters=counters,
        by_slot=np.zeros(SLOTS_PER_CHANNEL * len(problem.channels.centre_mhz)),
        tuning_load_w=np.zeros(tunings),
        tuning_cost=np.zeros(tunings),
        unflipped=np.zeros(variables, dtype=np.int32),
    )


@inline
def drawn(numbers: Ints, counters: Longs) -> int:
    """A random item of a set that is not empty."""
    return item(numbers, int(uniform(counters) * size(numbers)))


@inline
def cost_in_retunes(retunes: int, visits: int) -> int:
    return retunes + RETUNES_PER_VISIT * visits


@inline
def surplus(state: State, more_retunes: int, more_visits: int) -> int:
    """How far the plan would be over its caps with so many more."""
    counters = state.counters
    retunes, visits = counters[RETUNES] + more_retunes, counters[VISITS] + more_visits
    return int(max(retunes - counters[MAX_RETUNES], 0) + max(visits - counters[MAX_VISITS], 0))


@inline
def surplus_with(space: Space, state: State, variable: int, option: int) -> int:
    present = state.option[variable]
    retunes, visits = space.option_retunes, space.option_visits
    return surplus(state, retunes[option] - retunes[present], visits[option] - visits[present])


@inline
def drawn_to_take_back(space: Space, state: State) -> int:
    """A retuned variable: most likely one with a visit, if there are too many of those."""
    variable = drawn(state.retuned, state.counters)
    for _ in range(_MOST_DRAWS if state.counters[VISITS] > state.counters[MAX_VISITS] else 0):
        if space.option_visits[state.option[variable]] == 0:
            variable = drawn(state.retuned, state.counters)
    return variable


@inline
def clashes(space: Space, path: int, slot: int, rival: int, rival_slot: int) -> bool:
    """Whether a path on a slot breaks its rule against a rival on another."""
    return bool(space.clash[channel_of(slot), channel_of(rival_slot)] >= least_clash_of(space.rivals, path, rival))


@inline
def review(state: State, path: int) -> None:
    include(state.broken, path, state.load_w[path] > state.allowed_w[path] or state.clashes[path] > 0)


@inline
def _recount(space: Space, graph: Graph, state: State, path: int, own_w: float) -> None:
    """Works out a path's load and clashes afresh."""
    slot, load_w, count = state.slot[path], own_w + state.background_w[state.tuning[path]], 0
    for edge in range(graph.incoming.first[path], graph.incoming.first[path + 1]):
        load_w += edge_w(graph, graph.incoming, edge, state.slot[graph.incoming.other[edge]], slot)
    for index in range(space.rivals.first[path], space.rivals.first[path + 1]):
        rival = space.rivals.path[index]
        count += clashes(space, path, slot, rival, state.slot[rival])
    state.load_w[path], state.clashes[path] = max(load_w, 0.0), count
    state.allowed_w[path] = state.budget_w[state.tuning[path]]
    review(state, path)


@inline
def _set_tuning(space: Space, graph: Graph, state: State, path: int, tuning: int) -> None:
    """Moves one path, and tells those that hear it or rival it."""
    old, new, edges = state.slot[path], graph.tuning_slot[tuning], graph.outgoing
    state.tuning[path], state.slot[path] = tuning, new
    for edge in range(edges.first[path], edges.first[path + 1]):
        victim = edges.other[edge]
        slot = state.slot[victim]
        change_w = edge_w(graph, edges, edge, new, slot) - edge_w(graph, edges, edge, old, slot)
        if change_w != 0:
            state.load_w[victim] = max(state.load_w[victim] + change_w, 0.0)
            review(state, victim)
    for index in range(space.rivals.first[path], space.rivals.first[path + 1]):
        rival = space.rivals.path[index]
        theirs = state.slot[rival]
        state.clashes[rival] += int(clashes(space, path, new, rival, theirs))
        state.clashes[rival] -= int(clashes(space, path, old, rival, theirs))
        review(state, rival)
    state.counters[WORK] += _WORK_PER_PATH_MOVED + _WORK_PER_EDGE_MOVED * (edges.first[path + 1] - edges.first[path])


@helper
def move(space: Space, graph: Graph, state: State, variable: int, option: int) -> None:
    old, first = state.option[variable], space.first_path[variable]
    if not contains(state.journal, variable):
        state.journal_option[variable] = old
        include(state.journal, variable, True)
    state.option[variable] = option
    state.counters[RETUNES] += space.option_retunes[option] - space.option_retunes[old]
    state.counters[VISITS] += space.option_visits[option] - space.option_visits[old]
    include(state.retuned, variable, space.option_retunes[option] + space.option_visits[option] > 0)
    for path in range(first, space.first_path[variable + 1]):
        _set_tuning(space, graph, state, path, space.option_tunings[option, path - first])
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
    alone = len(group_of(space, variable)) == 1
    same_side = space.option_side[option] == space.option_side[state.option[variable]]
    return bool(space.usable[option] and (alone or same_side))


@inline
def group_of(space: Space, variable: int) -> range:
    """The entries of `Space.grouped` that hold a variable's group."""
    return range(space.first_in_group[space.group[variable]], space.first_in_group[space.group[variable] + 1])


@inline
def can_flip(space: Space, state: State, variable: int) -> bool:
    """Whether all hops of a variable's group can swap high and low. One that is alone does so by an ordinary move."""
    stuck = len(group_of(space, variable)) < 2
    for index in group_of(space, variable):
        stuck |= space.option_mirror[state.option[space.grouped[index]]] < 0 or state.locked[space.grouped[index]]
    return not stuck


@inline
def is_free(space: Space, state: State, variable: int) -> bool:
    return not state.locked[variable] and space.first_option[variable + 1] - space.first_option[variable] > 1


@kernel
def rebuild(space: Space, graph: Graph, state: State) -> None:
    """Restores the invariant after options, budgets, backgrounds or edges were changed from outside."""
    state.counters[RETUNES] = state.counters[VISITS] = 0
    for variable in range(len(state.option)):
        option, first = state.option[variable], space.first_path[variable]
        state.counters[RETUNES] += space.option_retunes[option]
        state.counters[VISITS] += space.option_visits[option]
        include(state.retuned, variable, space.option_retunes[option] + space.option_visits[option] > 0)
        for path in range(first, space.first_path[variable + 1]):
            state.tuning[path] = space.option_tunings[option, path - first]
            state.slot[path] = graph.tuning_slot[state.tuning[path]]
    for path in range(len(state.tuning)):
        variable = space.path_variable[path]
        _recount(space, graph, state, path, space.own_w[state.option[variable], path - space.first_path[variable]])
    commit(state)
