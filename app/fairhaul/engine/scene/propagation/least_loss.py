"""Losses that the smooth Earth and the gases reach at the least. They let far antennas be passed over."""

import numpy as np

from fairhaul.compiled import inline
from fairhaul.radio.arrays import Floats

SHADOW, SHADOW_FALL = 0.06, 3.0
"""Beyond the horizon, Bullington's gain is under SHADOW / (1 + SHADOW_FALL · ν²)."""


def horizons_m(altitude_m: Floats, earth_radius_m: float) -> Floats:
    return np.sqrt(2 * earth_radius_m * np.maximum(altitude_m, 1.0))


@inline
def least_loss(
    distance_m: float,
    tx_horizon_m: float,
    rx_horizon_m: float,
    wavelength_m: float,
    nepers_per_m: float,
    radius_m: float,
) -> float:
    """As a ratio, beyond free space. It holds for any sender that is further, lower or on a shorter wave, too."""
    gas = 1 + nepers_per_m * distance_m * (1 / 16)
    for _ in range(4):  # (1 + x/16)¹⁶ is under the exponential
        gas *= gas
    # The edge stands midway between the two horizons. The sender's own may be at its foot.
    from_tx_m = max(distance_m - tx_horizon_m - rx_horizon_m, 0.0) / 2
    from_rx_m = from_tx_m + rx_horizon_m
    nu_squared = 8 * from_tx_m**3 * from_rx_m / ((from_tx_m + from_rx_m) * wavelength_m * radius_m * radius_m)
    return gas * (1 + SHADOW_FALL * nu_squared) * (1 / SHADOW) if from_tx_m > 0 else gas
