"""A plan's assumptions in a planner's words and units, one by one or merged by band."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from fairhaul.formats.writing.work_words import DBM_PER_DBW
from fairhaul.radio.bands import band_named
from fairhaul.radio.rasters import rasters
from fairhaul.schema.assumption import Assumed, Assumption
from fairhaul.wording import plural


class _Field(NamedTuple):
    title: str
    unit: str = ""
    offset: float = 0.0
    """From the field's own unit to this one."""


FIELDS = {
    "tx_power_dbw": _Field("Transmit power", "dBm", DBM_PER_DBW),
    "noise_dbw": _Field("Noise in 56 MHz", "dBm", DBM_PER_DBW),
    "antenna_gain_dbi": _Field("Antenna gain", "dBi"),
    "antenna_pattern": _Field("Antenna pattern"),
    "antenna_height_m": _Field("Antenna height", "m"),
    "height_m": _Field("Terminal height", "m"),
    "ground_m": _Field("Ground level", "m"),
    "feeder_loss_db": _Field("Feeder loss", "dB"),
    "current.a_to_b_mhz": _Field("Frequency from A to B", "MHz"),
    "current.b_to_a_mhz": _Field("Frequency from B to A", "MHz"),
    "current.bandwidth_mhz": _Field("Channel width", "MHz"),
    "bandwidth_mhz": _Field("Station's width", "MHz"),
    "carriers": _Field("Channels on offer"),
    "band": _Field("Band"),
    "duplex": _Field("Duplex"),
    "polarization": _Field("Polarisation"),
    "demand_mbps": _Field("Demand", "Mbit/s"),
    "beam_gain_dbi": _Field("Beam gain", "dBi"),
    "carrier_to_interference_db": _Field("Beam C/I", "dB"),
    "satellite.longitude_deg": _Field("Satellite longitude", "°"),
    "satellite.tx_power_dbw": _Field("Satellite power", "dBW"),
    "radio.power_range_db": _Field("Power range", "dB"),
    "radio.min_fade_margin_db": _Field("Least fade margin", "dB"),
    "tx_range_mhz": _Field("Tuning range"),
    "radio.interference_margin_db": _Field("Interference margin", "dB"),
    "availability_percent": _Field("Availability target", "%"),
    "propagation.time_percent": _Field("Time share of interference", "%"),
    "propagation.terrain": _Field("Terrain model"),
    "propagation.rain_rate_mm_h": _Field("Rain rate", "mm/h"),
    "propagation.rain_height_m": _Field("Rain height", "m"),
    "propagation.dn1": _Field("Refractivity gradient", "N/km"),
    "propagation.roughness_m": _Field("Ground roughness", "m"),
}
"""The page has the same table in `web/panels/assumptions.js`, and a test holds the two equal."""
_BAND = re.compile(r"the (\S+) band")
_RASTER = re.compile(r"the (\S+) raster(?:, divided)?")
_DISH = re.compile(r"a \S+ m dish in the band")
_FROM_DISH = "from the dish's diameter"


class Stated(NamedTuple):
    title: str
    value: Assumed
    unit: str


def stated(assumption: Assumption) -> Stated:
    field, value = FIELDS.get(assumption.field, _Field(assumption.field)), assumption.value
    if not isinstance(value, float):
        return Stated(field.title, value, field.unit)
    return Stated(field.title, _rounded(value + field.offset, field.unit, 2), field.unit)


def merged(assumptions: Iterable[Assumption], *, with_counts: bool = True) -> list[tuple[str, str]]:
    """A title and a sentence for each field and each way in which it was assumed, whatever the number of bands."""
    groups: dict[str, dict[str, dict[str, list[Assumption]]]] = defaultdict(lambda: defaultdict(dict))
    for assumption in assumptions:
        basis, band = _without_band(assumption.basis or "")
        groups[stated(assumption).title][basis].setdefault(band, []).append(assumption)
    return [
        (title, _sentence(basis, by_band, with_counts))
        for title, by_basis in groups.items()
        for basis, by_band in by_basis.items()
    ]


def _rounded(number: float, unit: str, places: int) -> float:
    """A percentage is left as it is: 99.999 % and 100 % are far apart."""
    return number if unit == "%" else round(number, places)


def _without_band(basis: str) -> tuple[str, str]:
    """The basis as it holds for any band, and the band that it named."""
    if (found := _RASTER.fullmatch(basis)) and found[1] in rasters():
        return "from the raster that the frequencies lie on", rasters()[found[1]].band.name
    if (found := _BAND.search(basis)) and band_named(found[1]):
        return _DISH.sub(_FROM_DISH, _BAND.sub("the band", basis)), found[1]
    return basis, ""


def _sentence(basis: str, by_band: dict[str, list[Assumption]], with_counts: bool) -> str:
    bands_by_value: dict[str, list[str]] = defaultdict(list)
    for band in sorted(by_band, key=lambda name: known.low_mhz if (known := band_named(name)) else 0.0):
        bands_by_value[_values([stated(each) for each in by_band[band]])] += [band] if band else []
    values = "; ".join(f"{text} at {', '.join(bands)}" if bands else text for text, bands in bands_by_value.items())
    # A hop with two sizes of dish is counted under both, so those counts cannot be added.
    is_counted = with_counts and basis != _FROM_DISH
    takers = _takers([each for group in by_band.values() for each in group]) if is_counted else ""
    notes = ", ".join(filter(None, (basis, takers)))
    return f"{values} ({notes})" if notes else values


def _values(found: list[Stated]) -> str:
    numbers = sorted({each.value for each in found if isinstance(each.value, float)})
    if not numbers:
        return " or ".join(dict.fromkeys(str(each.value) for each in found))
    unit = found[0].unit
    ends = dict.fromkeys(f"{_rounded(number, unit, 1):.8g}" for number in (numbers[0], numbers[-1]))
    return f"{' to '.join(ends)} {unit}".rstrip()


def _takers(group: list[Assumption]) -> str:
    count = sum(each.count for each in group)
    named = {
        "link": any(each.links for each in group),
        "terminal": any(each.terminals for each in group),
        "station": any(each.external_stations for each in group),
    }
    nouns = [plural(count, noun) for noun, is_named in named.items() if is_named]
    return f"for {count:,} {' and '.join(nouns)}".rstrip()
