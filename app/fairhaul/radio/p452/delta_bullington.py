"""The whole diffraction loss: Bullington's over the real surface, and what it misses on a smooth one (§4.2.3)."""

from typing import NamedTuple

from fairhaul.compiled import helper
from fairhaul.radio.p452.bullington import edge_loss_db, find_edge
from fairhaul.radio.p452.conditions import Carrier
from fairhaul.radio.p452.maxima import BELOW_ALL, larger
from fairhaul.radio.p452.profile import Profile, Survey
from fairhaul.radio.p452.sphere import Sphere, smooth_sphere, sphere_db


class Obstacles(NamedTuple):
    """A path at one effective radius of the Earth."""

    real_edge: float
    smooth_edge: float
    sphere: Sphere


@helper
def effective_heights_m(profile: Profile, ground: Survey, tx_m: float, rx_m: float) -> tuple[float, float]:
    """The antennas above the smooth surface, which an obstruction lowers (Attachment 2, §5.1.6)."""
    x, h = profile.distance_km, profile.ground_m
    ray_slope = (rx_m - tx_m) / ground.length_km
    highest_m = tx_rise = rx_rise = BELOW_ALL
    for i in range(1, len(x) - 1):
        above_ray_m = h[i] - tx_m - ray_slope * x[i]
        highest_m = larger(highest_m, above_ray_m)
        tx_rise = larger(tx_rise, above_ray_m * profile.per_tx_km[i])
        rx_rise = larger(rx_rise, above_ray_m * profile.per_rx_km[i])
    tx_smooth_m, rx_smooth_m = ground.tx_smooth_m, ground.rx_smooth_m
    if highest_m > 0:
        tx_smooth_m -= highest_m * tx_rise / (tx_rise + rx_rise)
        rx_smooth_m -= highest_m * rx_rise / (tx_rise + rx_rise)
    return tx_m - min(tx_smooth_m, h[0]), rx_m - min(rx_smooth_m, h[-1])


@helper
def find_obstacles(
    profile: Profile, tx_m: float, rx_m: float, effective_m: tuple[float, float], radius_km: float
) -> Obstacles:
    return Obstacles(
        find_edge(profile, 1.0, tx_m, rx_m, radius_km),
        find_edge(profile, 0.0, effective_m[0], effective_m[1], radius_km),
        smooth_sphere(profile.distance_km[-1], effective_m[0], effective_m[1], radius_km),
    )


@helper
def diffraction_db(obstacles: Obstacles, sea_share: float, carrier: Carrier) -> float:
    length_km = obstacles.sphere.length_km
    loss_db = edge_loss_db(obstacles.real_edge, length_km, carrier)
    smooth_db = sphere_db(obstacles.sphere, sea_share, carrier)
    if smooth_db > 0:
        loss_db += max(0.0, smooth_db - edge_loss_db(obstacles.smooth_edge, length_km, carrier))
    return loss_db
