"""A table's rows as typed values. Rows with a faulty cell are reported and left out."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from fairhaul.errors import Fault
from fairhaul.formats.reading.columns import Column, read_columns
from fairhaul.formats.reading.headers import says_sender
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.numbers import decimal_mark
from fairhaul.formats.reading.positions import PositionError, Projection, position_of, projection
from fairhaul.formats.reading.quantities import COORDINATES, QUANTITIES, ROW_TYPES, SUMMARY_HEADERS
from fairhaul.formats.reading.table import Cell, Place, Table, cell_text
from fairhaul.formats.reading.values import Notation, read_cell, unit_from_size
from fairhaul.schema.imports import ImportOptions, RowMeaning, TableContent, TableReading
from fairhaul.schema.validation.wording import shown

Values = dict[str, Any]
_SAMPLED_ROWS = 2000
_NOTE = re.compile(r"\s*(#|//|```|(grand )?(total|sum)\b)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Source:
    """What the rows of one table share."""

    headers: dict[tuple[str | None, str], str]
    """By end and quantity."""
    row_meaning: RowMeaning | None
    names_a_sender: bool

    def header(self, end: str | None, *quantities: str) -> str | None:
        keys = [(where, quantity) for quantity in quantities for where in (end, None)]
        return next((self.headers[key] for key in keys if key in self.headers), None)


@dataclass(slots=True)
class Row:
    """Values by quantity: the row's own, and those of each end. Blanks are absent; a place is under `position`."""

    place: Place
    source: Source
    content: str
    own: Values
    a: Values
    b: Values


def read_rows(table: Table, options: ImportOptions, journal: Journal) -> list[Row]:
    content, columns = read_columns(table, options, journal)
    rows = [] if content is None else list(_RowReader(table, content, columns, options, journal).rows())
    shown_columns = [column for column in columns if column.header or _has_values(table, column.index)]
    header_row = table.header_place.where if isinstance(table.header_place.where, int) else None
    readings = [column.reading() for column in shown_columns]
    journal.report.tables.append(
        TableReading(name=table.name, content=content, header_row=header_row, rows=len(table.rows), columns=readings)
    )
    if content is None and table.headers != list(SUMMARY_HEADERS):
        journal.warn("Ignored, for holding no links, sites or terminals", shown(table.name or "the table"))
    for column in shown_columns if content else ():
        if column.is_overlooked:
            journal.warn("Ignored columns", shown(column.header) if column.header else f"number {column.index + 1}")
    return rows


def _has_values(table: Table, index: int) -> bool:
    return any(index < len(cells) and cell_text(cells[index]).strip() for _, cells in table.rows)


class _RowReader:
    def __init__(
        self, table: Table, content: TableContent, columns: list[Column], options: ImportOptions, journal: Journal
    ) -> None:
        self._table, self._content, self._journal = table, content, journal
        crs = options.crs or table.crs
        self._system: Projection | None = projection(crs) if crs else None
        used = [(column, column.meaning) for column in columns if column.meaning]
        numeric = [column for column, meaning in used if QUANTITIES[meaning.quantity].kind in ("number", "angle")]
        mark = decimal_mark(cell for column in numeric for cell in self._sample(column))
        self._readers = [
            (column, meaning.end, meaning.quantity, self._notation(column, mark), dict[Cell, Any]())
            for column, meaning in used
        ]
        self._located_ends = {meaning.end for _, meaning in used if meaning.quantity in COORDINATES}
        self._source = Source(
            {(meaning.end, meaning.quantity): column.header for column, meaning in used},
            options.rows or table.row_meaning,
            any(says_sender(c.header) for c, meaning in used if meaning.quantity in ("site", "id", "name", "lat")),
        )

    def _sample(self, column: Column) -> list[Cell]:
        cells = (cells[column.index] for _, cells in self._table.rows if column.index < len(cells))
        return [cell for cell, _ in zip(filter(None, cells), range(_SAMPLED_ROWS), strict=False)]

    def _notation(self, column: Column, table_mark: str | None) -> Notation:
        assert column.meaning is not None
        quantity, sample = QUANTITIES[column.meaning.quantity], self._sample(column)
        notation = Notation(quantity, column.meaning.unit, decimal_mark(sample) or table_mark)
        if quantity.name in ("easting", "northing"):
            return notation._replace(unit=None)  # The coordinate system has its own unit.
        if notation.unit or not quantity.units:
            return notation
        try:
            unit, is_guess = unit_from_size(sample, notation)
        except ValueError as error:
            self._journal.file_faults.append(self._table.header_place.fault(str(error), column.header))
            return notation
        column.meaning = column.meaning._replace(unit=unit)
        if quantity.kind == "number":
            column.note = "the header states no unit"
        if is_guess:
            self._journal.warn("Units were told from the size of the values", f"{shown(column.header)} in {unit}")
        return notation._replace(unit=unit)

    def rows(self) -> Iterator[Row]:
        for place, cells in self._table.rows:
            row = Row(place, self._source, self._content, {}, {}, {})
            faults = self._surplus(place, cells) or self._fill(row, cells)
            if self._is_note(row, cells):
                self._journal.warn("Read as notes, and left out", place)
            elif faults:
                self._journal.row_faults += faults
            else:
                yield row

    def _surplus(self, place: Place, cells: Sequence[Cell]) -> list[Fault]:
        width = len(self._table.headers)
        if len(cells) <= width or not any(cell_text(cell).strip() for cell in cells[width:]):
            return []
        return [place.fault(f"the row has {len(cells)} cells under {width} headers: is a separator inside a value?")]

    def _fill(self, row: Row, cells: Sequence[Cell]) -> list[Fault]:
        parts = {None: row.own, "a": row.a, "b": row.b}
        faults, spoilt_ends = [], set()
        for column, end, quantity, notation, known in self._readers:
            cell = cells[column.index] if column.index < len(cells) else ""
            try:
                value = known[cell] if cell in known else known.setdefault(cell, read_cell(cell, notation))
            except ValueError as error:
                faults.append(row.place.fault(str(error), column.header))
                if quantity in COORDINATES:
                    spoilt_ends.add(end)
                continue
            if value is not None:
                parts[end][quantity] = value
        for end, values in parts.items():
            if end in self._located_ends and end not in spoilt_ends:
                faults += self._locate(row.place, end, values)
        return faults + self._classify(row)

    def _locate(self, place: Place, end: str | None, values: Values) -> list[Fault]:
        try:
            position = position_of(values, self._system)
        except PositionError as error:
            return [place.fault(str(error), self._source.header(end, error.quantity, "position", "lon"))]
        if position is None:
            return []
        values["position"] = position
        if self._system is None and "easting" in values:
            self._journal.warn("With no crs, x and y were read as longitude and latitude.")
        elif self._system and not self._system.covers(position):
            self._journal.warn(f"Outside the area of {self._system.name}; check the crs, and x against y", place)
        return []

    def _classify(self, row: Row) -> list[Fault]:
        if self._content != "mixed":
            return []
        stated = row.own.get("row_type")
        content = ROW_TYPES.get(stated.lower().replace(" ", "_")) if stated else self._table.content or "links"
        if content is None:
            detail = f"{shown(stated)} is none of {', '.join(ROW_TYPES)}"
            return [row.place.fault(detail, self._source.header(None, "row_type"))]
        row.content = content
        return []

    def _is_note(self, row: Row, cells: Sequence[Cell]) -> bool:
        """A comment, a total or a lone sentence, which names no second end and no position."""
        if isinstance(row.place.where, str) or "position" in row.own or "position" in row.a or "position" in row.b:
            return False
        if self._content in ("links", "path_losses") and row.a and row.b.keys() & {"site", "id", "name"}:
            return False
        if self._content in ("mixed", "terminals") and row.a.keys() & {"site", "id", "name"} and row.own:
            return False
        first, *rest = [text for cell in cells if (text := cell_text(cell).strip())]
        return bool(_NOTE.match(first)) or (not rest and len(first.split()) > 2)
