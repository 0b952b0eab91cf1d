"""The default algorithm: the fair level with its proof, then the worst tenth, then the sum of rates."""

import math

from fairhaul.engine.algorithms.floors import Floors
from fairhaul.engine.algorithms.legal import Workbench, find_legal
from fairhaul.engine.algorithms.level import LevelSearch
from fairhaul.engine.algorithms.retunes import minimize_retunes
from fairhaul.engine.algorithms.throughput import raise_sum_rate
from fairhaul.engine.algorithms.worst_tenth import lift_worst_tenth
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.outcome import Outcome
from fairhaul.engine.run import Run


def fair(problem: Problem, run: Run) -> Outcome:
    return improve(find_legal(problem, run), run)


def improve(bench: Workbench, run: Run) -> Outcome:
    """From a legal plan to the fairest one."""
    search, problem = bench.search, bench.search.problem
    levels = LevelSearch(bench)
    levels.raise_level()
    proof_time_s, retunes_minimal = run.elapsed_s, None
    levels.refine()
    proof = levels.proof()
    floors = Floors(search, levels.level_db)
    if problem.parameters.fewest_retunes and problem.live.any():
        run.report("saving retunes", 0.35, levels.level_db)
        retunes_minimal = minimize_retunes(bench, floors.budgets_w())
        floors.secure()
    if not math.isinf(levels.level_db) and not run.stopped():
        lift_worst_tenth(floors, run)
        floors.secure()
    if not run.stopped():
        raise_sum_rate(floors, run)
        floors.secure()
    return Outcome(floors.secured, proof, proof_time_s, retunes_minimal, bench.warnings)
