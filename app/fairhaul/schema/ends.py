"""Which value each antenna inherits where it states none. Validation, the engine and the report all ask here."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, Self, TypeVar

from fairhaul.radio.antennas import dish_gain_dbi
from fairhaul.radio.bands import Band
from fairhaul.schema.base import NOISE_BANDWIDTH_MHZ
from fairhaul.schema.link_bands import band_of_radio
from fairhaul.schema.parameters import Dish, Parameters, Radio
from fairhaul.schema.topology import ExternalStation, Link, LinkEnd, Site, Terminal

_Value = TypeVar("_Value")
Source = Literal["own", "link", "site", "pattern", "diameter", "parameters", "band", "terrain", "reflector"]
Sourced = tuple[_Value, Source]
"""A value, and where it comes from."""

_SILENT_END = LinkEnd()


def _own_or(own: _Value | None, default: _Value) -> Sourced[_Value]:
    return (default, "parameters") if own is None else (own, "own")


def ground_m(place: Site | ExternalStation, radio: Radio, terrain_m: float | None = None) -> Sourced[float]:
    if place.ground_m is None and terrain_m is not None:
        return terrain_m, "terrain"
    return _own_or(place.ground_m, radio.ground_m)


def mast_height_m(own_m: float | None, place: Site | ExternalStation, radio: Radio) -> Sourced[float]:
    """Of a link's or a station's antenna, above the ground."""
    if own_m is None and not isinstance(place, ExternalStation) and place.antenna_height_m is not None:
        return place.antenna_height_m, "site"
    return _own_or(own_m, radio.antenna_height_m)


def dish_height_m(terminal: Terminal, site: Site, parameters: Parameters) -> Sourced[float]:
    if terminal.height_m is not None:
        return terminal.height_m, "own"
    return mast_height_m(None, site, parameters.radio)[0] * parameters.dish.height_ratio, "parameters"


@dataclass(slots=True)
class End:
    """The antenna and radio at one end of a link, or of a terminal or an external station."""

    owner: Link | Terminal | ExternalStation
    own: LinkEnd | Terminal | ExternalStation
    link: Link | None
    defaults: Radio | Dish
    parameters: Parameters

    @classmethod
    def of_link(cls, link: Link, own: LinkEnd | None, parameters: Parameters) -> Self:
        return cls(link, own or _SILENT_END, link, parameters.radio, parameters)

    @classmethod
    def of_terminal(cls, terminal: Terminal, parameters: Parameters) -> Self:
        return cls(terminal, terminal, None, parameters.dish, parameters)

    @classmethod
    def of_station(cls, station: ExternalStation, parameters: Parameters) -> Self:
        return cls(station, station, None, parameters.radio, parameters)

    def band(self) -> Band:
        return band_of_radio(self.owner, self.parameters)

    def pattern(self) -> Sourced[str]:
        return _own_or(self.own.antenna_pattern, self.defaults.antenna_pattern)

    def diameter_m(self) -> Sourced[float | None]:
        return _own_or(self.own.antenna_diameter_m, self.defaults.antenna_diameter_m)

    def feeder_loss_db(self) -> Sourced[float]:
        return _own_or(self.own.feeder_loss_db, self.defaults.feeder_loss_db)

    def gain_dbi(self, vendor_gains_dbi: Mapping[str, float | None]) -> Sourced[float]:
        if self.own.antenna_gain_dbi is not None:
            return self.own.antenna_gain_dbi, "own"
        if self.link is not None and self.link.antenna_gain_dbi is not None:
            return self.link.antenna_gain_dbi, "link"
        if vendor_gains_dbi and (vendor_dbi := vendor_gains_dbi.get(self.pattern()[0])) is not None:
            return vendor_dbi, "pattern"
        if self.defaults.antenna_gain_dbi is not None:
            return self.defaults.antenna_gain_dbi, "parameters"
        if (diameter_m := self.diameter_m()[0]) is not None:
            return round(dish_gain_dbi(diameter_m, self.band().low_mhz), 1), "diameter"
        return self.band().gain_dbi, "band"

    def noise_dbw(self) -> Sourced[float]:
        noise_dbw, source = _own_or(self.own.noise_dbw, self.defaults.noise_dbw)
        return (self.band().noise_dbw(NOISE_BANDWIDTH_MHZ), "band") if noise_dbw is None else (noise_dbw, source)

    def tx_power_dbw(self) -> Sourced[float]:
        """A terminal has none."""
        assert not isinstance(self.own, Terminal)
        if self.own.tx_power_dbw is not None:
            return self.own.tx_power_dbw, "own"
        if self.link is not None and self.link.tx_power_dbw is not None:
            return self.link.tx_power_dbw, "link"
        if self.parameters.radio.tx_power_dbw is not None:
            return self.parameters.radio.tx_power_dbw, "parameters"
        return round(self.band().power_dbm - 30, 2), "band"
