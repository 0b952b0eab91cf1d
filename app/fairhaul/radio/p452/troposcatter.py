"""Scatter from the air that both antennas can see (§4.3)."""

import math

from fairhaul.compiled import helper
from fairhaul.radio.p452.conditions import Carrier, Weather


@helper
def scatter_path_db(length_km: float, angular_distance_mrad: float, weather: Weather) -> float:
    """The terms that depend on neither frequency nor gain."""
    time_db = 10.1 * math.pow(max(math.log10(50 / weather.time_percent), 0.0), 0.7)
    climate_db = 0.15 * weather.sea_level_refractivity_n
    return 190 + 20 * math.log10(length_km) + 0.573 * angular_distance_mrad - climate_db - time_db


@helper
def troposcatter_db(path_db: float, length_km: float, carrier: Carrier, gains_dbi: float) -> float:
    """`gains_dbi` is the sum of the antennas' gains along the path: narrow beams light up less air."""
    frequency_db = 25 * carrier.log_ghz - 2.5 * (carrier.log_ghz - math.log10(2.0)) ** 2
    return path_db + frequency_db + 0.051 * math.exp(0.055 * gains_dbi) + carrier.scatter_gas_db_km * length_km
