"""Every value that a plan rests on and that its input did not give."""

from collections.abc import Callable
from functools import partial

from fairhaul.engine.model.problem import Problem
from fairhaul.engine.report.conditions import conditions_of
from fairhaul.network.radios import Equipment, Radio
from fairhaul.network.reflection import REFLECTOR_M2
from fairhaul.network.setting import key_of
from fairhaul.radio.antenna_classes import ANTENNA_CLASSES, FALLBACK_PATTERN, envelope_of
from fairhaul.schema.assumption import Assumed, Assumption, Assumptions
from fairhaul.schema.base import Input
from fairhaul.schema.ends import Source, Sourced
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import ExternalStation, Link, Terminal

_Note = Callable[[str, Assumed, str], None]
"""Takes a field, its value and the basis for it."""


def assumptions_of(problem: Problem) -> list[Assumption]:
    """Those of the file's reader first, then those that were told from the network, then the defaults."""
    return [
        *problem.topology.assumptions,
        *problem.network.inferred,
        *_Defaults(problem).listed(),
        *conditions_of(problem),
    ]


class _Defaults:
    """A value of the parameters counts as assumed while it is the profile's own."""

    def __init__(self, problem: Problem) -> None:
        self._network, self._free = problem.network, problem.scope.free
        self._parameters, self._topology = problem.parameters, problem.topology
        self._profile = Parameters.model_validate({"profile": self._parameters.profile})
        self._basis = f"the {self._parameters.profile} profile"
        self._vendor_patterns = {vendor.name for vendor in problem.network.antennas}
        self._on_default_carriers = self._parameters.carriers.centres() == self._profile.carriers.centres()
        self._has_demands = problem.objective.basis == "demand"
        self._weighs_visits, self._assumed = problem.scope.weighs_visits, Assumptions()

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
        today = self._network.today.get(key_of(link))
        for radio in self._network.radios[key_of(link)]:
            self._radio(radio, min(today.frequencies_mhz) if today else None, note)
        self._offer(link, note)
        if today and self._weighs_visits and key_of(link) in self._free:
            self._for_a_mend(link, note)
        polarization, parameters = link.polarization or (link.current and link.current.polarization), self._parameters
        chosen = parameters.polarization.mode == "optimize" and key_of(link) in self._free
        stays_unknown = not chosen or (parameters.current_is_legal and link.current is not None)
        if polarization is None and stays_unknown and parameters.polarization.mode != "ignore":
            note("polarization", "unknown", "it is taken to couple in full with either")

    def _for_a_mend(self, link: Link, note: _Note) -> None:
        if not all(end and end.tx_range_mhz for end in (link.a_end, link.b_end)[: 1 + link.bidirectional]):
            note("tx_range_mhz", "its half of the band", "the diplexer's range is not given")
        parameters, radios = self._parameters, self._network.radios[key_of(link)]
        if parameters.power == "chosen" and any(radio.states_power for radio in radios):
            for field in ("power_range_db", *(() if parameters.propagation.has_weather() else ("min_fade_margin_db",))):
                if (value := getattr(parameters.radio, field)) == getattr(self._profile.radio, field):
                    note(f"radio.{field}", value, self._basis)

    def _terminal(self, terminal: Terminal, note: _Note) -> None:
        parameters, (dish,) = self._parameters, self._network.radios[key_of(terminal)]
        self._antenna(dish.equipment, None, self._profile.dish, note)
        self._ground(dish, note)
        if terminal.height_m is None:
            note("height_m", dish.height_m[0], "a share of the site's antenna height")
        for field in ("beam_gain_dbi", "carrier_to_interference_db"):
            value = getattr(parameters.satellite, field)
            if getattr(terminal, field) is None and value == getattr(self._profile.satellite, field):
                note(field, value, self._basis)
        for field in ("longitude_deg", "tx_power_dbw"):
            if (value := getattr(parameters.satellite, field)) == getattr(self._profile.satellite, field):
                note(f"satellite.{field}", value, self._basis)
        self._offer(terminal, note)

    def _station(self, station: ExternalStation, note: _Note) -> None:
        self._radio(self._network.radios[key_of(station)][0], None, note)
        if station.bandwidth_mhz is None:
            note("bandwidth_mhz", self._parameters.carriers.width_mhz, "the width of the request's carriers")

    def _offer(self, member: Link | Terminal, note: _Note) -> None:
        carriers = self._parameters.carriers
        if member.carriers is None and self._on_default_carriers and key_of(member) in self._free:
            first_mhz = carriers.centres()[0]
            note("carriers", f"{carriers.count} of {carriers.width_mhz:g} MHz from {first_mhz:g} MHz", self._basis)
        if self._has_demands and member.demand_mbps is None and self._parameters.demand_mbps is not None:
            note("demand_mbps", self._parameters.demand_mbps, "the request's, or else the smallest that is stated")

    def _radio(self, radio: Radio, tuned_mhz: float | None, note: _Note) -> None:
        defaults, own = self._profile.radio, radio.equipment
        if radio.sends and own.tx_power_dbw:
            self._inherited("tx_power_dbw", own.tx_power_dbw, own, defaults, note)
        self._antenna(own, tuned_mhz, defaults, note)
        self._default("antenna_height_m", radio.height_m, defaults, note)
        self._ground(radio, note)

    def _ground(self, radio: Radio, note: _Note) -> None:
        if radio.ground_m[1] == "terrain":
            note("ground_m", "the terrain's", "the elevation tiles")
        else:
            self._default("ground_m", radio.ground_m, self._profile.radio, note)

    def _antenna(self, own: Equipment, tuned_mhz: float | None, defaults: Input, note: _Note) -> None:
        """A class must have an envelope at the frequency in use, or else in the middle of the band."""
        self._inherited("antenna_gain_dbi", own.gain_dbi, own, defaults, note)
        pattern, frequency_mhz = own.pattern[0], tuned_mhz or (own.band.low_mhz + own.band.high_mhz) / 2
        is_class = pattern in ANTENNA_CLASSES and pattern not in self._vendor_patterns
        if is_class and envelope_of(pattern, frequency_mhz) is None:
            note("antenna_pattern", FALLBACK_PATTERN, f"{pattern} has no envelope for the {own.band.name} band")
        else:
            self._default("antenna_pattern", own.pattern, defaults, note)
        self._inherited("noise_dbw", own.noise_dbw, own, defaults, note)
        self._default("feeder_loss_db", own.feeder_loss_db, defaults, note)

    def _inherited(self, field: str, found: Sourced[float], own: Equipment, defaults: Input, note: _Note) -> None:
        value, source = found
        if source == "band":
            note(field, value, f"typical of the {own.band.name} band")
        elif source == "reflector" and field == "antenna_gain_dbi":
            note(field, value, f"a reflector that shows {REFLECTOR_M2:g} m² to each leg")
        elif source == "diameter":
            note(field, value, f"a {own.diameter_m[0]:g} m dish in the {own.band.name} band")
        else:
            self._default(field, found, defaults, note)

    def _default(self, field: str, found: tuple[Assumed, Source], defaults: Input, note: _Note) -> None:
        if found[1] == "parameters" and found[0] == getattr(defaults, field):
            note(field, found[0], self._basis)
