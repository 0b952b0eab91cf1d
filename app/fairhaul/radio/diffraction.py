"""Diffraction by the Bullington construction of ITU-R P.452 §4.2.1, without that model's other terms.

A path's obstacles are reduced to one knife edge. Its parameter ν is a part that depends on the geometry alone, called
the edge here, over the root of the wavelength. So one look at a profile serves every frequency.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from fairhaul.compiled import inline
from fairhaul.radio.arrays import Floats
from fairhaul.radio.series import decay, logarithm

CLEAR_NU = -0.78
"""An edge further under the ray than this costs nothing."""


def bullington_edge(
    distances_m: ArrayLike,
    ground_m: ArrayLike,
    tx_height_m: ArrayLike,
    rx_height_m: ArrayLike,
    earth_radius_km: ArrayLike,
) -> Floats:
    """ν·√λ, with λ in metres. All heights are above the sea.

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
    return np.asarray(np.sqrt(2 * length_m[..., 0]) * np.where(obstruction > 0, obstruction, -clearance))


@inline
def bullington_db(nu: float, distance_m: float) -> float:
    """The loss beyond free space: J(ν) of ITU-R P.526, and Bullington's correction. It has no branches."""
    shifted = max(nu, CLEAR_NU) - 0.1
    knife_edge_db = 6.9 + 20 / math.log(10) * logarithm(math.sqrt(shifted * shifted + 1) + shifted)
    loss_db = knife_edge_db + (1 - decay(knife_edge_db / 6)) * (10 + 2e-5 * distance_m)
    return loss_db if nu > CLEAR_NU else 0.0
