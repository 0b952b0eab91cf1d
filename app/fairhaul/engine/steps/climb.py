"""The quick way up: the worst receivers are improved by local search alone, with no proof."""

import math

import numpy as np

from fairhaul.engine.outcome import OPTIMAL_GAP_DB
from fairhaul.engine.run import Run
from fairhaul.engine.search.search import Search
from fairhaul.engine.steps.floors import SLACK_DB, WORK_PER_PATH, worst_first

_LIFT_WORK, _SETTLE_WORK = 100_000, 1_000_000
"""For one receiver in the climb, and for confirming the climb by the full physics."""
_FIRST_STEP_DB, _STEP_SHRINK = 4.0, 3.0
_FITTED_AHEAD_DB = 8.0
"""Edges are chosen for a level this much higher, so that a few steps can share them."""
_SEARCHING = 0.15
"""How far a solve has come."""


def climb(search: Search, run: Run) -> None:
    """Lifts the worst receivers one by one, in steps that shrink as they start to fail.

    The search ends on a plan whose weakest receivers have been measured. It is not always a better one.
    """
    problem, step_db, fitted_db = search.problem, _FIRST_STEP_DB, -math.inf
    search.forget()
    while step_db >= OPTIMAL_GAP_DB / 2 and not run.stopped():
        if search.level_db() + step_db > fitted_db:
            fitted_db = search.level_db() + step_db + _FITTED_AHEAD_DB
            search.refit(search.mattering_w(problem.budgets_w(fitted_db)))
        scores_db = search.scores_db()
        level_db = float(scores_db.min())
        if math.isinf(level_db):
            break
        run.report("searching", _SEARCHING, level_db)
        held_db = np.where(scores_db < level_db + step_db, level_db, level_db + step_db)
        search.hold_to(problem.budgets_w(held_db - SLACK_DB))
        below = worst_first(scores_db, scores_db < level_db + step_db)
        lifted = search.lift(below, problem.budgets_w(level_db + step_db), _LIFT_WORK, most_failures=1)
        if not lifted.all() or search.level_db() <= level_db:
            step_db /= _STEP_SHRINK
    climbed = search.assignment
    search.hold_to(problem.budgets_w(search.level_db() - SLACK_DB))
    if not search.settle(_SETTLE_WORK + WORK_PER_PATH * len(search.state.tuning)):
        search.adopt(climbed)
        search.measure(search.at_risk())
