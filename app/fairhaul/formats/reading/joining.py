"""Makes one row for each link, from rows that are hops, directions or single polarisations."""

from collections import defaultdict
from collections.abc import Hashable, Iterator

from fairhaul.formats.reading.directions import drop_echoes, turn_sublinks
from fairhaul.formats.reading.dual_hops import join_polarizations
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.pairing import MUST_AGREE, agree, band_sides, can_join, opposite_pairs
from fairhaul.formats.reading.partners import supply_partners
from fairhaul.formats.reading.row import FREQUENCY, Pair, Row, Source
from fairhaul.formats.reading.spacings import Spacings

_SENDERS_OWN = ("tx_power_dbw", "eirp_dbw", "antenna_gain_dbi", "height_m")
"""Stated for the whole row, these describe its first end once the other row disagrees."""
_ANTENNA = ("height_m", "antenna_gain_dbi")


def join_rows(rows: list[Row], journal: Journal) -> list[Row]:
    """`bidirectional` is then settled."""
    by_source: dict[Source, list[Row]] = defaultdict(list)
    for row in rows:
        by_source[row.source].append(row)
    links = [link for source, own in by_source.items() for link in _links(source, _once(own, journal), journal)]
    links = join_polarizations(links, journal)
    supply_partners(links, journal)
    return links


def _once(rows: list[Row], journal: Journal) -> list[Row]:
    """Without repeats. Equal rows with no id and no frequency may well be parallel hops, and stay."""
    by_ends: dict[Hashable, Row] = {}
    kept = []
    for row in rows:
        key = (row.a["at"], row.b["at"], row.label, row.frequency_mhz, *map(row.own.get, MUST_AGREE))
        first = by_ends.setdefault(key, row)
        if first is not row and any(key[2:4]) and (first.own, first.a, first.b) == (row.own, row.a, row.b):
            journal.warn("Repeated rows were read once", f"{row.place} repeats {first.place}")
        else:
            kept.append(row)
    return kept


def _links(source: Source, rows: list[Row], journal: Journal) -> Iterator[Row]:
    open_rows = [row for row in rows if "bidirectional" not in row.own and source.row_meaning != "hops"]
    pairs = _pairs(source, open_rows, journal)
    is_mostly_paired = 4 * len(pairs) > len(open_rows)
    if not is_mostly_paired and source.row_meaning is None:
        pairs = [(one, other) for one, other in pairs if one.frequency_mhz or one.label == other.label]
    if source.row_meaning:
        lists_directions = source.row_meaning == "directions"
    elif any(row.frequency_mhz for row in rows):
        has_return = any(FREQUENCY in row.b for row in rows)
        lists_directions = not has_return and (bool(pairs) or source.names_a_sender or _has_opposites(open_rows))
    else:
        lists_directions = is_mostly_paired
    if pairs and source.row_meaning is None:
        journal.warn("Rows for the two directions of a hop were joined", f"{2 * len(pairs):,} rows into {len(pairs):,}")
    partners = dict(pairs) | {other: one for one, other in pairs}
    seconds = set()
    for row in rows:
        if row in seconds:
            continue
        if row in partners:
            seconds.add(partners[row])
            row = partners[row] if row.is_turned else row
            _absorb(row, partners[row], journal)
        elif lists_directions and not (
            "bidirectional" in row.own or FREQUENCY in row.b or row.own.get("duplex") == "tdd"
        ):
            journal.warn("With no opposite direction, these are one-way links (rows=hops changes that)", row.place)
            row.own["bidirectional"] = False
        yield row


def _has_opposites(rows: list[Row]) -> bool:
    """Whether some rows are the two halves of one channel, though they differ too much to be one hop."""
    spacings = Spacings(())
    for sides in (sides for path in _paths(rows) if len(path) > 1 for sides in band_sides(path)):
        out_mhz, back_mhz = ({row.frequency_mhz for row in side} - {0.0} for side in sides)
        if spacings.partners(out_mhz, back_mhz, guess=False):
            return True
    return any(row.is_turned for row in rows)


def _paths(rows: list[Row]) -> list[list[Row]]:
    """A direction that is in service never pairs with one that is not."""
    by_path: dict[Hashable, list[Row]] = defaultdict(list)
    for row in rows:
        by_path[row.path, row.own.get("status")].append(row)
    return list(by_path.values())


def _pairs(source: Source, rows: list[Row], journal: Journal) -> list[Pair]:
    paths = _paths(rows)
    drop_echoes(source, paths, journal)
    shared = [path for path in paths if len(path) > 1]
    stated_mhz = [(row.a[FREQUENCY], row.b[FREQUENCY]) for row in rows if row.has_both_frequencies]
    turn_sublinks(source, shared, Spacings(stated_mhz), journal)
    pairs, choices = [], []
    for path in shared:
        if len(path) == 2 and "sublink" in path[0].own and not all(row.frequency_mhz for row in path):
            pairs += [(path[0], path[1])] if path[0].a["at"] is path[1].b["at"] and can_join(*path) else []
            continue
        for out, back in band_sides(path):
            if len(out) + len(back) > 2:
                choices.append((out, back))
            elif can_join(out[0], back[0]):
                pairs.append((out[0], back[0]))
    if not choices:
        return pairs
    spacings = Spacings(stated_mhz + [(one.frequency_mhz, other.frequency_mhz) for one, other in pairs])
    chosen = [pair for sides in choices for pair in opposite_pairs(sides, spacings)]
    for one, other in chosen:
        is_stated = (one.label is not None and one.label == other.label) or "interface" in one.a or FREQUENCY in one.b
        if not is_stated and one.frequency_mhz and spacings.is_odd(one.frequency_mhz, other.frequency_mhz):
            message = "Directions with no partner at a duplex spacing of their band were joined in order of frequency"
            journal.warn(message, f"{one.place} and {other.place}")
    return pairs + chosen


def _absorb(one: Row, other: Row, journal: Journal) -> None:
    """Makes the first row the hop. Where the rows disagree about an end, the row that sends from it is believed."""
    own, a, b = other.own | one.own, other.b | one.a, one.b | other.a
    if not (agree(one.a, other.b, _ANTENNA) and agree(one.b, other.a, _ANTENNA)):
        message = "Where a hop's two rows disagree on an antenna, the row that sends from it was believed"
        journal.warn(message, f"{one.place} and {other.place}")
    for quantity in _SENDERS_OWN:
        if quantity in one.own and other.own.get(quantity, own[quantity]) != own[quantity]:
            del own[quantity]
            a.setdefault(quantity, one.own[quantity])
            b.setdefault(quantity, other.own[quantity])
    if "demand_mbps" in own:
        own["demand_mbps"] = max(one.own.get("demand_mbps", 0), other.own.get("demand_mbps", 0))
    if other.own.get("pinned"):
        own["pinned"] = True
    one.own, one.a, one.b, one.assumed = own, a, b, one.assumed + other.assumed
