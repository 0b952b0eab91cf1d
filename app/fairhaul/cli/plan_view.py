"""A plan as text."""

from collections.abc import Iterator, Sequence

from fairhaul.cli.report_view import (
    WORST_ROWS,
    assumption_lines,
    degraded_lines,
    finding_lines,
    labelled,
    polarization_letter,
)
from fairhaul.cli.terminal import aligned
from fairhaul.formats.writing.verdict import before_and_after, level_words, proof_words
from fairhaul.schema.plan import LinkResult, Plan, Reception, Retune, TerminalResult
from fairhaul.schema.work import HopSetting
from fairhaul.wording import counted

_MOST_ROWS, _MOST_RETUNES = 100, 50
_FIGURES = ("Carrier", "MHz", "Pol", "SINR dB", "Degraded dB", "Mbit/s", "Mode", "Demand met", "Available", "Retuned")


def plan_lines(plan: Plan, every_row: bool) -> list[str]:
    """The rows first, so that the retunes and the verdict are what stays on the screen."""
    return [
        *_receivers(plan, every_row),
        *finding_lines(plan, every_row),
        *assumption_lines(plan.assumptions),
        *_retunes(plan.retunes, every_row),
        *_comparison(plan),
        *labelled(_verdict(plan)),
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
    return [
        "-" if row.carrier is None else str(row.carrier),
        f"{row.frequency_mhz:.10g}",
        polarization_letter(getattr(row, "polarization", None)),
        f"{row.sinr_db:.1f}",
        f"{row.degradation_db:.1f}",
        f"{row.rate_mbps:.1f}",
        row.mode or "",
        "" if row.demand_share is None else f"{row.demand_share:.0%}",
        "" if row.availability_percent is None else f"{bound}{row.availability_percent:.4f}%",
        "yes" if row.retuned else "",
    ]


def _retunes(retunes: list[Retune], every_row: bool) -> list[str]:
    if not retunes:
        return []
    shown = retunes if every_row or len(retunes) <= _MOST_RETUNES else retunes[:WORST_ROWS]
    part = "" if len(shown) == len(retunes) else f", the first {len(shown)} of {len(retunes):,} (--all lists all)"
    headers = ["Retune", "Site A", "Site B", "Old MHz", "New MHz", "Degraded dB", "After dB"]
    rows = [_retune_cells(retune) for retune in shown]
    return [f"What to retune, as A to B / B to A{part}:", *aligned(headers, rows, text_columns=5), ""]


def _retune_cells(retune: Retune) -> list[str]:
    sides = (retune.before, retune.after)
    with_width = retune.before.bandwidth_mhz != retune.after.bandwidth_mhz
    return [
        retune.link or retune.terminal or "",
        retune.a or "",
        retune.b,
        *(_setting(side, with_width) for side in sides),
        *("" if side.degradation_db is None else f"{side.degradation_db:.1f}" for side in sides),
    ]


def _setting(setting: HopSetting, with_width: bool) -> str:
    frequencies = " / ".join(f"{mhz:.10g}" for mhz in (setting.a_to_b_mhz, setting.b_to_a_mhz) if mhz is not None)
    width = f"({setting.bandwidth_mhz:g} wide)" if with_width else ""
    return " ".join(filter(None, (frequencies, polarization_letter(setting.polarization), width)))


def _comparison(plan: Plan) -> list[str]:
    if plan.summary is None or plan.summary.before is None or plan.parameters.algorithm == "as_is":
        return []
    rows = [
        [name, *("all clear" if value is None else f"{value:,.{decimals}f}" for value in (before, after))]
        for name, before, after, decimals in before_and_after(plan)
    ]
    return [*aligned(["", "Before", "After"], rows, text_columns=1), ""]


def _verdict(plan: Plan) -> Iterator[tuple[str, str]]:
    summary = plan.summary
    if summary is None:
        return
    receivers = {"directed link": len(plan.links), "terminal": len(plan.satellite_links)}
    size = " and ".join(counted(count, noun) for noun, count in receivers.items() if count)
    how = f"{plan.parameters.algorithm}, {plan.parameters.profile} profile"
    yield "Plan", f"{size} in {summary.spectrum_mhz:,.10g} MHz ({how}, {summary.solve_time_s:.1f} s)"
    yield level_words(plan)
    yield "Proof", proof_words(plan)
    if plan.bottleneck:
        yield "Bottleneck", plan.bottleneck.explanation
    if plan.least_spectrum:
        yield "Spectrum", plan.least_spectrum.explanation
    efficiency = f"{summary.spectral_efficiency.total:,.2f} bit/s/Hz"
    yield "Rates", f"lowest {summary.min_rate_mbps:,.1f} Mbit/s, sum {summary.sum_rate_mbps:,.0f} Mbit/s, {efficiency}"
    if summary.retunes is not None and plan.parameters.algorithm != "as_is":
        fewest = ", proved the fewest for this level" if summary.retunes_minimal else ""
        yield "Retunes", f"{summary.retunes:,}{fewest}"
    for station in plan.external_stations:
        if station.interference_to_noise_db is not None:
            state = "protected" if station.protected else "NOT protected"
            ratio = f"I/N {station.interference_to_noise_db:.1f} dB, limit {station.limit_db:g} dB"
            yield "Station", f"{station.station} is {state}: {ratio}"
