"""Sea, coast and inland along a path, and how often they bend rays strongly (§3.2.1)."""

import math
from typing import NamedTuple

from fairhaul.compiled import helper
from fairhaul.radio.arrays import Floats, Ints

COASTAL_LAND, INLAND, SEA = 1, 2, 3
"""Zones A1, A2 and B."""
FAR_FROM_COAST_KM = 500.0
"""Any distance over 5 km has no effect."""


class Zones(NamedTuple):
    sea_share: float
    """ω."""
    longest_land_km: float
    longest_inland_km: float
    tx_coast_km: float
    """The land between the antenna and the coast, along the path."""
    rx_coast_km: float


@helper
def all_inland(length_km: float) -> Zones:
    return Zones(0.0, length_km, length_km, FAR_FROM_COAST_KM, FAR_FROM_COAST_KM)


@helper
def measure_zones(distance_km: Floats, zone: Ints, tx_coast_km: float, rx_coast_km: float) -> Zones:
    """Each point stands for the stretch that reaches halfway to its neighbours."""
    last = len(distance_km) - 1
    sea_km = land_km = inland_km = longest_land_km = longest_inland_km = 0.0
    for i in range(last + 1):
        stretch_km = (distance_km[min(i + 1, last)] - distance_km[max(i - 1, 0)]) / 2
        sea_km += stretch_km if zone[i] == SEA else 0.0
        land_km = 0.0 if zone[i] == SEA else land_km + stretch_km
        inland_km = inland_km + stretch_km if zone[i] == INLAND else 0.0
        longest_land_km, longest_inland_km = max(longest_land_km, land_km), max(longest_inland_km, inland_km)
    return Zones(min(sea_km / distance_km[last], 1.0), longest_land_km, longest_inland_km, tx_coast_km, rx_coast_km)


@helper
def inland_factor(zones: Zones) -> float:
    """τ: 0 for a path with no inland stretch, and 1 for a long one."""
    return 1 - math.exp(-4.12e-4 * math.pow(zones.longest_inland_km, 2.41))


@helper
def anomalous_percent(zones: Zones, tau: float, lat_deg: float) -> float:
    """β0: the share of time in which refractivity falls by over 100 N/km near the ground."""
    mu1 = min(1.0, math.pow(10 ** (-zones.longest_land_km / (16 - 6.6 * tau)) + 10 ** (-2.48 - 1.77 * tau), 0.2))
    if abs(lat_deg) > 70:
        return 4.17 * math.pow(mu1, 1.3)
    return 10 ** (1.67 - 0.015 * abs(lat_deg)) * math.pow(mu1, 0.065 + 0.0176 * abs(lat_deg))
