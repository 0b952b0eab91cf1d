"""A topology as a flat list of radio paths, in an order that does not depend on how it was written."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from fairhaul.schema.antenna import AntennaPattern
from fairhaul.schema.parameters import Dish, Parameters, Radio
from fairhaul.schema.topology import Antenna, ExternalStation, Link, LinkEnd, Site, Terminal, Topology

_Value = TypeVar("_Value")
_NO_END = LinkEnd()


class AntennaType(NamedTuple):
    pattern: str
    gain_dbi: float
    diameter_m: float | None


class End(NamedTuple):
    """An antenna in its place, with every default applied."""

    place: str
    """The id of its site or external station."""
    lat: float
    lon: float
    altitude_m: float
    antenna: AntennaType
    feeder_loss_db: float
    noise_dbw: float
    tx_power_dbw: float


@dataclass(frozen=True, slots=True)
class Path:
    """One signal: a direction of a hop, a satellite downlink, or what an external station sends or receives."""

    owner: Link | Terminal | ExternalStation
    tx: End | None
    rx: End | None
    reverse: bool = False
    """It runs from b to a."""


def is_dual(link: Link, fixed: bool) -> bool:
    return stated_polarization(link, fixed) == "dual"


def stated_polarization(link: Link, fixed: bool) -> str | None:
    """What a link says about its polarisation. `current` comes first for a link that stays as it is."""
    current = link.current.polarization if link.current else None
    return (current or link.polarization) if fixed else (link.polarization or current)


def list_paths(topology: Topology, parameters: Parameters, antennas: Mapping[str, AntennaPattern]) -> list[list[Path]]:
    """The paths of each link, terminal and external station, sorted by id within each kind."""
    ends = _Ends(parameters, antennas, {site.id: site for site in topology.sites})
    as_is = parameters.algorithm == "as_is"
    links = sorted(topology.links, key=lambda link: link.id)
    terminals = sorted(topology.satellite_terminals, key=lambda terminal: terminal.id)
    stations = sorted(topology.external_stations, key=lambda station: station.id)
    return [
        *(list(_link_paths(link, ends, as_is or link.pinned)) for link in links),
        *([Path(terminal, None, ends.of_terminal(terminal))] for terminal in terminals),
        *([path] for station in stations for path in _station_paths(station, ends.of_station(station))),
    ]


def first_given(*values: _Value | None, default: _Value) -> _Value:
    for value in values:
        if value is not None:
            return value
    return default


@dataclass(frozen=True)
class _Ends:
    parameters: Parameters
    antennas: Mapping[str, AntennaPattern]
    sites: Mapping[str, Site]

    def of_link(self, link: Link, site_id: str, height_m: float | None, given: LinkEnd | None) -> End:
        radio, site, given = self.parameters.radio, self.sites[site_id], given or _NO_END
        height_m = first_given(height_m, site.antenna_height_m, default=radio.antenna_height_m)
        power_dbw = first_given(given.tx_power_dbw, link.tx_power_dbw, default=radio.tx_power_dbw)
        return self._end(site, height_m, given, radio, link.antenna_gain_dbi, power_dbw)

    def of_terminal(self, terminal: Terminal) -> End:
        site, dish = self.sites[terminal.site], self.parameters.dish
        mast_m = first_given(site.antenna_height_m, default=self.parameters.radio.antenna_height_m)
        return self._end(site, first_given(terminal.height_m, default=mast_m * dish.height_ratio), terminal, dish)

    def of_station(self, station: ExternalStation) -> End:
        radio = self.parameters.radio
        height_m = first_given(station.height_m, default=radio.antenna_height_m)
        power_dbw = first_given(station.tx_power_dbw, default=radio.tx_power_dbw)
        return self._end(station, height_m, station, radio, None, power_dbw)

    def _end(
        self,
        place: Site | ExternalStation,
        height_m: float,
        given: Antenna,
        defaults: Radio | Dish,
        link_gain_dbi: float | None = None,
        tx_power_dbw: float = 0.0,
    ) -> End:
        pattern = given.antenna_pattern or defaults.antenna_pattern
        vendor_gain_dbi = self.antennas[pattern].gain_dbi if pattern in self.antennas else None
        gain_dbi = first_given(
            given.antenna_gain_dbi, link_gain_dbi, vendor_gain_dbi, default=defaults.antenna_gain_dbi
        )
        return End(
            place.id,
            place.lat,
            place.lon,
            first_given(place.ground_m, default=self.parameters.radio.ground_m) + height_m,
            AntennaType(pattern, gain_dbi, given.antenna_diameter_m or defaults.antenna_diameter_m),
            first_given(given.feeder_loss_db, default=defaults.feeder_loss_db),
            first_given(given.noise_dbw, default=defaults.noise_dbw),
            tx_power_dbw,
        )


def _link_paths(link: Link, ends: _Ends, fixed: bool) -> Iterator[Path]:
    """a to b, then b to a. A dual-polarised hop has each twice."""
    a = ends.of_link(link, link.a, link.a_height_m, link.a_end)
    b = ends.of_link(link, link.b, link.b_height_m, link.b_end)
    for path in [Path(link, a, b), Path(link, b, a, reverse=True)][: 1 + link.bidirectional]:
        yield from [path] * (1 + is_dual(link, fixed))


def _station_paths(station: ExternalStation, end: End) -> Iterator[Path]:
    if station.tx_frequency_mhz is not None:
        yield Path(station, end, None)
    if station.rx_frequency_mhz is not None:
        yield Path(station, None, end)
