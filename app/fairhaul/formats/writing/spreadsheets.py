"""CSV and xlsx."""

import csv
import io
from collections.abc import Iterator
from typing import Any

from fairhaul.formats.guard import guard, guard_text_cell
from fairhaul.formats.reading.quantities import SUMMARY_HEADERS
from fairhaul.formats.text import refusal
from fairhaul.formats.writing.cells import LONGEST_CELL, write_text
from fairhaul.formats.writing.records import Record, Records, Verbatim, columns_of, prefixed
from fairhaul.formats.writing.report_sheets import add_report_sheet, set_up_printing
from fairhaul.formats.writing.report_tables import report_tables
from fairhaul.network.levels import under_bound_db
from fairhaul.schema.plan import Plan

_WIDEST_COLUMN = 40
_PRINTED_COLUMNS = 8
"""Of a sheet of data: a link's names and its channel. The report prints the figures."""
_LEVEL_DECIMALS = 4
"""As in a plan."""
_LATER_FIGURES = {"not_clear", "degraded_over_3_db", "worst_degradation_db", "excess_degradation_db"}
"""They follow the figures of release 1.0, which keep their order."""


def write_csv(records: Records, plan: Plan) -> bytes:
    """One table. The byte-order mark makes Excel read it as UTF-8."""
    rows = [row | _named(records) for row in _mixed_rows(records)]
    text = io.StringIO()
    writer = csv.DictWriter(text, columns_of(rows))
    writer.writeheader()
    writer.writerows({name: _csv_cell(value) for name, value in row.items()} for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _named(records: Records) -> Record:
    return {"topology_name": records.name} if records.name else {}


def _mixed_rows(records: Records) -> Iterator[Record]:
    """Rows carry their sites with them, so only a site that nothing stands on needs a row of its own."""
    unused = dict(records.sites)

    def at(end: str, site: str) -> Record:
        unused.pop(site, None)
        return prefixed(end, records.sites[site])

    for link in records.links:
        yield {"row_type": "link", **link, **at("a", link["a_site"]), **at("b", link["b_site"])}
    for terminal in records.terminals:
        yield {"row_type": "terminal", **_renamed(terminal, site="a_site"), **at("a", terminal["site"])}
    for site in unused.values():
        yield {"row_type": "site", **prefixed("a", site)}
    for station in records.external_stations:
        yield {
            "row_type": "external_station",
            **_renamed(station, tx_frequency_mhz="a_to_b_mhz", rx_frequency_mhz="b_to_a_mhz"),
        }
    for loss in records.path_losses:
        yield {"row_type": "path_loss", **loss}


def _renamed(record: Record, **names: str) -> Record:
    return {names.get(name, name): value for name, value in record.items()}


def _csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return "true" if value else "false"
    return guard(value) if isinstance(value, str) and not isinstance(value, Verbatim) else value


def write_xlsx(records: Records, plan: Plan) -> bytes:
    """The network and its figures, which import again, and then a report for people."""
    from xlsxwriter import Workbook

    sheets = {
        "Links": [link | _named(records) for link in records.links],
        "Terminals": [terminal | _named(records) for terminal in records.terminals],
        "Sites": list(records.sites.values()),
        "External stations": records.external_stations,
        "Path losses": records.path_losses,
        "Summary": [dict(zip(SUMMARY_HEADERS, row, strict=True)) for row in _summary(plan) if row[1] is not None],
    }
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        bold = workbook.add_format({"bold": True})
        for name, rows in sheets.items():
            if rows:
                _fill(workbook.add_worksheet(name), rows, bold)
        report = [add_report_sheet(workbook, table) for table in report_tables(plan, records.name)]
        if plan.parameters.is_live():  # Programs written for the other profiles may read the active sheet.
            report[0].activate()
    return file.getvalue()


def _summary(plan: Plan) -> Iterator[tuple[str, object]]:
    yield from (("plan", plan.id), ("algorithm", plan.parameters.algorithm), ("profile", plan.parameters.profile))
    if summary := plan.summary:
        figures = summary.model_dump(exclude={"spectral_efficiency", "before", "work", "bands", *_LATER_FIGURES})
        if summary.fair_level_db is not None:
            figures["fair_level_db"] = under_bound_db(plan, summary.fair_level_db, _LEVEL_DECIMALS)
        yield from figures.items()
        yield "spectral_efficiency_bps_hz", summary.spectral_efficiency.total
    if plan.bottleneck:
        yield "bottleneck", plan.bottleneck.explanation[: LONGEST_CELL - 2]
    yield from (("warning", warning[: LONGEST_CELL - 2]) for warning in plan.warnings)
    if summary:
        yield from summary.model_dump(include=_LATER_FIGURES).items()
        yield from prefixed("before", summary.before.model_dump() if summary.before else {}).items()
        yield from prefixed("work", summary.work.model_dump() if summary.work else {}).items()


def _fill(sheet: Any, rows: list[Record], bold: Any) -> None:
    columns, widths = columns_of(rows), []
    for index, name in enumerate(columns):
        sheet.write_string(0, index, name, bold)
        longest = max(len(str(row.get(name, ""))) for row in rows[:200])
        widths.append(min(max(longest, len(name) + 2) + 2, _WIDEST_COLUMN))
        sheet.set_column(index, index, widths[-1])
    indexes = {name: index for index, name in enumerate(columns)}
    for number, row in enumerate(rows, 1):
        for name, value in row.items():
            _write(sheet, number, indexes[name], value)
    sheet.freeze_panes(1, 1)
    sheet.repeat_rows(0)
    sheet.print_area(0, 0, len(rows), len(widths[:_PRINTED_COLUMNS]) - 1)
    set_up_printing(sheet, sum(widths[:_PRINTED_COLUMNS]))
    sheet.autofilter(0, 0, len(rows), len(columns) - 1)


def _write(sheet: Any, row: int, column: int, value: object) -> None:
    if not isinstance(value, str):
        sheet.write(row, column, value)
    elif len(value) > LONGEST_CELL:
        raise refusal(f"row {row + 1} of {sheet.name!r} has a cell of {len(value):,} characters, too long for Excel")
    else:
        write_text(sheet, row, column, value if isinstance(value, Verbatim) else guard_text_cell(value))
