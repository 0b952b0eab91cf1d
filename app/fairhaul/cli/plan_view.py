"""A plan as text."""

from collections.abc import Iterator, Sequence

from fairhaul.cli.report_view import WORST_ROWS, assumption_lines, degraded_lines, finding_lines, labelled
from fairhaul.cli.terminal import aligned
from fairhaul.cli.work_view import comparison_lines, stuck_lines, verdict_lines, work_lines
from fairhaul.formats.writing.work_words import polarization_letter
from fairhaul.network.levels import under_bound_db
from fairhaul.schema.plan import LinkResult, Plan, Reception, TerminalResult
from fairhaul.wording import counted

_MOST_ROWS = 100
_FIGURES = ("Carrier", "MHz", "Pol", "SINR dB", "Degraded dB", "Mbit/s", "Mode", "Demand met", "Available", "Retuned")


def plan_lines(plan: Plan, every_row: bool) -> list[str]:
    """The rows first, so that the work and the verdict are what stays on the screen."""
    return [
        *_receivers(plan, every_row),
        *finding_lines(plan, every_row),
        *assumption_lines(plan.assumptions),
        *work_lines(plan, every_row),
        *stuck_lines(plan, every_row),
        *comparison_lines(plan),
        *verdict_lines(plan),
        *labelled(_facts(plan)),
    ]


def _receivers(plan: Plan, every_row: bool) -> list[str]:
    """A mend shows only who is still degraded, and the links that had no frequency before."""
    is_mend = plan.parameters.objective == "degradation" and not every_row
    links = [(row, [row.link, row.from_, row.to]) for row in plan.links if not is_mend or row.retuned is None]
    terminals = [(row, [row.terminal, row.site]) for row in plan.satellite_links if not is_mend or row.retuned is None]
    lines = _table(["Link", "From", "To"], links, "directed link", every_row)
    lines += _table(["Terminal", "Site"], terminals, "terminal", every_row)
    if not is_mend:
        return lines
    heading, *rest = degraded_lines(plan, every_row)
    if plan.parameters.algorithm != "as_is":
        heading = f"With this plan, {heading[0].lower()}{heading[1:]}"
    return [*(["Newly tuned:", *lines] if lines else []), heading, *rest]


def _table(
    headers: list[str], rows: Sequence[tuple[LinkResult | TerminalResult, list[str]]], noun: str, every_row: bool
) -> list[str]:
    if not rows:
        return []
    lines = []
    if len(rows) > _MOST_ROWS and not every_row:
        lines = [f"The {WORST_ROWS} worst of {counted(len(rows), noun)} that interference limits (--all lists all):"]
        rows = sorted(rows, key=lambda row: (row[0].clear, row[0].demand_share or 0, row[0].sinr_db))[:WORST_ROWS]
    cells = [[*names, *_figures(row)] for row, names in rows]
    return [*lines, *aligned([*headers, *_FIGURES], cells, len(headers)), ""]


def _figures(row: Reception) -> list[str]:
    bound = {"at_least": ">", "at_most": "<", None: ""}[row.availability_bound]
    needed = f" in {row.availability_mode}" if row.availability_mode else ""
    return [
        "-" if row.carrier is None else str(row.carrier),
        f"{row.frequency_mhz:.10g}",
        polarization_letter(getattr(row, "polarization", None)),
        f"{row.sinr_db:.1f}",
        f"{row.degradation_db:.1f}",
        f"{row.rate_mbps:.1f}",
        row.mode or ("" if row.rate_mbps else "down"),
        "" if row.demand_share is None else f"{row.demand_share:.0%}",
        "" if row.availability_percent is None else f"{bound}{row.availability_percent:.4f}%{needed}",
        "yes" if row.retuned else "",
    ]


def _facts(plan: Plan) -> Iterator[tuple[str, str]]:
    summary = plan.summary
    if summary is None:
        return
    receivers = {"directed link": len(plan.links), "terminal": len(plan.satellite_links)}
    size = " and ".join(counted(count, noun) for noun, count in receivers.items() if count)
    how = f"{plan.parameters.algorithm}, {plan.parameters.profile} profile"
    yield "Plan", f"{size} in {summary.spectrum_mhz:,.10g} MHz ({how}, {summary.solve_time_s:.1f} s)"
    if summary.fair_level_db is not None and summary.level_basis != "degradation":
        yield "Fair level", f"{under_bound_db(plan, summary.fair_level_db):.2f} dB"
    if plan.bottleneck:
        yield "Bottleneck", plan.bottleneck.explanation
    efficiency = f"{summary.spectral_efficiency.total:,.2f} bit/s/Hz"
    yield "Rates", f"lowest {summary.min_rate_mbps:,.1f} Mbit/s, sum {summary.sum_rate_mbps:,.0f} Mbit/s, {efficiency}"
    if summary.retunes is not None and plan.parameters.algorithm != "as_is":
        yield "Retunes", f"{summary.retunes:,}"
    for station in plan.external_stations:
        if station.interference_to_noise_db is not None:
            state = "protected" if station.protected else "NOT protected"
            ratio = f"I/N {station.interference_to_noise_db:.1f} dB, limit {station.limit_db:g} dB"
            yield "Station", f"{station.station} is {state}: {ratio}"
