"""Step 2 of `fair`: lift the next worst receivers, in order, through the worst tenth of the network."""

import math

import numpy as np

from fairhaul.engine.model.paths import STATION
from fairhaul.engine.run import Run
from fairhaul.engine.steps.floors import SLACK_DB, Floors, worst_first

_WORK_EACH, _WORK_PER_PATH, _WORK_IN_ALL = 250_000, 20_000, 1e9
"""One lift gets the least of the first, the second for each path of the network, and its share of the third."""
_STEP_DB = 0.2
_FITTED_AHEAD_DB = 4.0
"""Edges are chosen for a level this much higher, so that many steps can share them."""
_STEP_GROWTH, _STEP_SHRINK = 2.0, 4.0
_FIRST_FRACTION, _FRACTION_SPAN = 0.4, 0.3
"""Of a solve's progress."""
_SMALL_NETWORK_STEPS_DB = (0.05, 1.6)
"""With few receivers there is time to home in on each one's level."""


def lift_worst_tenth(floors: Floors, run: Run) -> None:
    """Improves the worst receivers together, step by step. One that cannot follow stays, until a tenth are stuck."""
    search, floors_db = floors.search, floors.floors_db
    problem, paths = search.problem, len(floors_db)
    stuck = np.zeros(paths, dtype=bool)
    tenth, fitted_db = math.ceil(np.count_nonzero(problem.kind != STATION) / 10), -math.inf
    finest_db, coarsest_db = _SMALL_NETWORK_STEPS_DB if search.small else (_STEP_DB, _STEP_DB)
    step_db, work = finest_db, min(_WORK_EACH, _WORK_PER_PATH * paths, _WORK_IN_ALL / tenth) * problem.parameters.effort
    while stuck.sum() < tenth and not run.stopped():
        run.report("lifting the worst tenth", _FIRST_FRACTION + _FRACTION_SPAN * stuck.sum() / tenth)
        if (lowest_db := search.scores_db()[~stuck].min(initial=np.inf)) + step_db > fitted_db:
            fitted_db = lowest_db + step_db + _FITTED_AHEAD_DB
            wanted_w = problem.budgets_w(np.where(stuck, floors_db, fitted_db))
            floors.refit(search.mattering_w(wanted_w), wanted_w)
        scores_db = search.scores_db()
        if math.isinf(lowest_db := scores_db[~stuck].min(initial=np.inf)):
            floors_db[~stuck] = np.inf
            return
        # Those above the goal keep to it, so that none is pushed under to lift another.
        goal_db = lowest_db + step_db
        holding_db = np.where(
            stuck, np.minimum(floors_db, scores_db - SLACK_DB), np.minimum(scores_db, goal_db) - SLACK_DB
        )
        search.hold_to(problem.budgets_w(np.where(stuck | (scores_db >= goal_db), holding_db, lowest_db - SLACK_DB)))
        search.forget()
        floors_db[~stuck] = np.maximum(floors_db[~stuck], lowest_db - SLACK_DB)
        below = worst_first(scores_db, ~stuck & (scores_db < goal_db))
        last_try = step_db <= finest_db
        lifted = search.lift(below, problem.budgets_w(goal_db + SLACK_DB), work, paths if last_try else 1)
        stuck[below[~lifted]] = last_try
        step_db = min(step_db * _STEP_GROWTH, coarsest_db) if lifted.all() else max(step_db / _STEP_SHRINK, finest_db)
