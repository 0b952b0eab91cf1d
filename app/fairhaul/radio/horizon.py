"""Diffraction over a smooth Earth, in closed form so that it can run for every pair of antennas."""

import math

from fairhaul.radio.compiled import inline


@inline
def smooth_earth_db(
    distance_m: float, tx_height_m: float, rx_height_m: float, wavelength_m: float, earth_radius_m: float
) -> float:
    """Bullington's loss (ITU-R P.452 §4.2.1) over a profile at sea level. Heights are above the sea."""
    tx_height_m, rx_height_m = max(tx_height_m, 1.0), max(rx_height_m, 1.0)
    tx_horizon_m, rx_horizon_m = (
        math.sqrt(2 * earth_radius_m * tx_height_m),
        math.sqrt(2 * earth_radius_m * rx_height_m),
    )
    if distance_m > tx_horizon_m + rx_horizon_m:  # the edge is where the two horizon rays meet
        tx_slope = (distance_m - 2 * tx_horizon_m) / (2 * earth_radius_m)
        rx_slope = (distance_m - 2 * rx_horizon_m) / (2 * earth_radius_m)
        edge_m = (rx_height_m - tx_height_m + rx_slope * distance_m) / (tx_slope + rx_slope)
        edge_height_m = tx_height_m + tx_slope * edge_m
    else:  # the edge is the bulge where the ray will first graze
        edge_m = distance_m * tx_horizon_m / (tx_horizon_m + rx_horizon_m)
        edge_height_m = edge_m * (distance_m - edge_m) / (2 * earth_radius_m)
    ray_height_m = tx_height_m + (rx_height_m - tx_height_m) * edge_m / distance_m
    nu = (edge_height_m - ray_height_m) * math.sqrt(2 * distance_m / (wavelength_m * edge_m * (distance_m - edge_m)))
    if nu <= -0.78:
        return 0.0
    knife_edge_db = 6.9 + 20 * math.log10(math.sqrt((nu - 0.1) ** 2 + 1) + nu - 0.1)
    return knife_edge_db + (1 - math.exp(-knife_edge_db / 6)) * (10 + 2e-5 * distance_m)
