"""The best plan so far and the lowest level that is ruled out. The best level lies between the two."""

import math

from fairhaul.engine.outcome import OPTIMAL_GAP_DB
from fairhaul.engine.proof.backtrack import REFUTED, SOLVED
from fairhaul.engine.steps.attempt import Verdict
from fairhaul.engine.steps.climb import climb
from fairhaul.engine.steps.floors import DRIFT_DB, RESOLUTION_DB
from fairhaul.engine.steps.legal import Workbench

WORK_PER_ROUND = 1e6
"""Charged for each level that is asked, so that a long run of easy gains also ends."""
_MEASURED_ABOVE_DB = 0.2
"""Receivers this close to the level are measured, in case one of them really sets it."""
_PROVING = 0.3
"""How far a solve has come."""


class Bracket:
    """`best` is always a legal plan whose level under the full physics is `level_db`."""

    def __init__(self, bench: Workbench) -> None:
        self.search, self.prover = bench.search, bench.prover
        self.problem, self.run = bench.search.problem, bench.prover.run
        self.effort = self.problem.parameters.effort
        self.search.measure()
        self.best, self.level_db = self.search.assignment, self.search.level_db()
        self.refuted: tuple[float, Verdict] | None = None

    @property
    def bound_db(self) -> float:
        return self.refuted[0] if self.refuted else math.inf

    @property
    def provable_gap_db(self) -> float:
        """That of an optimal plan, less what the later steps may lose."""
        return OPTIMAL_GAP_DB - RESOLUTION_DB - (0 if self.search.small else DRIFT_DB)

    @property
    def proving_db(self) -> float:
        """The level whose refutation proves the best plan optimal."""
        return round_down(self.level_db + self.provable_gap_db)

    @property
    def ceiling_db(self) -> float:
        """At this level every receiver would have to be clear."""
        return round_down(self.problem.objective.ceiling_db() + OPTIMAL_GAP_DB / 2)

    @property
    def is_optimal(self) -> bool:
        return math.isinf(self.level_db) or self.bound_db <= self.proving_db

    def report(self) -> None:
        self.run.report("proving", _PROVING, self.level_db)

    def take(self, level_db: float, verdict: Verdict) -> Verdict:
        """Takes what came of asking for a level inside the bracket."""
        if verdict.status == SOLVED:
            self.keep()
        elif verdict.status == REFUTED:
            self.refuted = (level_db, verdict)
        return verdict

    def climb(self) -> None:
        if not self.run.stopped():
            climb(self.search, self.run)
            self.keep()

    def keep(self) -> None:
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


def round_down(level_db: float) -> float:
    """To hundredths, and strictly down, so that a bound reads well and stays within the gap of optimality."""
    return math.ceil((level_db - RESOLUTION_DB) * 100 - 1) / 100
