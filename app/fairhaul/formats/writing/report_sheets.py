"""Lays a table of the report out on a sheet: a title, a note, and headers that stay in view and on every page."""

from collections.abc import Sequence
from textwrap import wrap
from typing import Any, NamedTuple

from fairhaul.formats.reading.quantities import REPORT_MARK
from fairhaul.formats.writing.cells import LONGEST_CELL, write_text

_HEADER_ROW = 2
_WIDEST_COLUMN = 80
"""In characters. Longer text wraps."""
_PADDING = 4
"""In characters, with room for the indent and a filter's button."""
_LINE_PT = 15
_HIGHEST_ROW_PT = 409
"""The most that Excel allows."""
_HEADER_LOOK = {"bold": True, "text_wrap": True, "bg_color": "#DDE5EE", "bottom": 1}
_RULED = {"bottom": 1, "bottom_color": "#D9D9D9"}
_A4 = 9
_WIDEST_UPRIGHT = 135
"""In characters. A wider table is printed across the page."""

Value = str | float | None


class Heading(NamedTuple):
    text: str
    decimals: int | None = None
    """None shows a number as it is."""


class ReportTable(NamedTuple):
    name: str
    note: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Value]]
    has_filters: bool = True


def set_up_printing(sheet: Any, width: float) -> None:
    """On A4, one page wide. `width` is that of the printed columns, in characters."""
    if width > _WIDEST_UPRIGHT:
        sheet.set_landscape()
    sheet.set_paper(_A4)
    sheet.set_margins(left=0.4, right=0.4, top=0.4, bottom=0.6)
    sheet.fit_to_pages(1, 0)
    sheet.set_footer("&L&A&RPage &P of &N")


def add_report_sheet(workbook: Any, table: ReportTable) -> Any:
    """Columns that hold nothing are left out."""
    sheet = workbook.add_worksheet(table.name)
    write_text(sheet, 0, 0, f"{table.name}{REPORT_MARK}", workbook.add_format({"bold": True, "font_size": 14}))
    if not table.rows:
        write_text(sheet, 1, 0, "There are none.")
        set_up_printing(sheet, 0)
        return sheet
    columns = [
        (heading, [row[index] if index < len(row) else None for row in table.rows])
        for index, heading in enumerate(table.headings)
    ]
    filled = [(heading, values) for heading, values in columns if any(value not in (None, "") for value in values)]
    widths, lines = zip(*(_write_column(workbook, sheet, at, *column) for at, column in enumerate(filled)), strict=True)
    set_up_printing(sheet, sum(widths))
    # Text that ran past the last column would be cut off in print.
    look = workbook.add_format({"text_wrap": True, "valign": "top"})
    sheet.merge_range(1, 0, 1, max(len(filled) - 1, 1), "", look)
    write_text(sheet, 1, 0, table.note, look)
    sheet.set_row(1, _LINE_PT * len(wrap(table.note, sum(widths))))
    # Not every program makes room for wrapped text when it opens a file.
    for row, each_cell in enumerate(zip(*lines, strict=True), _HEADER_ROW):
        if max(each_cell) > 1:
            sheet.set_row(row, min(_LINE_PT * max(each_cell), _HIGHEST_ROW_PT))
    sheet.freeze_panes(_HEADER_ROW + 1, 1)
    sheet.repeat_rows(_HEADER_ROW)
    if table.has_filters:
        sheet.autofilter(_HEADER_ROW, 0, _HEADER_ROW + len(table.rows), len(filled) - 1)
    return sheet


def _write_column(
    workbook: Any, sheet: Any, column: int, heading: Heading, values: list[Value]
) -> tuple[int, list[int]]:
    """Returns its width, and how many lines its header and each of its cells take."""
    texts = [_shown(value, heading.decimals)[:LONGEST_CELL] for value in values]
    longest = max(map(len, texts))
    width = min(max(longest, *map(len, heading.text.split()), len(heading.text) // 2), _WIDEST_COLUMN)
    sheet.set_column(column, column, width + _PADDING)
    # Without the indent, a number runs into the text of the next column, and 13.2 beside link 10076 reads as one.
    is_numeric = any(isinstance(value, int | float) for value in values)
    place = {"valign": "top", "align": "right" if is_numeric else "left", "indent": int(column > 0)}
    write_text(sheet, _HEADER_ROW, column, heading.text, workbook.add_format(_HEADER_LOOK | place))
    digits = "General" if heading.decimals is None else f"{0:.{heading.decimals}f}"
    look = workbook.add_format(place | _RULED | {"text_wrap": longest > width, "num_format": digits})
    for row, value in enumerate(values, _HEADER_ROW + 1):
        if isinstance(value, str):
            write_text(sheet, row, column, value[:LONGEST_CELL], look)
        else:
            sheet.write(row, column, value, look)
    return width + _PADDING, [len(wrap(text, width)) if len(text) > width else 1 for text in (heading.text, *texts)]


def _shown(value: Value, decimals: int | None) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return f"{value:.10g}" if decimals is None else f"{value:.{decimals}f}"
