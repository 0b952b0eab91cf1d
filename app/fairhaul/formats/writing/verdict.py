"""A plan's level, its proof, and its figures before and after, in the words of its objective.

The command, the workbook and the figures all take them from here, so a level never reads the same as its bound.
"""

import math
from typing import NamedTuple

from fairhaul.schema.plan import Before, Plan, Summary
from fairhaul.wording import counted

_FLOAT_NOISE = 1e-6
"""Of one printed step. Without it, 44.28 could be rounded up to 44.29."""
_BOUND_STEP_DB = 0.01
"""Bounds are proved at whole hundredths of a decibel."""


class Figure(NamedTuple):
    name: str
    before: float | None
    """None where today's network is not known in full, or has no such figure."""
    after: float | None
    decimals: int


def bound_db(plan: Plan) -> float | None:
    """Rounded up, which keeps it true. A degradation within the tolerance counts as none, so it is never less."""
    if plan.summary is None or plan.summary.upper_bound_db is None:
        return None
    proved_db = plan.summary.upper_bound_db
    if plan.summary.level_basis == "degradation":
        proved_db = min(proved_db, -plan.parameters.tolerance_db)
    return math.ceil(proved_db * 100 - _FLOAT_NOISE) / 100


def under_bound_db(plan: Plan, level_db: float, decimals: int = 2) -> float:
    """A level rounded to the nearest, or down where the nearest would be the plan's bound."""
    nearest_db, limit_db = round(level_db, decimals), bound_db(plan)
    return nearest_db if limit_db is None or nearest_db < limit_db else round(limit_db - 10**-decimals, decimals)


def level_words(plan: Plan) -> tuple[str, str]:
    """A label, and what follows it."""
    summary = _summary(plan)
    label = "Level" if summary.level_basis == "degradation" else "Fair level"
    if summary.fair_level_db is None:
        if summary.level_basis == "degradation":
            return label, f"no receiver is degraded by more than {plan.parameters.tolerance_db:g} dB"
        return label, "every receiver is clear of interference"
    level_db = under_bound_db(plan, summary.fair_level_db)
    if summary.level_basis == "degradation":
        return label, f"worst degradation {-level_db:.2f} dB"
    if summary.level_basis == "availability":
        spare = f"{level_db:.2f} dB of fade margin beyond what availability needs"
        return label, f"{spare}, the least among receivers that interference degrades"
    if summary.fair_share is not None:
        share = f"{_share_percent(plan, summary.fair_share):.1f}% of demand ({level_db:.2f} dB)"
        return label, f"{share}, the lowest among receivers that interference degrades"
    return label, f"{level_db:.2f} dB, the lowest SINR among receivers that interference degrades"


def proof_words(plan: Plan) -> str:
    summary, limit_db, algorithm = _summary(plan), bound_db(plan), plan.parameters.algorithm
    if limit_db is None:
        if summary.optimal:
            return "optimal: no plan can do better"
        return "none was found" if algorithm == "fair" else f"none: {algorithm} gives no bound"
    if summary.bound_is_ceiling:
        return "none was found: a plan in which every receiver is clear was not ruled out"
    most = plan.parameters.max_retunes
    plans = "no plan" if most is None else f"no plan with at most {counted(most, 'retune')}"
    is_degradation = summary.level_basis == "degradation"
    goal = f"keeps every receiver within {abs(limit_db):.2f} dB" if is_degradation else f"reaches {limit_db:.2f} dB"
    return f"proved optimal: {plans} {goal}" if summary.optimal else f"not proved optimal, but {plans} {goal}"


def before_and_after(plan: Plan) -> list[Figure]:
    """Figures that neither side has are left out."""
    summary = _summary(plan)
    before = _figures(plan, summary.before) if summary.before else {}
    figures = [
        Figure(name, before[name][0] if before else None, value, decimals)
        for name, (value, decimals) in _figures(plan, summary).items()
    ]
    return [figure for figure in figures if (figure.before, figure.after) != (None, None)]


def _figures(plan: Plan, state: Summary | Before) -> dict[str, tuple[float | None, int]]:
    basis, level_db, worst_db = _summary(plan).level_basis, state.fair_level_db, state.worst_degradation_db
    # Today's network may lie beyond the bound, on channels that the plan was not offered.
    if level_db is not None and level_db <= (bound_db(plan) or math.inf):
        level_db = under_bound_db(plan, level_db)
    figures: dict[str, tuple[float | None, int]] = {}
    if basis == "degradation":
        figures["Worst degradation (dB)"] = worst_db if level_db is None else -level_db, 2
        figures[f"Receivers degraded over {plan.parameters.tolerance_db:g} dB"] = state.not_clear, 0
    else:
        figures["Fair level (dB of demand)" if basis == "demand" else "Fair level (dB)"] = level_db, 2
        figures["Worst degradation (dB)"] = worst_db, 2
        figures["Receivers that are not clear"] = state.not_clear, 0
    figures["Receivers degraded over 3 dB"] = state.degraded_over_3_db, 0
    figures["Sum of rates (Mbit/s)"] = state.sum_rate_mbps, 0
    return figures


def _share_percent(plan: Plan, share: float) -> float:
    """Rounded down, and clear of the bound, which the bottleneck's explanation gives as a share too."""
    if (limit_db := bound_db(plan)) is not None:
        share = min(share, 10 ** ((limit_db - _BOUND_STEP_DB) / 10))
    return math.floor(share * 1000 + _FLOAT_NOISE) / 10


def _summary(plan: Plan) -> Summary:
    assert plan.summary is not None
    return plan.summary
