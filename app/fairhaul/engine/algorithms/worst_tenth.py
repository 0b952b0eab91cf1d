"""Step 2 of `fair`: lift the next worst receivers, in order, through the worst tenth of the network."""

import math

import numpy as np

from fairhaul.engine.algorithms.level import SLACK_DB
from fairhaul.engine.model.objective import STATION
from fairhaul.engine.run import Run
from fairhaul.engine.search.search import Search
from fairhaul.radio.arrays import Floats, ints

_LIFT_WORK = 300_000
_STEP_DB = 0.2


def lift_worst_tenth(search: Search, level_db: float, run: Run) -> None:
    """Fills the network like water. A receiver that cannot rise with the rest is left where it is, and guarded there."""
    problem = search.problem
    floors_db, stuck = np.full(len(problem.paths), level_db - SLACK_DB), np.zeros(len(problem.paths), dtype=bool)
    quota, fitted_db = _tenth(search), -math.inf
    work = (_LIFT_WORK + 3e7 / quota) * problem.parameters.effort
    while stuck.sum() < quota and not run.stopped():
        scores_db = search.scores_db()
        lowest_db = float(scores_db[~stuck].min(initial=np.inf))
        if math.isinf(lowest_db):
            return
        run.report("lifting the worst tenth", 0.4 + 0.3 * stuck.sum() / quota)
        if lowest_db > fitted_db:
            fitted_db = lowest_db + 3
            search.refit(search.mattering_w(problem.budgets_w(np.where(stuck, floors_db, fitted_db))))
            scores_db = search.scores_db()
        floors_db[~stuck] = np.maximum(np.minimum(scores_db[~stuck], lowest_db) - SLACK_DB, level_db - SLACK_DB)
        floors_db[stuck] = np.maximum(np.minimum(scores_db[stuck] - SLACK_DB, floors_db[stuck]), level_db - SLACK_DB)
        search.hold_to(problem.budgets_w(floors_db))
        search.forget()
        below = np.flatnonzero(~stuck & (scores_db < lowest_db + _STEP_DB))
        below = ints(below[np.argsort(scores_db[below], kind="stable")])
        before = search.assignment
        failed = below[~search.lift(below, problem.budgets_w(lowest_db + _STEP_DB + SLACK_DB), work)]
        if not search.whole:
            search.adopt(before)
        stuck[failed], floors_db[failed] = True, np.minimum(search.scores_db()[failed], lowest_db + _STEP_DB) - SLACK_DB


def guarding_floors_db(search: Search) -> Floats:
    """For each path, a floor such that a plan above all of them has a worst tenth no worse than the present one."""
    scores_db = search.scores_db()
    return np.minimum(scores_db, np.sort(scores_db)[_tenth(search) - 1]) - SLACK_DB


def _tenth(search: Search) -> int:
    return math.ceil(np.count_nonzero(search.problem.kind != STATION) / 10)
