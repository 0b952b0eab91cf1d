"""Step 1 of `fair`: raise the fair level until a proof says that it can go no higher."""

import math

import numpy as np

from fairhaul.engine.outcome import OPTIMAL_GAP_DB, Proof
from fairhaul.engine.proof.backtrack import REFUTED, SOLVED
from fairhaul.engine.steps.attempt import Verdict, attempt
from fairhaul.engine.steps.floors import DRIFT_DB, RESOLUTION_DB, SLACK_DB, WORK_PER_PATH, worst_first
from fairhaul.engine.steps.legal import Workbench

_LIFT_WORK, _SETTLE_WORK = 100_000, 1_000_000
"""For one receiver in the climb, and for confirming the climb by the full physics."""
_FIRST_STEP_DB, _STEP_SHRINK = 4.0, 3.0
_FITTED_AHEAD_DB = 8.0
"""Edges are chosen for a level this much higher, so that a few steps can share them."""
_PROOF_WORK = 1e9
_LEAKY_PROOF_WORK = 1e8
"""Leakage makes carriers differ. A proof then comes quickly or, with K! times the cases, not at all."""
_WORK_PER_ROUND = 1e6
"""Charged for each climb, so that a long run of easy gains also ends."""
_LOOSER_BY_DB = (0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 8.0, 16.0, math.inf)
_FIRST_LOOSER, _LOOSER_SHARE = 2, 0.2
"""The entry that is tried first, and the share of a proof's work that each gets."""
_REFINE_WORK = 1e6
_LARGE_RESOLUTION_DB = 0.03
"""A finer one would be lost to a large network's drift."""
_SHRINK_WORK, _SHRINK_TIMES_PROOF, _MOST_SHRINK_SHARE = 3e7, 4, 0.25
"""Shrinking a proof gets a fixed amount and some times what the proof took, up to a share of what it could have."""
_MEASURED_ABOVE_DB = 0.2
"""Receivers this close to the level are measured, in case one of them really sets it."""
_PROVING, _SEARCHING = 0.3, 0.15
"""How far a solve has come."""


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
        work = self._work
        while work > 0 and not self.run.stopped():
            self._climb()
            if math.isinf(self.level_db):
                return
            self.run.report("proving", _PROVING, self.level_db)
            may_lose_db = RESOLUTION_DB + (0 if self.search.small else DRIFT_DB)
            verdict = self._try(_round_down(self.level_db - may_lose_db + OPTIMAL_GAP_DB), work)
            if verdict.status == REFUTED:
                return
            work -= verdict.work + _WORK_PER_ROUND
            if verdict.status != SOLVED:
                break
        self._bound_loosely()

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
        """The lowest refuted level, with as few variables as were found to refute it."""
        if self.refuted is None:
            return None
        level_db, verdict = self.refuted
        work = min(_SHRINK_WORK * self.effort + _SHRINK_TIMES_PROOF * verdict.work, _MOST_SHRINK_SHARE * self._work)
        return Proof(level_db, self.prover.shrink(verdict.core, verdict.question, work))

    def _try(self, level_db: float, work: float) -> Verdict:
        verdict = attempt(self.search, self.prover, self.problem.budgets_w(level_db), work)
        if verdict.status == SOLVED:
            self._keep()
        elif verdict.status == REFUTED:
            self.refuted = (level_db, verdict)
        return verdict

    def _bound_loosely(self) -> None:
        """A higher level is easier to refute. Above the best score of all, every receiver would have to be clear."""
        base_db, highest_db = self.level_db, self.problem.objective.ceiling_db() + OPTIMAL_GAP_DB
        low, high, index = 0, len(_LOOSER_BY_DB), _FIRST_LOOSER
        while low < high and not self.run.stopped() and not math.isinf(self.level_db):
            level_db = _round_down(min(base_db + _LOOSER_BY_DB[index], highest_db))
            refuted = level_db > self.level_db and self._try(level_db, _LOOSER_SHARE * self._work).status == REFUTED
            low, high = (low, index) if refuted else (index + 1, high)
            index = (low + high) // 2

    def _climb(self) -> None:
        """Lifts the worst receivers one by one, in steps that shrink as they start to fail."""
        search, step_db, fitted_db = self.search, _FIRST_STEP_DB, -math.inf
        search.forget()
        while step_db >= OPTIMAL_GAP_DB / 2 and not self.run.stopped():
            if search.level_db() + step_db > fitted_db:
                fitted_db = search.level_db() + step_db + _FITTED_AHEAD_DB
                search.refit(search.mattering_w(self.problem.budgets_w(fitted_db)))
            scores_db = search.scores_db()
            level_db = float(scores_db.min())
            if math.isinf(level_db):
                break
            self.run.report("searching", _SEARCHING, level_db)
            held_db = np.where(scores_db < level_db + step_db, level_db, level_db + step_db)
            search.hold_to(self.problem.budgets_w(held_db - SLACK_DB))
            below = worst_first(scores_db, scores_db < level_db + step_db)
            lifted = search.lift(below, self.problem.budgets_w(level_db + step_db), _LIFT_WORK, most_failures=1)
            if not lifted.all() or search.level_db() <= level_db:
                step_db /= _STEP_SHRINK
        climbed = search.assignment
        search.hold_to(self.problem.budgets_w(search.level_db() - SLACK_DB))
        if not search.settle(_SETTLE_WORK + WORK_PER_PATH * len(search.state.tuning)):
            search.adopt(climbed)
            search.measure(search.at_risk())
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
