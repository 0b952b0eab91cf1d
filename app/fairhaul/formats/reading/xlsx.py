"""Sheets of an xlsx workbook."""

import io
from collections.abc import Iterator

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fairhaul.formats.reading.archive import Archive
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.table import Cell, check_size
from fairhaul.formats.reading.workbook import ERROR_CELLS, Sheet
from fairhaul.formats.reading.workbook_limits import measured_workbook
from fairhaul.formats.text import refusal
from fairhaul.schema.validation.wording import shown


def xlsx_sheets(archive: Archive, wanted: str | None, journal: Journal) -> list[Sheet]:
    """Of the hidden sheets, only the wanted one has its cells."""
    measured, error_cells = measured_workbook(archive)
    for cell in error_cells:
        journal.warn(ERROR_CELLS, cell)
    try:
        return list(_sheets(measured, wanted))
    except BaseException as error:
        # The loader is written in Rust, and its panic on a damaged file is no subclass of Exception.
        if not isinstance(error, CalamineError | OSError | OverflowError) and type(error).__name__ != "PanicException":
            raise
        raise refusal(f"the workbook is damaged: {error}") from None


def _sheets(file: io.BytesIO, wanted: str | None) -> Iterator[Sheet]:
    cells = 0
    with CalamineWorkbook.from_filelike(file) as workbook:
        for about in workbook.sheets_metadata:
            is_hidden = about.visible != SheetVisibleEnum.Visible
            if is_hidden and about.name != wanted:
                yield Sheet(about.name, is_hidden, [])
            elif about.typ == SheetTypeEnum.WorkSheet:
                sheet = workbook.get_sheet_by_name(about.name)
                grid = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
                width = len(grid[0]) if grid else 0
                check_size(len(grid), width, f"sheet {shown(about.name)}", cells)
                cells += len(grid) * width
                merged = [(top, bottom, left) for (top, left), (bottom, _) in sheet.merged_cell_ranges or ()]
                yield Sheet(about.name, is_hidden, grid, merged)


def _cell(value: object) -> Cell:
    return value if isinstance(value, (str, float)) else str(value)
