"""Decides what each column of a table holds, and what its rows are."""

from collections import defaultdict
from dataclasses import dataclass

from fairhaul.errors import Fault
from fairhaul.formats.reading.headers import FIELDS, Meaning, header_key, read_header, settle_ends
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.quantities import COORDINATES, QUANTITIES, RESULTS, SITE, USED_BY
from fairhaul.formats.reading.table import Table
from fairhaul.schema.imports import ColumnReading, ImportOptions, TableContent
from fairhaul.schema.validation.wording import Suggester, pointer, shown

IGNORE = "ignore"
RESULT_NOTE = "a figure of the plan that was exported"
_RESULT_HEADERS = {f"{prefix}{name}" for name in RESULTS for prefix in ("", "a_to_b_", "b_to_a_")}
_NAMING = {"site", "id", "name"}
_LOCATING = _NAMING | COORDINATES
_OF_THE_NEAR_END = {"site", "frequency_mhz", "device", "interface"}
_MAPPED, _FROM_GEOMETRY, _RECOGNISED, _VAGUE = range(4)
_VAGUE_HEADERS = {"id", "name", "label", "ref", "reference", "code", "location", "source", "target", "start", "end"}


@dataclass
class Column:
    index: int
    header: str
    meaning: Meaning | None
    rank: int
    """Of two columns with one meaning, the lower rank is read."""
    note: str | None = None

    def ignore(self, why: str) -> None:
        self.meaning, self.note = None, why

    @property
    def is_overlooked(self) -> bool:
        """Ignored without the user having asked for it."""
        return self.meaning is None and self.rank != _MAPPED and self.note != RESULT_NOTE

    def reading(self) -> ColumnReading:
        meaning = self.meaning
        return ColumnReading(
            header=self.header,
            field=meaning.field if meaning else None,
            unit=meaning.unit if meaning else None,
            note=self.note,
        )


def mapping_faults(mapping: dict[str, str], tables: list[Table]) -> list[Fault]:
    present = {header_key(header): header for table in tables for header in table.headers}
    faults = []
    for header, target in mapping.items():
        place = pointer(["columns", header])
        if header_key(header) not in present:
            hint = Suggester(present.values()).hint(header) or "; the mapping runs from a header to a field"
            faults.append(Fault(place, f"the file has no column {shown(header)}{hint}"))
        elif target != IGNORE and read_header(target) is None:
            faults.append(Fault(place, f"there is no field {shown(target)}{Suggester(FIELDS).hint(target)}"))
    return faults


def read_columns(table: Table, options: ImportOptions, journal: Journal) -> tuple[TableContent | None, list[Column]]:
    columns = _columns(table, options.columns)
    _split_repeated(columns, journal)
    content = _content(table, columns)
    if content is None:
        return None, columns
    _settle_unmarked(columns, content)
    for column in columns:
        if column.meaning and not _is_used(column.meaning, content):
            column.ignore(f"not used for {content.replace('_', ' ')}")
    _drop_superseded(columns, content, projected=bool(options.crs or table.crs))
    journal.file_faults += _ambiguities(table, columns)
    return content, columns


def _columns(table: Table, mapping: dict[str, str]) -> list[Column]:
    targets = {header_key(header): target for header, target in mapping.items()}
    columns = []
    for index, header in enumerate(table.headers):
        if index < table.geometry_columns:
            columns.append(Column(index, header, read_header(header), _FROM_GEOMETRY, "from the feature itself"))
        elif (target := targets.get(header_key(header))) is not None:
            columns.append(Column(index, header, _mapped(header, target), _MAPPED, "as mapped"))
        elif header in _RESULT_HEADERS:
            columns.append(Column(index, header, None, _RECOGNISED, RESULT_NOTE))
        else:
            rank = _VAGUE if header_key(header) in _VAGUE_HEADERS else _RECOGNISED
            columns.append(Column(index, header, read_header(header), rank))
    for column, meaning in zip(columns, settle_ends([column.meaning for column in columns]), strict=True):
        column.meaning = meaning
    return columns


def _mapped(header: str, target: str) -> Meaning | None:
    """A unit in the file's own header holds, whatever unit the field's name ends in."""
    meaning = None if target == IGNORE else read_header(target)
    if meaning is None:
        return None
    words = header.lower().translate(str.maketrans("()[]_/,", "       ")).split()
    stated = [unit for unit in QUANTITIES[meaning.quantity].units if unit.lower() in words[1:]]
    return meaning._replace(unit=stated[0]) if stated else meaning


def _by_field(columns: list[Column]) -> dict[tuple[str | None, str], list[Column]]:
    groups: dict[tuple[str | None, str], list[Column]] = defaultdict(list)
    for column in columns:
        if column.meaning:
            groups[column.meaning.end, column.meaning.quantity].append(column)
    return dict(groups)


def _set_end(column: Column, end: str | None) -> None:
    assert column.meaning is not None
    column.meaning = column.meaning._replace(end=end)


def _split_repeated(columns: list[Column], journal: Journal) -> None:
    """In "Site, Lat, Lon, Site, Lat, Lon" the first of each is end A."""
    twice = {
        quantity: group
        for (end, quantity), group in _by_field(columns).items()
        if end in (None, "site") and len(group) == 2 and header_key(group[0].header) == header_key(group[1].header)
        if group[0].rank == group[1].rank and QUANTITIES[quantity].per_end
    }
    if twice.keys() & _LOCATING - {"id", "name"}:
        for first, second in twice.values():
            _set_end(first, "a")
            _set_end(second, "b")
            journal.warn("Of two columns with one header, the first was read as end A", shown(first.header))


def _content(table: Table, columns: list[Column]) -> TableContent | None:
    fields = _by_field(columns).keys()
    name = (table.name or "").casefold()
    if (None, "row_type") in fields:
        return "mixed"
    if table.content:
        return table.content
    if any(("b", quantity) in fields for quantity in _LOCATING):
        is_losses = (None, "loss_db") in fields and "loss" in name
        return "path_losses" if is_losses else "links"
    if not any(quantity in _LOCATING - {"id", "name"} or end == "site" for end, quantity in fields):
        return None
    if "external" in name:
        return "external_stations"
    if {(None, "terminal"), (None, "beam")} & fields or any(word in name for word in ("terminal", "satellite", "vsat")):
        return "terminals"
    return "sites" if any(quantity in COORDINATES for _, quantity in fields) else None


def _settle_unmarked(columns: list[Column], content: TableContent) -> None:
    """Beside "Remote lat", a plain "Lat" is end A's."""
    groups = _by_field(columns)
    for (end, quantity), group in groups.items():
        if end == "site":
            settled = None if content == "sites" else "a"
        elif end is None and content == "links" and quantity not in ("id", "name"):
            is_opposite = ("b", quantity) in groups and ("a", quantity) not in groups
            stated = _NAMING if quantity == "site" else {quantity}
            is_unstated = quantity in _OF_THE_NEAR_END and not any(("a", each) in groups for each in stated)
            settled = "a" if is_opposite or is_unstated else None
        else:
            continue
        for column in group:
            _set_end(column, settled)


def _is_used(meaning: Meaning, content: TableContent) -> bool:
    if content == "mixed" or meaning.quantity == "topology_name":
        return True
    if content == "links" and meaning.end is None:
        return meaning.quantity in USED_BY[content] - (SITE - {"id", "name", "height_m"})
    return meaning.quantity in USED_BY[content]


def _drop_superseded(columns: list[Column], content: TableContent, projected: bool) -> None:
    groups = _by_field(columns)
    degrees, metres = ("lat", "lon", "position"), ("easting", "northing")
    for end in (None, "a", "b"):
        pair = [(end, "lat"), (end, "lon")]
        is_drawn = any(column.rank == _FROM_GEOMETRY for key in pair for column in groups.get(key, []))
        if projected and not is_drawn and all((end, quantity) in groups for quantity in metres):
            _supersede(groups, end, "easting", degrees)
        elif all(key in groups for key in pair):
            _supersede(groups, end, "lat", ("position", *metres))
        if end is not None:
            _supersede(groups, end, "site", ("id", "name"))
        if end is not None or content not in ("sites", "mixed"):
            _supersede(groups, end, "id", ("name",))


def _supersede(
    groups: dict[tuple[str | None, str], list[Column]], end: str | None, winner: str, losers: tuple[str, ...]
) -> None:
    for column in groups.get((end, winner), [])[:1]:
        for loser in (loser for quantity in losers for loser in groups.pop((end, quantity), [])):
            if loser.rank < column.rank and (loser.rank == _MAPPED or (column.rank == _VAGUE and end)):
                column.ignore(f"{shown(loser.header)} is read instead")
            else:
                loser.ignore(f"{shown(column.header)} is read instead")


def _ambiguities(table: Table, columns: list[Column]) -> list[Fault]:
    faults = []
    for group in _by_field(columns).values():
        best, *others = sorted(group, key=lambda column: column.rank)
        for other in others:
            if other.rank == best.rank and best.meaning:
                detail = f"{shown(best.header)} and {shown(other.header)} could both be {best.meaning.field}"
                faults.append(table.header_place.fault(f"{detail}: map one of them to {IGNORE!r}", other.header))
            other.ignore(f"{shown(best.header)} is read instead")
    return faults
