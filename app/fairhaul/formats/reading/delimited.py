"""Text with a separator between cells: CSV, TSV and their relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from fairhaul.formats import limits
from fairhaul.formats.reading.header_row import SEARCHED_ROWS, find_header, table_from_grid
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.table import Table, check_size
from fairhaul.formats.text import refusal
from fairhaul.schema.imports import ImportOptions

_SEPARATORS = ",;\t|"
_EXCEL_HINT = re.compile(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_CHARACTERS = 200_000


def delimited_tables(text: str, options: ImportOptions, journal: Journal, name: str | None = None) -> list[Table]:
    text = text.replace("\r\r\n", "\n")
    if hint := _EXCEL_HINT.match(text):
        text, separator = text[hint.end() :], hint[1]
    else:
        separator = _separator(text[:_SAMPLE_CHARACTERS], options.columns)
    if text.count(separator) > limits.MAX_CELLS:
        raise refusal(f"the table has more than {limits.MAX_CELLS:,} cells, which is the limit")
    grid = _grid(text, separator)
    table = table_from_grid(grid, options, name, name is not None)
    if table is None:
        return []
    for place, cells in table.rows:
        if 1 < len(cells) < len(table.headers):
            journal.warn("Rows with fewer cells than the header were read as ending in blanks", place)
    return [table]


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _grid(text: str, separator: str) -> list[list[str]]:
    grid: list[list[str]] = []
    width = 0
    try:
        for row in _rows(text, separator):
            grid.append(row)
            width = max(width, len(row))
            check_size(len(grid), width, "the table")
    except csv.Error as error:
        raise refusal(f"row {len(grid) + 1} cannot be read, perhaps for a quote that is not closed: {error}") from None
    if grid and any(cell.count("\n") and cell.count(separator) >= max(width - 1, 2) for cell in grid[-1][-1:]):
        _refuse_open_quote(text, separator, len(grid))
    return grid


def _refuse_open_quote(text: str, separator: str, last_row: int) -> None:
    """A quote that is never closed swallows the rest of the file, and would swallow one more line too."""
    if sum(1 for _ in _rows(f"{text}\nend\n", separator)) == last_row:
        raise refusal(f"row {last_row} opens a quote that is never closed")


def _separator(sample: str, mapping: dict[str, str]) -> str:
    """The one that yields the most known headers, or else the steadiest count of cells."""

    def merit(separator: str) -> tuple[int, int]:
        try:
            rows = list(islice(_rows(sample, separator), SEARCHED_ROWS))
        except csv.Error:
            return 0, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return find_header(rows, mapping).known, max(widths.values(), default=0)

    best = max(_SEPARATORS, key=merit)
    return best if any(merit(best)) else " "
