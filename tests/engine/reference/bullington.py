"""Bullington's diffraction loss (ITU-R P.452, section 4.2.1), with every length in metres."""

import math
from functools import lru_cache

import numpy as np

from tests.engine.reference.physics import LIGHT_M_S


def profile_db(frequency_mhz, distances_m, ground_m, tx_altitude_m, rx_altitude_m, earth_radius_km):
    """Over ground levels at these distances from the sender, both ends included."""
    length_m, wavelength_m = float(distances_m[-1]), LIGHT_M_S / frequency_mhz / 1e6
    if length_m == 0:
        return 0.0
    behind_m = np.asarray(distances_m[1:-1], dtype=float)
    ahead_m = length_m - behind_m
    bulge_m = behind_m * ahead_m / (2000 * earth_radius_km)
    ray_m = (tx_altitude_m * ahead_m + rx_altitude_m * behind_m) / length_m
    above_ray_m = np.asarray(ground_m[1:-1]) + bulge_m - ray_m
    if above_ray_m.max() <= 0:
        nu = (above_ray_m * np.sqrt(2 * length_m / (wavelength_m * behind_m * ahead_m))).max()
    else:
        # One edge stands where the two horizon rays cross. Their slopes against the direct ray fix its nu.
        tx_slope, rx_slope = (above_ray_m / behind_m).max(), (above_ray_m / ahead_m).max()
        nu = math.sqrt(2 * length_m * tx_slope * rx_slope / wavelength_m)
    edge_db = 6.9 + 20 * math.log10(math.hypot(nu - 0.1, 1) + nu - 0.1) if nu > -0.78 else 0.0
    return edge_db + (1 - math.exp(-edge_db / 6)) * (10 + 0.02 * length_m / 1000)


@lru_cache(maxsize=10_000)
def even_profile_db(frequency_mhz, length_m, ground_m, tx_altitude_m, rx_altitude_m, earth_radius_km):
    """Over a tuple of ground levels at even steps."""
    distances_m = np.linspace(0, length_m, len(ground_m))
    return profile_db(frequency_mhz, distances_m, ground_m, tx_altitude_m, rx_altitude_m, earth_radius_km)


@lru_cache(maxsize=10_000)
def flat_profile_db(frequency_mhz, length_m, tx_altitude_m, rx_altitude_m, earth_radius_km, points=1001):
    """Over the sea. The points crowd towards the ends, where a low antenna has its horizon."""
    distances_m = length_m * (1 - np.cos(np.linspace(0, np.pi, points))) / 2
    return profile_db(frequency_mhz, distances_m, np.zeros(points), tx_altitude_m, rx_altitude_m, earth_radius_km)
