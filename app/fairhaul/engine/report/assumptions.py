"""Every value that a plan rests on and that its input did not give."""

from collections.abc import Callable
from functools import partial

from fairhaul.engine.model.problem import Problem
from fairhaul.engine.report.conditions import conditions_of
from fairhaul.radio.antenna_classes import ANTENNA_CLASSES, FALLBACK_PATTERN, envelope_of
from fairhaul.schema.assumption import Assumed, Assumption, Assumptions
from fairhaul.schema.ends import End, Source, Sourced, dish_height_m, ground_m, mast_height_m
from fairhaul.schema.link_bands import tuned_mhz
from fairhaul.schema.parameters import Dish, Parameters, Radio
from fairhaul.schema.topology import ExternalStation, Link, Site, Terminal

_Note = Callable[[str, Assumed, str], None]
"""Takes a field, its value and the basis for it."""


def assumptions_of(problem: Problem) -> list[Assumption]:
    """Those of the file's reader first, then those that were told from the network, then the defaults."""
    return [
        *problem.topology.assumptions,
        *problem.completed.assumptions,
        *_Defaults(problem).listed(),
        *conditions_of(problem),
    ]


class _Defaults:
    """A value of the parameters counts as assumed while it is the profile's own."""

    def __init__(self, problem: Problem) -> None:
        self._parameters, self._topology = problem.parameters, problem.topology
        self._profile = Parameters.model_validate({"profile": self._parameters.profile})
        self._basis = f"the {self._parameters.profile} profile"
        self._sites = {site.id: site for site in self._topology.sites}
        self._vendor_gains_dbi = {vendor.name: vendor.gain_dbi for vendor in problem.completed.request.antennas}
        self._on_default_carriers = self._parameters.carriers.centres() == self._profile.carriers.centres()
        self._has_demands = problem.objective.basis == "demand"
        self._terrain_m = problem.scene.land.ground_m if problem.scene.land else {}
        self._assumed = Assumptions()

    def listed(self) -> list[Assumption]:
        add, topology = self._assumed.add, self._topology
        for link in topology.links:
            self._link(link, partial(add, taker_id=link.id))
        for terminal in topology.satellite_terminals:
            self._terminal(terminal, partial(add, taker_id=terminal.id, kind="terminals"))
        for station in topology.external_stations:
            self._station(station, partial(add, taker_id=station.id, kind="external_stations"))
        return self._assumed.listed()

    def _link(self, link: Link, note: _Note) -> None:
        for site_id, height_m, own in ((link.a, link.a_height_m, link.a_end), (link.b, link.b_height_m, link.b_end)):
            end = End.of_link(link, own, self._parameters)
            self._radio(end, self._sites[site_id], height_m, link.bidirectional or site_id == link.a, note)
        self._offer(link, note)
        polarization, parameters = link.polarization or (link.current and link.current.polarization), self._parameters
        chosen = parameters.polarization.mode == "optimize" and not (link.pinned or parameters.algorithm == "as_is")
        stays_unknown = not chosen or (parameters.current_is_legal and link.current is not None)
        if polarization is None and stays_unknown and parameters.polarization.mode != "ignore":
            note("polarization", "unknown", "it is taken to couple in full with either")

    def _terminal(self, terminal: Terminal, note: _Note) -> None:
        parameters, site = self._parameters, self._sites[terminal.site]
        self._antenna(End.of_terminal(terminal, parameters), self._profile.dish, note)
        self._ground(site, note)
        if terminal.height_m is None:
            note("height_m", dish_height_m(terminal, site, parameters)[0], "a share of the site's antenna height")
        for field in ("beam_gain_dbi", "carrier_to_interference_db"):
            value = getattr(parameters.satellite, field)
            if getattr(terminal, field) is None and value == getattr(self._profile.satellite, field):
                note(field, value, self._basis)
        for field in ("longitude_deg", "tx_power_dbw"):
            if (value := getattr(parameters.satellite, field)) == getattr(self._profile.satellite, field):
                note(f"satellite.{field}", value, self._basis)
        self._offer(terminal, note)

    def _station(self, station: ExternalStation, note: _Note) -> None:
        end = End.of_station(station, self._parameters)
        self._radio(end, station, station.height_m, station.tx_frequency_mhz is not None, note)
        if station.bandwidth_mhz is None:
            note("bandwidth_mhz", self._parameters.carriers.width_mhz, "the width of the request's carriers")

    def _offer(self, member: Link | Terminal, note: _Note) -> None:
        carriers, fixed = self._parameters.carriers, member.pinned or self._parameters.algorithm == "as_is"
        if member.carriers is None and self._on_default_carriers and not fixed:
            first_mhz = carriers.centres()[0]
            note("carriers", f"{carriers.count} of {carriers.width_mhz:g} MHz from {first_mhz:g} MHz", self._basis)
        if self._has_demands and member.demand_mbps is None and self._parameters.demand_mbps is not None:
            note("demand_mbps", self._parameters.demand_mbps, "the request's, or else the smallest that is stated")

    def _radio(self, end: End, place: Site | ExternalStation, height_m: float | None, sends: bool, note: _Note) -> None:
        radio = self._profile.radio
        if sends:
            self._inherited("tx_power_dbw", end.tx_power_dbw(), end, radio, note)
        self._antenna(end, radio, note)
        self._default("antenna_height_m", mast_height_m(height_m, place, self._parameters.radio), radio, note)
        self._ground(place, note)

    def _ground(self, place: Site | ExternalStation, note: _Note) -> None:
        found = ground_m(place, self._parameters.radio, self._terrain_m.get(place.id))
        if found[1] == "terrain":
            note("ground_m", "the terrain's", "the elevation tiles")
        else:
            self._default("ground_m", found, self._profile.radio, note)

    def _antenna(self, end: End, defaults: Radio | Dish, note: _Note) -> None:
        self._inherited("antenna_gain_dbi", end.gain_dbi(self._vendor_gains_dbi), end, defaults, note)
        pattern = end.pattern()[0]
        if pattern in ANTENNA_CLASSES and pattern not in self._vendor_gains_dbi and not _covers(pattern, end):
            note("antenna_pattern", FALLBACK_PATTERN, f"{pattern} has no envelope for the {end.band().name} band")
        else:
            self._default("antenna_pattern", end.pattern(), defaults, note)
        self._inherited("noise_dbw", end.noise_dbw(), end, defaults, note)
        self._default("feeder_loss_db", end.feeder_loss_db(), defaults, note)

    def _inherited(self, field: str, found: Sourced[float], end: End, defaults: Radio | Dish, note: _Note) -> None:
        value, source = found
        if source == "band":
            note(field, value, f"typical of the {end.band().name} band")
        elif source == "diameter":
            note(field, value, f"a {end.diameter_m()[0]:g} m dish in the {end.band().name} band")
        else:
            self._default(field, found, defaults, note)

    def _default(self, field: str, found: tuple[Assumed, Source], defaults: Radio | Dish, note: _Note) -> None:
        if found[1] == "parameters" and found[0] == getattr(defaults, field):
            note(field, found[0], self._basis)


def _covers(antenna_class: str, end: End) -> bool:
    """At the frequency in use, or else in the middle of the band."""
    tuned, band = tuned_mhz(end.link) if end.link else (), end.band()
    return envelope_of(antenna_class, tuned[0] if tuned else (band.low_mhz + band.high_mhz) / 2) is not None
