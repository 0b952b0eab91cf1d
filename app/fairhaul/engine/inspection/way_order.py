"""The search for the order of some retunes that does least harm on the way.

A receiver's load is its interference over its noise floor. Loads add up, so a retune has one fixed effect on them,
whatever was retuned before it. Each path has two loads: on its old channel, and on its new one.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairhaul.radio.arrays import Bools, Floats, Ints, ints

_STEPS_TO_TRY = 40_000
"""What one local search may simulate, which takes about a second. A count and not a time, so that a dry run and its
rollout choose alike."""
_CULPRITS = 6
"""So many of the retunes that matter most to a receiver are moved for its sake."""
_LOAD_DIGITS = 3
"""Of the logarithm. States that are closer than this, 0.01 dB, are equally good."""


class Effect(NamedTuple):
    """What one retune does to some paths."""

    paths: Ints
    change: Floats
    """[path, side]: what it adds to each load."""
    own: Bools
    """The path moves to its new channel."""

    def strongest(self, count: int) -> "Effect":
        kept = np.argsort(-np.where(self.own, np.inf, np.abs(self.change).max(axis=1)), kind="stable")[:count]
        return Effect(self.paths[kept], self.change[kept], self.own[kept])


class Start(NamedTuple):
    """The network before the first retune."""

    load: Floats
    bearable: Floats
    """Both are [path, side]. Above this load, no modulation works."""
    is_lifeline: Bools
    """The controller needs this path to reach some retune."""


class State(NamedTuple):
    """The network after one retune."""

    worst: int
    worst_load: float
    fallen: Ints
    """The paths that worked before this retune, and do not now."""


class Walk:
    """A network that is retuned step by step."""

    def __init__(self, start: Start) -> None:
        self.load, self.bearable = start.load.copy(), start.bearable
        self.side = np.zeros(len(self.load), dtype=np.intp)
        self.now = self.load[:, 0].copy()
        """Each path's load on the channel that it has."""

    def take(self, effect: Effect) -> State:
        paths = effect.paths
        side = self.side[paths]
        worked = self.now[paths] <= self.bearable[paths, side]
        self.side[paths] = side = side | effect.own
        self.load[paths] += effect.change
        self.now[paths] = now = self.load[paths, side]
        worst = int(self.now.argmax())
        return State(worst, float(self.now[worst]), paths[worked & (now > self.bearable[paths, side])])


def harm(start: Start, states: Sequence[State]) -> tuple[float, ...]:
    """Less is better: the lifelines taken down, all paths taken down, the worst state, the second worst, and so on."""
    fallen = np.concatenate([state.fallen for state in states])
    worst = np.round(np.log10(1 + np.maximum([state.worst_load for state in states], 0.0)), _LOAD_DIGITS)
    return int(start.is_lifeline[fallen].sum()), len(fallen), *sorted(worst.tolist(), reverse=True)


@dataclass(frozen=True)
class OrderSearch:
    """Retunes are known by their numbers, and the order of those must be an allowed one."""

    start: Start
    effects: Sequence[Effect]
    """All of one length."""
    waits_for: Sequence[Sequence[int]]
    """For each retune, those that must come before it."""

    def best(self) -> list[int]:
        stacked = Effect(*map(np.array, zip(*self.effects, strict=True)))
        orders = list(range(len(self.effects))), self._greedy(stacked)
        return min((self._improved(order, stacked) for order in orders), key=lambda found: found[0])[1]

    def _greedy(self, stacked: Effect) -> list[int]:
        """Next comes the retune that takes fewest paths down, and then adds least to the sum of all loads."""
        walk, order = Walk(self.start), list[int]()
        unmet, frees = ints([len(earlier) for earlier in self.waits_for]), [list[int]() for _ in self.effects]
        for step, earlier in enumerate(self.waits_for):
            for other in earlier:
                frees[other].append(step)
        while len(ready := np.flatnonzero(unmet == 0)):
            paths = stacked.paths[ready]
            old, side = walk.now[paths], walk.side[paths] | stacked.own[ready]
            new = walk.load[paths, side] + stacked.change[ready[:, None], np.arange(paths.shape[1]), side]
            falls = (old <= walk.bearable[paths, walk.side[paths]]) & (new > walk.bearable[paths, side])
            keys = (new - old).sum(axis=1), falls.sum(axis=1), (falls & self.start.is_lifeline[paths]).sum(axis=1)
            order.append(step := int(ready[np.lexsort(keys)[0]]))
            walk.take(self.effects[step])
            unmet[[step, *frees[step]]] -= 1
        return order

    def _improved(self, order: list[int], stacked: Effect) -> tuple[tuple[float, ...], list[int]]:
        """Moves the retunes that matter to the receivers that suffer most, for as long as that helps."""
        states = self._states(order)
        least, tries_left, has_gained = harm(self.start, states), _STEPS_TO_TRY // len(order), True
        while has_gained:
            has_gained = False
            for step, other in _moves(states, stacked):
                position = 0 if other == _FIRST else len(order) - 1 if other == _LAST else order.index(other)
                if (tried := self._moved(order, step, position)) == order:
                    continue
                if (tries_left := tries_left - 1) < 0:
                    return least, order
                tried_states = self._states(tried)
                if (found := harm(self.start, tried_states)) < least:
                    least, order, states, has_gained = found, tried, tried_states, True
        return least, order

    def _states(self, order: Iterable[int]) -> list[State]:
        walk = Walk(self.start)
        return [walk.take(self.effects[step]) for step in order]

    def _moved(self, order: list[int], step: int, position: int) -> list[int]:
        """A retune that moves up takes along those that it waits for. One that moves back, those that wait for it."""
        origin, group = order.index(step), {step}
        low, high = min(origin, position), max(origin, position) + 1
        between = order[low:high]
        if position < origin:
            for other in reversed(between):
                group.update(self.waits_for[other] if other in group else ())
        else:
            for other in between:
                group.update(() if group.isdisjoint(self.waits_for[other]) else (other,))
        between.sort(key=lambda other: (other in group) == (position > origin))
        return order[:low] + between + order[high:]


_FIRST, _LAST = -1, -2


def _moves(states: Sequence[State], stacked: Effect) -> Iterator[tuple[int, int]]:
    """A retune, and the one whose place it may take. Those that matter to the worst receivers come first."""
    fallen = [path for state in states for path in state.fallen.tolist()]
    worst = [state.worst for state in sorted(states, key=lambda state: -state.worst_load)]
    for path in dict.fromkeys(fallen + worst):
        steps, columns = np.nonzero(stacked.paths == path)
        strength = np.where(stacked.own[steps, columns], np.inf, np.abs(stacked.change[steps, columns]).max(axis=1))
        culprits = steps[np.argsort(-strength, kind="stable")[:_CULPRITS]].tolist()
        yield from ((step, other) for step in culprits for other in (_FIRST, *culprits, _LAST))
