"""A path between two antennas, and its overall loss: the mechanisms, blended as in §4.5."""

import math
from typing import NamedTuple

from fairhaul.compiled import helper, inline
from fairhaul.radio.p452.conditions import (
    DUCTING_RADIUS_KM,
    Carrier,
    Weather,
    median_radius_km,
    normal_quantile,
    path_gas_db_km,
)
from fairhaul.radio.p452.delta_bullington import Obstacles, diffraction_db, effective_heights_m, find_obstacles
from fairhaul.radio.p452.ducting import Duct, ducting_db, find_duct
from fairhaul.radio.p452.horizons import Horizon, find_horizons
from fairhaul.radio.p452.line_of_sight import focusing_db, spreading_db
from fairhaul.radio.p452.profile import Profile, Survey
from fairhaul.radio.p452.troposcatter import scatter_path_db, troposcatter_db

# A term of a sum that is smaller than the other by this power of e changes nothing in double precision.
_NEGLIGIBLE = 37.0


class Path(NamedTuple):
    """All that the loss needs of a profile. None of it depends on the frequency."""

    length_km: float
    slant_km: float
    sea_share: float
    tx: Horizon
    rx: Horizon
    spreading_db: float
    focusing_db: float
    anomalous_focusing_db: float
    """At β0 % of the time, or at the time percentage if that is less."""
    anomalous_weight: float
    """Fi (§4.2.4): 0 at 50 % of the time, and 1 from β0 % down."""
    median: Obstacles
    anomalous: Obstacles
    duct: Duct
    scatter_db: float


@helper
def analyse(profile: Profile, ground: Survey, tx_m: float, rx_m: float, weather: Weather) -> Path:
    """`tx_m` and `rx_m` are altitudes above the sea, and must lie above the ground at their ends."""
    length_km, percent, radius_km = ground.length_km, weather.time_percent, median_radius_km(weather)
    slant_km = math.sqrt(length_km**2 + ((tx_m - rx_m) / 1000) ** 2)
    tx, rx = find_horizons(profile, tx_m, rx_m, radius_km)
    horizons_km = tx.distance_km + rx.distance_km
    angular_distance_mrad = 1000 * length_km / radius_km + tx.elevation_mrad + rx.elevation_mrad

    effective_m = effective_heights_m(profile, ground, tx_m, rx_m)
    median = anomalous = find_obstacles(profile, tx_m, rx_m, effective_m, radius_km)
    if percent < 50:
        anomalous = find_obstacles(profile, tx_m, rx_m, effective_m, DUCTING_RADIUS_KM)
    anomalous_percent = max(percent, ground.anomalous_percent)
    return Path(
        length_km,
        slant_km,
        ground.zones.sea_share,
        tx,
        rx,
        spreading_db(slant_km),
        focusing_db(horizons_km, percent),
        focusing_db(horizons_km, min(percent, ground.anomalous_percent)),
        normal_quantile(anomalous_percent) / normal_quantile(ground.anomalous_percent) if percent < 50 else 0.0,
        median,
        anomalous,
        find_duct(profile, ground, tx_m, rx_m, tx, rx, weather),
        scatter_path_db(length_km, angular_distance_mrad, weather),
    )


@inline
def free_space_db(path: Path, carrier: Carrier, gas_db_km: float) -> float:
    return path.spreading_db + 20 * carrier.log_ghz + gas_db_km * path.slant_km


@helper
def basic_loss_db(path: Path, carrier: Carrier, gains_dbi: float, backwards: bool) -> float:
    """Lb. `gains_dbi` is the sum of both gains along the path. With `backwards`, the profile's far end sends."""
    within_sight_db, beyond_db = mechanisms_db(path, carrier)
    return blend_db(path, carrier, within_sight_db, beyond_db, gains_dbi, backwards)


@helper
def mechanisms_db(path: Path, carrier: Carrier) -> tuple[float, float]:
    """The loss within sight and that beyond the horizon. Neither depends on the gains or the direction."""
    gas_db_km = path_gas_db_km(carrier, path.sea_share)
    free_db = free_space_db(path, carrier, gas_db_km)
    sight_db = free_db + path.focusing_db

    median_db = obstacle_db = diffraction_db(path.median, path.sea_share, carrier)
    if path.anomalous_weight > 0:
        obstacle_db += path.anomalous_weight * (diffraction_db(path.anomalous, path.sea_share, carrier) - median_db)

    # The least loss in line of sight, with diffraction by the land below the ray.
    anomalous_db = path.anomalous_focusing_db + (1 - path.sea_share) * obstacle_db
    within_sight_db = free_db + median_db + path.anomalous_weight * (anomalous_db - median_db)

    # Beyond the horizon, a duct takes over from diffraction on paths longer than about 20 km.
    duct_db = ducting_db(path.duct, path.tx, path.rx, carrier) + gas_db_km * path.length_km
    enhanced_db = _soft_maximum(duct_db, sight_db, 2.5)
    beyond_db = sight_db + obstacle_db
    if enhanced_db < beyond_db:
        beyond_db = enhanced_db + (beyond_db - enhanced_db) * _step_down(0.075 * (path.length_km - 20))
    return within_sight_db, beyond_db


@helper
def blend_db(
    path: Path, carrier: Carrier, within_sight_db: float, beyond_db: float, gains_dbi: float, backwards: bool
) -> float:
    sender = path.rx if backwards else path.tx
    blended_db = beyond_db + (within_sight_db - beyond_db) * _step_down(8 * sender.obstruction_mrad)
    scatter_db = troposcatter_db(path.scatter_db, path.length_km, carrier, gains_dbi)
    return -_soft_maximum(-scatter_db, -blended_db, 5 / math.log(10.0))


@inline
def _soft_maximum(a: float, b: float, scale: float) -> float:
    """scale·ln(exp(a/scale) + exp(b/scale)), in a form that cannot overflow."""
    gap = abs(a - b) / scale
    return max(a, b) + (scale * math.log(1 + math.exp(-gap)) if gap < _NEGLIGIBLE else 0.0)


@inline
def _step_down(x: float) -> float:
    """(1 − tanh x)/2, the form of Fj and Fk."""
    return 1 / (1 + math.exp(max(-_NEGLIGIBLE, min(2 * x, _NEGLIGIBLE))))
