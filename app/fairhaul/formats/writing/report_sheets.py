"""Lays a table of the report out on a sheet: a title, a note, and headers that stay in view and on every page."""

import math
from typing import Any

from fairhaul.formats.reading.quantities import REPORT_MARK
from fairhaul.formats.writing.cells import LONGEST_CELL, write_text
from fairhaul.formats.writing.report_tables import Heading, ReportTable, Value

_HEADER_ROW = 2
_WIDEST_COLUMN = 80
"""In characters. Longer text wraps."""
_PADDING = 3
"""In characters, with room for a filter's button."""
_LINE_PT = 15
_HEADER_LOOK = {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#DDE5EE", "bottom": 1}
_A4 = 9


def add_report_sheet(workbook: Any, table: ReportTable) -> Any:
    """Columns that hold nothing are left out."""
    sheet = workbook.add_worksheet(table.name)
    write_text(sheet, 0, 0, f"{table.name}{REPORT_MARK}", workbook.add_format({"bold": True, "font_size": 14}))
    write_text(sheet, 1, 0, table.note)
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
    if not table.rows:
        write_text(sheet, _HEADER_ROW, 0, "There are none.")
        return sheet
    columns = [
        (heading, [row[index] if index < len(row) else None for row in table.rows])
        for index, heading in enumerate(table.headings)
    ]
    filled = [(heading, values) for heading, values in columns if any(value not in (None, "") for value in values)]
    header_lines = [_write_column(workbook, sheet, index, *column) for index, column in enumerate(filled)]
    sheet.set_row(_HEADER_ROW, _LINE_PT * max(header_lines))
    sheet.freeze_panes(_HEADER_ROW + 1, 1)
    sheet.repeat_rows(_HEADER_ROW)
    if table.has_filters:
        sheet.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(table.rows), len(filled) - 1)
    return sheet


def _write_column(workbook: Any, sheet: Any, column: int, heading: Heading, values: list[Value]) -> int:
    """Returns how many lines its header may take."""
    longest = max(len(_shown(value, heading.decimals)) for value in values)
    width = min(max(longest, *map(len, heading.text.split()), len(heading.text) // 2), _WIDEST_COLUMN)
    sheet.set_column(column, column, width + _PADDING)
    write_text(sheet, _HEADER_ROW, column, heading.text, workbook.add_format(_HEADER_LOOK))
    digits = "General" if heading.decimals is None else f"{0:.{heading.decimals}f}"
    look = workbook.add_format({"valign": "top", "text_wrap": longest > width, "num_format": digits})
    for row, value in enumerate(values, _HEADER_ROW + 1):
        if isinstance(value, str):
            write_text(sheet, row, column, value[:LONGEST_CELL], look)
        elif value is not None:
            sheet.write(row, column, value, look)
    return math.ceil(len(heading.text) / width)


def _shown(value: Value, decimals: int | None) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:.10g}" if decimals is None else f"{value:.{decimals}f}"
