"""Diffraction over the one knife edge that stands for a whole profile (§4.2.1)."""

import math

from fairhaul.compiled import helper
from fairhaul.radio.diffraction import CLEAR_NU, bullington_db
from fairhaul.radio.p452.conditions import Carrier
from fairhaul.radio.p452.maxima import BELOW_ALL, larger
from fairhaul.radio.p452.profile import Profile


@helper
def find_edge(profile: Profile, relief: float, tx_m: float, rx_m: float, radius_km: float) -> float:
    """The edge's ν at a wavelength of 1 m. `relief` is 1 for the real surface, and 0 for a smooth one at 0 m.

    It is the compiled twin of `diffraction.bullington_edge`, on a profile's prepared tables.
    """
    x = profile.distance_km
    ray_slope, curvature = (rx_m - tx_m) / x[-1], 1 / radius_km
    tx_rise = rx_rise = deepest = BELOW_ALL
    for i in range(1, len(x) - 1):
        above_ray_m = relief * profile.surface_m[i] + profile.bulge_m_km[i] * curvature - tx_m - ray_slope * x[i]
        tx_rise = larger(tx_rise, above_ray_m * profile.per_tx_km[i])
        rx_rise = larger(rx_rise, above_ray_m * profile.per_rx_km[i])
        deepest = larger(deepest, above_ray_m * profile.fresnel_weight[i])
    if tx_rise <= 0:
        return deepest
    # ν where the two horizon rays meet. With slopes taken from the direct ray, that point's position cancels out.
    return math.sqrt(0.002 * x[-1] * tx_rise * rx_rise)


@helper
def edge_loss_db(edge: float, length_km: float, carrier: Carrier) -> float:
    nu = edge / carrier.root_wavelength
    return bullington_db(nu, 1000 * length_km) if nu > CLEAR_NU else 0.0
