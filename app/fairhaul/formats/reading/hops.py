"""Joins the two rows of a hop that is listed once for each direction."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import replace
from typing import Any

from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.rows import Row, Source, Values
from fairhaul.radio.bands import band_of

_FREQUENCY = "frequency_mhz"
_SENDERS_OWN = ("tx_power_dbw", "eirp_dbw", "antenna_gain_dbi", "height_m")
"""Stated for the whole row, these describe its first end once the other row disagrees."""
_MUST_AGREE = ("polarization", "fixed_polarization", "bandwidth_mhz")
_Pair = tuple[Row, Row]


def join_directions(rows: list[Row], journal: Journal) -> list[Row]:
    """One row for each link, with `bidirectional` settled."""
    by_source: dict[Source, list[Row]] = defaultdict(list)
    for row in rows:
        by_source[row.source].append(row)
    return [link for source, own in by_source.items() for link in _links(source, _once(own, journal), journal)]


def _once(rows: list[Row], journal: Journal) -> list[Row]:
    """Without repeats. Equal rows with no id and no frequency may well be parallel hops, and stay."""
    by_ends: dict[Hashable, Row] = {}
    kept = []
    for row in rows:
        key = (row.a["at"], row.b["at"], _label(row), _frequency(row), *map(row.own.get, _MUST_AGREE))
        first = by_ends.setdefault(key, row)
        if first is not row and any(key[2:4]) and (first.own, first.a, first.b) == (row.own, row.a, row.b):
            journal.warn("Repeated rows were read once", f"{row.place} repeats {first.place}")
        else:
            kept.append(row)
    return kept


def _links(source: Source, rows: list[Row], journal: Journal) -> Iterator[Row]:
    open_rows = [row for row in rows if "bidirectional" not in row.own and source.row_meaning != "hops"]
    pairs = list(_pairs(open_rows))
    is_mostly_paired = 4 * len(pairs) > len(open_rows)
    if not is_mostly_paired and source.row_meaning is None:
        pairs = [(one, other) for one, other in pairs if _frequency(one) or _label(one) == _label(other)]
    if source.row_meaning:
        lists_directions = source.row_meaning == "directions"
    elif any(map(_frequency, rows)):
        has_return = any(_FREQUENCY in row.b for row in rows)
        lists_directions = not has_return and (bool(pairs) or source.names_a_sender)
    else:
        lists_directions = is_mostly_paired
    if pairs and source.row_meaning is None:
        journal.warn("Rows for the two directions of a hop were joined", f"{2 * len(pairs):,} rows into {len(pairs):,}")
    partners, seconds = {id(one): other for one, other in pairs}, {id(other) for _, other in pairs}
    for row in rows:
        if id(row) in partners:
            yield _joined(row, partners[id(row)], journal)
        elif id(row) not in seconds:
            if "bidirectional" not in row.own and lists_directions and _FREQUENCY not in row.b:
                journal.warn("With no opposite direction, these are one-way links (rows=hops changes that)", row.place)
                row.own["bidirectional"] = False
            yield row


def _label(row: Row) -> Any:
    return row.own.get("id") or row.own.get("name")


def _frequency(row: Row) -> float:
    frequency_mhz: float = row.a.get(_FREQUENCY) or row.b.get(_FREQUENCY) or 0.0
    return frequency_mhz


def _both_ends(*quantities: str) -> Callable[[Row, Values, Values], Hashable]:
    return lambda _, first, second: (*map(first.get, quantities), *map(second.get, quantities))


def _channel(row: Row) -> Hashable:
    return tuple(map(row.own.get, _MUST_AGREE))


# From the surest sign that two rows are one hop to the weakest. A sign of None is no sign.
_SIGNS: tuple[Callable[[Row, Values, Values], Hashable], ...] = (
    lambda row, first, second: (first["interface"], second.get("interface")) if "interface" in first else None,
    lambda row, first, second: (first[_FREQUENCY], second[_FREQUENCY], _channel(row)) if _has_both(row) else None,
    lambda row, first, second: _label(row),
    lambda row, first, second: (_channel(row), _both_ends("height_m", "antenna_gain_dbi")(row, first, second)),
    lambda row, first, second: _channel(row),
    lambda row, first, second: (),
)


def _has_both(row: Row) -> bool:
    return _FREQUENCY in row.a and _FREQUENCY in row.b


def _pairs(rows: list[Row]) -> Iterator[_Pair]:
    """Each pair has the earlier row first."""
    paths: dict[frozenset[object], list[Row]] = defaultdict(list)
    for row in rows:
        paths[frozenset((row.a["at"], row.b["at"]))].append(row)
    for path in paths.values():
        start = path[0].a["at"]
        if all(row.a["at"] is start for row in path):
            continue
        order = {id(row): index for index, row in enumerate(path)}
        for sign in _SIGNS if len(path) > 2 else _SIGNS[-1:]:
            found = list(_matches(path, start, sign))
            yield from ((one, other) if order[id(one)] < order[id(other)] else (other, one) for one, other in found)
            taken = {id(row) for pair in found for row in pair}
            path = [row for row in path if id(row) not in taken]


def _matches(path: list[Row], start: object, sign: Callable[[Row, Values, Values], Hashable]) -> Iterator[_Pair]:
    """Among rows that share a sign and a band, the lowest channel out goes with the lowest channel back."""
    groups: dict[Hashable, tuple[list[Row], list[Row]]] = defaultdict(lambda: ([], []))
    for row in sorted(path, key=_frequency):
        is_back = row.a["at"] is not start
        if (key := sign(row, row.b, row.a) if is_back else sign(row, row.a, row.b)) is not None:
            groups[key, band_of(_frequency(row))][is_back].append(row)
    for out, back in groups.values():
        yield from ((one, other) for one, other in zip(out, back, strict=False) if _can_join(one, other))


def _agree(one: Values, other: Values, quantities: tuple[str, ...]) -> bool:
    return all(one[key] == other[key] for key in quantities if key in one and key in other)


def _can_join(one: Row, other: Row) -> bool:
    radio = (_FREQUENCY, "interface")
    return _agree(one.own, other.own, _MUST_AGREE) and _agree(one.a, other.b, radio) and _agree(one.b, other.a, radio)


def _joined(one: Row, other: Row, journal: Journal) -> Row:
    """Where the rows disagree about an end, the row that sends from it is believed."""
    own, a, b = other.own | one.own, other.b | one.a, one.b | other.a
    antenna = ("height_m", "antenna_gain_dbi")
    if not (_agree(one.a, other.b, antenna) and _agree(one.b, other.a, antenna)):
        message = "Where a hop's two rows disagree on an antenna, the row that sends from it was believed"
        journal.warn(message, f"{one.place} and {other.place}")
    for quantity in _SENDERS_OWN:
        if not _agree(one.own, other.own, (quantity,)):
            del own[quantity]
            a.setdefault(quantity, one.own[quantity])
            b.setdefault(quantity, other.own[quantity])
    if "demand_mbps" in own:
        own["demand_mbps"] = max(one.own.get("demand_mbps", 0), other.own.get("demand_mbps", 0))
    if other.own.get("pinned"):
        own["pinned"] = True
    return replace(one, own=own, a=a, b=b)
