"""Shares work between windows, and between the two ways to refute one. Nothing tells beforehand which will succeed."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fairhaul.engine.model.problem import Assignment
from fairhaul.engine.model.sides import side_of
from fairhaul.engine.proof.backtrack import REFUTED, SOLVED, UNDECIDED
from fairhaul.engine.proof.covering import Cover
from fairhaul.engine.proof.mixing import mixing_cases
from fairhaul.engine.proof.prover import MOST_VALUES, Answer, Prover, Question
from fairhaul.radio.arrays import Floats, Ints, ints

_RETRY_GROWTH, _COVER_GROWTH = 4.0, 1.5
"""Backtracking starts afresh with each try. A cover goes on from where it was."""
_COVER_TIMES = 5.0
"""The cover gets so many times the work of backtracking, since it starts slowly and stops early where it is no use."""
_WORK_PER_SHARE = 3
"""Building a relaxation takes longer than the prover charges, which shows where most tries are easy."""
_FAVOURED, _MOST_HANDICAP = 0.4, 8
_WORK_PER_TIED_HOP = 200
_MOST_ALIKE = 3
"""Of the windows that grow into the same subset, as those of one hub do."""
_LARGE = 32
"""Variables. Backtracking that leaves more than this open would leave them open again."""
_NEARLY_ALL = 0.55
"""A large subset with this share of its window is no quicker to cover than the whole, and proves less."""
_LEAKY_SPANS = (2, 3)
"""Carriers to a block, where filters leak. Wider blocks count more of the leakage, but are harder to fill."""


@dataclass
class _Strand:
    answers: Iterator[Answer]
    handicap: float
    """Its work counts so many times, so that likelier windows get more."""
    spent: float = 0.0


class Strands:
    """A strand is a series of tries at one window. The strand that has had the least work goes next."""

    def __init__(self, prover: Prover, budget_w: Floats, work: float) -> None:
        """`work` is for a first try."""
        self._prover, self._budget_w, self._first_work, self.spent = prover, budget_w, work, 0.0
        self._strands, self._windows = list[_Strand](), 0
        self._ending_in, self.hard_subsets = Counter[bytes](), 0
        self.first_left_open = list[Ints]()
        """The subsets of the first window that got hard, from there on."""
        self._taken, self._most_work, self._near = set[tuple[str, bytes]](), work, ints([])

    def favour(self, window: list[Ints]) -> None:
        """Adds the window around a subset that refuted a higher level."""
        self._strands.append(_Strand(self._backtracking(window, _FAVOURED), _FAVOURED))

    def add(self, windows: Sequence[list[Ints]]) -> None:
        """Each is a list of growing subsets, and the likeliest comes first."""
        for window in windows:
            self._ending_in[window[-1].tobytes()] += 1
            if self._ending_in[window[-1].tobytes()] > _MOST_ALIKE:
                continue
            self._windows += 1
            handicap = min(self._windows, _MOST_HANDICAP)
            self._strands.append(_Strand(self._backtracking(window, handicap), handicap))

    @property
    def are_busy(self) -> bool:
        """A subset that is hard to solve is likelier to be refuted than a new window is."""
        return self.hard_subsets > 0 and self._windows >= _MOST_HANDICAP and self.has_more

    @property
    def has_more(self) -> bool:
        return bool(self._strands)

    def go_on(self, near: Assignment, work: float, most_work: float) -> Answer | None:
        """Starts tries for some work. Returns a refutation, or else the first solution, which keeps the high/low rule.

        No try takes more than `most_work`. Solutions differ little from `near`.
        """
        self._near, self._most_work, enough = near, most_work, self.spent + min(work, most_work)
        solved = None
        while self._strands and self.spent < enough and not self._prover.run.stopped():
            strand = min(self._strands, key=lambda one: one.spent * one.handicap)
            if (answer := next(strand.answers, None)) is None:
                self._strands.remove(strand)
                continue
            strand.spent, self.spent = strand.spent + answer.work, self.spent + answer.work
            if answer.status == REFUTED:
                return answer
            solved = solved or (None if answer.solution is None else answer)
        return solved

    def _backtracking(self, window: list[Ints], handicap: float) -> Iterator[Answer]:
        """Grows the window while it has a solution. Where it gets hard, a strand of covers joins in."""
        work, covering, solved = self._first_work, False, None
        for index, variables in enumerate(window):
            if not self._claims("backtracking", variables):
                continue
            fits, answer = self._prover.values[variables].sum() <= MOST_VALUES, Answer(UNDECIDED, variables, 0.0)
            while answer.status == UNDECIDED:
                if fits:
                    answer = self._in_every_case(variables, partial(self._check, variables, min(work, self._most_work)))
                    solved = answer if answer.solution is not None else solved
                    yield replace(answer, solution=None)
                if answer.status != UNDECIDED:
                    break
                if not covering:
                    fitting = [each for each in window[index:] if self._prover.values[each].sum() <= MOST_VALUES]
                    self.first_left_open = self.first_left_open or fitting
                    self.hard_subsets += len(variables) <= _LARGE or index + 1 == len(window)
                    self._strands.append(_Strand(self._covering(window[index:]), max(handicap**2 / 2, handicap)))
                if solved:
                    yield replace(solved, work=0.0)
                if not fits or len(variables) > _LARGE:
                    return
                work, covering, solved = work * _RETRY_GROWTH, True, None
        if solved:
            yield replace(solved, work=0.0)

    def _covering(self, window: list[Ints]) -> Iterator[Answer]:
        """Tries wider blocks for as long as narrower ones were quick, and then the next larger subset."""
        work, leaky = _COVER_TIMES * self._first_work, self._prover.problem.parameters.filter_discrimination_db
        smaller = [subset for subset in window[:-1] if len(subset) <= max(_LARGE, _NEARLY_ALL * len(window[-1]))]
        for variables in (variables for variables in [*smaller, window[-1]] if self._claims("covering", variables)):
            covers, its_work = dict[bytes, Cover](), work
            while True:
                yield (answer := self._in_every_case(variables, partial(self._cover, covers, variables, its_work, 1)))
                if answer.status != UNDECIDED:
                    break
                its_work *= _COVER_GROWTH
            for span in _LEAKY_SPANS if leaky and its_work == work else ():
                if answer.status == SOLVED and answer.work < work / 2:
                    yield (answer := self._in_every_case(variables, partial(self._cover, {}, variables, work, span)))

    def _claims(self, method: str, variables: Ints) -> bool:
        """Windows grow into each other. Only the first to reach a subset tries it."""
        is_new = (method, variables.tobytes()) not in self._taken
        self._taken.add((method, variables.tobytes()))
        return is_new

    def _check(self, variables: Ints, work: float, prover: Prover, near: Assignment) -> Answer:
        answer = prover.check(variables, Question(self._budget_w, None, near), work, counting=False)
        answer = replace(answer, work=answer.work + _WORK_PER_SHARE * int(prover.values[variables].sum()) ** 2)
        legal = answer.solution is not None and prover.mixes_no_more(answer.solution)
        return answer if legal else replace(answer, solution=None)

    def _cover(
        self, covers: dict[bytes, Cover], variables: Ints, work: float, span: int, prover: Prover, _: Assignment
    ) -> Answer:
        """`covers` holds those that were begun, by the sites that may mix."""
        if (case := prover.orientation.may_mix.tobytes()) not in covers:
            covers[case] = Cover(prover.problem, variables, self._budget_w, prover.orientation.ties, span)
        return covers[case].go_on(min(work, self._most_work), prover.run)

    def _in_every_case(self, variables: Ints, ask: Callable[[Prover, Assignment], Answer]) -> Answer:
        """Asks with all sites of odd rings free to mix. If that gives no legal plan, asks for each one that may."""
        prover, near, problem = self._prover, self._near, self._prover.problem
        answer = ask(prover, near)
        if answer.status != SOLVED or answer.solution is not None:
            return answer
        side, spent, core = side_of(problem, near), answer.work, ints([])
        for case in mixing_cases(prover.orientation, variables, side):
            spent += _WORK_PER_TIED_HOP * len(side)
            turned = ints(np.where(case.side != side, problem.decisions.option_mirror[near], near))
            answer = ask(prover.under(case), turned)
            spent, core = spent + answer.work, ints(np.union1d(core, answer.variables))
            if answer.status != REFUTED:
                break
        if answer.status == REFUTED:
            return Answer(REFUTED, core, spent, final=True, by_cases=True)
        return replace(answer, work=spent)
