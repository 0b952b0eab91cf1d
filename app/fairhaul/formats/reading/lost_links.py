"""Counts what was skipped in links, since a row may be a site, a direction, an end or a whole hop."""

from collections import Counter, defaultdict
from collections.abc import Hashable

from fairhaul.formats.reading.journal import Journal, some_of
from fairhaul.formats.reading.row import Values
from fairhaul.formats.reading.sites import name_in
from fairhaul.schema.topology import Topology
from fairhaul.wording import counted


def count_lost_links(topology: Topology, journal: Journal) -> None:
    """A hop that keeps one of its two rows is not lost, if its id shows that."""
    faults = journal.row_faults + journal.left_out
    if not faults:
        return
    places, pointers = {fault.row or fault.pointer for fault in faults}, {fault.pointer for fault in faults}
    kept = {link.id for link in topology.links}
    lost = [
        row
        for row in journal.link_rows
        if row.place.where in places and row.place.fault("").pointer in pointers and row.label not in kept
    ]
    directions: dict[Hashable, Counter[Hashable]] = defaultdict(Counter)
    for row in lost:
        ends = _end(row.a), _end(row.b)
        directions[row.label if row.content == "ends" else frozenset(ends)][ends] += 1
    count = sum(max(rows.values()) for rows in directions.values())
    if count and (journal.row_faults or count != len(journal.left_out)):
        total = counted(count + len(topology.links), "link")
        journal.warn(f"{count:,} of {total} {'was' if count == 1 else 'were'} left out", some_of(lost))


def _end(values: Values) -> Hashable:
    return name_in(values) or values.get("position")
