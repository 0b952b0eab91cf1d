"""Brings a table to one column for each value, and to the rows that matter, before its columns are read."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import TypeVar

from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.layouts import Layout, layout_key, matching
from fairhaul.formats.reading.numbers import plain_number
from fairhaul.formats.reading.table import Cell, Table, cell_text
from fairhaul.formats.reading.values import is_blank
from fairhaul.schema.validation.wording import shown

_Value = TypeVar("_Value")


def reshaped(table: Table, layout: Layout | None, journal: Journal) -> Table:
    unit_columns = _unit_columns(table.headers, layout)
    if layout:
        table = _own_rows(table, layout, journal)
        for index, caution in _present(table.headers, layout.cautions):
            for place, cells in table.rows:
                if (text := _text(cells, index)) and plain_number(text) != 0:
                    journal.warn(caution, place)
        for index, blank in _present(table.headers, layout.blanks):
            table = _without(table, index, plain_number(blank))
        for index, words in _present(table.headers, layout.words):
            table = _reworded(table, index, words)
        for index, others in _present(table.headers, layout.further_channels):
            table = _folded(table, index, matching(table.headers, others), _listed, "further channels of")
    for index, unit_index in unit_columns.items():
        table = _folded(table, index, [unit_index], _with_unit, "the unit of")
    return table


def _present(headers: list[str], by_header: dict[str, _Value]) -> list[tuple[int, _Value]]:
    return [(index, value) for header, value in by_header.items() for index in matching(headers, [header])[:1]]


def _text(cells: Sequence[Cell], index: int) -> str:
    text = cell_text(cells[index]).strip() if index < len(cells) else ""
    return "" if is_blank(text) else text


def _unit_columns(headers: list[str], layout: Layout | None) -> dict[int, int]:
    """In any file, "Frequency unit" holds the unit of "Frequency"."""
    places = {layout_key(header): index for index, header in enumerate(headers) if layout_key(header)}
    found = {
        index: places[key + word] for key, index in places.items() for word in ("unit", "units") if key + word in places
    }
    for index, candidates in _present(headers, layout.unit_columns) if layout else ():
        found |= dict(zip([index], matching(headers, candidates), strict=False))
    return found


def _own_rows(table: Table, layout: Layout, journal: Journal) -> Table:
    """If no row has the wanted words, the column was reworded or the rows were picked before, and all stay."""
    for index, wanted in _present(table.headers, layout.only_rows):
        kinds = dict.fromkeys(_text(cells, index) for _, cells in table.rows)
        others = [kind for kind in kinds if kind and not fnmatchcase(kind.casefold(), wanted)]
        if len(others) < len(kinds):
            left_out = set(others)
            ids = matching(table.headers, [header for header, field in layout.columns.items() if field == "id"])
            message = f"Rows that are not links by their {shown(table.headers[index])} were left out"
            for place, cells in (row for row in table.rows if _text(row[1], index) in left_out):
                label = "".join(f" ({shown(_text(cells, each))})" for each in ids)
                journal.warn(message, f"{shown(_text(cells, index))} in {place}{label}")
            table = replace(table, rows=[row for row in table.rows if _text(row[1], index) not in left_out])
    return table


def _rewritten(table: Table, index: int, new_cell: Callable[[Sequence[Cell]], Cell]) -> Table:
    rows = [
        (place, [*cells[:index], new_cell(cells), *cells[index + 1 :]] if index < len(cells) else cells)
        for place, cells in table.rows
    ]
    return replace(table, rows=rows)


def _without(table: Table, index: int, number: float | None) -> Table:
    return _rewritten(table, index, lambda cells: "" if plain_number(_text(cells, index)) == number else cells[index])


def _reworded(table: Table, index: int, words: dict[str, str]) -> Table:
    return _rewritten(table, index, lambda cells: words.get(_text(cells, index).removesuffix(".0"), cells[index]))


def _folded(table: Table, index: int, others: list[int], join: Callable[[str, list[str]], str], note: str) -> Table:
    def joined(cells: Sequence[Cell]) -> Cell:
        texts = [text for other in others if (text := _text(cells, other))]
        return join(_text(cells, index), texts) if texts else cells[index]

    notes = dict.fromkeys(others, f"{note} {shown(table.headers[index])}")
    return replace(_rewritten(table, index, joined), folded=table.folded | notes)


def _listed(first: str, others: list[str]) -> str:
    return "; ".join(filter(None, [first, *others]))


def _with_unit(value: str, units: list[str]) -> str:
    return f"{value} {units[0]}" if value[-1:].isdigit() else value
