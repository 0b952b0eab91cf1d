"""A local search of a relaxation. It finds the rare solutions of a crowded subset, which backtracking walks past.

Each step takes one overloaded unit, and makes the best move among it and some that load it. Where no move helps, its
weight grows, and all weights fade again. That is the idea of the network's own repair, but a step on a dense table is
several times quicker. So it can afford to start afresh often, which also tries the tied hops the other way round.
"""

from typing import NamedTuple

import numpy as np

from fairhaul.compiled import inline, vector_kernel
from fairhaul.engine.chance import uniform
from fairhaul.engine.proof.backtrack import SOLVED, UNDECIDED, Result
from fairhaul.engine.proof.relaxation import CONFLICT, LONE_VALUE, WHOLE, Relaxation
from fairhaul.radio.arrays import Bools, Ints, Longs, Singles, ints

_MOST_UNITS = np.iinfo(np.int32).max // CONFLICT - 1
"""The shares of more could overflow a load."""
_RUN_STEPS_PER_PAIR = 3
"""A run takes so many steps for each pair of units."""
_CANDIDATES = 4
"""Units looked at in one step: the overloaded one, and some of those that load it."""
_LEAST_EXCESS = 0.4 * WHOLE
"""Added to every excess, so that mending one unit beats easing several."""
_NOISE, _PROGRESS = 0.001 * WHOLE, 0.01 * WHOLE
"""The most that is added to a move's cost at random, and the least gain that does not count as stuck."""
_FADE_STEPS_PER_UNIT, _FADE = 4, 0.35
"""Every so many steps, this share is left of what the weights have gained."""
_TABU_STEPS_SPREAD = 2
_TIGHTER = 0.99
"""After a solution, the next must lower the highest load to this share of it: 0.04 dB."""
_FURTHER_TIMES, _FURTHER_WORK = 1.5, 3e6
"""The search ends at so many times the work of its first solution, and this much more."""
_WORK_PER_RUN, _WORK_PER_ROW, _VALUES_PER_WORK = 10_000, 2, 16
"""Make a unit of work here take about as long as one of the search's."""
_NEVER = 1e30
"""Above any cost. Vector kernels know no infinity."""
_WORK = 0
"""The entry of `_Walk.counters`. The other is the random state."""


class _Walk(NamedTuple):
    """Invariant: `load` of a value is what it would receive from itself and from the other units' chosen values."""

    first_value: Ints
    share: Ints
    incoming: Ints
    alive: Bools
    chosen: Ints
    load: Ints
    weight: Singles
    tabu_until: Ints
    cost: Singles
    """Scratch space, by value."""
    counters: Longs


def shuffle(relaxation: Relaxation, work: float, preferred: Bools, random: np.random.Generator) -> Result:
    """SOLVED or UNDECIDED. The first run starts from the `preferred` values.

    It goes on after a solution, to find one that leaves more room for the links outside the subset.
    """
    units, starts = len(relaxation.variable), relaxation.first_value[:-1]
    counters, best, limit = np.array([0, random.integers(2**62)]), ints([]), WHOLE
    can_start = units <= _MOST_UNITS and np.logical_or.reduceat(relaxation.alive, starts).all()
    while can_start and counters[_WORK] < work and limit > 0:
        rank = random.random(len(preferred)) - preferred + 2 * ~relaxation.alive
        walk = _new_walk(relaxation, ints(np.lexsort((rank, relaxation.unit))[starts]), counters)
        preferred = np.zeros_like(preferred)
        counters[_WORK] += _WORK_PER_RUN
        if _run(walk, limit, _RUN_STEPS_PER_PAIR * units**2, int(work)):
            if len(best) == 0:
                work = min(work, _FURTHER_TIMES * counters[_WORK] + _FURTHER_WORK)
            best, limit = walk.chosen, int(_TIGHTER * walk.load[:, walk.chosen].max())
            preferred[best] = True
    return Result(SOLVED if len(best) else UNDECIDED, best, np.ones(units, dtype=bool), int(counters[_WORK]))


def warm_shuffle() -> None:
    """Loads the kernel, which no small request needs."""
    shuffle(LONE_VALUE, 1, LONE_VALUE.alive, np.random.default_rng(0))


def _new_walk(relaxation: Relaxation, chosen: Ints, counters: Longs) -> _Walk:
    """Its invariant holds once each unit has sent its shares."""
    return _Walk(
        first_value=relaxation.first_value,
        share=relaxation.share,
        incoming=relaxation.incoming,
        alive=relaxation.alive,
        chosen=chosen,
        load=relaxation.share.diagonal(axis1=1, axis2=2).copy(),
        weight=np.ones(len(chosen), dtype=np.float32),
        tabu_until=np.zeros(len(relaxation.alive), dtype=np.int32),
        cost=np.empty(len(relaxation.alive), dtype=np.float32),
        counters=counters,
    )


@inline
def _send(walk: _Walk, unit: int, sign: int) -> None:
    """Adds to the other units' loads what a unit's chosen value sends them, or takes it away."""
    factor = np.int32(sign)
    for member in range(len(walk.load)):
        load, share = walk.load[member], walk.share[member, walk.chosen[unit]]
        for value in range(len(load)):
            load[value] += factor * share[value]
        for value in range(walk.first_value[unit], walk.first_value[unit + 1]):
            load[value] -= factor * share[value]
    walk.counters[_WORK] += walk.load.size // _VALUES_PER_WORK


@inline
def _charge(cost: Singles, shares: Ints, room: int, weight: float) -> None:
    for index in range(len(cost)):
        excess = np.float32(np.int32(shares[index] - np.int32(room)))
        cost[index] += weight * (excess + np.float32(_LEAST_EXCESS)) if excess > 0 else np.float32(0)


@inline
def _best_move(walk: _Walk, limit: int, unit: int, step: int) -> tuple[int, float]:
    """A unit's best other value, or -1, and the change in cost that it brings."""
    first, stop, present = walk.first_value[unit], walk.first_value[unit + 1], walk.chosen[unit]
    cost = walk.cost[first:stop]
    cost[:] = 0
    for member in range(len(walk.load)):
        for other, theirs in enumerate(walk.chosen):
            if other == unit:
                _charge(cost, walk.load[member, first:stop], limit, walk.weight[unit])
            else:
                room = limit - walk.load[member, theirs] + walk.incoming[member, theirs, present]
                _charge(cost, walk.incoming[member, theirs, first:stop], room, walk.weight[other])
    walk.counters[_WORK] += len(walk.load) * len(walk.chosen) * (_WORK_PER_ROW + len(cost) // _VALUES_PER_WORK)
    best, best_cost = -1, _NEVER
    for value in range(first, stop):
        if walk.cost[value] < best_cost and value != present and walk.alive[value] and walk.tabu_until[value] < step:
            noisy = walk.cost[value] + _NOISE * uniform(walk.counters)
            if noisy < best_cost:
                best, best_cost = value, noisy
    return best, best_cost - walk.cost[present]


@inline
def _overloaded(walk: _Walk, limit: int) -> tuple[int, int]:
    """A random unit and member whose load is too high, or -1."""
    found, found_member, count = -1, -1, 0
    for member in range(len(walk.load)):
        for unit, value in enumerate(walk.chosen):
            if walk.load[member, value] > limit:
                count += 1
                if uniform(walk.counters) * count < 1:
                    found, found_member = unit, member
    return found, found_member


@inline
def _culprit(walk: _Walk, limit: int, victim: int, member: int) -> int:
    """A unit drawn in proportion to what it sends the victim. None counts for more than the excess."""
    incoming, excess = walk.incoming[member, walk.chosen[victim]], walk.load[member, walk.chosen[victim]] - limit
    total = 0
    for value in walk.chosen:
        total += min(incoming[value], excess)
    left = int(uniform(walk.counters) * total)
    for unit, value in enumerate(walk.chosen):
        left -= min(incoming[value], excess)
        if left < 0:
            return unit
    return victim


@vector_kernel
def _run(walk: _Walk, limit: int, steps: int, work: int) -> bool:
    for unit in range(len(walk.chosen)):
        _send(walk, unit, 1)
    for step in range(1, steps + 1):
        victim, member = _overloaded(walk, limit)
        if victim < 0 or walk.counters[_WORK] >= work:
            return victim < 0
        mover, value, change = -1, -1, _NEVER
        for turn in range(_CANDIDATES):
            unit = _culprit(walk, limit, victim, member) if turn else victim
            if unit != mover:
                its_value, its_change = _best_move(walk, limit, unit, step)
                if its_value >= 0 and its_change < change:
                    mover, value, change = unit, its_value, its_change
        if change < 0:
            walk.tabu_until[walk.chosen[mover]] = step + int(_TABU_STEPS_SPREAD * uniform(walk.counters))
            _send(walk, mover, -1)
            walk.chosen[mover] = value
            _send(walk, mover, 1)
        walk.weight[victim] += change > -_PROGRESS
        if step % (_FADE_STEPS_PER_UNIT * len(walk.chosen)) == 0:
            for unit in range(len(walk.chosen)):
                walk.weight[unit] = 1 + _FADE * (walk.weight[unit] - 1)
    return False
