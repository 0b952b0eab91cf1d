"""Lays a table of the report out on a sheet: a title, a note, and headers that stay in view and on every page."""

from textwrap import wrap
from typing import Any

from fairhaul.formats.reading.quantities import REPORT_MARK
from fairhaul.formats.writing.cells import LONGEST_CELL, write_text
from fairhaul.formats.writing.report_tables import Heading, ReportTable, Value

_HEADER_ROW = 2
_WIDEST_COLUMN = 80
"""In characters. Longer text wraps."""
_PADDING = 4
"""In characters, with room for the indent and a filter's button."""
_LINE_PT = 15
_HIGHEST_ROW_PT = 409
"""The most that Excel allows."""
_HEADER_LOOK = {"bold": True, "text_wrap": True, "bg_color": "#DDE5EE", "bottom": 1}
_A4 = 9


def add_report_sheet(workbook: Any, table: ReportTable) -> Any:
    """Columns that hold nothing are left out."""
    sheet = workbook.add_worksheet(table.name)
    write_text(sheet, 0, 0, f"{table.name}{REPORT_MARK}", workbook.add_format({"bold": True, "font_size": 14}))
    write_text(sheet, 1, 0, table.note)
    sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.fit_to_pages(1, 0)
    sheet.set_footer("&L&A&RPage &P of &N")
    if not table.rows:
        write_text(sheet, _HEADER_ROW, 0, "There are none.")
        return sheet
    columns = [
        (heading, [row[index] if index < len(row) else None for row in table.rows])
        for index, heading in enumerate(table.headings)
    ]
    filled = [(heading, values) for heading, values in columns if any(value not in (None, "") for value in values)]
    lines = [_write_column(workbook, sheet, index, *column) for index, column in enumerate(filled)]
    # Not every program makes room for wrapped text when it opens a file.
    for row, each_cell in enumerate(zip(*lines, strict=True), _HEADER_ROW):
        if max(each_cell) > 1:
            sheet.set_row(row, min(_LINE_PT * max(each_cell), _HIGHEST_ROW_PT))
    sheet.freeze_panes(_HEADER_ROW + 1, 1)
    sheet.repeat_rows(_HEADER_ROW)
    if table.has_filters:
        sheet.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(table.rows), len(filled) - 1)
    return sheet


def _write_column(workbook: Any, sheet: Any, column: int, heading: Heading, values: list[Value]) -> list[int]:
    """Returns how many lines its header takes, and each of its cells."""
    texts = [_shown(value, heading.decimals)[:LONGEST_CELL] for value in values]
    longest = max(map(len, texts))
    width = min(max(longest, *map(len, heading.text.split()), len(heading.text) // 2), _WIDEST_COLUMN)
    sheet.set_column(column, column, width + _PADDING)
    # Without the indent, a number runs into the text of the next column, and 13.2 beside link 10076 reads as one.
    is_numeric = any(isinstance(value, int | float) for value in values)
    place = {"valign": "top", "align": "right" if is_numeric else "left", "indent": int(column > 0)}
    write_text(sheet, _HEADER_ROW, column, heading.text, workbook.add_format(_HEADER_LOOK | place))
    digits = "General" if heading.decimals is None else f"{0:.{heading.decimals}f}"
    look = workbook.add_format(place | {"text_wrap": longest > width, "num_format": digits})
    for row, value in enumerate(values, _HEADER_ROW + 1):
        if isinstance(value, str):
            write_text(sheet, row, column, value[:LONGEST_CELL], look)
        elif value is not None:
            sheet.write(row, column, value, look)
    return [len(wrap(text, width)) if len(text) > width else 1 for text in (heading.text, *texts)]


def _shown(value: Value, decimals: int | None) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:.10g}" if decimals is None else f"{value:.{decimals}f}"
