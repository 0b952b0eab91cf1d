"""Finds which rows of one path are the two directions of a hop."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable

from fairhaul.formats.reading.row import FREQUENCY, Pair, Row, Values
from fairhaul.formats.reading.spacings import Spacings
from fairhaul.radio.bands import band_of

MUST_AGREE = ("polarization", "fixed_polarization", "bandwidth_mhz")
_Sign = Callable[[Row, Values, Values], Hashable]
"""Of a row, and its values at the path's first and second site. Rows of one hop share it; None is no sign."""
_Sides = tuple[list[Row], list[Row]]
"""The rows out from the path's first site, and the rows back."""


def _channel(row: Row) -> Hashable:
    return tuple(map(row.own.get, MUST_AGREE))


def _antennas(first: Values, second: Values) -> Hashable:
    return tuple(end.get(quantity) for end in (first, second) for quantity in ("height_m", "antenna_gain_dbi"))


# From the surest to the weakest. The duplex spacing ranks between the two lists.
_STATED_SIGNS: tuple[_Sign, ...] = (
    lambda row, first, second: (first["interface"], second.get("interface")) if "interface" in first else None,
    lambda row, first, second: (
        (first[FREQUENCY], second[FREQUENCY], _channel(row)) if row.has_both_frequencies else None
    ),
    lambda row, first, second: row.label,
)
_LIKELY_SIGNS: tuple[_Sign, ...] = (
    lambda row, first, second: (_channel(row), _antennas(first, second)),
    lambda row, first, second: _channel(row),
    lambda row, first, second: (),
)


def agree(one: Values, other: Values, quantities: tuple[str, ...]) -> bool:
    return all(one[key] == other[key] for key in quantities if key in one and key in other)


def can_join(one: Row, other: Row) -> bool:
    radio = (FREQUENCY, "interface")
    return agree(one.own, other.own, MUST_AGREE) and agree(one.a, other.b, radio) and agree(one.b, other.a, radio)


def band_sides(path: list[Row]) -> list[_Sides]:
    """For each band that has rows both ways."""
    start = path[0].a["at"]
    found: dict[str, _Sides] = defaultdict(lambda: ([], []))
    for row in path:
        found[band_of(row.frequency_mhz).name][row.a["at"] is not start].append(row)
    return [sides for sides in found.values() if all(sides)]


def opposite_pairs(sides: _Sides, spacings: Spacings) -> list[Pair]:
    if len(sides[0]) == len(sides[1]) == 1:
        return _in_order(sides)
    pairs: list[Pair] = []
    for sign in _STATED_SIGNS:
        pairs += [pair for group in _sharing(_rest(sides, pairs), sign) for pair in _by_spacing(group, spacings)]
    return pairs + _by_spacing(_rest(sides, pairs), spacings)


def _by_spacing(sides: _Sides, spacings: Spacings) -> list[Pair]:
    """A row whose duplex partner is there takes no other, even if the two differ too much to be one hop."""
    out, back = map(_by_frequency, sides)
    partners = spacings.partners(out.keys() - {0.0}, back.keys() - {0.0}, guess=True)
    pairs = [pair for one, other in partners.items() for pair in _by_likeness((out.pop(one), back.pop(other)))]
    return pairs + _by_likeness((_flat(out), _flat(back)))


def _by_frequency(rows: list[Row]) -> dict[float, list[Row]]:
    found = defaultdict(list)
    for row in rows:
        found[row.frequency_mhz].append(row)
    return found


def _flat(by_frequency: dict[float, list[Row]]) -> list[Row]:
    return [row for frequency_mhz in sorted(by_frequency) for row in by_frequency[frequency_mhz]]


def _by_likeness(sides: _Sides) -> list[Pair]:
    pairs: list[Pair] = []
    for sign in _LIKELY_SIGNS if all(sides) else ():
        pairs += [pair for group in _sharing(_rest(sides, pairs), sign) for pair in _in_order(group)]
    return pairs


def _in_order(sides: _Sides) -> list[Pair]:
    return [(one, other) for one, other in zip(*sides, strict=False) if can_join(one, other)]


def _sharing(sides: _Sides, sign: _Sign) -> Iterable[_Sides]:
    groups: dict[Hashable, _Sides] = defaultdict(lambda: ([], []))
    for row in sides[0]:
        groups[sign(row, row.a, row.b)][0].append(row)
    for row in sides[1]:
        groups[sign(row, row.b, row.a)][1].append(row)
    return [group for key, group in groups.items() if key is not None and all(group)]


def _rest(sides: _Sides, pairs: list[Pair]) -> _Sides:
    taken = {row for pair in pairs for row in pair}
    return [row for row in sides[0] if row not in taken], [row for row in sides[1] if row not in taken]
