"""Which values of a relaxation can be on the air together: good sets quickly, and the heaviest one for certain."""

from typing import NamedTuple

import numpy as np

from fairhaul.compiled import inline, kernel
from fairhaul.engine.proof.relaxation import LONE_VALUE, WHOLE, Relaxation
from fairhaul.radio.arrays import Bools, Ints, Longs, ints, members

_WORK_PER_NODE, _WORK_PER_CANDIDATE = 10, 2
_MEMORY = 0.6
"""In the chain of units, how much a unit's pull on the next one fades with each place."""
_GREEDY_NOISE = 0.7
"""The most that is taken off each weight at random, as a share, so that greedy sets differ."""
_INHERITED = 0.85
"""The share of a parent set that is tried first."""
_FILLER_WEIGHT = 1e-3
"""Of the mean weight. Units that weigh nothing join a greedy set last."""


class _Stack(NamedTuple):
    """Invariant: at each depth, every candidate fits beside all the chosen values."""

    share: Ints
    incoming: Ints
    unit: Ints
    weight: Longs
    """These two are by value."""
    candidates: Ints
    listed: Ints
    position: Ints
    chosen: Ints
    gained: Longs
    rest: Longs
    """[depth, position]: no set of the candidates from here on is heavier."""
    load: Ints
    """[depth, value, member]."""
    heaviest_from: Longs
    """By unit: the heaviest set of it and the units after it in the chain."""
    best: Bools
    work: Longs


class Packer:
    """A set takes at most one value of each unit, and keeps the budgets of all that it takes.

    Weights are by unit, and sets are by value.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.work = relaxation, np.zeros(1, dtype=np.int64)
        self._chain = members(relaxation.first_value, _chain_of(relaxation))
        self._share = np.ascontiguousarray(relaxation.share.transpose(1, 2, 0))
        self._incoming = np.ascontiguousarray(relaxation.share.transpose(2, 1, 0))

    def greedy_sets(self, weight: Longs, parents: Bools, random: np.random.Generator) -> Bools:
        """One for each parent set: a random value, most of the parent, and then roughly the heaviest that still fit."""
        relaxation = self.relaxation
        values = np.flatnonzero(relaxation.alive)
        worth = (weight + _FILLER_WEIGHT * weight.mean() + _FILLER_WEIGHT)[relaxation.unit[values]]
        priority = worth / worth.max(initial=0) * (1 - _GREEDY_NOISE * random.random((len(parents), len(values))))
        priority += parents[:, values] & (random.random(priority.shape) < _INHERITED)
        if len(values):
            priority[np.arange(len(parents)), random.choice(len(values), len(parents), p=worth / worth.sum())] = np.inf
        taken = np.zeros_like(parents)
        _fill_greedily(self._stack(weight), ints(values[np.argsort(-priority, axis=1, kind="stable")]), taken)
        return taken

    def heaviest_set(self, weight: Longs, work: float) -> Bools | None:
        """None if the work ran out."""
        relaxation, stack = self.relaxation, self._stack(weight)
        values = self._chain[(relaxation.alive & (stack.weight > 0))[self._chain]]
        return stack.best if _find_heaviest(stack, ints(values), int(self.work[0] + work)) else None

    def _stack(self, weight: Longs) -> _Stack:
        (values, _, member_count), depths = self._share.shape, len(weight) + 2
        load = np.empty((depths, values, member_count), dtype=np.int32)
        load[0] = self._share.diagonal().T
        return _Stack(
            share=self._share,
            incoming=self._incoming,
            unit=self.relaxation.unit,
            weight=weight[self.relaxation.unit],
            candidates=np.empty((depths, values), dtype=np.int32),
            listed=np.zeros(depths, dtype=np.int32),
            position=np.zeros(depths, dtype=np.int32),
            chosen=np.zeros(depths, dtype=np.int32),
            gained=np.zeros(depths, dtype=np.int64),
            rest=np.empty((depths, values + 1), dtype=np.int64),
            load=load,
            heaviest_from=np.zeros(len(weight), dtype=np.int64),
            best=np.zeros(values, dtype=bool),
            work=self.work,
        )


def warm_packer() -> None:
    """Loads the kernels, which no small request needs."""
    packer = Packer(LONE_VALUE)
    packer.greedy_sets(np.ones(1, dtype=np.int64), np.ones((1, 1), dtype=bool), np.random.default_rng(0))
    packer.heaviest_set(np.ones(1, dtype=np.int64), 1)


def _chain_of(relaxation: Relaxation) -> Ints:
    """The units, with those that disturb each other close together. Around a hub, that is by bearing."""
    starts, strongest = relaxation.first_value[:-1], relaxation.share.max(axis=0).astype(float)
    pull = np.add.reduceat(np.add.reduceat(strongest, starts, axis=0), starts, axis=1)
    pull = (pull + pull.T) / np.outer(np.diff(relaxation.first_value), np.diff(relaxation.first_value))
    chain, felt = [int(pull.sum(axis=0).argmin())], np.zeros(len(pull))
    while len(chain) < len(pull):
        felt = _MEMORY * felt + pull[chain[-1]]
        felt[chain] = -np.inf
        chain.append(int(felt.argmax()))
    return ints(chain)


@inline
def _take(stack: _Stack, depth: int) -> None:
    """Chooses a depth's next candidate, and lists at the next depth the later ones that still fit."""
    value = stack.candidates[depth, stack.position[depth]]
    stack.position[depth] += 1
    stack.chosen[depth], stack.gained[depth + 1] = value, stack.gained[depth] + stack.weight[value]
    old, new, count, checks = stack.load[depth], stack.load[depth + 1], 0, 0
    member_count = old.shape[1]
    for above in range(depth + 1):
        chosen = stack.chosen[above]
        for member in range(member_count):
            new[chosen, member] = old[chosen, member] + (stack.share[value, chosen, member] if above < depth else 0)
    for index in range(stack.position[depth], stack.listed[depth]):
        other = stack.candidates[depth, index]
        fits, above = stack.unit[other] != stack.unit[value], depth
        for member in range(member_count):
            new[other, member] = old[other, member] + stack.share[value, other, member]
            fits &= new[other, member] <= WHOLE
        while fits and above >= 0:
            chosen = stack.chosen[above]
            for member in range(member_count):
                fits &= new[chosen, member] + stack.incoming[chosen, other, member] <= WHOLE
            above -= 1
        checks += _WORK_PER_CANDIDATE + depth - above
        stack.candidates[depth + 1, count] = other
        count += fits
    stack.listed[depth + 1], stack.position[depth + 1] = count, 0
    stack.work[0] += _WORK_PER_NODE + checks


@inline
def _bound_rest(stack: _Stack, depth: int) -> None:
    rest, later_unit, after_unit = stack.rest[depth], -1, 0
    rest[stack.listed[depth]] = 0
    for index in range(stack.listed[depth] - 1, -1, -1):
        value = stack.candidates[depth, index]
        if stack.unit[value] != later_unit:
            later_unit, after_unit = stack.unit[value], rest[index + 1]
        rest[index] = min(after_unit + stack.weight[value], stack.heaviest_from[later_unit])


@kernel
def _fill_greedily(stack: _Stack, orders: Ints, taken: Bools) -> None:
    for row in range(len(orders)):
        for index in range(orders.shape[1]):
            stack.candidates[0, index] = orders[row, index]
        stack.listed[0], stack.position[0], depth = orders.shape[1], 0, 0
        while stack.listed[depth] > 0:
            _take(stack, depth)
            taken[row, stack.chosen[depth]] = True
            depth += 1


@kernel
def _find_heaviest(stack: _Stack, values: Ints, work: int) -> bool:
    """Russian doll search (Verfaillie, Lemaître and Schiex, 1996): each tail of the chain bounds the longer ones."""
    for index in range(len(values)):
        stack.candidates[0, index] = values[index]
    stack.listed[0], heaviest = len(values), 0
    for first in range(len(values) - 1, -1, -1):
        stack.position[0], depth = first, 0
        while first == stack.position[0] or depth > 0:
            if depth > 0 and stack.gained[depth] + stack.rest[depth, stack.position[depth]] <= heaviest:
                depth -= 1
                continue
            if stack.work[0] > work:
                return False
            _take(stack, depth)
            depth += 1
            _bound_rest(stack, depth)
            if stack.gained[depth] > heaviest:
                heaviest = stack.gained[depth]
                stack.best[:] = False
                for above in range(depth):
                    stack.best[stack.chosen[above]] = True
        stack.heaviest_from[stack.unit[values[first]]] = heaviest
    return True
