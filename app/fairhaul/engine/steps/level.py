"""Step 1 of `fair`: raise the fair level until a proof says that it can go no higher."""

import math

from fairhaul.engine.outcome import OPTIMAL_GAP_DB, Proof
from fairhaul.engine.proof.backtrack import REFUTED, SOLVED, UNDECIDED
from fairhaul.engine.proof.grounds import with_grounds
from fairhaul.engine.proof.prover import Answer
from fairhaul.engine.steps.attempt import Verdict, attempt
from fairhaul.engine.steps.bracket import WORK_PER_ROUND, Bracket, round_down
from fairhaul.engine.steps.floors import RESOLUTION_DB
from fairhaul.engine.steps.legal import Workbench
from fairhaul.engine.steps.narrowing import narrow
from fairhaul.radio.arrays import ints

_PROOF_WORK = 1e9
_LEAKY_PROOF_WORK = 1e8
"""Leakage makes carriers differ. A proof then comes quickly or, with K! times the cases, not at all."""
_TRIES_IN_ALL = 2
"""Those are for one level, and all levels together get so many times as much."""
_CRAWL_DB, _CRAWLS_TO_STRIDE = 0.05, 2
"""Where the level passes what was asked by so little, so many times in a row, the next question strides ahead."""
_FIRST_STRIDE_DB, _STRIDE_GROWTH, _STRIDE_SHRINK, _STRIDE_SHARE = 0.2, 2.0, 4.0, 0.25
"""A stride may well fail, so it gets only a share of the work."""
_REFINE_WORK = 1e6
_LARGE_RESOLUTION_DB = 0.03
"""A finer one would be lost to a large network's drift."""
_SHRINK_WORK, _SHRINK_TIMES_PROOF, _MOST_SHRINK_SHARE = 3e7, 4, 0.25
"""Shrinking a proof gets a fixed amount and some times what the proof took, up to a share of what it could have."""


class LevelSearch(Bracket):
    def __init__(self, bench: Workbench) -> None:
        super().__init__(bench)
        leaky = bool(self.problem.parameters.filter_discrimination_db)
        self._work = (_LEAKY_PROOF_WORK if leaky else _PROOF_WORK) * self.effort
        self.start_db = self.level_db

    def raise_level(self, thorough: bool = True) -> None:
        self.climb()
        self._try_for_optimal()
        narrow(self, thorough)
        self._reach_for_bound()

    def refine(self) -> None:
        """Bisects the last hundredths of a decibel, which the proof leaves open."""
        ceiling_db = self.level_db + OPTIMAL_GAP_DB
        resolution_db = RESOLUTION_DB if self.search.small else _LARGE_RESOLUTION_DB
        while ceiling_db - self.level_db > resolution_db and not self.run.stopped():
            level_db = (self.level_db + ceiling_db) / 2
            if self._attempt(level_db, _REFINE_WORK * self.effort).status == SOLVED:
                self.keep()
            if self.level_db < level_db:
                ceiling_db = level_db

    def proof(self) -> Proof | None:
        """The lowest refuted level, with as few variables as were found to refute it. None if all are clear."""
        if self.refuted is None:
            return None if math.isinf(self.level_db) else Proof(self.ceiling_db, ints([]))
        level_db, verdict = self.refuted
        work = min(_SHRINK_WORK * self.effort + _SHRINK_TIMES_PROOF * verdict.work, _MOST_SHRINK_SHARE * self._work)
        core = verdict.core if verdict.final else self.prover.shrink(verdict.core, verdict.question, work)
        answer = Answer(REFUTED, core, verdict.work, final=verdict.final, by_cases=verdict.by_cases)
        return with_grounds(level_db, answer, self.prover, verdict.question, self.best, work)

    def _try_for_optimal(self) -> None:
        """Asks for a slightly higher level again and again, until one is refuted or left open."""
        work, crawls, stride_db = _TRIES_IN_ALL * self._work, 0, _FIRST_STRIDE_DB
        while not self.is_optimal and work > 0 and not self.run.stopped():
            self.report()
            striding = crawls >= _CRAWLS_TO_STRIDE and self.proving_db + stride_db < self.bound_db
            level_db = round_down(self.proving_db + stride_db) if striding else self.proving_db
            its_work = min(work, self._work * (_STRIDE_SHARE if striding else 1))
            verdict = self.take(level_db, self._attempt(level_db, its_work))
            work -= verdict.work + WORK_PER_ROUND
            if verdict.status == SOLVED:
                self.climb()
                crawls = crawls + 1 if self.level_db < level_db + _CRAWL_DB else 0
                stride_db *= _STRIDE_GROWTH if striding else 1
            elif striding:
                crawls, stride_db = 0, stride_db / _STRIDE_SHRINK
            elif verdict.status == UNDECIDED:
                return

    def _reach_for_bound(self) -> None:
        """Where a small rise would make the bound in hand a proof, asks for just that."""
        level_db = self.bound_db - self.provable_gap_db + 2 * RESOLUTION_DB
        if not self.is_optimal and level_db < self.proving_db and not self.run.stopped():
            self.take(level_db, self._attempt(level_db, self._work))

    def _attempt(self, level_db: float, work: float) -> Verdict:
        return attempt(self.search, self.prover, self.problem.budgets_w(level_db), work)
