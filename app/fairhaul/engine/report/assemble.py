"""Puts a plan together."""

from dataclasses import replace

import numpy as np

from fairhaul.engine.model.problem import LIMIT_ROUNDING, Problem
from fairhaul.engine.model.rules import any_clash
from fairhaul.engine.outcome import NoPlanError, Outcome
from fairhaul.engine.report.assumptions import assumptions_of
from fairhaul.engine.report.before import evaluate_today, if_whole, list_retunes, list_work
from fairhaul.engine.report.bottleneck import AT_LEAST_POWERS, describe_bottleneck
from fairhaul.engine.report.evaluate import Evaluation
from fairhaul.engine.report.findings import (
    band_changes,
    broken_rules,
    dead_receivers,
    missed_availabilities,
    missed_targets,
    mixed_sites,
    under_target,
)
from fairhaul.engine.report.rows import receiver_rows, station_rows
from fairhaul.engine.report.stuck import stuck_receivers
from fairhaul.engine.report.summary import summarize
from fairhaul.engine.report.warnings import warnings_of
from fairhaul.engine.run import Run
from fairhaul.engine.wording import cast_of, counted_carriers, ids_of
from fairhaul.network.verdict import with_verdict
from fairhaul.schema.plan import LeastSpectrum, Plan


def assemble(problem: Problem, outcome: Outcome, run: Run, one_fewer: NoPlanError | None = None) -> Plan:
    """`one_fewer` is why a target could not be met on one carrier fewer."""
    problem = outcome.powered or problem
    evaluation = Evaluation(problem, outcome.assignment)
    if problem.parameters.algorithm != "as_is":
        _refuse_if_illegal(evaluation)
    if outcome.proof and outcome.proof.is_ceiling and np.isposinf(evaluation.scores_db.min()):
        outcome = replace(outcome, proof=None)  # a later step found the one plan that a ceiling leaves open
    today = evaluate_today(evaluation)
    work = list_work(evaluation, today)
    mixed, mixed_findings = mixed_sites(evaluation)
    findings = [*broken_rules(evaluation), *mixed_findings, *dead_receivers(evaluation)]
    findings += [*missed_targets(evaluation), *missed_availabilities(evaluation), *band_changes(evaluation)]
    findings += problem.network.findings
    terrain, terrain_warnings = None, []
    if land := problem.scene.land:
        from fairhaul.engine.report.ground import ground_findings, ground_warnings, terrain_use

        findings += ground_findings(evaluation, land)
        terrain, terrain_warnings = terrain_use(problem, land), list(ground_warnings(evaluation, land))
    link_rows, terminal_rows = receiver_rows(evaluation)
    plan = Plan(
        status="succeeded",
        topology_name=problem.topology.name,
        parameters=problem.parameters,
        links=link_rows,
        satellite_links=terminal_rows,
        external_stations=station_rows(evaluation),
        bottleneck=describe_bottleneck(evaluation, outcome.proof),
        mixed_sites=mixed,
        least_spectrum=problem.parameters.target and _least_spectrum(evaluation, one_fewer),
        terrain=terrain,
        retunes=list_retunes(evaluation, if_whole(today)),
        work=work,
        stuck=stuck_receivers(evaluation, run) if problem.parameters.is_mend() else [],
        findings=findings,
        assumptions=assumptions_of(problem),
        warnings=[*outcome.warnings, *warnings_of(problem, findings, run), *terrain_warnings],
        summary=summarize(evaluation, today, work, outcome, run),
    )
    return with_verdict(plan)


def _refuse_if_illegal(evaluation: Evaluation) -> None:
    problem, tunings = evaluation.problem, evaluation.tunings
    faults = {
        "two channels clash": any_clash(problem.rivals, problem.channels, evaluation.channel),
        "a limit is exceeded": (evaluation.interference_w > problem.limit_w[tunings] * LIMIT_ROUNDING).any(),
        "it has too many retunes": problem.max_retunes is not None
        and problem.retunes[tunings].sum() > problem.max_retunes,
        "it has too many visits": problem.max_visits is not None
        and problem.decisions.option_visits[evaluation.assignment].sum() > problem.max_visits,
    }
    if broken := [fault for fault, found in faults.items() if found]:
        raise AssertionError(f"the algorithm returned an illegal plan: {', '.join(broken)}")


def _least_spectrum(evaluation: Evaluation, one_fewer: NoPlanError | None) -> LeastSpectrum:
    problem, count = evaluation.problem, evaluation.problem.parameters.carriers.count or 0
    excused = cast_of(problem, np.unique(problem.decisions.path_variable[under_target(evaluation)]))
    explanation = f"The target is met on {counted_carriers(problem.parameters.carriers)}."
    if one_fewer is not None:
        undecided = f"No plan was found on {count - 1}, but none was ruled out."
        explanation += f" One fewer is impossible. {one_fewer.error.detail}" if one_fewer.proved else f" {undecided}"
    if problem.parameters.power == "least":
        explanation += f" {AT_LEAST_POWERS}"
    return LeastSpectrum(
        carriers=count,
        fewer_impossible=one_fewer is None or one_fewer.proved,
        explanation=explanation,
        excused_links=ids_of(excused.links),
        excused_terminals=ids_of(excused.terminals),
    )
