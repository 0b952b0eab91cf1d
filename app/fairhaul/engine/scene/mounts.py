"""The antennas of a topology, with every default applied, in an order that does not depend on how it was written."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from fairhaul.schema.ends import End, dish_height_m, ground_m, mast_height_m
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import ExternalStation, Link, Site, Terminal, Topology

Owner = Link | Terminal | ExternalStation
NOWHERE = -1


class AntennaType(NamedTuple):
    pattern: str
    gain_dbi: float
    diameter_m: float | None


class Mount(NamedTuple):
    """One antenna in its place. With neither `partner` nor `pointing_deg`, it looks at the satellite."""

    place: str
    """The id of its site or external station."""
    lat: float
    lon: float
    altitude_m: float
    type: AntennaType
    feeder_loss_db: float
    noise_dbw: float
    partner: int
    """The number of the antenna at the other end of its hop, or NOWHERE."""
    pointing_deg: tuple[float, float] | None
    """An external station's azimuth and elevation."""
    shielding_db: float = 0.0
    """A terminal's, against senders on the ground."""


def numbered_owners(topology: Topology) -> Iterator[tuple[int, Owner]]:
    """Links, terminals and stations, each kind by id, with the number of their first antenna. A link has two: a, b."""
    number = 0
    kinds: tuple[Sequence[Owner], ...] = (topology.links, topology.satellite_terminals, topology.external_stations)
    for owners in kinds:
        for owner in sorted(owners, key=lambda owner: owner.id):
            yield number, owner
            number += 2 if isinstance(owner, Link) else 1


def list_mounts(
    topology: Topology,
    parameters: Parameters,
    vendor_gains_dbi: Mapping[str, float | None],
    terrain_m: Mapping[str, float],
) -> tuple[Mount, ...]:
    """`terrain_m` is the ground at the places that elevation tiles cover."""
    sites, radio = {site.id: site for site in topology.sites}, parameters.radio
    mounts: list[Mount] = []

    def add(end: End, place: Site | ExternalStation, height_m: float, partner: int = NOWHERE) -> None:
        kind = AntennaType(end.pattern()[0], end.gain_dbi(vendor_gains_dbi)[0], end.diameter_m()[0])
        position = place.id, place.lat, place.lon, ground_m(place, radio, terrain_m.get(place.id))[0] + height_m
        pointing_deg = (place.azimuth_deg, place.elevation_deg) if isinstance(place, ExternalStation) else None
        shielding_db = (end.owner.shielding_db or 0.0) if isinstance(end.owner, Terminal) else 0.0
        mounts.append(
            Mount(*position, kind, end.feeder_loss_db()[0], end.noise_dbw()[0], partner, pointing_deg, shielding_db)
        )

    for number, owner in numbered_owners(topology):
        if isinstance(owner, Link):
            a, b = sites[owner.a], sites[owner.b]
            add(
                End.of_link(owner, owner.a_end, parameters), a, mast_height_m(owner.a_height_m, a, radio)[0], number + 1
            )
            add(End.of_link(owner, owner.b_end, parameters), b, mast_height_m(owner.b_height_m, b, radio)[0], number)
        elif isinstance(owner, Terminal):
            site = sites[owner.site]
            add(End.of_terminal(owner, parameters), site, dish_height_m(owner, site, parameters)[0])
        else:
            add(End.of_station(owner, parameters), owner, mast_height_m(owner.height_m, owner, radio)[0])
    return tuple(mounts)
