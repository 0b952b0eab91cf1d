"""Diffraction over terrain: the Bullington construction of ITU-R P.452 §4.2.1, without that model's other terms."""

import numpy as np
from numpy.typing import ArrayLike

from fairhaul.radio.arrays import LIGHT_SPEED_M_S, Floats


def bullington_db(
    frequency_mhz: ArrayLike,
    distances_m: ArrayLike,
    ground_m: ArrayLike,
    tx_height_m: ArrayLike,
    rx_height_m: ArrayLike,
    earth_radius_km: ArrayLike,
) -> Floats:
    """Loss beyond free space. All heights are above the sea.

    The last axis of `distances_m` (rising from 0) and `ground_m` is the profile, both ends included, with at least
    three points. The other arguments broadcast against the axes before it.
    """
    distances = np.asarray(distances_m, dtype=np.float64)
    length_m = distances[..., -1:]
    from_tx_m = distances[..., 1:-1]
    from_rx_m = length_m - from_tx_m
    tx_m, rx_m, radius_km = (np.asarray(value)[..., None] for value in (tx_height_m, rx_height_m, earth_radius_km))
    bulge_m = from_tx_m * from_rx_m / (2000 * radius_km)
    above_ray_m = np.asarray(ground_m)[..., 1:-1] + bulge_m - (tx_m * from_rx_m + rx_m * from_tx_m) / length_m
    tx_angle, rx_angle = above_ray_m / from_tx_m, above_ray_m / from_rx_m
    # An edge seen at angles a and b from the ends has ν² = 2·d·a·b / λ. On an obstructed path the equivalent edge is
    # where the two horizon rays meet; on a clear one it is the point that comes nearest to the ray.
    obstruction = np.sqrt(np.maximum(tx_angle.max(axis=-1), 0.0) * np.maximum(rx_angle.max(axis=-1), 0.0))
    clearance = np.sqrt((tx_angle * rx_angle).min(axis=-1))
    scale = np.sqrt(2 * length_m[..., 0] * np.asarray(frequency_mhz) * 1e6 / LIGHT_SPEED_M_S)
    edge_db = _knife_edge_db(scale * np.where(obstruction > 0, obstruction, -clearance))
    return np.asarray(edge_db + (1 - np.exp(-edge_db / 6)) * (10 + 0.02 * length_m[..., 0] / 1000))


def _knife_edge_db(nu: Floats) -> Floats:
    """J(ν) of ITU-R P.526."""
    return np.where(nu > -0.78, 6.9 + 20 / np.log(10) * np.arcsinh(nu - 0.1), 0.0)
