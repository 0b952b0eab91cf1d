"""P.452's zones, told from the heights of a profile with equal steps."""

from fairhaul.compiled import helper
from fairhaul.radio.arrays import Floats, Ints
from fairhaul.radio.p452.zones import COASTAL_LAND, INLAND, SEA, Zones, all_inland, measure_zones

# Coastal land lies under this height, and within this distance of the sea.
_COAST_HEIGHT_M = 100.0
_COAST_REACH_KM = 50.0


@helper
def zones_from_heights(distance_km: Floats, ground_m: Floats, sea_m: float, zone: Ints) -> Zones:
    """Ground at `sea_m` is sea. Sea beside the path is not seen. `zone` is room for a value at each point."""
    length_km = distance_km[-1]
    first_sea_km = last_sea_km = -1.0
    for i in range(len(ground_m)):
        zone[i] = INLAND
        if ground_m[i] <= sea_m:
            zone[i], last_sea_km = SEA, distance_km[i]
            first_sea_km = last_sea_km if first_sea_km < 0 else first_sea_km
        elif last_sea_km >= 0 and ground_m[i] < _COAST_HEIGHT_M and distance_km[i] - last_sea_km <= _COAST_REACH_KM:
            zone[i] = COASTAL_LAND
    if first_sea_km < 0:
        return all_inland(length_km)
    next_sea_km = last_sea_km
    for i in range(len(ground_m) - 1, -1, -1):
        if zone[i] == SEA:
            next_sea_km = distance_km[i]
        elif ground_m[i] < _COAST_HEIGHT_M and abs(next_sea_km - distance_km[i]) <= _COAST_REACH_KM:
            zone[i] = COASTAL_LAND
    return measure_zones(distance_km, zone, first_sea_km, length_km - last_sea_km)
