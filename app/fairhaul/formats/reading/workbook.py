"""Sheets of an xlsx workbook."""

import io
from collections.abc import Iterator

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from fairhaul.formats.reading.archive import Archive
from fairhaul.formats.reading.columns import read_columns
from fairhaul.formats.reading.header_row import table_from_grid
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.table import Cell, Table, check_size
from fairhaul.formats.reading.workbook_limits import measured_workbook
from fairhaul.formats.text import refusal
from fairhaul.schema.imports import ImportOptions
from fairhaul.schema.validation.wording import shown


def workbook_tables(archive: Archive, options: ImportOptions, journal: Journal) -> list[Table]:
    measured, error_cells = measured_workbook(archive)
    for cell in error_cells:
        journal.warn("Cells with an error such as #REF! were read as blank", cell)
    try:
        grids = dict(_grids(measured, options.sheet, journal))
    except BaseException as error:
        # The loader is written in Rust, and its panic on a damaged file is no subclass of Exception.
        if not isinstance(error, CalamineError | OSError | OverflowError) and type(error).__name__ != "PanicException":
            raise
        raise refusal(f"the workbook is damaged: {error}") from None
    if options.sheet is not None and options.sheet not in grids:
        raise refusal(f"there is no sheet {options.sheet!r}, only {', '.join(map(shown, grids))}", "/sheet")
    tables = (table_from_grid(grid, options.columns, name, len(grids) > 1) for name, grid in grids.items())
    return [table for table in tables if table is not None and _is_wanted(table, options, journal)]


def _is_wanted(table: Table, options: ImportOptions, journal: Journal) -> bool:
    if options.sheet in (None, table.name) or read_columns(table, options, Journal())[0] != "links":
        return True
    journal.warn("Links were not read from the other sheets", shown(table.name))
    return False


def _grids(file: io.BytesIO, wanted: str | None, journal: Journal) -> Iterator[tuple[str, list[list[Cell]]]]:
    cells = 0
    with CalamineWorkbook.from_filelike(file) as workbook:
        for about in workbook.sheets_metadata:
            if about.visible != SheetVisibleEnum.Visible and about.name != wanted:
                journal.warn("Hidden sheets were not read", shown(about.name))
            elif about.typ == SheetTypeEnum.WorkSheet:
                grid = _grid(workbook.get_sheet_by_name(about.name))
                width = len(grid[0]) if grid else 0
                check_size(len(grid), width, f"sheet {shown(about.name)}", cells)
                cells += len(grid) * width
                yield about.name, grid


def _grid(sheet: CalamineSheet) -> list[list[Cell]]:
    grid = [[_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    budget = sum(map(len, grid))  # Merged ranges do not overlap in a sound file.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        covered = grid[top + 1 : bottom + 1] if budget > 0 else []
        budget -= len(covered)
        for row in covered:
            if left < len(row) and row[left] == "":
                row[left] = grid[top][left]
    return grid


def _cell(value: object) -> Cell:
    return value if isinstance(value, str | float) else str(value)
