"""The sheets of a workbook as tables, whichever program saved it."""

from collections.abc import Iterable
from typing import NamedTuple

from fairhaul.formats.reading.columns import read_columns
from fairhaul.formats.reading.header_row import table_from_grid
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.layouts import layout_of
from fairhaul.formats.reading.quantities import REPORT_MARK
from fairhaul.formats.reading.table import Cell, Table
from fairhaul.formats.text import refusal
from fairhaul.schema.imports import ImportOptions
from fairhaul.schema.validation.wording import shown

ERROR_CELLS = "Cells with an error such as #REF! were read as blank"


class Sheet(NamedTuple):
    name: str
    is_hidden: bool
    grid: list[list[Cell]]
    merged: Iterable[tuple[int, int, int]] = ()
    """The top row, bottom row and left column of each merged range, counted from 0."""


def workbook_tables(sheets: Iterable[Sheet], options: ImportOptions, journal: Journal) -> list[Table]:
    grids = {}
    for sheet in sheets:
        if sheet.is_hidden and sheet.name != options.sheet:
            journal.warn("Hidden sheets were not read", shown(sheet.name))
        elif not _is_report(sheet):
            grids[sheet.name] = _unmerged(sheet)
    if options.sheet is not None and options.sheet not in grids:
        raise refusal(f"there is no sheet {options.sheet!r}, only {', '.join(map(shown, grids))}", "/sheet")
    tables = (table_from_grid(grid, options, name, len(grids) > 1) for name, grid in grids.items())
    return [table for table in tables if table is not None and _is_wanted(table, options, journal)]


def _is_report(sheet: Sheet) -> bool:
    return bool(sheet.grid and sheet.grid[0]) and str(sheet.grid[0][0]).endswith(REPORT_MARK)


def _is_wanted(table: Table, options: ImportOptions, journal: Journal) -> bool:
    if options.sheet in (None, table.name):
        return True
    if read_columns(table, layout_of(table.headers), options, Journal()).content != "links":
        return True
    journal.warn("Links were not read from the other sheets", shown(table.name))
    return False


def _unmerged(sheet: Sheet) -> list[list[Cell]]:
    """A cell that spans several rows holds for each of them."""
    grid = sheet.grid
    budget = sum(map(len, grid))  # Merged ranges do not overlap in a sound file.
    for top, bottom, left in sheet.merged:
        covered = grid[top + 1 : bottom + 1] if budget > 0 and top < len(grid) and left < len(grid[top]) else []
        budget -= len(covered)
        for row in covered:
            if left < len(row) and row[left] == "":
                row[left] = grid[top][left]
    return grid
