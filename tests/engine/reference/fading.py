"""Rain on a hop (ITU-R P.530) and on a downlink (P.618), and the share of a year for which it beats a margin."""

import math
from functools import cache

from tests.engine.reference.tables import table

TILT_DEG = {"horizontal": 0, "vertical": 90, "circular": 45}
_LEAST_PERCENT = 0.001
_EFFECTIVE_EARTH_RADIUS_KM = 8500


@cache
def _fitted(name, frequency_ghz):
    fit, x = table("rain")[name], math.log10(frequency_ghz)
    bells = (a * math.exp(-(((x - b) / c) ** 2)) for a, b, c in zip(fit["a"], fit["b"], fit["c"], strict=True))
    return sum(bells) + fit["slope"] * x + fit["offset"]


def coefficients(frequency_ghz, elevation_deg, tilt_deg):
    """P.838's k and alpha: rain of R mm/h takes k * R ** alpha dB/km."""
    lean = math.cos(math.radians(elevation_deg)) ** 2 * math.cos(math.radians(2 * tilt_deg))
    k = k_alpha = 0.0
    for polarization, weight in [("horizontal", (1 + lean) / 2), ("vertical", (1 - lean) / 2)]:
        part = weight * 10 ** _fitted(f"log_k_{polarization}", frequency_ghz)
        k += part
        k_alpha += part * _fitted(f"alpha_{polarization}", frequency_ghz)
    return k, k_alpha / k


def hop_fade(frequency_ghz, length_km, tilt_deg, rain_mm_h):
    """The fade in dB, as a function of the percentage of a year for which it is exceeded."""
    k, alpha = coefficients(frequency_ghz, 0, tilt_deg)
    divisor = 0.477 * length_km**0.633 * rain_mm_h ** (0.073 * alpha) * frequency_ghz**0.123
    divisor -= 10.579 * (1 - math.exp(-0.024 * length_km))
    base_db = k * rain_mm_h**alpha * length_km / max(divisor, 0.4)
    # Implementations differ on where the power of 0.8 stands. This is ITU-Rpy's reading.
    c0 = 0.12 + 0.4 * math.log10(max(frequency_ghz / 10, 1)) ** 0.8
    c1, c2, c3 = 0.07**c0 * 0.12 ** (1 - c0), 0.855 * c0 + 0.546 * (1 - c0), 0.139 * c0 + 0.043 * (1 - c0)
    return lambda percent: base_db * c1 * percent ** -(c2 + c3 * math.log10(percent))


def downlink_fade(frequency_ghz, elevation_deg, lat_deg, rain_depth_km, tilt_deg, rain_mm_h):
    """Likewise, for a dish that stands `rain_depth_km` under the rain height."""
    if rain_depth_km <= 0 or rain_mm_h == 0:
        return lambda _percent: 0.0
    k, alpha = coefficients(frequency_ghz, elevation_deg, tilt_deg)
    db_per_km, tropical_deg = k * rain_mm_h**alpha, max(0, 36 - abs(lat_deg))
    sine, cosine = math.sin(math.radians(elevation_deg)), math.cos(math.radians(elevation_deg))
    slant_km = rain_depth_km / sine
    if elevation_deg < 5:
        slant_km = 2 * rain_depth_km / (math.sqrt(sine**2 + 2 * rain_depth_km / _EFFECTIVE_EARTH_RADIUS_KM) + sine)
    ground_km = slant_km * cosine
    cell_km = ground_km / (
        1 + 0.78 * math.sqrt(ground_km * db_per_km / frequency_ghz) - 0.38 * (1 - math.exp(-2 * ground_km))
    )
    wet_km = min(cell_km / cosine, rain_depth_km / sine)
    steepness = 31 * (1 - math.exp(-elevation_deg / (1 + tropical_deg)))
    divisor = 1 + math.sqrt(sine) * (steepness * math.sqrt(wet_km * db_per_km) / frequency_ghz**2 - 0.45)
    base_db = db_per_km * wet_km / divisor
    beta = 0.005 * tropical_deg + (1.8 - 4.25 * sine if tropical_deg and elevation_deg < 25 else 0)

    def fade_db(percent):
        power = 0.655 + 0.033 * math.log(percent) - 0.045 * math.log(base_db) - beta * max(0, 1 - percent) * sine
        return base_db * (percent / 0.01) ** -power

    return fade_db


def hop_outage(margin_db, *path):
    """The percentage of a year, and how the availability is bounded if that lies beyond the formula's range."""
    return _outage(margin_db, hop_fade(*path), most_percent=1)


def downlink_outage(margin_db, *path):
    return _outage(margin_db, downlink_fade(*path), most_percent=5)


def _outage(margin_db, fade_db, most_percent):
    low, high = _LEAST_PERCENT, most_percent
    if margin_db < fade_db(high):
        return high, "at_most"
    if margin_db > fade_db(low):
        return low, "at_least"
    while high > low * 1.00001:
        middle = math.sqrt(low * high)
        low, high = (middle, high) if fade_db(middle) > margin_db else (low, middle)
    return low, None
