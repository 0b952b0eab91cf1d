"""Diffraction over a smooth Earth, in closed form so that it can run for every pair of antennas."""

import math

from fairhaul.compiled import inline
from fairhaul.radio.diffraction import bullington_db


@inline
def smooth_earth_db(
    distance_m: float, tx_height_m: float, rx_height_m: float, wavelength_m: float, earth_radius_m: float
) -> float:
    """Bullington's loss (ITU-R P.452 §4.2.1) over a profile at sea level. Heights are above the sea."""
    tx_m, rx_m, diameter_m = max(tx_height_m, 1.0), max(rx_height_m, 1.0), 2 * earth_radius_m
    tx_horizon_m, rx_horizon_m = math.sqrt(diameter_m * tx_m), math.sqrt(diameter_m * rx_m)
    # Beyond the horizon, the edge is where the two horizon rays meet.
    tx_slope, rx_slope = (distance_m - 2 * tx_horizon_m) / diameter_m, (distance_m - 2 * rx_horizon_m) / diameter_m
    meeting_m = (rx_m - tx_m + rx_slope * distance_m) / max(tx_slope + rx_slope, 1e-12)
    # Within it, the edge is the point of reflection: the root of a cubic, by Newton's method from where the ray grazes.
    tilt, bulge = (tx_m - rx_m) / (tx_m + rx_m), distance_m * distance_m / (2 * diameter_m * (tx_m + rx_m))
    offset = (tx_horizon_m - rx_horizon_m) / (tx_horizon_m + rx_horizon_m)
    for _ in range(4):
        offset = (tilt - 2 * bulge * offset**3) / (bulge + 1 - 3 * bulge * offset * offset)
    hidden = distance_m > tx_horizon_m + rx_horizon_m
    edge_m = meeting_m if hidden else distance_m * (1 + offset) / 2
    edge_height_m = tx_m + tx_slope * edge_m if hidden else edge_m * (distance_m - edge_m) / diameter_m
    clearance_m = edge_height_m - tx_m - (rx_m - tx_m) * edge_m / distance_m
    nu = clearance_m * math.sqrt(2 * distance_m / (wavelength_m * edge_m * (distance_m - edge_m)))
    return bullington_db(nu, distance_m)
