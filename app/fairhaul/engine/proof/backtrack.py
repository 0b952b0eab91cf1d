"""A complete search of a relaxation: backtracking with forward checking, led by where it has failed before.

Bottlenecks are a few dozen links, which this settles in less time than a general solver takes to load its model.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairhaul.compiled import inline, kernel
from fairhaul.engine.proof.relaxation import CONFLICT, WHOLE, Relaxation
from fairhaul.radio.arrays import Bools, Floats, Ints, Longs

SOLVED, REFUTED, UNDECIDED = range(3)
_FIRST_RUN_WORK = 50_000
_RUN_GROWTH = 3
"""Each restart may work so many times as long as the one before."""
_LAST_RUN_SPAN = 6
"""A run takes all that is left, unless that is more than so many times its own allowance."""
_FORCED = 0.999
"""Taken off a unit's count of values, so that one with a single value goes first whatever its weight."""
_WORK_PER_NODE, _VALUES_PER_SWEEP_WORK, _VALUES_PER_COUNT_WORK = 10, 48, 8
"""Make a unit of work here take about as long as one of the search's."""


class _Tree(NamedTuple):
    """Invariant: at each depth, a living value of an open unit fits its own budget and those of all chosen values."""

    first_value: Ints
    share: Ints
    incoming: Ints
    carrier: Ints
    """All 0 unless carriers are interchangeable."""
    preferred: Bools
    weight: Floats
    load: Ints
    alive: Bools
    unit: Ints
    carriers_used: Ints
    """These four have a row or an entry for each depth."""
    chosen: Ints
    used: Bools
    """Units that were branched on or wiped out. The others played no part in a refutation."""
    work: Longs


@dataclass(frozen=True)
class Result:
    status: int
    values: Ints
    """The value of each unit, when SOLVED."""
    used: Bools
    """The units that a refutation needs."""
    work: int


def backtrack(relaxation: Relaxation, work: float, weight: Floats, preferred: Bools) -> Result:
    """Searches within some work. `weight` says which units look hard, and is updated; `preferred` values go first."""
    units, (members, values, _) = len(relaxation.variable), relaxation.share.shape
    load, alive = np.empty((units + 1, members, values), dtype=np.int32), np.empty((units + 1, values), dtype=bool)
    load[0], spent, allowance = (
        relaxation.share.diagonal(axis1=1, axis2=2),
        np.zeros(1, dtype=np.int64),
        _FIRST_RUN_WORK,
    )
    while True:
        alive[0] = relaxation.alive
        tree = _Tree(
            *(
                relaxation.first_value,
                relaxation.share,
                relaxation.incoming,
                relaxation.carrier * relaxation.interchangeable,
                preferred,
                weight,
            ),
            load=load,
            alive=alive,
            unit=np.zeros(units + 1, dtype=np.int32),
            carriers_used=np.zeros(units + 1, dtype=np.int32),
            chosen=np.full(units, -1, dtype=np.int32),
            used=np.zeros(units, dtype=bool),
            work=spent,
        )
        # A restart puts what was learnt at the top of the tree. The last run gets all the work that is left.
        is_last = spent[0] + _LAST_RUN_SPAN * allowance >= work
        status = _explore(tree, int(work if is_last else spent[0] + allowance))
        allowance *= _RUN_GROWTH
        if status != UNDECIDED or is_last:
            return Result(status, tree.chosen, tree.used, int(spent[0]))


@inline
def _choose(tree: _Tree, depth: int, value: int) -> None:
    """Fills the next depth. Whole rows are swept, with no branches, so that the loops run on the vector units."""
    before, alive, sweeps = tree.alive[depth], tree.alive[depth + 1], 1
    for other in range(len(alive)):
        alive[other] = before[other]
    for member in range(len(tree.share)):
        old, new, added = tree.load[depth, member], tree.load[depth + 1, member], tree.share[member, value]
        for other in range(len(alive)):
            total = np.int32(old[other] + added[other])
            new[other] = min(total, np.int32(CONFLICT))
            alive[other] &= total <= np.int32(WHOLE)
        new[value] = old[value]
        for above in range(depth + 1):
            chosen = tree.chosen[tree.unit[above]]
            if above == depth or added[chosen] > 0:
                room, incoming = np.int32(WHOLE - new[chosen]), tree.incoming[member, chosen]
                for other in range(len(alive)):
                    alive[other] &= incoming[other] <= room
                sweeps += 1
    tree.work[0] += _WORK_PER_NODE + sweeps * (1 + len(alive) // _VALUES_PER_SWEEP_WORK)
    tree.work[0] += len(alive) // _VALUES_PER_COUNT_WORK


@inline
def _next_unit(tree: _Tree, depth: int) -> tuple[int, int]:
    """The open unit with the fewest living values for its weight, and their count. One with none or one goes first."""
    best, best_count, best_score, alive = -1, 0, np.inf, tree.alive[depth]
    for unit in range(len(tree.chosen)):
        if tree.chosen[unit] >= 0:
            continue
        count = 0
        for value in range(tree.first_value[unit], tree.first_value[unit + 1]):
            count += alive[np.uint32(value)]
        if count == 0:
            return unit, 0
        if count - _FORCED < best_score * tree.weight[unit]:
            best, best_count, best_score = unit, count, (count - _FORCED) / tree.weight[unit]
    return best, best_count


@inline
def _take_value(tree: _Tree, depth: int) -> int:
    """Removes and returns the least loaded living value of a depth's unit, or -1.

    Of interchangeable carriers that no chosen value uses, the first stands for all.
    """
    best, best_load, unit = -1, 2 * CONFLICT + 1, tree.unit[depth]
    for value in range(tree.first_value[unit], tree.first_value[unit + 1]):
        if tree.alive[depth, value] and tree.carrier[value] <= tree.carriers_used[depth] + 1:
            load = -1 if tree.preferred[value] else tree.load[depth, 0, value] + tree.load[depth, -1, value]
            if load < best_load:
                best, best_load = value, load
    if best >= 0:
        tree.alive[depth, best] = False
    return best


@kernel
def _explore(tree: _Tree, work: int) -> int:
    depth = 0
    tree.unit[0] = _next_unit(tree, 0)[0]
    while tree.work[0] < work:
        unit, value = tree.unit[depth], _take_value(tree, depth)
        tree.chosen[unit], tree.used[unit] = value, True
        if value < 0:
            if depth == 0:
                return REFUTED
            depth -= 1
            continue
        if depth + 1 == len(tree.chosen):
            return SOLVED
        _choose(tree, depth, value)
        following, count = _next_unit(tree, depth + 1)
        if count == 0:
            tree.used[following] = True
            tree.weight[following] += 1
            tree.weight[unit] += 1
        else:
            depth += 1
            tree.unit[depth], tree.carriers_used[depth] = (
                following,
                max(tree.carriers_used[depth - 1], tree.carrier[value]),
            )
    return UNDECIDED
