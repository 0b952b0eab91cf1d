"""A request, resolved once: its radios, what they are tuned to today, and what is wished of them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from fairhaul.network.completion import complete
from fairhaul.network.held_routes import with_routes_held
from fairhaul.network.radios import Radio, resolve_radios
from fairhaul.network.records import odd_channels, real_links
from fairhaul.network.reflection import reflect
from fairhaul.network.repeaters import Route, find_routes, route_finding
from fairhaul.network.setting import Key, Member, Setting, Settings, is_complete, key_of, stated_setting
from fairhaul.network.systems import System, find_systems, sharing_a_channel
from fairhaul.network.wishes import wish_of
from fairhaul.schema.antenna import AntennaPattern
from fairhaul.schema.assumption import Assumption, Assumptions
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.finding import Finding
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import Link, Terminal, Topology

if TYPE_CHECKING:
    from fairhaul.network.land import Land


@dataclass(frozen=True, eq=False)
class Network:
    """Nothing that plans or scores it changes it. Its parts are worked out when they are first asked for."""

    topology: Topology
    parameters: Parameters
    """These two are completed: no link's duplex, width, band or channels depend on the other links any more."""
    antennas: list[AntennaPattern]
    inferred: list[Assumption]
    """What the completion told from the rest of the network."""
    findings: list[Finding]
    """About its records. The links that these leave out are not in `topology`."""
    routes: list[Route]
    """The paths over passive repeaters."""

    @cached_property
    def members(self) -> Mapping[Key, Member]:
        """Links and then terminals, in the topology's order."""
        everyone: list[Member] = [*self.topology.links, *self.topology.satellite_terminals]
        return {key_of(member): member for member in everyone}

    @cached_property
    def land(self) -> "Land | None":
        """None without terrain. Raises `TerrainError` if the tiles cannot be read."""
        if not self.parameters.propagation.terrain:
            return None
        from fairhaul.network.land import land_under

        return land_under(self.topology)

    @cached_property
    def radios(self) -> Mapping[Key, tuple[Radio, ...]]:
        vendor_gains_dbi = {vendor.name: vendor.gain_dbi for vendor in self.antennas}
        terrain_m = self.land.ground_m if self.land else {}
        radios = resolve_radios(self.topology, self.parameters, vendor_gains_dbi, terrain_m)
        reflect(radios, self.routes)
        return radios

    @cached_property
    def systems(self) -> list[System]:
        """Of the links that are on the air. One that is wanted on another's channel is planned as a hop of its own."""
        parameters = self.parameters
        is_audit = parameters.algorithm == "as_is"
        if not (parameters.records.join_carriers and (is_audit or parameters.current_is_legal)):
            return []
        links = [link for link in self.topology.links if key_of(link) in self.on_air]
        if self.wishes and not is_audit:
            sharing = sharing_a_channel(links, self.goals)
            links = [
                link for link in links if self.goals[key_of(link)] == self.today[key_of(link)] or link.id not in sharing
            ]
        return find_systems(links, set(parameters.records.keep))

    @cached_property
    def today(self) -> Settings:
        """Of each member that has a frequency, if only in one direction. A width and the powers are always known."""
        settings = {key: self._today(member) for key, member in self.members.items() if member.current}
        return {key: setting for key, setting in settings.items() if setting.frequencies_mhz}

    @cached_property
    def on_air(self) -> Settings:
        """The part of `today` that has a frequency in each direction."""
        return {key: setting for key, setting in self.today.items() if is_complete(setting, self.members[key])}

    @cached_property
    def wishes(self) -> Settings:
        """What every plan must give a link. Values that are left open are None."""
        wished = (link for link in self.topology.links if link.wanted)
        return {key_of(link): wish_of(link, self.carriers_of(link)) for link in wished}

    @cached_property
    def goals(self) -> Settings:
        """`today` with the wishes granted. Only work beyond this counts against a cap."""
        wished = {key: self.today.get(key, Setting()).overlaid(wish) for key, wish in self.wishes.items()}
        return {**self.today, **{key: goal for key, goal in wished.items() if goal.frequencies_mhz}}

    def carriers_of(self, member: Member) -> Carriers:
        return member.carriers or self.parameters.carriers

    def asked_of(self, member: Member) -> Setting | None:
        """Its channel with all that the request asks for, a fixed polarisation too. None if it is not on the air."""
        if (key := key_of(member)) not in self.today:
            return None
        fixed = Setting(polarization=member.polarization if isinstance(member, Link) else None)
        return self.today[key].overlaid(fixed).overlaid(self.wishes.get(key, Setting())).without_powers()

    def has_heights(self, link: Link) -> bool:
        """Whether both its antennas' heights were given."""
        return all(radio.height_m[1] != "parameters" for radio in self.radios[key_of(link)])

    def _today(self, member: Member) -> Setting:
        assert member.current is not None
        width_mhz = member.current.bandwidth_mhz or self.carriers_of(member).width_mhz
        if isinstance(member, Terminal):
            return Setting(member.current.frequency_mhz, None, width_mhz)
        stated, (a, b) = stated_setting(member, member.current), self.radios[key_of(member)]
        polarization = stated.polarization or member.polarization
        return Setting(stated.a_to_b_mhz, stated.b_to_a_mhz, width_mhz, polarization, a.power_dbw, b.power_dbw)


def resolve(request: PlanRequest) -> Network:
    """The request must be checked, and hold its topology and vendor patterns."""
    assert request.topology is not None
    rules = request.parameters.records
    links, findings = real_links(request.topology, request.parameters)
    findings += odd_channels(links) if rules.check_channels else ()
    real = request.topology.model_copy(update={"links": links})
    topology, parameters, inferred = complete(request.model_copy(update={"topology": real}))
    if routes := find_routes(topology, set(rules.keep)) if rules.join_repeaters else []:
        assumed = Assumptions()
        topology = with_routes_held(topology, routes, parameters, assumed)
        inferred += assumed.listed()
        findings += map(route_finding, routes)
    return Network(topology, parameters, request.antennas, inferred, findings, routes)
