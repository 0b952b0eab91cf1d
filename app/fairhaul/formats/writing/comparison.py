"""A plan's figures beside today's, for the command's table and the workbook's."""

import math
from typing import NamedTuple

from fairhaul.network.levels import bound_db, under_bound_db
from fairhaul.schema.plan import Before, Plan, Summary

NO_LEVEL = "none"
"""Stands for the fair level where interference holds no receiver back."""


class Figure(NamedTuple):
    name: str
    before: float | None
    """None where today's network is not known in full, or has no such figure."""
    after: float | None
    decimals: int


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


def _summary(plan: Plan) -> Summary:
    assert plan.summary is not None
    return plan.summary
