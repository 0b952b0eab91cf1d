"""Sheets of an Excel 97-2003 workbook.

The xlsx loader reads this format too, but it fills every sheet's whole rectangle before any can be measured.
"""

import io
from collections.abc import Iterator
from typing import Any

from fairhaul.errors import InvalidInputError
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.table import Cell, check_size
from fairhaul.formats.reading.workbook import ERROR_CELLS, Sheet
from fairhaul.formats.text import refusal
from fairhaul.schema.validation.wording import shown


def xls_sheets(data: bytes, max_characters: int, journal: Journal) -> list[Sheet]:
    try:
        sheets = list(_sheets(_workbook_stream(data), journal))
    except InvalidInputError:
        raise
    except Exception as error:  # Neither library has an error of its own for every kind of damage.
        raise refusal(f"the old Excel file (.xls) is damaged or has a password: {shown(str(error))}") from None
    texts = (cell for sheet in sheets for row in sheet.grid for cell in row if isinstance(cell, str))
    if sum(map(len, texts)) > max_characters:
        raise refusal(f"the workbook's cells hold more than {max_characters:,} characters")
    return sheets


def _workbook_stream(data: bytes) -> bytes:
    """xlrd can find it too, but never returns from a damaged file whose sectors form a ring."""
    import olefile

    with olefile.OleFileIO(io.BytesIO(data)) as container:
        name = next((name for name in ("Workbook", "Book") if container.exists(name)), None)
        if name is None:
            raise refusal("the file is a workbook with a password, or another Office document: save it as xlsx or CSV")
        if max(container.get_size(name), container.root.size) > len(data):
            raise refusal("the old Excel file (.xls) is cut short")
        return bytes(container.openstream(name).read())


def _sheets(stream: bytes, journal: Journal) -> Iterator[Sheet]:
    import xlrd

    cells = 0
    options = {"on_demand": True, "ragged_rows": True, "formatting_info": True, "logfile": io.StringIO()}
    with xlrd.open_workbook(file_contents=stream, **options) as book:
        for index in range(book.nsheets):
            sheet = book.sheet_by_index(index)
            check_size(sheet.nrows, sheet.ncols, f"sheet {shown(sheet.name)}", cells)
            cells += sheet.nrows * sheet.ncols
            grid = [_row(sheet, number, journal) for number in range(sheet.nrows)]
            merged = [(top, below - 1, left) for top, below, left, _ in sheet.merged_cells]
            yield Sheet(sheet.name, bool(sheet.visibility), grid, merged)
            book.unload_sheet(index)


def _row(sheet: Any, number: int, journal: Journal) -> list[Cell]:
    import xlrd

    row: list[Cell] = []
    for kind, value in zip(sheet.row_types(number), sheet.row_values(number), strict=True):
        if kind == xlrd.XL_CELL_ERROR:
            journal.warn(ERROR_CELLS, xlrd.cellname(number, len(row)))
            value = ""
        elif kind == xlrd.XL_CELL_BOOLEAN:
            value = str(bool(value))
        elif kind == xlrd.XL_CELL_DATE:
            value = "a date"
        row.append(value if isinstance(value, str) else float(value))
    return row + [""] * (int(sheet.ncols) - len(row))
