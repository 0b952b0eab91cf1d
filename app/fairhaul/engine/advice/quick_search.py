"""A quick search for a higher level. It spends nothing on a proof, which is most of a crowded network's solve."""

import math
from typing import NamedTuple

from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.outcome import OPTIMAL_GAP_DB, NoPlanError, Proof
from fairhaul.engine.proof.backtrack import REFUTED, SOLVED
from fairhaul.engine.report.evaluate import Evaluation
from fairhaul.engine.run import Run
from fairhaul.engine.steps.attempt import attempt
from fairhaul.engine.steps.legal import find_legal
from fairhaul.network.setting import settings_of
from fairhaul.schema.plan import Plan

_FIRST_STEP_DB, _STEP_GROWTH = 1.2 * OPTIMAL_GAP_DB, 3.0
_MOST_MISSES = 2
"""A level that is missed takes all of its work, and one that is reached mostly takes little."""
_FINEST_DB = 0.3


class Reached(NamedTuple):
    assignment: Assignment
    level_db: float
    refuted: Proof | None
    """The lowest level that was ruled out on the way. It names more links than it needs, and none that tie them."""


def quick_search(problem: Problem, start: Plan, over_db: float, work: float, run: Run) -> Reached | None:
    """Tries only for levels over `over_db`, with `work` for each at an effort of 1. None if no legal plan is found."""
    try:
        bench = find_legal(problem, run, problem.options_like(settings_of(start)))
    except NoPlanError:
        return None
    search, work = bench.search, work * problem.parameters.effort
    search.measure()
    best, level_db, refuted = search.assignment, search.level_db(), None
    step_db, missed_db = _FIRST_STEP_DB, list[float]()
    while math.isfinite(level_db) and len(missed_db) < _MOST_MISSES and not run.stopped():
        low_db = max(level_db, over_db)
        if missed_db and missed_db[-1] - low_db < _FINEST_DB:
            break
        goal_db = (low_db + missed_db[-1]) / 2 if missed_db else low_db + step_db
        verdict = attempt(search, bench.prover, problem.budgets_w(goal_db), work)
        reached_db = -math.inf
        if verdict.status == SOLVED:
            reached_db = float(Evaluation(problem, search.assignment).scores_db.min())
        if reached_db > low_db:
            best, level_db, step_db = search.assignment, reached_db, step_db * _STEP_GROWTH
        else:
            missed_db.append(goal_db)
            refuted = Proof(goal_db, verdict.core) if verdict.status == REFUTED else refuted
    return Reached(best, level_db, refuted)
