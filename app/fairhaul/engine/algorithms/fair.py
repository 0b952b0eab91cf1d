"""The default algorithm: the fair level with its proof, then the worst tenth, then the sum of rates."""

import math

import numpy as np

from fairhaul.engine.algorithms.legal import Workbench, find_legal
from fairhaul.engine.algorithms.level import SLACK_DB, LevelSearch
from fairhaul.engine.algorithms.retunes import minimize_retunes
from fairhaul.engine.algorithms.throughput import raise_sum_rate
from fairhaul.engine.algorithms.worst_tenth import guarding_floors_db, lift_worst_tenth
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.outcome import Outcome
from fairhaul.engine.run import Run
from fairhaul.engine.search.search import Search
from fairhaul.radio.arrays import Floats

_MEND_WORK = 2_000_000


def fair(problem: Problem, run: Run) -> Outcome:
    return improve(find_legal(problem, run), run)


def improve(bench: Workbench, run: Run) -> Outcome:
    """From a legal plan to the fairest one."""
    search, problem = bench.search, bench.search.problem
    levels = LevelSearch(bench)
    levels.raise_level()
    outcome = Outcome(levels.best, proof_time_s=run.elapsed_s, warnings=bench.warnings)
    levels.refine()
    outcome.assignment, outcome.proof, level_db = levels.best, levels.proof(), levels.level_db
    level_w = problem.budgets_w(level_db - SLACK_DB)
    if problem.parameters.fewest_retunes and problem.live.any():
        run.report("saving retunes", 0.35, level_db)
        outcome.retunes_minimal = minimize_retunes(bench, level_w)
        outcome.assignment = search.assignment
    if run.stopped():
        return outcome
    if not math.isinf(level_db):
        lift_worst_tenth(search, level_db, run)
        outcome.assignment = _verified(search, guarding_floors_db(search), level_db, outcome.assignment)
    floors_db = np.maximum(guarding_floors_db(search), level_db - SLACK_DB)
    raise_sum_rate(search, problem.budgets_w(floors_db), run)
    outcome.assignment = _verified(search, floors_db, level_db, outcome.assignment)
    return outcome


def _verified(search: Search, floors_db: Floats, level_db: float, fallback: Assignment) -> Assignment:
    """The search's plan, mended where the full physics finds a receiver under its floor.

    The thinned edges can be a little off. A floor that cannot be regained is let go, but never the level or a limit:
    then the search returns to `fallback`.
    """
    problem, level_db = search.problem, level_db - SLACK_DB
    floors_db = np.maximum(floors_db, level_db)
    wanted_w = problem.budgets_w(floors_db)
    search.hold_to(wanted_w)
    search.measure(search.at_risk())
    if not search.whole:
        short = search.broken
        search.hold_to(problem.budgets_w(np.maximum(np.minimum(floors_db, search.scores_db() - SLACK_DB), level_db)))
        search.lift(short, wanted_w, _MEND_WORK / 20)
        search.hold_to(problem.budgets_w(np.maximum(np.minimum(floors_db, search.scores_db()) - 0.1, level_db)))
        if not search.settle(_MEND_WORK * problem.parameters.effort + 1000 * len(floors_db)):
            search.adopt(fallback)
            search.measure(search.at_risk())
    return search.assignment
