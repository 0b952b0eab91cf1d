"""The antenna and radio at each end, with every value resolved and its source kept."""

from collections.abc import Mapping
from typing import NamedTuple

from fairhaul.network.setting import Key, Owner, key_of
from fairhaul.radio.bands import Band
from fairhaul.schema.ends import End, Sourced, dish_height_m, ground_m, mast_height_m
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import ExternalStation, Link, Site, Terminal, Topology


class Equipment(NamedTuple):
    """Ends that are alike share one."""

    band: Band
    pattern: Sourced[str]
    gain_dbi: Sourced[float]
    diameter_m: Sourced[float | None]
    feeder_loss_db: Sourced[float]
    noise_dbw: Sourced[float]
    tx_power_dbw: Sourced[float] | None
    """None for a terminal."""


class Radio(NamedTuple):
    """One end of a link, a terminal or an external station."""

    place: Site | ExternalStation
    ground_m: Sourced[float]
    height_m: Sourced[float]
    equipment: Equipment
    sends: bool

    @property
    def power_dbw(self) -> float | None:
        """None if it does not send."""
        power = self.equipment.tx_power_dbw
        return power[0] if self.sends and power else None

    @property
    def states_power(self) -> bool:
        """The power was given for this very link, and not for all radios alike."""
        return self.equipment.tx_power_dbw is not None and self.equipment.tx_power_dbw[1] in ("own", "link")


def resolve_radios(
    topology: Topology,
    parameters: Parameters,
    vendor_gains_dbi: Mapping[str, float | None],
    terrain_m: Mapping[str, float],
) -> dict[Key, tuple[Radio, ...]]:
    """A link has two: a and b. `terrain_m` is the ground at the places that elevation tiles cover."""
    sites, defaults = {site.id: site for site in topology.sites}, parameters.radio
    grounds_m = {place.id: ground_m(place, defaults, terrain_m.get(place.id)) for place in topology.places()}
    known: dict[Equipment, Equipment] = {}

    def equipment(end: End) -> Equipment:
        power_dbw = None if isinstance(end.owner, Terminal) else end.tx_power_dbw()
        antenna = end.pattern(), end.gain_dbi(vendor_gains_dbi), end.diameter_m()
        found = Equipment(end.band(), *antenna, end.feeder_loss_db(), end.noise_dbw(), power_dbw)
        return known.setdefault(found, found)

    def of_link(link: Link) -> tuple[Radio, ...]:
        at_a = equipment(End.of_link(link, link.a_end, parameters))
        at_b = at_a if link.b_end is link.a_end else equipment(End.of_link(link, link.b_end, parameters))
        a, b = sites[link.a], sites[link.b]
        return (
            Radio(a, grounds_m[a.id], mast_height_m(link.a_height_m, a, defaults), at_a, True),
            Radio(b, grounds_m[b.id], mast_height_m(link.b_height_m, b, defaults), at_b, link.bidirectional),
        )

    def of(owner: Owner) -> tuple[Radio, ...]:
        if isinstance(owner, Link):
            return of_link(owner)
        if isinstance(owner, Terminal):
            site, dish = sites[owner.site], equipment(End.of_terminal(owner, parameters))
            return (Radio(site, grounds_m[site.id], dish_height_m(owner, site, parameters), dish, False),)
        height_m, sends = mast_height_m(owner.height_m, owner, defaults), owner.tx_frequency_mhz is not None
        return (Radio(owner, grounds_m[owner.id], height_m, equipment(End.of_station(owner, parameters)), sends),)

    owners: list[Owner] = [*topology.links, *topology.satellite_terminals, *topology.external_stations]
    return {key_of(owner): of(owner) for owner in owners}
