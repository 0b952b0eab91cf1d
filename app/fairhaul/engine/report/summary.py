"""A plan's headline figures."""

import math

import numpy as np

from fairhaul.engine.model.channels import Channel, occupied_mhz
from fairhaul.engine.model.objective import LINK, STATION, TERMINAL
from fairhaul.engine.outcome import OPTIMAL_GAP_DB, Outcome
from fairhaul.engine.report.evaluate import Evaluation
from fairhaul.engine.report.rows import DECIMALS
from fairhaul.engine.run import Run
from fairhaul.schema.plan import SpectralEfficiency, Summary


def summarize(evaluation: Evaluation, outcome: Outcome, run: Run) -> Summary:
    problem, kind = evaluation.problem, evaluation.problem.kind
    level_db, bound_db = float(evaluation.scores_db.min()), outcome.proof.level_db if outcome.proof else None
    all_clear = math.isinf(level_db)
    if bound_db is not None and level_db > bound_db:
        raise AssertionError(f"a plan at {level_db} dB contradicts the proof that none reaches {bound_db} dB")
    optimal = all_clear or (bound_db is not None and bound_db <= level_db + OPTIMAL_GAP_DB)
    by_demand = problem.objective.demand_mbps is not None
    rates_mbps, link_sinr_db = evaluation.rate_mbps[kind != STATION], evaluation.sinr_db[kind == LINK]
    squares = float((rates_mbps**2).sum())
    spectrum_mhz = _spectrum_mhz(evaluation)
    alone_mbps = problem.objective.rate_mbps(evaluation.tunings, 0.0)
    return Summary(
        fair_level_db=None if all_clear else round(level_db, DECIMALS),
        upper_bound_db=bound_db,
        optimal=optimal and problem.parameters.algorithm == "fair",
        level_basis="demand" if by_demand else "sinr",
        fair_share=round(10 ** (level_db / 10), 6) if by_demand and not all_clear else None,
        min_rate_mbps=round(rates_mbps.min(), DECIMALS),
        sum_rate_mbps=round(rates_mbps.sum(), DECIMALS),
        jain_index=round(rates_mbps.sum() ** 2 / (len(rates_mbps) * squares), 6) if squares else 1.0,
        p5_sinr_db=round(np.percentile(link_sinr_db, 5), DECIMALS) if len(link_sinr_db) else None,
        spectral_efficiency=SpectralEfficiency(
            satellite_without_terrestrial=round(alone_mbps[kind == TERMINAL].sum() / spectrum_mhz, DECIMALS),
            satellite=round(evaluation.rate_mbps[kind == TERMINAL].sum() / spectrum_mhz, DECIMALS),
            terrestrial=round(evaluation.rate_mbps[kind == LINK].sum() / spectrum_mhz, DECIMALS),
            total=round(rates_mbps.sum() / spectrum_mhz, DECIMALS),
        ),
        spectrum_mhz=spectrum_mhz,
        retunes=int(problem.retunes[evaluation.tunings].sum()) if problem.live.any() else None,
        retunes_minimal=outcome.retunes_minimal,
        solve_time_s=round(run.elapsed_s, 4),
        proof_time_s=round(outcome.proof_time_s, 4) if optimal and outcome.proof_time_s is not None else None,
        time_limit_hit=run.time_limit_hit,
    )


def _spectrum_mhz(evaluation: Evaluation) -> float:
    """What is on offer and what pins use beside it. A network scored off its carrier list counts only what it uses."""
    problem, channels = evaluation.problem, evaluation.problem.channels
    ours = problem.kind != STATION
    used = [Channel(channels.centre_mhz[c], channels.width_mhz[c]) for c in set(evaluation.channel[ours].tolist())]
    off_list = (problem.decisions.tuning_carrier[evaluation.tunings[ours]] == 0).any()
    return occupied_mhz(used if off_list and problem.parameters.algorithm == "as_is" else used + problem.on_offer)
