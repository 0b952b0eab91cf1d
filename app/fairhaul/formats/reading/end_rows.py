"""Turns a table with a row for each end of a link into rows of directions."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.row import FREQUENCY, OF_A_SENDER, Row, Source, Values
from fairhaul.schema.validation.wording import shown


def directions_of_ends(rows: list[Row], journal: Journal) -> Iterator[Row]:
    """The rows of one link share its id. Each is a radio, or with a `role`, only its transmitter or its receiver."""
    links: dict[tuple[Source, str | None, str | None], list[Row]] = defaultdict(list)
    for row in rows:
        links[row.source, row.label, row.own.get("status")].append(row)
    as_directions = cache(lambda source: replace(source, row_meaning="directions"))
    for (source, label, _), own in links.items():
        own.sort(key=lambda row: row.own.get("end_label", 0))
        found = None if label is None else _directions(own)
        for row in own if found is None else ():
            complaint, header = _complaint(label, own), source.header(None, "id", "name")
            if "status" in row.own:
                reason = "Left out as not in service (not_in_service), and with no other end"
                journal.leave_out(row, reason, f"it is {row.own['status']} (not_in_service)", header)
            elif source.lacks_ends:
                journal.leave_out(row, "Left out because no other end can be told", "no other end can be told", header)
            else:
                journal.reject(row.place, complaint, header)
        for row, sender, receiver in found or ():
            shared = {key: value for key, value in row.own.items() if key not in ("role", "end_label")}
            yield Row(row.place, as_directions(source), "links", shared, sender, receiver)


def _complaint(label: str | None, rows: list[Row]) -> str:
    if label is None:
        return "the row is one end of a link, but has no id to find the other end by"
    sites = len({row.a["at"] for row in rows})
    if sites == 1:
        return f"link {shown(label)} has only one end: no row with this id stands at another site"
    return f"link {shown(label)} has ends at {sites} sites, and their frequencies do not tell which faces which"


def _receives(row: Row) -> bool:
    return bool(row.own.get("role") == "receives")


def _directions(rows: list[Row]) -> list[tuple[Row, Values, Values]] | None:
    """Each is a row, and the values of the end that sends and of the end that receives."""
    sites = {row.a["at"]: row for row in rows}
    listeners: dict[float | None, list[Row]] = defaultdict(list)
    for row in rows:
        listeners[(row.a if _receives(row) else row.b).get(FREQUENCY)].append(row)
    found, heard = [], set()
    for row in (row for row in rows if not _receives(row)):
        faced = [other for other in listeners.get(row.a.get(FREQUENCY), ()) if other.a["at"] is not row.a["at"]]
        if len(sites) != 2 and len({other.a["at"] for other in faced}) != 1:
            return None
        heard.update(faced)
        far = (
            _antenna(faced[0]) if faced and _receives(faced[0]) else {"at": (faced or [_other(row, sites)])[0].a["at"]}
        )
        found.append((row, dict(row.a), far | row.b))
    for row in (row for row in rows if _receives(row) and row not in heard):
        if len(sites) != 2:
            return None
        tuned = {FREQUENCY: row.a[FREQUENCY]} if FREQUENCY in row.a else {}
        found.append((row, _antenna(_other(row, sites)) | tuned, _antenna(row)))
    return found


def _other(row: Row, sites: dict[object, Row]) -> Row:
    return next(other for site, other in sites.items() if site is not row.a["at"])


def _antenna(row: Row) -> Values:
    return {key: value for key, value in row.a.items() if key not in OF_A_SENDER}
