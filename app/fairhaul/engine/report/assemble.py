"""Puts a plan together."""

import numpy as np

from fairhaul.engine.model.objective import STATION
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.outcome import NoPlanError, Outcome
from fairhaul.engine.report.bottleneck import describe_bottleneck
from fairhaul.engine.report.evaluate import Evaluation
from fairhaul.engine.report.findings import broken_rules, dead_receivers, hidden_work, mixed_sites
from fairhaul.engine.report.rows import receiver_rows, station_rows
from fairhaul.engine.report.summary import summarize
from fairhaul.engine.run import Run
from fairhaul.engine.wording import Cast, cast_of, counted_carriers, ids_of, named
from fairhaul.schema.plan import LeastSpectrum, Plan


def assemble(problem: Problem, outcome: Outcome, run: Run, one_fewer: NoPlanError | None = None) -> Plan:
    """`one_fewer` is why a target could not be met on one carrier fewer."""
    evaluation = Evaluation(problem, outcome.assignment)
    broken = broken_rules(evaluation)
    if broken and problem.parameters.algorithm != "as_is":
        raise AssertionError(f"the algorithm returned an illegal plan: {broken[0]}")
    mixed, mixed_warnings = mixed_sites(evaluation)
    warnings = [*outcome.warnings, *broken, *mixed_warnings, *dead_receivers(evaluation), *hidden_work(evaluation)]
    warnings += _assumed_demand(problem)
    if run.time_limit_hit:
        limit_s = problem.parameters.time_limit_s
        warnings.append(f"The time limit of {limit_s:g} s cut the search short, so another run may give another plan.")
    least_spectrum = None
    if problem.parameters.target is not None:
        excused = _excused(evaluation)
        least_spectrum = _least_spectrum(problem, excused, one_fewer)
        if excused.links:
            links = named("link", ids_of(excused.links))
            warnings.append(
                f"The target is not met on {links}. Interference is not the cause, so more carriers would not help."
            )
    links_rows, terminal_rows = receiver_rows(evaluation)
    return Plan(
        status="succeeded",
        topology_name=problem.topology.name,
        parameters=problem.parameters,
        links=links_rows,
        satellite_links=terminal_rows,
        external_stations=station_rows(evaluation),
        bottleneck=describe_bottleneck(evaluation, outcome.proof),
        mixed_sites=mixed,
        least_spectrum=least_spectrum,
        warnings=warnings,
        summary=summarize(evaluation, outcome, run),
    )


def _assumed_demand(problem: Problem) -> list[str]:
    demand_mbps, topology = problem.parameters.demand_mbps, problem.topology
    stated = [link.demand_mbps for link in topology.links] + [t.demand_mbps for t in topology.satellite_terminals]
    if demand_mbps is None or None not in stated or not any(stated):
        return []
    return [f"A demand of {demand_mbps:g} Mbit/s was assumed for each link and terminal that states none."]


def _excused(evaluation: Evaluation) -> Cast:
    """The receivers under the target."""
    problem, target = evaluation.problem, evaluation.problem.parameters.target
    assert target is not None
    if target.sinr_db is not None:
        short = evaluation.sinr_db < target.sinr_db - 1e-6
    else:
        short = evaluation.rate_mbps < (target.rate_mbps or 0.0) * (1 - 1e-9)
    return cast_of(problem, np.unique(problem.decisions.path_variable[short & (problem.kind != STATION)]))


def _least_spectrum(problem: Problem, excused: Cast, one_fewer: NoPlanError | None) -> LeastSpectrum:
    count = problem.parameters.carriers.count or 0
    explanation = f"The target is met on {counted_carriers(problem.parameters.carriers)}."
    if one_fewer is not None:
        undecided = f"No plan was found on {count - 1}, but none was ruled out."
        explanation += f" One fewer is impossible. {one_fewer.error.detail}" if one_fewer.proved else f" {undecided}"
    return LeastSpectrum(
        carriers=count,
        fewer_impossible=one_fewer is None or one_fewer.proved,
        explanation=explanation,
        excused_links=ids_of(excused.links),
        excused_terminals=ids_of(excused.terminals),
    )
