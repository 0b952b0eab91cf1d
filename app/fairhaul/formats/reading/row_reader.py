"""Reads a table's rows. Rows with a faulty cell are reported and left out."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from fairhaul.errors import Fault
from fairhaul.formats.reading.column import RESULT_NOTE, Column, Rank
from fairhaul.formats.reading.columns import Reading, read_columns
from fairhaul.formats.reading.coordinates import PositionError, Projection, position_of, projection
from fairhaul.formats.reading.headers import says_sender
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.layouts import Layout, layout_of
from fairhaul.formats.reading.lost_columns import warn_of_ignored
from fairhaul.formats.reading.notations import notations
from fairhaul.formats.reading.quantities import (
    ADVISORY,
    COORDINATES,
    EXPECTED,
    FREQUENCIES,
    NAMING,
    ROW_TYPES,
    SUMMARY_HEADERS,
)
from fairhaul.formats.reading.register_words import says_cable
from fairhaul.formats.reading.reshaping import reshaped
from fairhaul.formats.reading.row import Row, Source, Values
from fairhaul.formats.reading.service import settle_statuses
from fairhaul.formats.reading.table import Cell, Place, Table, cell_text
from fairhaul.formats.reading.values import CABLE, Notation, NotMicrowaveError, UnusedValueError, read_cell
from fairhaul.schema.imports import ImportOptions, TableReading
from fairhaul.schema.validation.wording import shown

_NOTE = re.compile(r"\s*(#|//|```|(grand )?(total|sum)\b)", re.IGNORECASE)
_TOTAL = re.compile(r"(grand )?(total|sum):?", re.IGNORECASE)
_ENDS = (None, "a", "b")
_NAMED_BLANKS = 3
_OTHER_SERVICE = "other_service"
"""Under this key, a row that is no microwave link holds the error that showed it, and its column."""


def read_rows(table: Table, options: ImportOptions, journal: Journal) -> list[Row]:
    layout = layout_of(table.headers)
    table = reshaped(table, layout, journal)
    reading = read_columns(table, layout, options, journal)
    rows = [] if reading.content is None else _RowReader(table, layout, reading, options, journal).rows()
    shown_columns = [column for column in reading.columns if column.header or table.sample(column.index)]
    if reading.content:
        warn_of_ignored(table, shown_columns, reading.content in ("links", "mixed"), journal)
    journal.report.tables.append(
        TableReading(
            name=table.name,
            content=reading.content,
            layout=layout.title if layout else None,
            header_row=table.header_place.where if isinstance(table.header_place.where, int) else None,
            rows=len(table.rows),
            columns=[column.reading() for column in shown_columns],
        )
    )
    if reading.content is None and table.headers != list(SUMMARY_HEADERS):
        journal.warn("Ignored, for holding no links, sites or terminals", shown(table.name or "the table"))
    return rows


class _CellReader(NamedTuple):
    cell_index: int
    part: int
    """Of the row's own values, end A's and end B's."""
    quantity: str
    known: dict[Cell, Any]
    """The cells that were read before."""
    notation: Notation
    column: Column


class _RowReader:
    def __init__(
        self, table: Table, layout: Layout | None, reading: Reading, options: ImportOptions, journal: Journal
    ) -> None:
        self._table, self._journal = table, journal
        self._content = "ends" if reading.row_meaning == "ends" else str(reading.content)
        crs = options.crs or table.crs
        self._system: Projection | None = projection(crs) if crs else None
        is_export = any(column.note == RESULT_NOTE and "_to_" in column.header.lower() for column in reading.columns)
        self._is_of_radios = reading.content == "links" and not is_export
        used = [(column, column.meaning) for column in reading.columns if column.meaning]
        written = notations(table, [column for column, _ in used], self._is_of_radios, journal)
        self._readers = [
            _CellReader(column.index, _ENDS.index(meaning.end), meaning.quantity, {}, notation, column)
            for (column, meaning), notation in zip(used, written, strict=True)
        ]
        self._unused: set[tuple[Place, str]] = set()
        self._located_parts = sorted({reader.part for reader in self._readers if reader.quantity in COORDINATES})
        self._source = Source(
            {(meaning.end, meaning.quantity): column.header for column, meaning in used},
            reading.row_meaning,
            any(says_sender(c.header) for c, meaning in used if meaning.quantity in ("site", "id", "name", "lat")),
            is_export,
            bool(layout and layout.lacks_ends),
        )

    def rows(self) -> list[Row]:
        rows = list(self._sound_rows())
        if self._is_of_radios:
            self._warn_of_blanks(rows)
        settle_statuses([row for row in rows if row.content in ("links", "ends")], self._journal)
        return rows

    def _sound_rows(self) -> Iterator[Row]:
        width = len(self._table.headers)
        for place, cells in self._table.rows:
            row = Row(place, self._source, self._content, {}, {}, {})
            if len(cells) < width:
                cells = [*cells, *[""] * (width - len(cells))]
            faults = self._surplus(place, cells[width:]) or self._fill(row, cells)
            if self._is_note(row, cells):
                self._journal.warn("Read as notes, and left out", place)
                continue
            if row.content in ("links", "ends"):
                self._journal.link_rows.append(row)
            if _OTHER_SERVICE in row.own:
                error, header = row.own[_OTHER_SERVICE]
                self._journal.leave_out(row, error.reason, str(error), header)
            elif "medium" in row.own and _is_cable(row):
                detail = f"{shown(row.own['medium'])} is no radio link"
                self._journal.leave_out(row, CABLE, detail, self._source.header(None, "medium"))
            elif faults:
                self._journal.row_faults += faults
            else:
                yield row

    def _surplus(self, place: Place, extra: Sequence[Cell]) -> list[Fault]:
        if not extra or not any(cell_text(cell).strip() for cell in extra):
            return []
        width = len(self._table.headers)
        detail = f"the row has {width + len(extra)} cells under {width} headers: is a separator inside a value?"
        return [place.fault(detail)]

    def _fill(self, row: Row, cells: Sequence[Cell]) -> list[Fault]:
        parts = (row.own, row.a, row.b)
        faults: list[Fault] = []
        spoilt_parts = []
        for index, part, quantity, known, notation, column in self._readers:
            cell = cells[index]
            try:
                value = known[cell] if cell in known else known.setdefault(cell, read_cell(cell, notation))
            except ValueError as error:
                faults += self._cell_faults(row, column, quantity, error)
                if quantity in COORDINATES:
                    spoilt_parts.append(part)
                continue
            if value is not None:
                parts[part][quantity] = value
        for part in self._located_parts:
            if part not in spoilt_parts:
                faults += self._locate(row.place, _ENDS[part], parts[part])
        if self._table.bends:
            faults += self._locate_bends(row)
        return faults + self._classify(row) if self._content == "mixed" else faults

    def _cell_faults(self, row: Row, column: Column, quantity: str, error: ValueError) -> list[Fault]:
        place = row.place
        if isinstance(error, UnusedValueError):
            self._unused.add((place, quantity))
            self._journal.warn(str(error), row)
        elif self._is_of_radios and isinstance(error, NotMicrowaveError):
            row.own.setdefault(_OTHER_SERVICE, (error, column.header))
        elif self._is_of_radios and quantity in ADVISORY:
            self._journal.warn(f"Cells of {shown(column.header)} were left out", f"{place}: {error}")
        else:
            return [place.fault(str(error), column.header)]
        return []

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

    def _locate_bends(self, row: Row) -> list[Fault]:
        bends: list[Values] = [{"lon": x, "lat": y} for x, y, *_ in self._table.bends.get(row.place, ())]
        faults = [fault for bend in bends for fault in self._locate(row.place, None, bend)]
        if bends and not faults:
            row.own["bends"] = [bend["position"] for bend in bends]
        return faults[:1]

    def _classify(self, row: Row) -> list[Fault]:
        stated = row.own.get("row_type")
        content = ROW_TYPES.get(stated.lower().replace(" ", "_")) if stated else self._table.content or "links"
        if content is None:
            detail = f"{shown(stated)} is none of {', '.join(ROW_TYPES)}"
            return [row.place.fault(detail, self._source.header(None, "row_type"))]
        row.content = content
        return []

    def _is_note(self, row: Row, cells: Sequence[Cell]) -> bool:
        """A comment, a total or a lone sentence, which names no second end and no position.

        The last row may be a total whose sums pass for positions.
        """
        if row.place is self._table.rows[-1][0] and self._is_of_radios and _TOTAL.fullmatch(row.label or ""):
            return not (row.a.keys() & NAMING)
        if "position" in row.a or "position" in row.own or "position" in row.b or isinstance(row.place.where, str):
            return False
        if self._content in ("links", "path_losses") and row.a and row.b.keys() & {"site", "id", "name"}:
            return False
        if self._content in ("mixed", "terminals", "ends") and row.a.keys() & {"site", "id", "name"} and row.own:
            return False
        first, *rest = [text for cell in cells if (text := cell_text(cell).strip())] or [""]
        return bool(_NOTE.match(first)) or (not rest and len(first.split()) > 2)

    def _warn_of_blanks(self, rows: list[Row]) -> None:
        """A blank among filled cells is often a slip, and a plan would put a default in its place."""
        for _, part, quantity, known, _, column in self._readers:
            if quantity not in EXPECTED or column.rank == Rank.GEOMETRY or None not in known.values():
                continue
            lacking = [row for row in rows if quantity not in (row.own, row.a, row.b)[part]]
            blank = [
                row
                for row in lacking
                if (row.place, quantity) not in self._unused and not _may_lack(row, part, quantity)
            ]
            if blank and len(lacking) < len(rows):
                named = blank[:_NAMED_BLANKS]
                more = f" and {len(blank) - len(named):,} more" if len(blank) > len(named) else ""
                example = f"{shown(column.header)} in {', '.join(map(str, named))}{more}"
                self._journal.warn("Cells are blank in columns that other rows fill", example)


def _is_cable(row: Row) -> bool:
    """A link with a frequency or a band is a radio, whatever it is called."""
    is_tuned = any(values.keys() & {*FREQUENCIES, "band", "wifi_channel"} for values in (row.own, row.a, row.b))
    return row.content in ("links", "ends") and not is_tuned and says_cable(row.own["medium"])


def _may_lack(row: Row, part: int, quantity: str) -> bool:
    """A receiver or a reflector has no radio to state, and a site that is only named has its ground level elsewhere."""
    if quantity == "ground_m":
        return "position" not in (row.own, row.a, row.b)[part]
    if (row.own, row.a, row.b)[part].get("passive_repeater"):
        return True
    only_receives = row.own.get("role") == "receives" or (_ENDS[part] == "b" and row.own.get("bidirectional") is False)
    return only_receives and quantity in ("tx_power_dbw", "eirp_dbw", "frequency_mhz")
