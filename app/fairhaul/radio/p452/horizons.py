"""What each antenna sees along the bare ground (Attachment 2, §4 and §5)."""

import math
from typing import NamedTuple

from fairhaul.compiled import helper, inline
from fairhaul.radio.p452.maxima import BELOW_ALL, larger
from fairhaul.radio.p452.profile import Profile


class Horizon(NamedTuple):
    point: int
    distance_km: float
    elevation_mrad: float
    obstruction_mrad: float
    """How far the ground rises above the ray to the other antenna. It is negative in line of sight."""


@helper
def find_horizons(profile: Profile, tx_m: float, rx_m: float, radius_km: float) -> tuple[Horizon, Horizon]:
    """In line of sight, both horizons lie at the point that reaches deepest into the Fresnel zone."""
    x, h, scores = profile.distance_km, profile.ground_m, profile.scores
    length_km, curvature = x[-1], 1 / radius_km
    ray_slope = (rx_m - tx_m) / length_km

    tx_slope = BELOW_ALL
    for i in range(1, len(x) - 1):
        scores[i] = (h[i] + profile.bulge_m_km[i] * curvature - tx_m) * profile.per_tx_km[i]
        tx_slope = larger(tx_slope, scores[i])
    tx_point = _first_scoring(profile, tx_slope)

    rx_slope = BELOW_ALL
    for i in range(1, len(x) - 1):
        scores[i] = (h[i] + profile.bulge_m_km[i] * curvature - rx_m) * profile.per_rx_km[i]
        rx_slope = larger(rx_slope, scores[i])

    if tx_slope > ray_slope:
        rx_point = _last_scoring(profile, rx_slope)
    else:
        deepest = BELOW_ALL
        for i in range(1, len(x) - 1):
            above_ray_m = h[i] + profile.bulge_m_km[i] * curvature - tx_m - ray_slope * x[i]
            scores[i] = above_ray_m * profile.fresnel_weight[i]
            deepest = larger(deepest, scores[i])
        tx_point = rx_point = _last_scoring(profile, deepest)

    dip_mrad = 500 * length_km * curvature
    tx_mrad = 1000 * math.atan((max(tx_slope, ray_slope) - dip_mrad) / 1000)
    rx_mrad = 1000 * math.atan((max(rx_slope, -ray_slope) - dip_mrad) / 1000)
    return (
        Horizon(tx_point, x[tx_point], tx_mrad, tx_slope - ray_slope),
        Horizon(rx_point, length_km - x[rx_point], rx_mrad, rx_slope + ray_slope),
    )


@inline
def _first_scoring(profile: Profile, score: float) -> int:
    last = len(profile.scores) - 2
    for i in range(1, last):
        if profile.scores[i] >= score:
            return i
    return last


@inline
def _last_scoring(profile: Profile, score: float) -> int:
    for i in range(len(profile.scores) - 2, 1, -1):
        if profile.scores[i] >= score:
            return i
    return 1
