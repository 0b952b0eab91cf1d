"""Finds the header among title rows, notes and blank rows."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fairhaul.formats import limits
from fairhaul.formats.reading.header_units import in_unknown_unit
from fairhaul.formats.reading.headers import BRACKETS, header_key, read_header, says_direction
from fairhaul.formats.reading.layouts import layout_of, layouts
from fairhaul.formats.reading.quantities import QUANTITIES
from fairhaul.formats.reading.table import Cell, Place, Table, cell_text
from fairhaul.formats.text import tidy
from fairhaul.schema.imports import ImportOptions

SEARCHED_ROWS = 50
_UNITS = {unit.lower() for quantity in QUANTITIES.values() for unit in quantity.units} | {"°", "%", "min", "sec"}
_COLUMN_NUMBER = re.compile(r"(?:#|column |col |number )?([0-9]{1,4})", re.IGNORECASE)
_MEASUREMENT = re.compile(r"[\['\"]*[NSEW+-]? ?[0-9]+[.,°: NSEW][0-9]")
Grid = Sequence[Sequence[Cell]]


class Header(NamedTuple):
    row: int
    """Counted from 1: the last row that belongs to it."""
    cells: list[str]
    known: int
    """How many distinct fields it names."""


def column_number(key: str) -> int | None:
    """Of a key in a mapping such as "3", "#3" or "column 3". The first column is 1."""
    match = _COLUMN_NUMBER.fullmatch(key.strip())
    return int(match[1]) if match else None


def table_from_grid(grid: Grid, options: ImportOptions, name: str | None, name_in_places: bool) -> Table | None:
    sheet = name if name_in_places else None
    is_by_number = any(map(column_number, options.columns))
    if not options.header_row and not is_by_number and (known := _known_without_header(grid, name, sheet)):
        return known
    header = _stated_header(grid, options.header_row) if options.header_row is not None else None
    header = header or find_header(grid, options.columns)
    if not header.cells:
        return None
    is_absent = options.header_row == 0 or (options.header_row is None and _is_data(header, options.columns))
    first, repeated = (header.row, None) if is_absent else (header.row + 1, grid[header.row - 1])
    rows = [
        (Place(number, sheet), cells)
        for number, cells in enumerate(grid[first - 1 :], first)
        if not _is_blank(cells) and cells != repeated
    ]
    if not is_absent:
        return Table(name, header.cells, rows, Place(header.row, sheet))
    width = Counter(len(cells) for _, cells in rows[:SEARCHED_ROWS]).most_common(1)[0][0]
    numbers = [str(number) for number in range(1, max(width, len(header.cells)) + 1)]
    return Table(name, numbers, rows, Place(""), is_headerless=True)


def _known_without_header(grid: Grid, name: str | None, sheet: str | None) -> Table | None:
    """A table in a layout that has no header. Rows above its first measurements are titles."""
    top = [_texts(row) for row in grid[:SEARCHED_ROWS]]
    layout = next((layout for layout in layouts() if any(map(layout.has_row, top))), None)
    if layout is None:
        return None
    first = next(at for at, texts in enumerate(top) if layout.has_row(texts) or any(map(_MEASUREMENT.match, texts[2:])))
    numbered = enumerate(grid[first:], first + 1)
    rows = [(Place(number, sheet), cells) for number, cells in numbered if not _is_blank(cells)]
    return Table(name, list(layout.headers), rows, Place(""))


def _stated_header(grid: Grid, row: int) -> Header:
    """For 0, the first row of data."""
    row = row or _first_of_several_cells(grid)
    return Header(row, _texts(grid[row - 1]) if row <= len(grid) and not _is_blank(grid[row - 1]) else [], 0)


def _first_of_several_cells(grid: Grid) -> int:
    return next((number for number, cells in enumerate(grid, 1) if sum(map(bool, _texts(cells))) > 1), 1)


def _is_data(header: Header, mapping: dict[str, str]) -> bool:
    """Whether the likeliest header is none: it holds measurements, or just what the mapping's numbers expect."""
    if sum(bool(_MEASUREMENT.match(cell)) for cell in header.cells) > 1 + header.known:
        return True
    numbered = {number: read_header(field) for key, field in mapping.items() if (number := column_number(key))}
    counted = [[str(number) for number in range(first, first + len(header.cells))] for first in (0, 1)]
    if not numbered or header.known or (len(header.cells) > 2 and header.cells in counted):
        return False
    return not any(
        meaning and QUANTITIES[meaning.quantity].units and re.match(r"[^\W\d]", cell) and not _MEASUREMENT.match(cell)
        for number, meaning in numbered.items()
        for cell in header.cells[number - 1 : number]
    )


def find_header(grid: Grid, mapping: dict[str, str]) -> Header:
    """The first row that names the most fields, alone or with the row next to it; else the first full row."""
    mapped = {header_key(key) for key in mapping if column_number(key) is None}
    filled = (index for index, row in enumerate(grid) if not _is_blank(row))
    texts = {index: _texts(grid[index]) for index, _ in zip(filled, range(SEARCHED_ROWS), strict=False)}
    best = Header(0, [], 0)
    for index, cells in texts.items():
        above = texts.get(index - 1, [])
        if not layout_of(best.cells) and (layout := layout_of(cells)):
            best = Header(index + 1, cells, _known(cells, mapped) + len(layout.signature))
            continue
        if any(cells) and _is_units(cells) and best.row == index:
            best = Header(index + 1, _with_units(best.cells, cells), best.known)
            continue
        # Names such as "Site 1" and "North" look like headers, so a row that is no wider must be clearly better.
        margin = int(sum(map(bool, cells)) <= sum(map(bool, best.cells)))
        least = max(best.known + margin, 1)
        for candidate in (cells, _under_groups(above, cells)):
            if (known := _known(candidate, mapped)) > max(least, best.known) and _known(cells, mapped) > 1:
                best = Header(index + 1, candidate, known)
        if best.known > 3 and index > best.row:
            break
    first = _first_full_row(texts)
    # Under headers that are not known, sites called A and B would pass for a header.
    is_doubtful = first.row < best.row and not any(len(cell) > 1 and _known([cell], mapped) for cell in best.cells)
    if best.known and (not is_doubtful or layout_of(best.cells)):
        return best
    start = _first_of_several_cells(grid[: first.row])
    is_headless = first.cells and _is_data(first, {}) and _is_data(Header(start, texts.get(start - 1, []), 0), {})
    return Header(start, texts[start - 1], 0) if is_headless else first


def _texts(row: Sequence[Cell]) -> list[str]:
    return [tidy(cell_text(cell)) for cell in row[: limits.MAX_COLUMNS]]


def _is_blank(row: Sequence[Cell]) -> bool:
    return not any(isinstance(cell, float) or cell.strip() for cell in row)


def _known(cells: list[str], mapped: set[str]) -> int:
    meanings = {header_key(cell) if header_key(cell) in mapped else read_header(cell) for cell in cells if cell}
    return len(meanings - {None})


def _under_groups(above: list[str], cells: list[str]) -> list[str]:
    """Joins headers to the titles, such as "Site A" and "Site B", that span them from the row above."""
    if sum(map(bool, above)) < 2:
        return cells
    joined, group = [], ""
    for index, cell in enumerate(cells):
        title = above[index] if index < len(above) else ""
        group = title or group
        both = f"{group} {cell}" if cell and cell != group else title
        joined.append(both if read_header(both) and not _names_an_end(cell) else cell or title)
    return joined


def _names_an_end(header: str) -> bool:
    """Not "Tx frequency", which under "Site B" is that site's."""
    meaning = read_header(header)
    return meaning is not None and meaning.end in ("a", "b") and not says_direction(header)


def _is_units(cells: list[str]) -> bool:
    """Most of its cells are units, and none is a number."""
    words = [word for cell in cells if (word := cell.strip("()[] -").lower())]
    return not words or (
        2 * sum(word in _UNITS for word in words) > len(words) and not re.search(r"\d", "".join(words))
    )


def _with_units(headers: list[str], units: list[str]) -> list[str]:
    """A header that states its own unit keeps it."""
    layout, joined = layout_of(headers), []
    for header, cell in zip(headers, units + [""] * len(headers), strict=False):
        unit = cell.strip("()[] -")
        both = f"{header} ({unit})"
        lacks_unit = layout and layout.field_of(header) and not BRACKETS.search(header)
        joined.append(both if unit and (read_header(both) or in_unknown_unit(both) or lacks_unit) else header)
    return joined


def _first_full_row(texts: dict[int, list[str]]) -> Header:
    counts = {index: sum(map(bool, cells)) for index, cells in texts.items()}
    usual = max((count for count, _ in Counter(counts.values()).most_common(1)), default=0)
    index = next((index for index, count in counts.items() if count >= usual), None)
    return Header(0, [], 0) if index is None else Header(index + 1, texts[index], 0)
