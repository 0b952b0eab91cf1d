"""A plan as text."""

from __future__ import annotations

import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from fairhaul.cli.terminal import aligned, counted

if TYPE_CHECKING:
    from fairhaul.schema.plan import LinkResult, Plan, Reception, Summary, TerminalResult

_MOST_ROWS, _WORST_ROWS = 100, 20
_FIGURES = ("Carrier", "MHz", "Pol", "SINR dB", "Degraded dB", "Mbit/s", "Mode", "Demand met", "Available", "Retuned")


def plan_lines(plan: Plan, every_row: bool) -> list[str]:
    """The rows first, so that the verdict is what stays on the screen."""
    links = [(row, [row.link, row.from_, row.to]) for row in plan.links]
    terminals = [(row, [row.terminal, row.site]) for row in plan.satellite_links]
    lines = _table(["Link", "From", "To"], links, "directed link", every_row)
    lines += _table(["Terminal", "Site"], terminals, "terminal", every_row)
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    for label, text in _verdict(plan):
        lines += textwrap.wrap(text, max(width, 40), initial_indent=f"{label:<12}", subsequent_indent=" " * 12)
    return lines


def _table(
    headers: list[str], rows: Sequence[tuple[LinkResult | TerminalResult, list[str]]], noun: str, every_row: bool
) -> list[str]:
    if not rows:
        return []
    lines = []
    if len(rows) > _MOST_ROWS and not every_row:
        lines = [f"The {_WORST_ROWS} worst of {counted(len(rows), noun)} that interference limits (--all lists all):"]
        rows = sorted(rows, key=lambda row: (row[0].clear, row[0].demand_share or 0, row[0].sinr_db))[:_WORST_ROWS]
    cells = [[*names, *_figures(row)] for row, names in rows]
    return [*lines, *aligned([*headers, *_FIGURES], cells, len(headers)), ""]


def _figures(row: Reception) -> list[str]:
    polarization = getattr(row, "polarization", None)
    bound = {"at_least": ">", "at_most": "<", None: ""}[row.availability_bound]
    return [
        "-" if row.carrier is None else str(row.carrier),
        f"{row.frequency_mhz:.10g}",
        polarization[0].upper() if polarization else "",
        f"{row.sinr_db:.1f}",
        f"{row.degradation_db:.1f}",
        f"{row.rate_mbps:.1f}",
        row.mode or "",
        "" if row.demand_share is None else f"{row.demand_share:.0%}",
        "" if row.availability_percent is None else f"{bound}{row.availability_percent:.4f}%",
        "yes" if row.retuned else "",
    ]


def _verdict(plan: Plan) -> Iterator[tuple[str, str]]:
    summary = plan.summary
    if summary is None:
        return
    receivers = {"directed link": len(plan.links), "terminal": len(plan.satellite_links)}
    size = " and ".join(counted(count, noun) for noun, count in receivers.items() if count)
    how = f"{plan.parameters.algorithm}, {plan.parameters.profile} profile"
    yield "Plan", f"{size} in {summary.spectrum_mhz:,.10g} MHz ({how}, {summary.solve_time_s:.1f} s)"
    yield "Fair level", _level(summary)
    yield "Proof", _proof(summary, plan.parameters.algorithm)
    if plan.bottleneck:
        yield "Bottleneck", plan.bottleneck.explanation
    if plan.least_spectrum:
        yield "Spectrum", plan.least_spectrum.explanation
    efficiency = f"{summary.spectral_efficiency.total:,.2f} bit/s/Hz"
    yield "Rates", f"lowest {summary.min_rate_mbps:,.1f} Mbit/s, sum {summary.sum_rate_mbps:,.0f} Mbit/s, {efficiency}"
    if summary.retunes is not None and plan.parameters.algorithm != "as_is":
        fewest = ", proved the fewest for this level" if summary.retunes_minimal else ""
        yield "Retunes", f"{summary.retunes:,}{fewest}"
    if plan.mixed_sites:
        yield "Mixed sites", ", ".join(mixed.site for mixed in plan.mixed_sites)
    for station in plan.external_stations:
        if station.interference_to_noise_db is not None:
            state = "protected" if station.protected else "NOT protected"
            ratio = f"I/N {station.interference_to_noise_db:.1f} dB, limit {station.limit_db:g} dB"
            yield "Station", f"{station.station} is {state}: {ratio}"


def _level(summary: Summary) -> str:
    if summary.fair_level_db is None:
        return "every receiver is clear of interference"
    if summary.fair_share is not None:
        share = f"{summary.fair_share:.1%} of demand ({summary.fair_level_db:.2f} dB)"
        return f"{share}, the lowest among receivers that interference degrades"
    return f"{summary.fair_level_db:.2f} dB, the lowest SINR among receivers that interference degrades"


def _proof(summary: Summary, algorithm: str) -> str:
    if summary.upper_bound_db is not None:
        bound = f"no plan reaches {summary.upper_bound_db:.2f} dB"
        return f"proved optimal: {bound}" if summary.optimal else f"not proved optimal, but {bound}"
    if summary.optimal:
        return "optimal: no plan can do better"
    return "none was found" if algorithm == "fair" else f"none: {algorithm} gives no bound"
