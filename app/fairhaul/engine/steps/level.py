"""Step 1 of `fair`: raise the fair level until a proof says that it can go no higher."""

import math
from typing import NamedTuple

from fairhaul.engine.outcome import OPTIMAL_GAP_DB, Proof
from fairhaul.engine.proof.backtrack import REFUTED, SOLVED
from fairhaul.engine.proof.grounds import with_grounds
from fairhaul.engine.proof.prover import Answer
from fairhaul.engine.steps.attempt import Verdict, attempt
from fairhaul.engine.steps.climb import climb
from fairhaul.engine.steps.floors import DRIFT_DB, RESOLUTION_DB
from fairhaul.engine.steps.legal import Workbench
from fairhaul.engine.steps.persist import persist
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
_WORK_PER_ROUND = 1e6
"""Charged for each climb, so that a long run of easy gains also ends."""
_CLOSE_GAP_DB = 0.5
"""A gap this small changes no decision, so it gets the thorough pass only with extra effort."""
_FIRST_RISE_DB, _RISE_GROWTH = 0.5, 3.0
_MOST_OPEN = 4
"""Once there is a bound, narrowing also ends after so many levels were left open. Those cost the most."""
_FINEST_SPAN_DB = 0.15
"""Beside a level that was left open, another try this close would be left open too."""
_REFINE_WORK = 1e6
_LARGE_RESOLUTION_DB = 0.03
"""A finer one would be lost to a large network's drift."""
_SHRINK_WORK, _SHRINK_TIMES_PROOF, _MOST_SHRINK_SHARE = 3e7, 4, 0.25
"""Shrinking a proof gets a fixed amount and some times what the proof took, up to a share of what it could have."""
_MEASURED_ABOVE_DB = 0.2
"""Receivers this close to the level are measured, in case one of them really sets it."""
_PROVING = 0.3
"""How far a solve has come."""


class _Pass(NamedTuple):
    """The work of one pass at the gap that the first proof left."""

    each_level: float
    in_all: float
    once_close: float


_QUICK_PASS, _THOROUGH_PASS = _Pass(6e7, 2e8, 1e8), _Pass(5e8, 2.5e9, 8e8)


class LevelSearch:
    """`best` is always a legal plan whose level under the full physics is `level_db`."""

    def __init__(self, bench: Workbench) -> None:
        self.search, self.prover = bench.search, bench.prover
        self.problem, self.run = bench.search.problem, bench.prover.run
        self.effort = self.problem.parameters.effort
        leaky = bool(self.problem.parameters.filter_discrimination_db)
        self._work = (_LEAKY_PROOF_WORK if leaky else _PROOF_WORK) * self.effort
        self.search.measure()
        self.best, self.level_db = self.search.assignment, self.search.level_db()
        self.start_db = self.level_db
        self.refuted: tuple[float, Verdict] | None = None

    def raise_level(self) -> None:
        self._climb()
        if self._try_for_optimal():
            return
        self._narrow(_QUICK_PASS)
        if self.effort > 1 or not self._is_close():
            self._narrow(_THOROUGH_PASS)
        self._reach_for_bound()

    def refine(self) -> None:
        """Bisects the last hundredths of a decibel, which the proof leaves open."""
        ceiling_db = self.level_db + OPTIMAL_GAP_DB
        resolution_db = RESOLUTION_DB if self.search.small else _LARGE_RESOLUTION_DB
        while ceiling_db - self.level_db > resolution_db and not self.run.stopped():
            level_db = (self.level_db + ceiling_db) / 2
            verdict = attempt(self.search, self.prover, self.problem.budgets_w(level_db), _REFINE_WORK * self.effort)
            if verdict.status == SOLVED:
                self._keep()
            if self.level_db < level_db:
                ceiling_db = level_db

    def proof(self) -> Proof | None:
        """The lowest refuted level, with as few variables as were found to refute it. None if all are clear."""
        if self.refuted is None:
            return None if math.isinf(self.level_db) else Proof(self._ceiling_db(), ints([]))
        level_db, verdict = self.refuted
        work = min(_SHRINK_WORK * self.effort + _SHRINK_TIMES_PROOF * verdict.work, _MOST_SHRINK_SHARE * self._work)
        core = verdict.core if verdict.final else self.prover.shrink(verdict.core, verdict.question, work)
        answer = Answer(REFUTED, core, verdict.work, final=verdict.final, by_cases=verdict.by_cases)
        return with_grounds(level_db, answer, self.prover, verdict.question, self.best, work)

    def _try_for_optimal(self) -> bool:
        """Asks for a slightly higher level again and again. Returns whether the plan is then known to be optimal."""
        work, crawls, stride_db = _TRIES_IN_ALL * self._work, 0, _FIRST_STRIDE_DB
        while not math.isinf(self.level_db) and self._bound_db() > self._proving_db():
            if work <= 0 or self.run.stopped():
                return False
            self.run.report("proving", _PROVING, self.level_db)
            striding = crawls >= _CRAWLS_TO_STRIDE and self._proving_db() + stride_db < self._bound_db()
            level_db = _round_down(self._proving_db() + stride_db) if striding else self._proving_db()
            budget_w, its_work = self.problem.budgets_w(level_db), self._work * (_STRIDE_SHARE if striding else 1)
            verdict = self._take(level_db, attempt(self.search, self.prover, budget_w, min(work, its_work)))
            work -= verdict.work + _WORK_PER_ROUND
            if verdict.status == SOLVED:
                self._climb()
                crawls = crawls + 1 if self.level_db < level_db + _CRAWL_DB else 0
                stride_db *= _STRIDE_GROWTH if striding else 1
            elif striding:
                crawls, stride_db = 0, stride_db / _STRIDE_SHRINK
            elif verdict.status != REFUTED:
                return False
        return True

    def _reach_for_bound(self) -> None:
        """Where a small rise would make the bound in hand a proof, asks for just that."""
        if self.refuted is None or self.run.stopped():
            return
        level_db = self._bound_db() - self._provable_gap_db() + 2 * RESOLUTION_DB
        if level_db < self._proving_db() < self._bound_db():
            self._take(level_db, attempt(self.search, self.prover, self.problem.budgets_w(level_db), self._work))

    def _bound_db(self) -> float:
        return self.refuted[0] if self.refuted else math.inf

    def _take(self, level_db: float, verdict: Verdict) -> Verdict:
        if verdict.status == SOLVED:
            self._keep()
        elif verdict.status == REFUTED:
            self.refuted = (level_db, verdict)
        return verdict

    def _proving_db(self) -> float:
        """The level whose refutation proves the best plan optimal."""
        return _round_down(self.level_db + self._provable_gap_db())

    def _provable_gap_db(self) -> float:
        """That of an optimal plan, less what the later steps may lose."""
        return OPTIMAL_GAP_DB - RESOLUTION_DB - (0 if self.search.small else DRIFT_DB)

    def _ceiling_db(self) -> float:
        """At this level every receiver would have to be clear."""
        return _round_down(self.problem.objective.ceiling_db() + OPTIMAL_GAP_DB / 2)

    def _is_close(self) -> bool:
        return self._bound_db() - self.level_db <= _CLOSE_GAP_DB

    def _narrow(self, allowed: _Pass) -> None:
        """Closes in on the best level from both sides. Levels far from it are easy to refute, or to reach."""
        spent, rise_db, open_db = 0.0, _FIRST_RISE_DB, list[float]()
        while not self.run.stopped() and not math.isinf(self.level_db):
            work = (allowed.once_close if self._is_close() else allowed.in_all) * self.effort - spent
            self.run.report("proving", _PROVING, self.level_db)
            level_db = self._next_level(rise_db, open_db)
            if level_db is None or work <= 0 or (self.refuted and len(open_db) >= _MOST_OPEN):
                return
            hint = self.refuted[1].core if self.refuted else ints([])
            budget_w, reached_db = self.problem.budgets_w(level_db), self.level_db
            verdict = persist(self.search, self.prover, budget_w, min(work, allowed.each_level * self.effort), hint)
            self._take(level_db, verdict)
            spent += verdict.work + _WORK_PER_ROUND
            if verdict.status == SOLVED and self.level_db > reached_db:
                self._climb()
            elif verdict.status != REFUTED:
                open_db.append(level_db)
            rise_db *= _RISE_GROWTH

    def _next_level(self, rise_db: float, open_db: list[float]) -> float | None:
        """Rises until a level is refuted. Then halves the span over the open levels, or under them if that is wider."""
        proving_db, bound_db = self._proving_db(), self._bound_db()
        open_db = [level_db for level_db in open_db if self.level_db < level_db < bound_db]
        low_db = max(open_db, default=self.level_db)
        if self.refuted is None and low_db < self._ceiling_db():
            return min(_round_down(low_db + rise_db), self._ceiling_db())
        if bound_db <= proving_db:
            return None
        if not open_db and self.refuted:
            return max(_round_down((low_db + bound_db) / 2), proving_db)
        spans = [(self.level_db, min(open_db, default=self.level_db))] + [(low_db, bound_db)] * bool(self.refuted)
        low_db, high_db = max(spans, key=lambda span: span[1] - span[0])
        return _round_down((low_db + high_db) / 2) if high_db - low_db > _FINEST_SPAN_DB else None

    def _climb(self) -> None:
        climb(self.search, self.run)
        self._keep()

    def _keep(self) -> None:
        """Makes the search's plan the best if it is legal and no worse, and otherwise goes back to the best."""
        search = self.search
        measured_db = -math.inf
        while (level_db := search.level_db()) > measured_db:  # measuring may show that others set the level
            search.hold_to(self.problem.budgets_w(measured_db := level_db + _MEASURED_ABOVE_DB))
            search.measure(search.at_risk())
        search.hold_to(self.problem.limit_w)
        if search.whole and search.level_db() >= self.level_db:
            self.best, self.level_db = search.assignment, search.level_db()
        else:
            search.adopt(self.best)


def _round_down(level_db: float) -> float:
    """To hundredths, and strictly down, so that a bound reads well and stays within the gap of optimality."""
    return math.ceil((level_db - RESOLUTION_DB) * 100 - 1) / 100
