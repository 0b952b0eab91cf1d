"""Refutes a crowded subset by counting: its links weigh more than all the carriers can hold.

The band is cut into blocks of one carrier or a few, and leakage between blocks is dropped. Give each unit any weight.
If the heaviest sets that the blocks can hold weigh less than all the units do, there is no plan. A linear program, the
fractional cover by such sets, suggests the weights. The proof itself is in integers and does not rest on it.
"""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from fairhaul.engine.model.problem import Problem
from fairhaul.engine.model.sides import Ties
from fairhaul.engine.proof.backtrack import REFUTED, SOLVED, UNDECIDED
from fairhaul.engine.proof.packing import Packer
from fairhaul.engine.proof.prover import Answer
from fairhaul.engine.proof.relaxation import Relaxation, relax, units_of
from fairhaul.engine.run import Run
from fairhaul.radio.arrays import Bools, Floats, Ints, Longs, ints, members, owners

_MOST_BLOCK_VALUES = 1200
_HEAVIEST = 10_000
"""The weight of the heaviest unit."""
_GENERATIONS, _GREEDY_SETS, _PARENTS = 3, 100, 25
"""For each block in each round: so many times, so many sets are made from so many of the heaviest."""
_SETS_PER_UNIT = 5
"""A block keeps so many, since the program is solved afresh in each round."""
_WORK_PER_PROGRAM, _WORK_PER_ENTRY, _WORK_PER_GREEDY_VALUE, _WORK_PER_SHARE = 600_000, 600, 15, 8
_ROUNDING = 1e-6
_WORTH_ADDING = 1.001
"""A greedy set must beat the known ones by this factor. Less is left to the exact search."""


@dataclass
class _Block:
    packer: Packer
    units: Ints
    """The number of each of its units within the whole subset."""
    copies: int
    """How many blocks it stands for."""
    sets: Bools
    """[set, value]: the heaviest found so far."""

    def weights(self, sets: Bools, weight: Longs) -> Longs:
        return np.asarray(sets @ weight[self.units][self.packer.relaxation.unit])

    def held(self, weight: Longs) -> int:
        """The weight of the heaviest set that is known."""
        return int(self.weights(self.sets, weight).max(initial=0))

    def heaviest(self, sets: Bools, weight: Longs, count: int) -> Bools:
        return sets[np.argsort(-self.weights(sets, weight), kind="stable")[:count]]

    def add_greedy_sets(self, weight: Longs, random: np.random.Generator) -> bool:
        """Varies the heaviest sets for a few generations. Returns whether that gave any heavier than those known."""
        if len(self.sets) == 0:
            return False
        best, marks = self.heaviest(self.sets, weight, _PARENTS), random.integers(2**40, size=len(weight))
        for _ in range(_GENERATIONS):
            parents = best[random.integers(len(best), size=_GREEDY_SETS)]
            sets = np.vstack([self.packer.greedy_sets(weight[self.units], parents, random), best])
            differing = np.unique(self.weights(sets, marks), return_index=True)[1]
            best = self.heaviest(sets[differing], weight, _PARENTS)
        new = best[self.weights(best, weight) > _WORTH_ADDING * self.held(weight)]
        self.sets = np.vstack([self.sets, new])
        return len(new) > 0


class Cover:
    """Adds heavy sets to the program until it covers every unit, or its weights refute."""

    def __init__(self, problem: Problem, variables: Ints, budget_w: Floats, ties: Ties, span: int) -> None:
        """With blocks of `span` carriers or more."""
        self._variables, (self._variable, first_value, tunings, _) = variables, units_of(problem.decisions, variables)
        unit_of_tuning = np.zeros(len(budget_w), dtype=np.int32)
        unit_of_tuning[tunings[:, 0]] = owners(first_value)
        rank = _nearest_carriers(problem, variables)
        count = rank.max() + 1
        block = (rank * max(count // span, 1) // count)[problem.decisions.tuning_channel]
        numbers, sizes = np.unique(block[tunings[:, 0]], return_counts=True)
        self._status = UNDECIDED if sizes.max() <= _MOST_BLOCK_VALUES else SOLVED
        parts = [relax(problem, variables, budget_w, ties, block == n) for n in numbers if self._status == UNDECIDED]
        self._blocks = _merged([(part, unit_of_tuning[part.tunings[part.first_value[:-1], 0]]) for part in parts])
        self._own_work, self._charged = _WORK_PER_SHARE * sum(part.share.size for part in parts), 0
        self._random, self._weight = np.random.default_rng(0), np.ones(len(self._variable), dtype=np.int64)
        homeless = self._weight.copy()
        for each in self._blocks:
            homeless[each.units[each.packer.relaxation.unit[each.sets.any(axis=0)]]] = 0
        if self._blocks and homeless.any():
            self._status, self._weight = REFUTED, homeless

    def go_on(self, work: float, run: Run) -> Answer:
        """SOLVED means only that this count cannot refute the subset."""
        while self._status == UNDECIDED and self._work < self._charged + work and not run.stopped():
            self._status = self._round(work)
        core = ints(np.unique(self._variable[self._weight > 0])) if self._status == REFUTED else self._variables
        spent, self._charged = self._work - self._charged, self._work
        return Answer(self._status, core, spent, final=True)

    @property
    def _work(self) -> int:
        return self._own_work + sum(int(block.packer.work[0]) for block in self._blocks)

    def _round(self, work: float) -> int:
        blocks, weight = self._blocks, self._weight
        found = [block.add_greedy_sets(weight, self._random) for block in blocks]
        self._own_work += _WORK_PER_GREEDY_VALUE * _GENERATIONS * _GREEDY_SETS * sum(b.sets.shape[1] for b in blocks)
        if not any(found):
            for block in blocks:
                if (heaviest := block.packer.heaviest_set(weight[block.units], work)) is None:
                    return UNDECIDED
                found.append(bool(block.weights(heaviest, weight) > block.held(weight)))
                block.sets = np.vstack([block.sets, heaviest])
            if sum(block.copies * block.held(weight) for block in blocks) < weight.sum():
                return REFUTED
        self._own_work += _WORK_PER_PROGRAM + _WORK_PER_ENTRY * sum(int(block.sets.sum()) for block in blocks)
        needed, self._weight = _fractional_cover(blocks, len(weight))
        return SOLVED if needed <= 1 + _ROUNDING or (not any(found) and (weight == self._weight).all()) else UNDECIDED


def _nearest_carriers(problem: Problem, variables: Ints) -> Ints:
    """For each channel, the rank of the nearest carrier on the list that most of these variables have."""
    decisions, centre_mhz = problem.decisions, problem.channels.centre_mhz
    lists = defaultdict(list)
    for path in decisions.first_path[variables].tolist():
        tunings = members(decisions.first_tuning, [path])
        tunings = tunings[decisions.tuning_carrier[tunings] > 0]
        if len(tunings) > 1:
            lists[np.unique(centre_mhz[decisions.tuning_channel[tunings]]).tobytes()].append(tunings)
    if not lists:
        return ints(np.zeros(len(centre_mhz)))
    tunings = max(lists.values(), key=len)[0]
    nearest = np.abs(centre_mhz[:, None] - centre_mhz[decisions.tuning_channel[tunings]]).argmin(axis=1)
    return ints(decisions.tuning_carrier[tunings[nearest]] - 1)


def _merged(parts: list[tuple[Relaxation, Ints]]) -> list[_Block]:
    """Blocks of one shape become one, which couples as weakly as any of them and so holds whatever they hold."""
    alike = defaultdict(list)
    for part, units in parts:
        alike[units.tobytes(), part.first_value.tobytes()].append((part, units))
    blocks = []
    for group in alike.values():
        first, units = group[0]
        share, alive = np.min([part.share for part, _ in group], axis=0), np.any([p.alive for p, _ in group], axis=0)
        alone = np.eye(len(alive), dtype=bool)[alive]
        blocks.append(_Block(Packer(replace(first, share=share, alive=alive)), units, len(group), alone))
    return blocks


def _fractional_cover(blocks: list[_Block], units: int) -> tuple[float, Longs]:
    """How many times over the known sets need the band to cover every unit, and each unit's weight in that.

    Each block then keeps the sets that were used, and the heaviest others.
    """
    from scipy.optimize import linprog

    rows = np.zeros((units + len(blocks), 1 + sum(len(block.sets) for block in blocks)))
    start = 1
    for number, block in enumerate(blocks):
        columns = slice(start, start := start + len(block.sets))
        held = np.logical_or.reduceat(block.sets, block.packer.relaxation.first_value[:-1], axis=1)
        rows[block.units, columns] = -1.0 * held.T
        rows[units + number, 0], rows[units + number, columns] = -block.copies, 1
    limits, cost = np.repeat([-1.0, 0.0], [units, len(blocks)]), np.arange(rows.shape[1]) == 0
    result = linprog(cost, rows, limits, method="highs-ds", options={"presolve": False})
    if not result.success:
        return 0.0, np.zeros(units, dtype=np.int64)
    price = np.maximum(-result.ineqlin.marginals[:units], 0.0)
    weight = np.rint(_HEAVIEST * price / price.max()).astype(np.int64)
    for block, amounts in zip(blocks, np.split(result.x[1:], np.cumsum([len(b.sets) for b in blocks])), strict=False):
        others = block.heaviest(block.sets[amounts <= 0], weight, _SETS_PER_UNIT * units)
        block.sets = np.vstack([block.sets[amounts > 0], others])
    return result.fun, weight
