"""Finds the header among title rows, notes and blank rows."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from fairhaul.formats import limits
from fairhaul.formats.reading.headers import header_key, read_header, says_direction
from fairhaul.formats.reading.table import Cell, Place, Table, cell_text
from fairhaul.formats.text import tidy

SEARCHED_ROWS = 50
Grid = Sequence[Sequence[Cell]]


class Header(NamedTuple):
    row: int
    """Counted from 1: the last row that belongs to it."""
    cells: list[str]
    known: int
    """How many distinct fields it names."""


def table_from_grid(grid: Grid, mapping: dict[str, str], name: str | None, name_in_places: bool) -> Table | None:
    header = find_header(grid, mapping)
    if not header.cells:
        return None
    sheet = name if name_in_places else None
    repeated = grid[header.row - 1]
    rows = [
        (Place(number, sheet), cells)
        for number, cells in enumerate(grid[header.row :], header.row + 1)
        if not _is_blank(cells) and cells != repeated
    ]
    return Table(name, header.cells, rows, Place(header.row, sheet))


def find_header(grid: Grid, mapping: dict[str, str]) -> Header:
    """The first row that names the most fields, alone or with the row next to it; else the first full row."""
    mapped = set(map(header_key, mapping))
    filled = (index for index, row in enumerate(grid) if not _is_blank(row))
    texts = {index: _texts(grid[index]) for index, _ in zip(filled, range(SEARCHED_ROWS), strict=False)}
    best = Header(0, [], 0)
    for index, cells in texts.items():
        above = texts.get(index - 1, [])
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
    return best if best.known and not is_doubtful else first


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
    units = ("m", "ft", "ghz", "mhz", "khz", "hz", "dbm", "dbw", "dbi", "db", "deg", "°", "km", "mbps", "-")
    words = [cell.strip("()[] ").lower() for cell in cells if cell]
    return all(word in units for word in words)


def _with_units(headers: list[str], units: list[str]) -> list[str]:
    """A header that states its own unit keeps it."""
    joined = [
        f"{header} {unit}".strip(" -") for header, unit in zip(headers, units + [""] * len(headers), strict=False)
    ]
    return [both if read_header(both) else header for header, both in zip(headers, joined, strict=True)]


def _first_full_row(texts: dict[int, list[str]]) -> Header:
    counts = {index: sum(map(bool, cells)) for index, cells in texts.items()}
    usual = max((count for count, _ in Counter(counts.values()).most_common(1)), default=0)
    index = next((index for index, count in counts.items() if count >= usual), None)
    return Header(0, [], 0) if index is None else Header(index + 1, texts[index], 0)
