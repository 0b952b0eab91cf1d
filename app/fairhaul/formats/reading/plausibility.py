"""Warnings about what is valid but unlikely to be meant."""

from collections.abc import Iterator
from statistics import median

from fairhaul.formats.reading.coordinates import Position
from fairhaul.formats.reading.journal import Journal
from fairhaul.schema.topology import Link, Topology
from fairhaul.schema.validation.wording import shown

_LONGEST_HOP_M = 200_000.0
_SHORTEST_HOP_M = 10.0
_FAR_FROM_THE_REST_M = 1_000_000.0
_POLAR_LATITUDE_DEG = 72.0
_HIGHEST_POWER_DBW = 15.0
SWAPPED = "Latitude and longitude look swapped"


def check_plausibility(topology: Topology, journal: Journal) -> None:
    positions = {site.id: Position(site.lat, site.lon) for site in topology.sites}
    _check_sites(positions, journal)
    channels: dict[tuple[str, str, float], Link] = {}
    for link in topology.links:
        _check_hop(link, positions[link.a], positions[link.b], journal)
        for channel in _channels(link) if link.status in (None, "in_service") else ():
            if (first := channels.setdefault(channel, link)) is not link:
                _warn_of_shared_channel(first, link, journal)


def _check_sites(positions: dict[str, Position], journal: Journal) -> None:
    if not positions:
        return
    middle = Position(*(median(axis) for axis in zip(*positions.values(), strict=True)))
    if abs(middle.lat) > _POLAR_LATITUDE_DEG and abs(middle.lon) < _POLAR_LATITUDE_DEG:
        journal.warn(SWAPPED, f"the whole network lies around {middle}, in the polar regions")
    for name, position in positions.items():
        if position == (0, 0):
            journal.warn("Sites at 0, 0 probably lack their coordinates", shown(name))
        elif middle.distance_m(position) > _FAR_FROM_THE_REST_M > 2 * middle.distance_m(position.swapped()):
            journal.warn(SWAPPED, f"site {shown(name)} at {position}")


def _check_hop(link: Link, a: Position, b: Position, journal: Journal) -> None:
    length_m = a.distance_m(b)
    if length_m > _LONGEST_HOP_M:
        journal.warn("Implausibly long hops", f"{shown(link.id)} is {length_m / 1000:.0f} km")
        if a.swapped().distance_m(b) < _LONGEST_HOP_M:
            journal.warn(SWAPPED, f"at one end of {shown(link.id)}")
        elif min(a.distance_m(Position(b.lat, -b.lon)), a.distance_m(Position(-b.lat, b.lon))) < _LONGEST_HOP_M:
            journal.warn("A coordinate may lack its minus sign", f"at one end of {shown(link.id)}")
    elif length_m < _SHORTEST_HOP_M:
        journal.warn("Implausibly short hops", f"{shown(link.id)} is {length_m:.1f} m")
    for radio in (link, link.a_end, link.b_end):
        if radio and (radio.tx_power_dbw or 0) > _HIGHEST_POWER_DBW:
            journal.warn(
                "Implausibly high powers, perhaps dBm or EIRP", f"{shown(link.id)} at {radio.tx_power_dbw:g} dBW"
            )


def _channels(link: Link) -> Iterator[tuple[str, str, float]]:
    if link.current and link.current.a_to_b_mhz:
        yield link.a, link.b, link.current.a_to_b_mhz
    if link.current and link.current.b_to_a_mhz:
        yield link.b, link.a, link.current.b_to_a_mhz


def _warn_of_shared_channel(first: Link, second: Link, journal: Journal) -> None:
    planes = {link.polarization or (link.current and link.current.polarization) for link in (first, second)}
    if planes == {"horizontal", "vertical"}:
        message = "Only polarisation parts these links; it counts when polarization.mode is fixed or optimize"
    else:
        message = "Links share a path and a frequency; the live profile leaves out those that only repeat another"
    journal.warn(message, f"{shown(first.id)} and {shown(second.id)}")
