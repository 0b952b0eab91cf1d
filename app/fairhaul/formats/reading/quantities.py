"""Everything that a column can hold: its names in headers, its units and its range."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from fairhaul.schema import base
from fairhaul.schema.validation.annotations import bounds

Units = Mapping[str, Callable[[float], float]]
"""Conversions to the field's own unit, which comes first."""
Kind = Literal[
    "name",
    "number",
    "angle",
    "position",
    "polarization",
    "flag",
    "word",
    "band",
    "json",
    "number_or_json",
    "beam",
    "date",
    "emission",
    "reflector",
    "range",
]


def _times(factor: float) -> Callable[[float], float]:
    return lambda value: round(value * factor, 9)


def _plus(offset: float) -> Callable[[float], float]:
    return lambda value: round(value + offset, 9)


def _watts(offset_db: float) -> Callable[[float], float]:
    return lambda value: round(10 * math.log10(value) + offset_db, 9) if value > 0 else -math.inf


FREQUENCY: Units = {"MHz": float, "GHz": _times(1e3), "kHz": _times(1e-3), "Hz": _times(1e-6)}
LENGTH: Units = {
    "m": float,
    "ft": _times(0.3048),
    "in": _times(0.0254),
    "cm": _times(0.01),
    "mm": _times(0.001),
    "km": _times(1e3),
    "mi": _times(1609.344),
}
POWER: Units = {"dBW": float, "dBm": _plus(-30), "W": _watts(0), "mW": _watts(-30)}
_GAIN: Units = {"dBi": float, "dBd": _plus(2.15), "dB": float}
_RATE: Units = {"Mbps": float, "Gbps": _times(1e3), "kbps": _times(1e-3)}
_DB: Units = {"dB": float}
_DEGREES: Units = {"deg": float}


@dataclass(frozen=True)
class Quantity:
    name: str
    kind: Kind
    synonyms: str = ""
    """Separated by commas. Words that `headers` skips, and those for units and ends, are left out."""
    units: Units = field(default_factory=dict)
    low: float = -math.inf
    high: float = math.inf
    per_end: bool = True


def _number(name: str, synonyms: str, units: Units, annotation: Any, per_end: bool = True) -> Quantity:
    low, high = bounds(annotation) or (-math.inf, math.inf)
    return Quantity(name, "number", synonyms, units, low, high, per_end)


def _limit_names(words: str) -> str:
    whats = ("", "frequency", "freq", "tuning", "diplexer")
    return ", ".join(f"{word} {what}" for word in words.split() for what in whats)


_ALL = (
    Quantity("row_type", "name", per_end=False),
    Quantity("topology_name", "name", per_end=False),
    Quantity("id", "name", "id, code, ref, reference, identifier, no, number, nr"),
    Quantity("name", "name", "name, label"),
    Quantity("site", "name"),
    Quantity("place_name", "name"),
    Quantity("sublink", "name", "sublink, sublink id, sublink name, sub, sub id", per_end=False),
    Quantity("role", "word", per_end=False),
    Quantity("end_label", "word", per_end=False),
    Quantity("lat", "angle", "lat, latitude, latitud, breitengrad, breite", _DEGREES),
    Quantity("lon", "angle", "lon, long, lng, longitude, longitud, langengrad", _DEGREES),
    Quantity("lat_min", "number", "lat min, lat minutes, latitude minutes, latitude min", low=0, high=59.999999),
    Quantity("lat_sec", "number", "lat sec, lat seconds, latitude seconds, latitude sec", low=0, high=60),
    Quantity("lat_hemisphere", "name", "lat dir, lat direction, latitude direction, lat hemisphere, lat ns"),
    Quantity("lon_min", "number", "lon min, long min, lon minutes, long minutes, longitude minutes", low=0, high=60),
    Quantity("lon_sec", "number", "lon sec, long sec, lon seconds, long seconds, longitude seconds", low=0, high=60),
    Quantity("lon_hemisphere", "name", "lon dir, long dir, long direction, longitude direction, lon hemisphere"),
    Quantity(
        "position",
        "position",
        "position, coordinates, coords, gps, lat lon, lat long, lat lng, latitude longitude",
    ),
    Quantity("easting", "number", "x, easting, east, e, x coordinate, coord x, utm x, utm e", LENGTH),
    Quantity("northing", "number", "y, northing, north, n, y coordinate, coord y, utm y, utm n", LENGTH),
    _number(
        "ground_m",
        "ground, elev, elevation, ground elevation, ground elev, ground level, ground height, ground altitude, "
        "altitude, alt, asl, amsl, masl, height asl, height amsl, elevation asl, elevation amsl, altitude asl, "
        "altitude amsl, ground asl, ground amsl, ground elevation asl, ground elevation amsl, ground level asl",
        LENGTH,
        base.GroundM,
    ),
    _number("height_m", "height, hgt, ht, agl, height agl, height above ground, centerline, h", LENGTH, base.HeightM),
    _number("antenna_altitude_m", "", LENGTH, base.GroundM),
    _number("site_height_m", "mast height, tower height", LENGTH, base.HeightM),
    Quantity("allow_mixed", "flag"),
    Quantity("passive_repeater", "reflector", "passive, passive repeater, reflector"),
    Quantity("reflector_gain_db", "number", "reflector gain, passive gain, passive repeater gain", _GAIN, 0, 160),
    _number(
        "frequency_mhz",
        "frequency, frequencies, frequency pair, freq, freqs, f, frq, frequenz, frecuencia, frequence",
        FREQUENCY,
        base.FrequencyMhz,
    ),
    Quantity("wifi_channel", "number", per_end=False),
    _number("received_mhz", "", FREQUENCY, base.FrequencyMhz),
    _number("tx_min_mhz", _limit_names("min minimum lowest"), FREQUENCY, base.FrequencyMhz),
    _number("tx_max_mhz", _limit_names("max maximum highest"), FREQUENCY, base.FrequencyMhz),
    replace(_number("tx_range_mhz", _limit_names("range"), FREQUENCY, base.FrequencyMhz), kind="range"),
    Quantity("band", "band", "band, frequency band, freq band", FREQUENCY, per_end=False),
    Quantity("duplex", "word", "duplex, duplex mode, duplex type, duplexing, fdd tdd", per_end=False),
    Quantity("tdd", "word", "tdd", per_end=False),
    Quantity(
        "duplex_spacing_mhz",
        "number",
        "duplex spacing, duplex separation, duplex shift, duplex distance, tr spacing, t r spacing, shifter",
        FREQUENCY,
        -50_000,
        50_000,
        per_end=False,
    ),
    _number(
        "bandwidth_mhz",
        "bandwidth, band width, bw, width, separation, spacing",
        FREQUENCY,
        base.BandwidthMhz,
        per_end=False,
    ),
    Quantity("emission", "emission", per_end=False),
    Quantity("polarization", "polarization", "pol, polarization, polarisation, polarity, polar"),
    Quantity("fixed_polarization", "polarization", "fixed polarisation, fixed pol", per_end=False),
    _number("tx_power_dbw", "power, pwr, output power, ptx, txpower", POWER, base.PowerDbw),
    Quantity("eirp_dbw", "number", "eirp", POWER, -100, 140),
    _number("antenna_gain_dbi", "gain", _GAIN, base.GainDbi),
    _number("antenna_diameter_m", "diameter, diam, dia, size", LENGTH, base.DiameterM),
    Quantity("antenna_pattern", "name", "pattern"),
    _number("feeder_loss_db", "feeder loss, line loss, cable loss, waveguide loss", _DB, base.FeederLossDb),
    _number("noise_dbw", "", POWER, base.NoiseDbw),
    Quantity("device", "name", "device, device name, hostname, ne, ne name"),
    Quantity("interface", "name", "interface, interface name, port"),
    _number("demand_mbps", "demand, traffic, required capacity", _RATE, base.RateMbps, per_end=False),
    Quantity("length_m", "number", "length, distance, dist", LENGTH, low=0, per_end=False),
    Quantity("bidirectional", "flag", "two way", per_end=False),
    Quantity("pinned", "flag", "locked", per_end=False),
    Quantity("status", "name", per_end=False),
    Quantity("in_service", "flag", per_end=False),
    Quantity("expiry", "date", per_end=False),
    Quantity("medium", "name", per_end=False),
    Quantity("wanted", "json", per_end=False),
    Quantity("carriers", "json", per_end=False),
    Quantity("terminal", "name", "terminal, terminal id, terminal name", per_end=False),
    Quantity("beam", "beam", per_end=False),
    Quantity("beam_gain_dbi", "number_or_json", "", _GAIN, per_end=False),
    Quantity("carrier_to_interference_db", "number_or_json", "", _DB, per_end=False),
    Quantity("shielding_db", "number", "", _DB, 0, 60, per_end=False),
    Quantity("azimuth_deg", "number", "azimuth, true azimuth, azimuth angle, az, bearing", _DEGREES, 0, 360),
    Quantity("boresight_elevation_deg", "number", "", _DEGREES, -90, 90, per_end=False),
    _number("max_interference_to_noise_db", "", _DB, base.RatioDb, per_end=False),
    _number("loss_db", "", _DB, base.LossDb, per_end=False),
    Quantity("terrain_m", "json", per_end=False),
)
QUANTITIES = {quantity.name: quantity for quantity in _ALL}

COORDINATES = {"lat", "lon", "position", "easting", "northing"}
NAMING = {"site", "id", "name"}
LOCATING = NAMING | COORDINATES
FREQUENCIES = {"frequency_mhz", "received_mhz"}
_PLACE = {"site", "place_name", "ground_m", "height_m", *COORDINATES} | {
    f"{axis}_{part}" for axis in ("lat", "lon") for part in ("min", "sec", "hemisphere")
}
SITE = _PLACE | {"id", "name", "site_height_m", "allow_mixed", "passive_repeater", "reflector_gain_db"}
ANTENNA = {"antenna_gain_dbi", "antenna_diameter_m", "antenna_pattern", "feeder_loss_db", "noise_dbw"}
RADIO = ANTENNA | {"tx_power_dbw", "tx_range_mhz", "device", "interface"}
TUNING_RANGE = {"tx_min_mhz", "tx_max_mhz", "tx_range_mhz"}
_CHANNEL = {"frequency_mhz", "bandwidth_mhz"}
_PLANNED = _CHANNEL | {"carriers", "demand_mbps", "pinned"}
_HOP = {"polarization", "fixed_polarization", "eirp_dbw", "length_m", "bidirectional", "received_mhz", "wanted"}
_JOINING = {"sublink", "role", "end_label"}
_OF_A_REGISTER = {"status", "in_service", "expiry", "medium", "emission", "wifi_channel"}
ADVISORY = {"azimuth_deg", "band", "duplex", "tdd", "duplex_spacing_mhz", "sublink", *_OF_A_REGISTER}
"""Files use these headers for many things, so in a list of links a cell that makes no sense is only warned of."""
EXPECTED = ANTENNA | _CHANNEL | {"ground_m", "height_m", "polarization", "tx_power_dbw", "eirp_dbw", "demand_mbps"}
"""Where some links state one of these, a link that does not is warned of."""
NEVER_ZERO = {"antenna_gain_dbi", "antenna_diameter_m", "reflector_gain_db", "bandwidth_mhz", *FREQUENCIES}
"""Registers write 0 for these where they do not know them."""
HIGHEST_OF_A_LINK = {"antenna_diameter_m": 8.0, "antenna_gain_dbi": 65.0, "height_m": 1000.0, "tx_power_dbw": 30.0}
"""Well above any real hop: the largest dishes have 4.6 m, and the tallest building 828 m. Earth stations go higher."""
_TERMINAL = {"terminal", "beam", "beam_gain_dbi", "carrier_to_interference_db", "shielding_db"}
_STATION = {"azimuth_deg", "boresight_elevation_deg", "polarization", "tx_power_dbw", "max_interference_to_noise_db"}

USED_BY = {
    "sites": SITE,
    "links": SITE | RADIO | _PLANNED | _HOP | _JOINING | ADVISORY | TUNING_RANGE | {"antenna_altitude_m"},
    "terminals": SITE | ANTENNA | _PLANNED | _TERMINAL,
    "external_stations": _PLACE | ANTENNA | _CHANNEL | _STATION | {"id", "name"},
    "path_losses": {"site", "loss_db", "terrain_m"},
}
PLAIN_RESULTS = ("carrier", "sinr_db", "rate_mbps", "mode", "fade_margin_db", "availability_percent", "retuned")
INTERFERENCE_RESULTS = (
    "degradation_db",
    "worst_interferer_link",
    "worst_interferer_from",
    "worst_interferer_degradation_db",
    "used_power_dbw",
)
RESULTS = (*PLAIN_RESULTS, *INTERFERENCE_RESULTS, "availability_mode")
"""What an export adds about each receiver. They are a plan's figures, and no part of the network."""
SUMMARY_HEADERS = ("figure", "value")
REPORT_MARK = " (fairhaul report)"
"""Ends the title in the first cell of an exported sheet that is for people, and is not read back."""
ROW_TYPES = {
    "site": "sites",
    "link": "links",
    "terminal": "terminals",
    "external_station": "external_stations",
    "path_loss": "path_losses",
}
