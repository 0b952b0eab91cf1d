"""A complete search of a table: backtracking with forward checking, led by where it has failed before.

Bottlenecks are a few dozen links, which this settles in less time than a general solver takes to load its model.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairhaul.engine.proof.table import BUDGET, Table
from fairhaul.radio.arrays import Bools, Floats, Ints, Longs, ints, offsets, owners
from fairhaul.radio.compiled import inline, kernel

SOLVED, REFUTED, UNDECIDED = range(3)
_TRAIL, _WORK, _WIPED = range(3)
_PATH, _TRAIL_START, _CARRIERS_USED = range(3)


class _Shares(NamedTuple):
    first: Ints
    value: Ints
    share: Ints


class _Tree(NamedTuple):
    """Invariant: a living value of an open path fits its own budget and those of all chosen values."""

    first_value: Ints
    path: Ints
    twin: Ints
    carrier: Ints
    outgoing: _Shares
    incoming: _Shares
    """The largest first."""
    preferred: Bools
    weight: Floats
    alive: Bools
    tried: Bools
    living: Ints
    load: Ints
    chosen: Ints
    used: Bools
    """Paths that were branched on or wiped out. The others played no part in a refutation."""
    trail: Ints
    frames: Ints
    counters: Longs


@dataclass(frozen=True)
class Result:
    status: int
    values: Ints
    """The value of each path, when SOLVED."""
    used: Bools
    """The paths that a refutation needs."""
    work: int


def backtrack(table: Table, work: float, weight: Floats, preferred: Bools) -> Result:
    """Searches within some work. `weight` says which paths look hard, and is updated; `preferred` values go first."""
    path, paths = owners(table.first_value), len(table.paths)
    senders, receivers = np.nonzero(table.share)
    shares = table.share[senders, receivers]
    by_receiver = np.argsort(receivers * (2 * BUDGET) - shares, kind="stable")
    outgoing = _Shares(offsets(np.bincount(senders, minlength=len(path))), ints(receivers), shares)
    first_incoming = offsets(np.bincount(receivers, minlength=len(path)))
    incoming = _Shares(first_incoming, ints(senders[by_receiver]), shares[by_receiver])
    spent, allowance = 0, 200_000.0
    while True:
        tree = _Tree(
            *(table.first_value, path, table.twin, table.carrier, outgoing, incoming, preferred, weight),
            alive=table.alive.copy(),
            tried=np.zeros(len(path), dtype=bool),
            living=ints(np.bincount(path[table.alive], minlength=paths)),
            load=np.zeros(len(path), dtype=np.int32),
            chosen=np.full(paths, -1, dtype=np.int32),
            used=np.zeros(paths, dtype=bool),
            trail=np.zeros(len(path), dtype=np.int32),
            frames=np.zeros((paths + 1, 3), dtype=np.int32),
            counters=np.zeros(3, dtype=np.int64),
        )
        # A restart puts what was learnt at the top of the tree. The last run gets all the work that is left.
        status = _explore(tree, int(allowance if spent + 4 * allowance < work else work - spent))
        spent, allowance = spent + int(tree.counters[_WORK]), allowance * 2.5
        if status != UNDECIDED or spent >= work:
            return Result(status, tree.chosen, tree.used, spent)


@inline
def _kill(tree: _Tree, value: int) -> None:
    """Removes a value and its twins from the paths that are open."""
    while tree.alive[value] and tree.chosen[tree.path[value]] < 0:
        tree.alive[value] = False
        tree.trail[tree.counters[_TRAIL]] = value
        tree.counters[_TRAIL] += 1
        tree.living[tree.path[value]] -= 1
        if tree.living[tree.path[value]] == 0:
            tree.counters[_WIPED] = tree.path[value]
        value = tree.twin[value]


@inline
def _protect(tree: _Tree, value: int) -> None:
    """Removes every value that would overload a chosen one."""
    room = BUDGET - tree.load[value]
    for index in range(tree.incoming.first[value], tree.incoming.first[value + 1]):
        if tree.incoming.share[index] <= room:
            break
        _kill(tree, tree.incoming.value[index])
        tree.counters[_WORK] += 1


@inline
def _choose(tree: _Tree, value: int) -> None:
    tree.chosen[tree.path[value]], tree.counters[_WIPED] = value, -1
    for index in range(tree.outgoing.first[value], tree.outgoing.first[value + 1]):
        victim = tree.outgoing.value[index]
        tree.load[victim] += tree.outgoing.share[index]
        if tree.chosen[tree.path[victim]] == victim:
            _protect(tree, victim)
        elif tree.load[victim] > BUDGET:
            _kill(tree, victim)
    _protect(tree, value)
    tree.counters[_WORK] += 10 + 2 * (tree.outgoing.first[value + 1] - tree.outgoing.first[value])


@inline
def _take_back(tree: _Tree, path: int, trail_start: int) -> None:
    value, tree.chosen[path] = tree.chosen[path], -1
    for index in range(tree.outgoing.first[value], tree.outgoing.first[value + 1]):
        tree.load[tree.outgoing.value[index]] -= tree.outgoing.share[index]
    for index in range(trail_start, tree.counters[_TRAIL]):
        tree.alive[tree.trail[index]] = True
        tree.living[tree.path[tree.trail[index]]] += 1
    tree.counters[_TRAIL] = trail_start


@inline
def _open_frame(tree: _Tree, depth: int, carriers_used: int) -> None:
    """Picks the open path with the fewest values for its weight. One with a single value goes first."""
    best, best_score = -1, np.inf
    for path in range(len(tree.chosen)):
        if tree.chosen[path] < 0 and (tree.living[path] - 0.999) < best_score * tree.weight[path]:
            best, best_score = path, (tree.living[path] - 0.999) / tree.weight[path]
    tree.frames[depth, _PATH], tree.frames[depth, _TRAIL_START] = best, tree.counters[_TRAIL]
    tree.frames[depth, _CARRIERS_USED], tree.used[best] = carriers_used, True
    tree.tried[tree.first_value[best] : tree.first_value[best + 1]] = False
    tree.counters[_WORK] += len(tree.chosen)


@inline
def _next_value(tree: _Tree, path: int, carriers_used: int) -> int:
    """The least loaded value not yet tried, or -1. Of interchangeable carriers that are unused, the first stands for all."""
    best, best_load = -1, 2 * BUDGET
    for value in range(tree.first_value[path], tree.first_value[path + 1]):
        if tree.alive[value] and not tree.tried[value] and tree.carrier[value] <= carriers_used + 1:
            load = -1 if tree.preferred[value] else tree.load[value]
            if load < best_load:
                best, best_load = value, load
    return best


@kernel
def _explore(tree: _Tree, work: int) -> int:
    depth = 0
    _open_frame(tree, 0, 0)
    while tree.counters[_WORK] < work:
        path, carriers_used = tree.frames[depth, _PATH], tree.frames[depth, _CARRIERS_USED]
        if tree.chosen[path] >= 0:
            _take_back(tree, path, tree.frames[depth, _TRAIL_START])
        value = _next_value(tree, path, carriers_used)
        if value < 0:
            if depth == 0:
                return REFUTED
            depth -= 1
            continue
        tree.tried[value] = True
        _choose(tree, value)
        wiped = tree.counters[_WIPED]
        if wiped >= 0:
            tree.used[wiped] = True
            tree.weight[wiped] += 1
            tree.weight[path] += 1
        elif depth + 1 == len(tree.chosen):
            return SOLVED
        else:
            depth += 1
            _open_frame(tree, depth, max(carriers_used, tree.carrier[value]))
    return UNDECIDED
