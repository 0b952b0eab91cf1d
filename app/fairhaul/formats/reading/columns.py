"""Decides what each column of a table holds, and what its rows are."""

from typing import NamedTuple

from fairhaul.errors import Fault
from fairhaul.formats.reading.column import Column, Groups, Rank, by_field
from fairhaul.formats.reading.column_cells import drop_tilts, lists_ends, settle_one_end
from fairhaul.formats.reading.column_sources import IGNORE, first_columns
from fairhaul.formats.reading.headers import Meaning, header_key, says_receiver
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.layouts import Layout
from fairhaul.formats.reading.quantities import (
    ADVISORY,
    COORDINATES,
    LOCATING,
    NAMING,
    QUANTITIES,
    SITE,
    TUNING_RANGE,
    USED_BY,
)
from fairhaul.formats.reading.table import Table
from fairhaul.schema.imports import ImportOptions, RowMeaning, TableContent
from fairhaul.schema.validation.wording import shown

_OF_A_PLACE = SITE - {"id", "name", "height_m"}
_OF_THE_NEAR_END = {"site", "frequency_mhz", "received_mhz", "azimuth_deg", "device", "interface", *TUNING_RANGE}


class Reading(NamedTuple):
    content: TableContent | None
    columns: list[Column]
    row_meaning: RowMeaning | None


def read_columns(table: Table, layout: Layout | None, options: ImportOptions, journal: Journal) -> Reading:
    columns = first_columns(table, options.columns, layout)
    _split_repeated(columns, journal)
    row_meaning = options.rows or table.row_meaning or (layout.rows if layout else None)
    content = _content(table, columns)
    may_list_ends = table.content is None and content in ("links", "sites", None)
    if may_list_ends and (_states_ends(row_meaning, columns) or lists_ends(table, columns)):
        content, row_meaning = "links", "ends"
        settle_one_end(table, columns)
    elif row_meaning == "ends":
        row_meaning = None
    if content is None:
        return Reading(None, columns, None)
    _settle_unmarked(columns, content)
    if content == "links":
        drop_tilts(table, columns, journal)
        _part_received(columns)
    for column in columns:
        if column.meaning and not _is_used(column.meaning, content):
            column.ignore(f"not used for {content.replace('_', ' ')}")
    _drop_superseded(columns, content, projected=bool(options.crs or table.crs))
    journal.file_faults += _ambiguities(table, columns) + _unknown_units(table, columns)
    return Reading(content, columns, row_meaning)


def _states_ends(row_meaning: RowMeaning | None, columns: list[Column]) -> bool:
    """A table with no id for the link is not meant: it may be the list of sites beside the table of ends."""
    return row_meaning == "ends" and bool({(None, "id"), (None, "name")} & by_field(columns).keys())


def _split_repeated(columns: list[Column], journal: Journal) -> None:
    """In "Site, Lat, Lon, Site, Lat, Lon" the first of each is end A."""
    twice = {
        quantity: group
        for (end, quantity), group in by_field(columns).items()
        if end in (None, "site") and len(group) == 2 and header_key(group[0].header) == header_key(group[1].header)
        if group[0].rank == group[1].rank and QUANTITIES[quantity].per_end
    }
    if twice.keys() & LOCATING - {"id", "name"}:
        for first, second in twice.values():
            first.set_end("a")
            second.set_end("b")
            journal.warn("Of two columns with one header, the first was read as end A", shown(first.header))


def _content(table: Table, columns: list[Column]) -> TableContent | None:
    fields = by_field(columns).keys()
    name = (table.name or "").casefold()
    if (None, "row_type") in fields:
        return "mixed"
    if table.content:
        return table.content
    if any(("b", quantity) in fields for quantity in LOCATING):
        is_losses = (None, "loss_db") in fields and "loss" in name
        return "path_losses" if is_losses else "links"
    if not any(quantity in LOCATING - {"id", "name"} or end == "site" for end, quantity in fields):
        return None
    if "external" in name:
        return "external_stations"
    if {(None, "terminal"), (None, "beam")} & fields or any(word in name for word in ("terminal", "satellite", "vsat")):
        return "terminals"
    return "sites" if any(quantity in COORDINATES for _, quantity in fields) else None


def _settle_unmarked(columns: list[Column], content: TableContent) -> None:
    """Beside "Remote lat" or "Remote site", a plain "Lat" is end A's."""
    groups = by_field(columns)
    is_near_unmarked = not any(("a", quantity) in groups for quantity in LOCATING)
    for (end, quantity), group in groups.items():
        if end == "site":
            settled = None if content == "sites" else "a"
        elif end is None and content == "links" and quantity not in ("id", "name"):
            is_opposite = ("b", quantity) in groups and ("a", quantity) not in groups
            stated = NAMING if quantity == "site" else {quantity}
            is_unstated = quantity in _OF_THE_NEAR_END and not any(("a", each) in groups for each in stated)
            is_own_place = is_near_unmarked and quantity in _OF_A_PLACE
            settled = "a" if is_opposite or is_unstated or is_own_place else None
        else:
            continue
        for column in group:
            column.set_end(settled)


def _part_received(columns: list[Column]) -> None:
    """Where a table has both what A sends and what B receives, the second only has to agree with the first."""
    groups = by_field(columns)
    for sender, receiver in ("ab", "ba"):
        group = [column for column in groups.get((sender, "frequency_mhz"), []) if column.rank != Rank.MAPPED]
        received = [column for column in group if says_receiver(column.header)]
        if len(received) == 1 < len(group) and received[0].meaning:
            received[0].meaning = Meaning("received_mhz", receiver, received[0].meaning.unit)


def _is_used(meaning: Meaning, content: TableContent) -> bool:
    if content == "mixed" or meaning.quantity == "topology_name":
        return True
    if content == "links" and meaning.end is None:
        return meaning.quantity in USED_BY[content] - _OF_A_PLACE
    return meaning.quantity in USED_BY[content]


def _drop_superseded(columns: list[Column], content: TableContent, projected: bool) -> None:
    groups = by_field(columns)
    degrees, metres = ("lat", "lon", "position"), ("easting", "northing")
    for end in (None, "a", "b"):
        pair = [(end, "lat"), (end, "lon")]
        is_drawn = any(column.rank == Rank.GEOMETRY for key in pair for column in groups.get(key, []))
        if projected and not is_drawn and all((end, quantity) in groups for quantity in metres):
            _supersede(groups, end, "easting", degrees)
        elif all(key in groups for key in pair):
            _supersede(groups, end, "lat", ("position", *metres))
        if end is not None:
            _supersede(groups, end, "site", ("id", "name"))
        if end is not None or content not in ("sites", "mixed"):
            _supersede(groups, end, "id", ("name",))


def _supersede(groups: Groups, end: str | None, winner: str, losers: tuple[str, ...]) -> None:
    for column in groups.get((end, winner), [])[:1]:
        for loser in (loser for quantity in losers for loser in groups.pop((end, quantity), [])):
            if loser.rank < column.rank and (loser.rank == Rank.MAPPED or (column.rank == Rank.VAGUE and end)):
                column.ignore(f"{shown(loser.header)} is read instead")
            else:
                loser.ignore(f"{shown(column.header)} is read instead")


def _ambiguities(table: Table, columns: list[Column]) -> list[Fault]:
    faults = []
    for (_, quantity), group in by_field(columns).items():
        best, *others = sorted(group, key=lambda column: column.rank)
        for other in others:
            if other.rank == best.rank and best.meaning and quantity not in ADVISORY:
                detail = f"{shown(best.header)} and {shown(other.header)} could both be {best.meaning.field}"
                faults.append(table.header_place.fault(f"{detail}: map one of them to {IGNORE!r}", other.header))
            other.ignore(f"{shown(best.header)} is read instead")
    return faults


def _unknown_units(table: Table, columns: list[Column]) -> list[Fault]:
    faults = []
    for column in columns:
        if column.meaning and column.unknown_unit and table.sample(column.index):
            known = ", ".join(QUANTITIES[column.meaning.quantity].units)
            detail = (
                f"{shown(column.unknown_unit)} is not a known unit of {column.meaning.field}: write the column in "
                f"one of {known}, or map it to {IGNORE!r}"
            )
            faults.append(table.header_place.fault(detail, column.header))
            column.ignore("its unit is not known")
    return faults
