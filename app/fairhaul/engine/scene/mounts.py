"""The antennas of a network, in an order that does not depend on how it was written."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fairhaul.network.network import Network
from fairhaul.network.setting import Owner, key_of
from fairhaul.schema.topology import ExternalStation, Link, Terminal, Topology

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


def list_mounts(network: Network) -> tuple[Mount, ...]:
    mounts: list[Mount] = []
    for number, owner in numbered_owners(network.topology):
        partners = (number + 1, number) if isinstance(owner, Link) else (NOWHERE,)
        pointing_deg = (owner.azimuth_deg, owner.elevation_deg) if isinstance(owner, ExternalStation) else None
        shielding_db = (owner.shielding_db or 0.0) if isinstance(owner, Terminal) else 0.0
        for radio, partner in zip(network.radios[key_of(owner)], partners, strict=True):
            place, own = radio.place, radio.equipment
            position = place.id, place.lat, place.lon, radio.ground_m[0] + radio.height_m[0]
            kind = AntennaType(own.pattern[0], own.gain_dbi[0], own.diameter_m[0])
            mounts.append(
                Mount(*position, kind, own.feeder_loss_db[0], own.noise_dbw[0], partner, pointing_deg, shielding_db)
            )
    return tuple(mounts)
