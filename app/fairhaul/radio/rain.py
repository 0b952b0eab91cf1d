"""Rain fades and how often they exceed a margin: ITU-R P.838-3, P.530-17 and P.618-13.

`rain_rate_mm_h` is the rate exceeded for 0.01 % of a year, and `percent` a share of the year. The polarisation's
`tilt_deg` is 0 for horizontal, 90 for vertical and 45 for circular.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fairhaul.radio.arrays import Floats
from fairhaul.radio.tables import table

Outage = tuple[Floats, NDArray[np.int8]]
"""A percentage within the model's range, and where the true one lies: -1 below that range, 1 above it, else 0."""

TERRESTRIAL_RANGE_PERCENT = (0.001, 1.0)
SLANT_RANGE_PERCENT = (0.001, 5.0)
CIRCULAR_TILT_DEG = 45.0
_EFFECTIVE_EARTH_RADIUS_KM = 8500.0
_TINY = 1e-12


def rain_coefficients(frequency_mhz: ArrayLike, elevation_deg: ArrayLike, tilt_deg: ArrayLike) -> tuple[Floats, Floats]:
    """k and α of P.838, equations 2 to 5: rain of R mm/h takes k·R^α dB/km."""
    log_ghz = np.log10(_floats(frequency_mhz) / 1000)
    k_horizontal, k_vertical = 10 ** _fit("log_k_horizontal", log_ghz), 10 ** _fit("log_k_vertical", log_ghz)
    horizontal_share = (1 + np.cos(np.radians(elevation_deg)) ** 2 * np.cos(2 * np.radians(tilt_deg))) / 2
    horizontal, vertical = k_horizontal * horizontal_share, k_vertical * (1 - horizontal_share)
    k = horizontal + vertical
    return k, (horizontal * _fit("alpha_horizontal", log_ghz) + vertical * _fit("alpha_vertical", log_ghz)) / k


def terrestrial_rain_db(
    percent: ArrayLike, frequency_mhz: ArrayLike, distance_m: ArrayLike, tilt_deg: ArrayLike, rain_rate_mm_h: ArrayLike
) -> Floats:
    """The fade exceeded for `percent` of a year on a hop (P.530 §2.4.1)."""
    scale_db, c2, c3 = _terrestrial_law(frequency_mhz, distance_m, tilt_deg, rain_rate_mm_h)
    return scale_db * _floats(percent) ** -(c2 + c3 * np.log10(percent))


def terrestrial_outage_percent(
    margin_db: ArrayLike,
    frequency_mhz: ArrayLike,
    distance_m: ArrayLike,
    tilt_deg: ArrayLike,
    rain_rate_mm_h: ArrayLike,
) -> Outage:
    """The share of a year in which the fade on a hop exceeds `margin_db`."""
    scale_db, c2, c3 = _terrestrial_law(frequency_mhz, distance_m, tilt_deg, rain_rate_mm_h)
    deepest_db, shallowest_db = (scale_db * end ** -(c2 + c3 * np.log10(end)) for end in TERRESTRIAL_RANGE_PERCENT)
    log_ratio = np.log10(np.maximum(margin_db, _TINY) / np.maximum(scale_db, _TINY))
    log_percent = (np.sqrt(np.maximum(c2**2 - 4 * c3 * log_ratio, 0.0)) - c2) / (2 * c3)
    return _outage(10**log_percent, margin_db, deepest_db, shallowest_db, TERRESTRIAL_RANGE_PERCENT)


def slant_rain_db(
    percent: ArrayLike,
    frequency_mhz: ArrayLike,
    elevation_deg: ArrayLike,
    lat_deg: ArrayLike,
    height_m: ArrayLike,
    rain_height_m: ArrayLike,
    rain_rate_mm_h: ArrayLike,
    tilt_deg: ArrayLike = CIRCULAR_TILT_DEG,
) -> Floats:
    """The fade exceeded for `percent` of a year on the path to a satellite (P.618 §2.2.1.1). Heights are above sea."""
    elevation_deg = np.clip(_floats(elevation_deg), 1e-3, 90.0)
    depth_km = np.maximum(_floats(rain_height_m) - _floats(height_m), 0.0) / 1000
    k, alpha = rain_coefficients(frequency_mhz, elevation_deg, tilt_deg)
    db_per_km = k * _floats(rain_rate_mm_h) ** alpha
    path_km = _effective_slant_km(_floats(frequency_mhz) / 1000, elevation_deg, _floats(lat_deg), depth_km, db_per_km)
    return _scale_slant_db(_floats(percent), db_per_km * path_km, elevation_deg, _floats(lat_deg))


def slant_outage_percent(
    margin_db: ArrayLike,
    frequency_mhz: ArrayLike,
    elevation_deg: ArrayLike,
    lat_deg: ArrayLike,
    height_m: ArrayLike,
    rain_height_m: ArrayLike,
    rain_rate_mm_h: ArrayLike,
) -> Outage:
    """The share of a year in which the fade on a circularly polarised satellite path exceeds `margin_db`."""
    reference_db = slant_rain_db(0.01, frequency_mhz, elevation_deg, lat_deg, height_m, rain_height_m, rain_rate_mm_h)

    def fade_db(percent: ArrayLike) -> Floats:
        return _scale_slant_db(
            _floats(percent), reference_db, np.clip(_floats(elevation_deg), 1e-3, 90), _floats(lat_deg)
        )

    low, high = map(_floats, SLANT_RANGE_PERCENT)
    deepest_db, shallowest_db = fade_db(low), fade_db(high)
    for _ in range(32):
        middle = np.sqrt(low * high)
        exceeded = fade_db(middle) > _floats(margin_db)
        low, high = np.where(exceeded, middle, low), np.where(exceeded, high, middle)
    return _outage(high, margin_db, deepest_db, shallowest_db, SLANT_RANGE_PERCENT)


def _floats(values: ArrayLike) -> Floats:
    return np.asarray(values, dtype=np.float64)


def _fit(quantity: str, log_ghz: Floats) -> Floats:
    fit = table("rain")[quantity]
    terms = zip(fit["a"], fit["b"], fit["c"], strict=True)
    return _floats(
        sum(a * np.exp(-(((log_ghz - b) / c) ** 2)) for a, b, c in terms) + fit["slope"] * log_ghz + fit["offset"]
    )


def _terrestrial_law(
    frequency_mhz: ArrayLike, distance_m: ArrayLike, tilt_deg: ArrayLike, rain_rate_mm_h: ArrayLike
) -> tuple[Floats, Floats, Floats]:
    """A, C2 and C3 of the law A·p^-(C2 + C3·log p). The distance factor is at most 2.5.

    Implementations differ on whether C0's exponent applies inside or outside its logarithm. This one follows ITU-Rpy
    (outside); at 18.7 GHz the other reading gives fades up to 3 % deeper.
    """
    frequency_ghz, distance_km, rate = (
        _floats(frequency_mhz) / 1000,
        _floats(distance_m) / 1000,
        _floats(rain_rate_mm_h),
    )
    k, alpha = rain_coefficients(frequency_mhz, 0.0, tilt_deg)
    divisor = 0.477 * distance_km**0.633 * rate ** (0.073 * alpha) * frequency_ghz**0.123
    divisor = np.maximum(divisor - 10.579 * (1 - np.exp(-0.024 * distance_km)), 0.4)
    c0 = 0.12 + 0.4 * np.maximum(np.log10(frequency_ghz / 10), 0.0) ** 0.8
    c1 = 0.07**c0 * 0.12 ** (1 - c0)
    return c1 * k * rate**alpha * distance_km / divisor, 0.855 * c0 + 0.546 * (1 - c0), 0.139 * c0 + 0.043 * (1 - c0)


def _effective_slant_km(
    frequency_ghz: Floats, elevation_deg: Floats, lat_deg: Floats, depth_km: Floats, db_per_km: Floats
) -> Floats:
    """Steps 2 to 8. Under 5° the path follows the Earth's curve."""
    sine, cosine = np.sin(np.radians(elevation_deg)), np.cos(np.radians(elevation_deg))
    curved_km = 2 * depth_km / (np.sqrt(sine**2 + 2 * depth_km / _EFFECTIVE_EARTH_RADIUS_KM) + sine)
    slant_km = np.where(elevation_deg >= 5, depth_km / sine, curved_km)
    ground_km = slant_km * cosine
    horizontal = 1 + 0.78 * np.sqrt(ground_km * db_per_km / frequency_ghz) - 0.38 * (1 - np.exp(-2 * ground_km))
    wet_km = np.minimum(slant_km / horizontal, depth_km / sine)
    tropical = 1 - np.exp(-elevation_deg / (1 + np.maximum(36 - np.abs(lat_deg), 0.0)))
    vertical = 1 + np.sqrt(sine) * (31 * tropical * np.sqrt(wet_km * db_per_km) / frequency_ghz**2 - 0.45)
    return _floats(wet_km / vertical)


def _scale_slant_db(percent: Floats, reference_db: Floats, elevation_deg: Floats, lat_deg: Floats) -> Floats:
    """Step 10: from the fade at 0.01 % to that at another percentage."""
    sine = np.sin(np.radians(elevation_deg))
    beta = -0.005 * (np.abs(lat_deg) - 36) + np.where(elevation_deg < 25, 1.8 - 4.25 * sine, 0.0)
    beta = np.where((percent >= 1) | (np.abs(lat_deg) >= 36), 0.0, beta)
    exponent = 0.655 + 0.033 * np.log(percent) - 0.045 * np.log(np.maximum(reference_db, _TINY))
    return _floats(reference_db * (percent / 0.01) ** -(exponent - beta * (1 - percent) * sine))


def _outage(
    percent: Floats, margin_db: ArrayLike, deepest_db: Floats, shallowest_db: Floats, limits: tuple[float, float]
) -> Outage:
    more_often, less_often = _floats(margin_db) < shallowest_db, _floats(margin_db) >= deepest_db
    beyond = np.select([more_often, less_often], [1, -1], 0).astype(np.int8)
    return np.select([more_often, less_often], limits[::-1], np.clip(percent, *limits)), beyond
