"""A plan's headline figures."""

import math

import numpy as np

from fairhaul.engine.model.channels import Channel, occupied_mhz
from fairhaul.engine.model.paths import LINK, TERMINAL
from fairhaul.engine.outcome import OPTIMAL_GAP_DB, Outcome
from fairhaul.engine.report.before import count_all_retunes, if_whole
from fairhaul.engine.report.evaluate import DECIMALS, Evaluation
from fairhaul.engine.run import Run
from fairhaul.network.views import count_work
from fairhaul.radio.bands import bands
from fairhaul.schema.plan import BandResult, Before, SpectralEfficiency, Summary
from fairhaul.schema.work import WorkItem

SEVERE_DB = 3.0
"""Interference that equals the noise. Operators seldom accept more from all senders together."""


def summarize(
    evaluation: Evaluation, today: Evaluation | None, work: list[WorkItem], outcome: Outcome, run: Run
) -> Summary:
    problem, kind = evaluation.problem, evaluation.problem.kind
    level_db, bound_db = float(evaluation.scores_db.min()), outcome.proof.level_db if outcome.proof else None
    all_clear = math.isinf(level_db)
    if bound_db is not None and level_db > bound_db:
        raise AssertionError(f"a plan at {level_db} dB contradicts the proof that none reaches {bound_db} dB")
    optimal = all_clear or (outcome.proof is not None and outcome.proof.is_tight_at(level_db))
    shares = problem.objective.shares(evaluation.tunings, evaluation.interference_w)
    rates_mbps, link_sinr_db = evaluation.rate_mbps[evaluation.ours], evaluation.sinr_db[kind == LINK]
    squares = float((rates_mbps**2).sum())
    spectrum_mhz = _spectrum_mhz(evaluation)
    alone_mbps = problem.receivers.rate_mbps(evaluation.tunings, 0.0)
    return Summary(
        **_state(evaluation).model_dump(),
        before=(whole := if_whole(today)) and _state(whole),
        upper_bound_db=bound_db,
        bound_is_ceiling=outcome.proof is not None and outcome.proof.is_ceiling,
        optimal=optimal and problem.parameters.algorithm == "fair",
        level_basis=problem.objective.basis,
        fair_share=round(10 ** (level_db / 10), 6) if shares is not None and not all_clear else None,
        min_rate_mbps=round(rates_mbps.min(), DECIMALS),
        jain_index=round(rates_mbps.sum() ** 2 / (len(rates_mbps) * squares), 6) if squares else 1.0,
        p5_sinr_db=round(np.percentile(link_sinr_db, 5), DECIMALS) if len(link_sinr_db) else None,
        spectral_efficiency=SpectralEfficiency(
            satellite_without_terrestrial=round(alone_mbps[kind == TERMINAL].sum() / spectrum_mhz, DECIMALS),
            satellite=round(evaluation.rate_mbps[kind == TERMINAL].sum() / spectrum_mhz, DECIMALS),
            terrestrial=round(evaluation.rate_mbps[kind == LINK].sum() / spectrum_mhz, DECIMALS),
            total=round(rates_mbps.sum() / spectrum_mhz, DECIMALS),
        ),
        spectrum_mhz=spectrum_mhz,
        retunes=count_all_retunes(evaluation),
        work=count_work(work) if problem.network.today else None,
        retunes_minimal=outcome.retunes_minimal,
        bands=_bands(evaluation, today, outcome) if problem.objective.basis == "degradation" else [],
        solve_time_s=round(run.elapsed_s, 4),
        proof_time_s=round(outcome.proof_time_s, 4) if optimal and outcome.proof_time_s is not None else None,
        time_limit_hit=run.time_limit_hit,
    )


def _bands(evaluation: Evaluation, today: Evaluation | None, outcome: Outcome) -> list[BandResult]:
    parameters, before_db, results = evaluation.problem.parameters, _worst_by_band(today) if today else {}, []
    for band, worst_db in _worst_by_band(evaluation).items():
        clear = worst_db <= parameters.tolerance_db
        bound_db = None if clear or band not in outcome.band_bounds_db else -outcome.band_bounds_db[band]
        if bound_db is not None and worst_db < bound_db:
            raise AssertionError(
                f"{band} at {worst_db} dB contradicts the proof that it cannot be within {bound_db} dB"
            )
        results.append(
            BandResult(
                band=band,
                worst_degradation_db=round(worst_db, DECIMALS),
                before_worst_degradation_db=round(before_db[band], DECIMALS) if band in before_db else None,
                bound_db=None if bound_db is None else max(bound_db, parameters.tolerance_db),
                optimal=parameters.is_mend()
                and (clear or (bound_db is not None and worst_db <= bound_db + OPTIMAL_GAP_DB)),
            )
        )
    return results


def _worst_by_band(evaluation: Evaluation) -> dict[str, float]:
    band, degradation_db = evaluation.band[evaluation.ours], evaluation.degradation_db[evaluation.ours]
    return {bands()[each].name: float(degradation_db[band == each].max()) for each in np.unique(band).tolist()}


def _state(evaluation: Evaluation) -> Before:
    """The figures that a plan and today's network are compared by."""
    level_db, degradation_db = float(evaluation.scores_db.min()), evaluation.degradation_db[evaluation.ours]
    excess_db = np.maximum(degradation_db - evaluation.problem.parameters.tolerance_db, 0.0)
    return Before(
        fair_level_db=None if math.isinf(level_db) else round(level_db, DECIMALS),
        not_clear=int(np.isfinite(evaluation.scores_db).sum()),
        degraded_over_3_db=int((degradation_db > SEVERE_DB).sum()),
        worst_degradation_db=round(degradation_db.max(), DECIMALS),
        excess_degradation_db=round(excess_db.sum(), DECIMALS),
        sum_rate_mbps=round(evaluation.rate_mbps[evaluation.ours].sum(), DECIMALS),
    )


def _spectrum_mhz(evaluation: Evaluation) -> float:
    """What is on offer and what pins use beside it. A network scored off its carrier list counts only what it uses."""
    problem, channels = evaluation.problem, evaluation.problem.channels
    ours = evaluation.ours
    used = [Channel(channels.centre_mhz[c], channels.width_mhz[c]) for c in set(evaluation.channel[ours].tolist())]
    off_list = (problem.decisions.tuning_carrier[evaluation.tunings[ours]] == 0).any()
    return occupied_mhz(used if off_list and problem.parameters.algorithm == "as_is" else used + problem.on_offer)
