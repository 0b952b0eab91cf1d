"""From rows to a checked topology. Each fault that validation finds is traced back to its row."""

from collections.abc import Iterator
from typing import Any

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.formats.reading import entries
from fairhaul.formats.reading.chains import split_chains
from fairhaul.formats.reading.end_rows import directions_of_ends
from fairhaul.formats.reading.joining import join_rows
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.link_rows import channel_rows
from fairhaul.formats.reading.quantities import SITE
from fairhaul.formats.reading.row import Row
from fairhaul.formats.reading.row_checks import check_rows
from fairhaul.formats.reading.sites import Sites
from fairhaul.formats.reading.table import Place
from fairhaul.schema.assumption import Assumption, Assumptions
from fairhaul.schema.imports import ImportOptions
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation import parse_topology
from fairhaul.schema.validation.wording import shown

_SECTIONS = {
    "links": ("links", entries.link_entry),
    "satellite_terminals": ("terminals", entries.terminal_entry),
    "external_stations": ("external_stations", entries.station_entry),
    "path_losses": ("path_losses", entries.path_loss_entry),
}
_MOST_ASSUMPTIONS = 500
"""Half of what a topology can hold, which leaves room for assumed widths."""
_Entries = dict[str, list[tuple[Place, Row | None, entries.Entry]]]


def assemble(rows: list[Row], options: ImportOptions, journal: Journal) -> Topology | None:
    """The topology of the sound rows. None if there is none; `journal` then says why."""
    sites = Sites(options, journal)
    rows = split_chains(rows, options.merge_within_m, journal)
    rows = sites.attach([each for row in rows for each in _normalised(row, journal)])
    links = [row for row in rows if row.content == "links" and _has_two_sites(row, journal)]
    links += directions_of_ends([row for row in rows if row.content == "ends"], journal)
    rows = join_rows(links, journal) + [row for row in rows if row.content not in ("links", "ends")]
    if not any(row.content in ("links", "terminals") for row in rows):
        return None
    sections: _Entries = {"sites": [(place, None, entry) for place, entry in sites.entries(rows)]}
    for section, (content, build) in _SECTIONS.items():
        own = [row for row in rows if row.content == content]
        ids = entries.Ids(own, journal)
        sections[section] = [(row.place, row, build(row, ids, journal)) for row in own if ids.admits(row)]
    check_rows([row for row in rows if row.content == "links"], journal)
    name = next((row.own["topology_name"] for row in rows if "topology_name" in row.own), None)
    return _validated(name, sections, journal)


def _normalised(row: Row, journal: Journal) -> list[Row]:
    """Moves values to where the later steps look for them."""
    if row.content == "terminals":
        row.a |= {quantity: row.own[quantity] for quantity in SITE - {"id", "name"} if quantity in row.own}
    return channel_rows(row, journal) if row.content in ("links", "ends") else [row]


def _has_two_sites(row: Row, journal: Journal) -> bool:
    site = row.a["at"]
    if site is row.b["at"]:
        where = f"site {shown(site.name)}" if site.name else f"at {site.position}"
        header = row.source.header("b", "site", "id", "name", "lat", "position", "easting")
        journal.reject(row.place, f"both ends are {where}, so the hop has no length", header)
    return site is not row.b["at"]


def _validated(name: str | None, sections: _Entries, journal: Journal) -> Topology | None:
    """Drops what validation refuses until the rest passes, since dropping a site makes its links faulty."""
    while sections["links"] or sections["satellite_terminals"]:
        data: dict[str, Any] = {section: [entry for _, _, entry in found] for section, found in sections.items()}
        try:
            topology = parse_topology(data | {"name": name})
        except InvalidInputError as error:
            faulty = set(_traced(error.faults, sections, journal))
        else:
            topology.assumptions = _assumptions(sections)
            return topology
        if journal.file_faults:
            break
        sections = {
            section: [item for index, item in enumerate(found) if (section, index) not in faulty]
            for section, found in sections.items()
        }
    return None


def _assumptions(sections: _Entries) -> list[Assumption]:
    assumptions = Assumptions()
    for _, row, entry in sections["links"]:
        for field, value, basis in row.assumed if row else ():
            assumptions.add(field, value, basis, entry["id"])
    return assumptions.listed()[:_MOST_ASSUMPTIONS]


def _traced(faults: tuple[Fault, ...], sections: _Entries, journal: Journal) -> Iterator[tuple[str, int]]:
    for fault in faults:
        section, index, *path = [*fault.pointer.split("/")[1:], "", ""]
        if section not in sections or not index.isdigit():
            journal.file_faults.append(fault)
            continue
        place, row, _ = sections[section][int(index)]
        journal.reject(place, fault.detail, row.source.header(None, path[0]) if row else None)
        yield section, int(index)
