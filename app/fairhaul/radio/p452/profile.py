"""The ground between two sites, and what follows from it whatever the antennas' heights."""

import math
from typing import NamedTuple

import numpy as np

from fairhaul.compiled import helper, inline
from fairhaul.radio.arrays import Floats
from fairhaul.radio.p452.zones import Zones, anomalous_percent, inland_factor

LEAST_POINTS = 4


class Profile(NamedTuple):
    """The caller fills in the first three arrays, from the sender on. The rest is room for the method's own work."""

    distance_km: Floats
    ground_m: Floats
    surface_m: Floats
    """The ground with its clutter. It may be the same array."""
    per_tx_km: Floats
    """One over the distance to the sender."""
    per_rx_km: Floats
    bulge_m_km: Floats
    """The Earth's bulge, times its radius."""
    fresnel_weight: Floats
    """Turns a height above the ray into the diffraction parameter ν at a wavelength of 1 m."""
    scores: Floats


class Survey(NamedTuple):
    length_km: float
    zones: Zones
    inland_factor: float
    anomalous_percent: float
    tx_smooth_m: float
    """The height, at the sender, of the least-squares line through the ground."""
    rx_smooth_m: float


def profile_room(points: int) -> Floats:
    """Memory for profiles of up to so many points. Each thread needs its own."""
    return np.zeros((len(Profile._fields), points))


@inline
def profile_in(room: Floats, points: int, with_clutter: bool) -> Profile:
    return Profile(
        room[0][:points],
        room[1][:points],
        room[2 if with_clutter else 1][:points],
        room[3][:points],
        room[4][:points],
        room[5][:points],
        room[6][:points],
        room[7][:points],
    )


@helper
def survey(profile: Profile, zones: Zones, middle_lat_deg: float) -> Survey:
    """Also fills in the profile's weights, which spare every later pass its divisions and roots."""
    x, h = profile.distance_km, profile.ground_m
    length_km = x[-1]
    for i in range(1, len(x) - 1):
        per_product = 1 / (x[i] * (length_km - x[i]))
        profile.per_tx_km[i] = (length_km - x[i]) * per_product
        profile.per_rx_km[i] = x[i] * per_product
        profile.bulge_m_km[i] = 500 * x[i] * (length_km - x[i])
        profile.fresnel_weight[i] = math.sqrt(0.002 * length_km * per_product)
    v1 = v2 = 0.0  # Attachment 2, §5.1.6
    for i in range(len(x) - 1):
        step_km = x[i + 1] - x[i]
        v1 += step_km * (h[i + 1] + h[i])
        v2 += step_km * (h[i + 1] * (2 * x[i + 1] + x[i]) + h[i] * (x[i + 1] + 2 * x[i]))
    tx_smooth_m, rx_smooth_m = (2 * v1 * length_km - v2) / length_km**2, (v2 - v1 * length_km) / length_km**2
    tau = inland_factor(zones)
    return Survey(length_km, zones, tau, anomalous_percent(zones, tau, middle_lat_deg), tx_smooth_m, rx_smooth_m)
