"""Step 2 of `fair`: lift the next worst receivers, in order, through the worst tenth of the network."""

import math

import numpy as np

from fairhaul.engine.algorithms.floors import SLACK_DB, Floors, worst_first
from fairhaul.engine.model.objective import STATION
from fairhaul.engine.run import Run

_WORK_EACH = 400_000
_WORK_IN_ALL = 1.5e9
_STEP_DB = 0.2
_SMALL_NETWORK_STEPS_DB = (0.05, 1.6)
"""With few receivers there is time to home in on each one's level."""


def lift_worst_tenth(floors: Floors, run: Run) -> None:
    """Raises the floors like water. A receiver that cannot rise with it stays where it is, until a tenth are stuck."""
    search, floors_db = floors.search, floors.floors_db
    problem, paths = search.problem, len(floors_db)
    stuck = np.zeros(paths, dtype=bool)
    tenth, fitted_db = math.ceil(np.count_nonzero(problem.kind != STATION) / 10), -math.inf
    finest_db, coarsest_db = _SMALL_NETWORK_STEPS_DB if search.small else (_STEP_DB, _STEP_DB)
    step_db, work = finest_db, min(_WORK_EACH, 20_000 * paths, _WORK_IN_ALL / tenth) * problem.parameters.effort
    while stuck.sum() < tenth and not run.stopped():
        run.report("lifting the worst tenth", 0.4 + 0.3 * stuck.sum() / tenth)
        if (lowest_db := search.scores_db()[~stuck].min(initial=np.inf)) + step_db > fitted_db:
            fitted_db = lowest_db + step_db + 4
            wanted_w = problem.budgets_w(np.where(stuck, floors_db, fitted_db))
            floors.refit(search.mattering_w(wanted_w), wanted_w)
        scores_db = search.scores_db()
        if math.isinf(lowest_db := scores_db[~stuck].min(initial=np.inf)):
            floors_db[~stuck] = np.inf
            return
        # Those above the water hold it, so that none is pushed under to lift another.
        water_db = lowest_db + step_db
        holding_db = np.where(
            stuck, np.minimum(floors_db, scores_db - SLACK_DB), np.minimum(scores_db, water_db) - SLACK_DB
        )
        search.hold_to(problem.budgets_w(np.where(stuck | (scores_db >= water_db), holding_db, lowest_db - SLACK_DB)))
        search.forget()
        floors_db[~stuck] = np.maximum(floors_db[~stuck], lowest_db - SLACK_DB)
        below = worst_first(scores_db, ~stuck & (scores_db < water_db))
        last_try = step_db <= finest_db
        lifted = search.lift(below, problem.budgets_w(water_db + SLACK_DB), work, paths if last_try else 1)
        stuck[below[~lifted]] = last_try
        step_db = min(step_db * 2, coarsest_db) if lifted.all() else max(step_db / 4, finest_db)
