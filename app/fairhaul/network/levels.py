"""A plan's level and bound as they are printed, so that the one never reads the same as the other."""

import math

from fairhaul.schema.plan import Plan

_FLOAT_NOISE = 1e-6
"""Of one printed step. Without it, 44.28 could be rounded up to 44.29."""
_BOUND_STEP_DB = 0.01
"""Bounds are proved at whole hundredths of a decibel."""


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


def level_words(plan: Plan) -> str:
    """A plan's level, with its meaning."""
    summary = plan.summary
    assert summary is not None
    if summary.fair_level_db is None:
        return "interference holds no receiver back"
    if summary.level_basis == "degradation":
        return f"worst degradation {-under_bound_db(plan, summary.fair_level_db):.2f} dB"
    level = f"{under_bound_db(plan, summary.fair_level_db):.2f} dB"
    if summary.level_basis == "availability":
        what = f"{level} of fade margin beyond what availability needs, the least"
    elif summary.fair_share is not None:
        what = f"{_share_percent(plan, summary.fair_share):.1f}% of demand ({level}), the lowest"
    else:
        what = f"{level}, the lowest SINR"
    return f"{what} among receivers that interference degrades"


def _share_percent(plan: Plan, share: float) -> float:
    """Rounded down, and clear of the bound, which the bottleneck's explanation gives as a share too."""
    if (limit_db := bound_db(plan)) is not None:
        share = min(share, 10 ** ((limit_db - _BOUND_STEP_DB) / 10))
    return math.floor(share * 1000 + _FLOAT_NOISE) / 10
