"""The tables of the report in a workbook: for people to read, and not read back."""

from collections.abc import Iterator, Sequence

from fairhaul.formats.writing.assumed import stated
from fairhaul.formats.writing.comparison import NO_LEVEL, before_and_after
from fairhaul.formats.writing.report_sheets import Heading, ReportTable, Value
from fairhaul.formats.writing.troubles import Receiver, degraded, findings_by_kind, names_of, other_warnings, receivers
from fairhaul.formats.writing.work_tables import CHANNEL_HEADINGS, all_work
from fairhaul.formats.writing.work_words import change_words, in_dbm, stuck_words
from fairhaul.network.views import work_of
from fairhaul.radio.bands import band_of
from fairhaul.schema.assumption import MOST_NAMED
from fairhaul.schema.plan import Plan
from fairhaul.schema.work import HopSetting

_RECEIVER = (
    Heading("Link or terminal"),
    Heading("Sent from"),
    Heading("Received at"),
    Heading("Band"),
    Heading("Frequency (MHz)"),
    Heading("Width (MHz)"),
    Heading("Polarisation"),
    Heading("Degradation (dB)", 1),
    Heading("Worst interferer"),
    Heading("Interferer sends from"),
    Heading("Degradation by it alone (dB)", 1),
    Heading("Transmit power (dBm)", 1),
    Heading("Received level (dBm)", 1),
    Heading("SINR (dB)", 1),
    Heading("Fade margin (dB)", 1),
    Heading("Modulation"),
    Heading("Rate (Mbit/s)", 0),
    Heading("Availability (%)"),
    Heading("Availability is that of"),
)
_DEGRADATION = "Degradation is the fade margin that interference takes away."


def report_tables(plan: Plan, network_name: str | None) -> list[ReportTable]:
    """An audit has no tables of work, and neither has a network that is not on the air."""
    over = f"Receivers degraded by more than {plan.parameters.tolerance_db:g} dB, worst first. {_DEGRADATION}"
    has_retunes = plan.parameters.algorithm != "as_is" and plan.summary is not None and plan.summary.retunes is not None
    return [
        overview(plan, network_name),
        *([all_work(work_of(plan)), _retunes(plan)] if has_retunes else []),
        ReportTable("Degraded receivers", over, _RECEIVER, [_receiver(row) for row in degraded(plan)]),
        _findings(plan),
        _assumptions(plan),
        ReportTable("All receivers", _DEGRADATION, _RECEIVER, [_receiver(row) for row in receivers(plan)]),
    ]


def overview(plan: Plan, network_name: str | None, *, is_brief: bool = False) -> ReportTable:
    """A brief one leads with the verdict, and has no sheets of findings and assumptions behind it."""
    is_audit = plan.parameters.algorithm == "as_is"
    figures = before_and_after(plan) if plan.summary else []
    compares = not is_audit and any(figure.before is not None for figure in figures)
    columns = ["Before", "After"] if compares else ["Today" if is_audit else "Planned"]
    rows: list[Sequence[Value]] = [
        [
            name,
            *(NO_LEVEL if value is None else round(value, decimals) for value in (before, after)[-len(columns) :]),
        ]
        for name, before, after, decimals in figures
    ]
    blanks = [None] * (len(columns) - 1)
    rows += [[name, *blanks, count] for name, count in _counts(plan)]
    remarks: list[Sequence[Value]] = [[label, *blanks, None, text] for label, text in _remarks(plan, is_brief)]
    rows = remarks + rows if is_brief else rows + remarks
    what = "The network as it is tuned today" if is_audit else f"A plan by the {plan.parameters.algorithm} algorithm"
    note = f"{what}, under the {plan.parameters.profile} profile. {_DEGRADATION}"
    headings = [Heading(text) for text in ("Figure", *columns, "Remark")]
    return ReportTable(
        "Overview", f"{network_name}. {note}" if network_name else note, headings, rows, has_filters=False
    )


def _counts(plan: Plan) -> Iterator[tuple[str, int]]:
    yield "Receivers in all", len(receivers(plan))
    if plan.summary and plan.summary.retunes is not None and plan.parameters.algorithm != "as_is":
        yield "Retunes", plan.summary.retunes
    for title, findings in findings_by_kind(plan).items():
        yield f"Findings: {title[0].lower()}{title[1:]}", len(findings)


def _remarks(plan: Plan, is_brief: bool) -> Iterator[tuple[str, str]]:
    if plan.verdict:
        yield "Verdict", plan.verdict.headline
        yield from (("", detail) for detail in plan.verdict.details)
    yield from (("Stuck", stuck_words(each)) for each in plan.stuck)
    if plan.bottleneck and not is_brief:
        yield "Bottleneck", plan.bottleneck.explanation
    if titles := dict.fromkeys(stated(assumption).title for assumption in plan.assumptions):
        yield "Assumed", f"{', '.join(titles)}." + ("" if is_brief else " The sheet Assumptions has the values.")
    yield from (("Warning", warning) for warning in other_warnings(plan))


def _receiver(row: Receiver) -> list[Value]:
    worst, power_dbw = row.worst_interferer, getattr(row, "tx_power_dbw", None)
    bound = {"at_least": "over", "at_most": "under", None: None}[row.availability_bound]
    return [
        *names_of(row),
        band_of(row.frequency_mhz).name,
        row.frequency_mhz,
        row.bandwidth_mhz,
        getattr(row, "polarization", None),
        row.degradation_db,
        *((worst.link or "external station", worst.from_, worst.degradation_db) if worst else (None, None, None)),
        in_dbm(power_dbw),
        row.received_level_dbm,
        row.sinr_db,
        row.fade_margin_db,
        row.mode or (None if row.rate_mbps else "down"),
        row.rate_mbps,
        f"{bound} {row.availability_percent}" if bound else row.availability_percent,
        row.availability_mode or (None if row.availability_percent is None else "the most robust mode"),
    ]


def _retunes(plan: Plan) -> ReportTable:
    def setting(hop: HopSetting) -> list[Value]:
        return [hop.a_to_b_mhz, hop.b_to_a_mhz, hop.bandwidth_mhz, hop.polarization]

    changes = {(item.link, item.terminal): change_words(item) for item in work_of(plan)}
    names = [
        "Link or terminal",
        "Site A",
        "Site B",
        "What changes",
        *(f"{when} {text}" for when in ("Old", "New") for text in CHANNEL_HEADINGS),
    ]
    headings = [*map(Heading, names), Heading("Degradation before (dB)", 1), Heading("Degradation after (dB)", 1)]
    rows = [
        [
            *(one.link or one.terminal, one.a, one.b),
            changes.get((one.link, one.terminal)),
            *setting(one.before),
            *setting(one.after),
            *(one.before.degradation_db, one.after.degradation_db),
        ]
        for one in plan.retunes
    ]
    note = "The work that changes a channel or a polarisation. The degradation is that of the hop's own worst receiver."
    return ReportTable("Retunes", note, headings, rows)


def _findings(plan: Plan) -> ReportTable:
    rows = [
        [title, one.detail, ", ".join(one.sites), ", ".join([*one.links, *one.terminals, *one.external_stations])]
        for title, findings in findings_by_kind(plan).items()
        for one in findings
    ]
    headings = [Heading(text) for text in ("Kind", "Finding", "Sites", "Links, terminals and stations")]
    return ReportTable("Findings", "Broken rules, and what else needs attention.", headings, rows)


def _assumptions(plan: Plan) -> ReportTable:
    rows = [
        [*stated(one), one.basis, one.count, ", ".join([*one.links, *one.terminals, *one.external_stations]), one.field]
        for one in plan.assumptions
    ]
    texts = ("What", "Value", "Unit", "Basis", "Times used", f"Used for (the first {MOST_NAMED})", "Field to give")
    note = "Values that the input did not give. The figures of this report are only as good as these."
    return ReportTable("Assumptions", note, [Heading(text) for text in texts], rows)
