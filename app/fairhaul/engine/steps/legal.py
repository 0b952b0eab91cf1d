"""Finds a plan that keeps every hard rule and limit, or proves that there is none."""

from dataclasses import dataclass, field, replace

import numpy as np

from fairhaul.engine.model.problem import Problem
from fairhaul.engine.model.sides import find_sides
from fairhaul.engine.outcome import NoPlanError
from fairhaul.engine.proof.backtrack import REFUTED, SOLVED
from fairhaul.engine.proof.colouring import colour_sites
from fairhaul.engine.proof.orientation import ANY_NUMBER, Orientation, orient
from fairhaul.engine.proof.prover import Prover
from fairhaul.engine.refusals import check_colouring, check_counts, check_strict, explain_refutation
from fairhaul.engine.run import Run
from fairhaul.engine.search.coupling import Coupling, find_coupling
from fairhaul.engine.search.search import Search
from fairhaul.engine.steps.attempt import Verdict, attempt
from fairhaul.engine.steps.start import first_assignment
from fairhaul.radio.arrays import Ints
from fairhaul.schema.plan import PlanError

_WORK = 4e9
"""Far more than for a level, since without a legal plan there is no answer at all."""
_LIMITED_SHARE = 0.1
"""Of that, under limits on interference: those are hard either way, and a least-spectrum search asks many times."""
_MOST_SPARE_TRIES = 8
"""Counts of extra mixed sites that are tried one by one."""


@dataclass
class Workbench:
    """A search that holds a legal plan, and the prover that goes with it."""

    search: Search
    prover: Prover
    warnings: list[str] = field(default_factory=list)


def find_legal(problem: Problem, run: Run, start: Ints | None = None, coupling: Coupling | None = None) -> Workbench:
    """Raises `NoPlanError` if it finds no plan. `start` has an option, or NO_OPTION, for each variable."""
    check_counts(problem)
    parameters = problem.parameters
    orientation = orient(find_sides(problem), parameters.effort, run)
    check_strict(problem, orientation)
    colouring = colour_sites(problem, run)
    check_colouring(problem, colouring)
    start = first_assignment(problem, orientation, colouring.colour, problem.kept if start is None else start)
    search = Search(problem, orientation.sides, coupling or find_coupling(problem, run), start, parameters.seed)
    verdict, prover = _attempt_with(search, orientation, run)
    if verdict.status == REFUTED and len(orientation.sides.hops) and not parameters.duplex.strict:
        verdict, prover = _mix_more(search, orientation, run)
    if verdict.status == REFUTED:
        raise explain_refutation(prover, verdict.core, verdict.question)
    if verdict.status != SOLVED:
        raise undecided(run)
    unproved = ["The number of mixed sites is the fewest found; fewer was not ruled out."]
    return Workbench(search, prover, [] if prover.orientation.least_proved else unproved)


def undecided(run: Run) -> NoPlanError:
    code, cause = ("time_limit", "time_limit_s") if run.stopped() else ("no_plan_found", "effort")
    detail = f"No legal plan was found, and none was ruled out. Raise {cause}, or offer more carriers."
    return NoPlanError(PlanError(code=code, detail=detail), proved=False)


def _attempt_with(search: Search, orientation: Orientation, run: Run) -> tuple[Verdict, Prover]:
    problem = search.problem
    prover = Prover(problem, orientation, run)
    work = _WORK * problem.parameters.effort * (_LIMITED_SHARE if np.isfinite(problem.limit_w).any() else 1)
    return attempt(search, prover, problem.limit_w, work), prover


def _mix_more(search: Search, orientation: Orientation, run: Run) -> tuple[Verdict, Prover]:
    """Pins, guards or a cap on retunes can call for more mixed sites than the rings alone do."""
    start = search.assignment
    verdict, prover = _attempt_with(search, replace(orientation, spare=ANY_NUMBER), run)
    if verdict.status != SOLVED:
        return verdict, prover
    found, proved = search.assignment, orientation.least_proved
    needed = orientation.extra(search.problem.decisions.option_side[found])
    for spare in range(1, min(needed, _MOST_SPARE_TRIES)):
        search.adopt(start)
        fewer, its_prover = _attempt_with(search, replace(orientation, spare=spare, least_proved=proved), run)
        if fewer.status == SOLVED:
            return fewer, its_prover
        proved &= fewer.status == REFUTED
    search.adopt(found)
    proved &= needed <= _MOST_SPARE_TRIES
    return verdict, Prover(search.problem, replace(orientation, spare=needed, least_proved=proved), run)
