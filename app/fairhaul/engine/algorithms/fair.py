"""The default algorithm: the fair level with its proof, and then the objective's later steps."""

import math

from fairhaul.engine.model.far_field import is_large
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.outcome import Outcome
from fairhaul.engine.run import Run
from fairhaul.engine.steps.equal_rates import lower_degradation_at_equal_rates
from fairhaul.engine.steps.exact import Exact
from fairhaul.engine.steps.fewest_retunes import minimize_retunes, minimize_work
from fairhaul.engine.steps.floors import RESOLUTION_DB, Floors
from fairhaul.engine.steps.idle_retunes import take_back_idle_retunes
from fairhaul.engine.steps.least_degradation import (
    RETUNE_PRICE_DB,
    estimated_price_db,
    lower_degradation,
    priced_db,
    raise_rates_of_moved,
)
from fairhaul.engine.steps.legal import Workbench, find_legal
from fairhaul.engine.steps.level import LevelSearch
from fairhaul.engine.steps.throughput import raise_sum_rate
from fairhaul.engine.steps.worst_tenth import lift_worst_tenth
from fairhaul.radio.arrays import Ints

_SAVING_RETUNES = "saving retunes", 0.35
_SHARE_OF_LIMIT = 0.85
"""In a large network, the rest is for ending the step in hand and for checking its plan."""


def fair(problem: Problem, run: Run, start: Ints | None) -> Outcome:
    if is_large(problem.physics):  # building its problem, which an audit does too, could take the whole limit
        run.start_limit(_SHARE_OF_LIMIT)
    return improve(find_legal(problem, run, start), run)


def improve(bench: Workbench, run: Run) -> Outcome:
    """From a legal plan to the fairest one."""
    search, problem = bench.search, bench.search.problem
    on_air = problem.today is not None and bool((search.assignment == problem.today).all())
    levels = LevelSearch(bench)
    start_price_db = estimated_price_db(search)  # every load has just been measured
    levels.raise_level()
    proof_time_s = run.elapsed_s
    levels.refine()
    proof = levels.proof()
    floors = Floors(search, levels.level_db, levels.start_db if on_air else -math.inf)
    retunes_minimal = None
    if problem.parameters.fewest_retunes and problem.has_today.any():
        run.report(*_SAVING_RETUNES, levels.level_db)
        retunes_minimal = minimize_retunes(bench, floors.budgets_w())
        floors.secure()
    exact = Exact.if_small(floors, bench.prover.orientation, run)
    if problem.objective.basis != "degradation":
        _worst_tenth_and_rates(floors, exact, run)
    else:
        _degradation_and_retunes(bench, floors, exact, run)
        if on_air and problem.today is not None and not levels.level_db > levels.start_db + RESOLUTION_DB:
            price_db = estimated_price_db(search) if run.stopped() else priced_db(problem, floors.secured)
            floors.secured = problem.today if start_price_db <= price_db else floors.secured
    return Outcome(floors.secured, proof, proof_time_s, retunes_minimal, bench.warnings)


def _worst_tenth_and_rates(floors: Floors, exact: Exact | None, run: Run) -> None:
    if not math.isinf(floors.level_db) and not run.stopped() and not (exact and exact.lift_worst_tenth()):
        lift_worst_tenth(floors, run)
        floors.secure()
    if run.stopped():
        return
    is_best = exact is not None and exact.raise_sum_rate()
    if exact:
        exact.guard_worst_tenth()
    if not is_best:
        raise_sum_rate(floors, run)
        floors.secure()
    lower_degradation_at_equal_rates(floors, run)


def _degradation_and_retunes(bench: Workbench, floors: Floors, exact: Exact | None, run: Run) -> None:
    search = floors.search
    if run.stopped():
        return
    if search.retunes and not search.problem.parameters.fewest_retunes:  # frees those that the level did not need
        run.report(*_SAVING_RETUNES, floors.level_db)
        minimize_work(bench, floors)
    if not run.stopped() and not (exact and exact.lower_degradation(RETUNE_PRICE_DB)):
        lower_degradation(floors, run)
        floors.secure()
    if not run.stopped():
        raise_rates_of_moved(floors)
    if not run.stopped():
        take_back_idle_retunes(floors, run)
