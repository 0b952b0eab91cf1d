"""What P.452 needs to know besides the path: the weather and the carrier."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fairhaul.compiled import inline
from fairhaul.radio.arrays import Floats
from fairhaul.radio.gas import humid_gas_db_per_km

HIGHEST_FREQUENCY_MHZ = 50_000.0
"""Above this, results are extrapolated."""
TIME_RANGE_PERCENT = (0.001, 50.0)
EARTH_RADIUS_KM = 6371.0
DUCTING_RADIUS_KM = 3 * EARTH_RADIUS_KM
"""The effective radius that is exceeded for β0 % of the time."""

# Water vapour for troposcatter, and for paths with no sea, half sea and only sea.
_VAPOUR_G_M3 = (3.0, 7.5, 8.75, 10.0)


class Weather(NamedTuple):
    """The default refractivities are those of a temperate climate. They move the loss by tenths of a decibel."""

    time_percent: float
    refractivity_lapse_n_km: float = 45.0
    """ΔN, the fall of refractivity through the lowest kilometre."""
    sea_level_refractivity_n: float = 325.0
    """N0."""


class Carrier(NamedTuple):
    frequency_ghz: float
    log_ghz: float
    cube_root_ghz: float
    root_wavelength: float
    """The square root of the wavelength in metres."""
    scatter_gas_db_km: float
    land_gas_db_km: float
    mixed_gas_db_km: float
    sea_gas_db_km: float
    vertical: bool


def checked(weather: Weather) -> Weather:
    """The same weather in floats, as kernels take it. Raises ValueError where the method does not hold."""
    least, most = TIME_RANGE_PERCENT
    if not least <= weather.time_percent <= most:
        raise ValueError(f"P.452 holds from {least:g} to {most:g} % of the time, not at {weather.time_percent:g} %")
    if not 0 <= weather.refractivity_lapse_n_km < 157:
        raise ValueError(f"ΔN must be at least 0 and under 157, not {weather.refractivity_lapse_n_km:g}")
    return Weather(*map(float, weather))


def carrier_table(frequency_mhz: ArrayLike, **air: float) -> Floats:
    """A row for each frequency, for `carrier_from`. `air` may give `dry_hpa` and `temperature_k`."""
    frequency_mhz = np.asarray(frequency_mhz, dtype=float)
    ghz = frequency_mhz / 1000
    gases = [humid_gas_db_per_km(frequency_mhz, vapour_g_m3, **air) for vapour_g_m3 in _VAPOUR_G_M3]
    return np.column_stack([ghz, np.log10(ghz), np.cbrt(ghz), np.sqrt(0.2998 / ghz), *gases])


@inline
def carrier_from(row: Floats, vertical: bool) -> Carrier:
    return Carrier(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], vertical)


@inline
def path_gas_db_km(carrier: Carrier, sea_share: float) -> float:
    """Absorption at 7.5 + 2.5ω g/m³ of vapour (§4.1), on the parabola through the three tabulated values."""
    land, mixed, sea = carrier.land_gas_db_km, carrier.mixed_gas_db_km, carrier.sea_gas_db_km
    return land + sea_share * (4 * mixed - 3 * land - sea + 2 * sea_share * (land - 2 * mixed + sea))


@inline
def median_radius_km(weather: Weather) -> float:
    """The median effective radius of the Earth (§3.2.1)."""
    return EARTH_RADIUS_KM * 157 / (157 - weather.refractivity_lapse_n_km)


@inline
def normal_quantile(percent: float) -> float:
    """The approximation of Attachment 3, for up to 50 %. The exact quantile would miss ITU's examples."""
    t = math.sqrt(-2 * math.log(max(percent / 100, 1e-6)))
    return (2.515516698 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308))) - t
