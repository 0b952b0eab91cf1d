"""The obvious exact method: CP-SAT on the whole network, bisecting the level."""

import time
from dataclasses import dataclass

import numpy as np
from ortools.sat.python import cp_model

from fairhaul.engine.model.paths import LINK, TERMINAL
from fairhaul.engine.model.problem import problem_of
from fairhaul.network.network import resolve

_BUDGET = 1000
_STEP_LIMIT_S = 300


@dataclass
class Baseline:
    level_db: float
    seconds: float
    solver_seconds: float
    """Inside CP-SAT, without building the models."""


def bisect_level(request):
    """From -10..60 dB down to 0.1 dB, with two workers. For the paper's model with one beam."""
    started, solver_seconds = time.perf_counter(), 0.0
    problem = problem_of(resolve(request))
    paths, carriers = len(problem.paths), request.parameters.carriers.count
    first = problem.decisions.first_tuning[:-1]
    on_first_w = problem.received_w(np.tile(first, paths), np.repeat(first, paths)).reshape(paths, paths)
    scale = problem.channels.spread_m2 / problem.channels.spread_m2[0]
    low_db, high_db = -10.0, 60.0
    while high_db - low_db > 0.1:
        level_db = (low_db + high_db) / 2
        model = _model(problem, on_first_w, problem.budgets_w(level_db).reshape(paths, carriers) / scale)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 2, _STEP_LIMIT_S
        status = solver.solve(model)
        solver_seconds += solver.wall_time
        if status == cp_model.UNKNOWN:
            raise TimeoutError(f"the baseline did not settle {level_db:.2f} dB in {_STEP_LIMIT_S} s")
        low_db, high_db = (low_db, level_db) if status == cp_model.INFEASIBLE else (level_db, high_db)
    return Baseline(low_db, time.perf_counter() - started, solver_seconds)


def _model(problem, power_w, budget_w):
    """Pairs that alone break a budget are clauses. The rest are linear constraints, rounded down."""
    paths, carriers = budget_w.shape
    model = cp_model.CpModel()
    uses = np.array([[model.new_bool_var("") for _ in range(carriers)] for _ in range(paths)])
    for row in uses:
        model.add_exactly_one(row)
    for carrier, on_carrier in enumerate(uses.T):
        model.add_at_most_one(on_carrier[problem.kind == TERMINAL])
        sends = [model.new_bool_var("") for _ in problem.places]
        for link in np.flatnonzero(problem.kind == LINK):
            model.add_implication(on_carrier[link], sends[problem.tx_place[link]])
            model.add_implication(on_carrier[link], ~sends[problem.rx_place[link]])
        share = power_w / budget_w[:, carrier, None]
        apart = (share > 1) | (share > 1).T
        for one, other in np.argwhere(np.triu(apart)):
            model.add_bool_or(~on_carrier[one], ~on_carrier[other])
        units = np.where(apart, 0, share * _BUDGET).astype(np.int64)
        for victim in np.flatnonzero(units.sum(axis=1) > _BUDGET):
            heard = np.flatnonzero(units[victim])
            load = cp_model.LinearExpr.weighted_sum(list(on_carrier[heard]), units[victim, heard].tolist())
            model.add(load <= _BUDGET).only_enforce_if(on_carrier[victim])
    return model
