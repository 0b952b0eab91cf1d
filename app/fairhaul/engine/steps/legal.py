"""Finds a plan that keeps every hard rule and limit, or proves that there is none."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from fairhaul.engine.model.paths import STATION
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
from fairhaul.radio.arrays import Floats, Ints
from fairhaul.schema.plan import PlanError
from fairhaul.wording import counted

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
    verdict, prover = _attempt_with(search, orientation, problem.limit_w, run)
    spare = None
    if verdict.status == REFUTED and len(orientation.sides.hops) and not parameters.duplex.strict:
        if parameters.target is None:
            verdict, prover = _mix_more(search, orientation, problem.limit_w, run)
        else:
            verdict, prover, spare = _mix_for_rules_alone(search, verdict, prover)
    if verdict.status == REFUTED:
        refusal = explain_refutation(prover, verdict.core, verdict.question)
        refusal.spare = spare
        raise refusal
    if verdict.status != SOLVED:
        raise undecided(run)
    return Workbench(search, prover, list(_warnings(prover.orientation)))


def _warnings(orientation: Orientation) -> Iterator[str]:
    if not orientation.least_proved:
        yield "The number of mixed sites is the fewest found; fewer was not ruled out."
    if orientation.spare:
        yield (
            f"These channels, pins and limits need {counted(orientation.spare, 'more mixed site')} than odd rings do. "
            "Fewer mixed sites come before a higher level, so more channels or retunes may give a lower level."
        )


def undecided(run: Run) -> NoPlanError:
    code, cause = ("time_limit", "time_limit_s") if run.stopped() else ("no_plan_found", "effort")
    detail = f"No legal plan was found, and none was ruled out. Raise {cause}, or offer more carriers."
    return NoPlanError(PlanError(code=code, detail=detail), proved=False)


def _attempt_with(search: Search, orientation: Orientation, budget_w: Floats, run: Run) -> tuple[Verdict, Prover]:
    problem = search.problem
    prover = Prover(problem, orientation, run)
    work = _WORK * problem.parameters.effort * (_LIMITED_SHARE if np.isfinite(budget_w).any() else 1)
    return attempt(search, prover, budget_w, work), prover


def _mix_for_rules_alone(search: Search, missed: Verdict, prover: Prover) -> tuple[Verdict, Prover, int | None]:
    """A target is no reason to mix a site. Also returns how many more the rules call for, if they can be kept."""
    problem, orientation, run = search.problem, prover.orientation, prover.run
    rules_w = np.where(problem.receivers.kind == STATION, problem.limit_w, np.inf)
    verdict, its_prover = _attempt_with(search, orientation, rules_w, run)
    if verdict.status == SOLVED:
        return missed, prover, 0
    if verdict.status == REFUTED:
        verdict, its_prover = _mix_more(search, orientation, rules_w, run)
    if verdict.status != SOLVED:
        return verdict, its_prover, None
    return *_attempt_with(search, its_prover.orientation, problem.limit_w, run), its_prover.orientation.spare


def _mix_more(search: Search, orientation: Orientation, budget_w: Floats, run: Run) -> tuple[Verdict, Prover]:
    """Pins, guards or a cap on retunes can call for more mixed sites than the rings alone do."""
    start = search.assignment
    verdict, prover = _attempt_with(search, replace(orientation, spare=ANY_NUMBER), budget_w, run)
    if verdict.status != SOLVED:
        return verdict, prover
    found, proved = search.assignment, orientation.least_proved
    needed = orientation.extra(search.problem.decisions.option_side[found])
    for spare in range(1, min(needed, _MOST_SPARE_TRIES)):
        search.adopt(start)
        fewer, its_prover = _attempt_with(search, replace(orientation, spare=spare, least_proved=proved), budget_w, run)
        if fewer.status == SOLVED:
            return fewer, its_prover
        proved &= fewer.status == REFUTED
    search.adopt(found)
    proved &= needed <= _MOST_SPARE_TRIES
    return verdict, Prover(search.problem, replace(orientation, spare=needed, least_proved=proved), run)
