"""Ducts and reflecting layers (§4.4)."""

import math
from typing import NamedTuple

from fairhaul.compiled import helper
from fairhaul.radio.p452.conditions import Carrier, Weather, median_radius_km
from fairhaul.radio.p452.horizons import Horizon
from fairhaul.radio.p452.maxima import BELOW_ALL, larger
from fairhaul.radio.p452.profile import Profile, Survey


class Duct(NamedTuple):
    fixed_db: float
    """The terms that do not depend on the frequency."""
    bending_db: float
    """The loss from the angular distance, at 1 GHz."""


@helper
def find_duct(
    profile: Profile, ground: Survey, tx_m: float, rx_m: float, tx: Horizon, rx: Horizon, weather: Weather
) -> Duct:
    radius_km, zones = median_radius_km(weather), ground.zones
    coupling_db = 102.45 + 20 * math.log10(tx.distance_km + rx.distance_km)
    if zones.sea_share >= 0.75:
        coupling_db += _coast_db(zones.tx_coast_km, tx, tx_m) + _coast_db(zones.rx_coast_km, rx, rx_m)
    ducting_percent = _ducting_percent(profile, ground, tx_m, rx_m, tx, rx, radius_km)
    angle_mrad = 1000 * ground.length_km / radius_km
    angle_mrad += min(tx.elevation_mrad, 0.1 * tx.distance_km) + min(rx.elevation_mrad, 0.1 * rx.distance_km)
    time_db = _time_db(ground.length_km, ducting_percent, weather.time_percent)
    return Duct(coupling_db + time_db, 5e-5 * radius_km * angle_mrad)


@helper
def ducting_db(duct: Duct, tx: Horizon, rx: Horizon, carrier: Carrier) -> float:
    """Without the gases."""
    ghz = carrier.frequency_ghz
    long_wave_db = 45.375 - 137 * ghz + 92.5 * ghz**2 if ghz < 0.5 else 0.0
    shielding_db = _shielding_db(tx, carrier) + _shielding_db(rx, carrier)
    return duct.fixed_db + 20 * carrier.log_ghz + long_wave_db + shielding_db + duct.bending_db * carrier.cube_root_ghz


@helper
def _shielding_db(horizon: Horizon, carrier: Carrier) -> float:
    angle_mrad = horizon.elevation_mrad - 0.1 * horizon.distance_km
    if angle_mrad <= 0:
        return 0.0
    edge_db = 20 * math.log10(1 + 0.361 * angle_mrad * math.sqrt(carrier.frequency_ghz * horizon.distance_km))
    return edge_db + 0.264 * angle_mrad * carrier.cube_root_ghz


@helper
def _coast_db(coast_km: float, horizon: Horizon, altitude_m: float) -> float:
    """A low antenna near the coast couples better into a duct over the sea."""
    if coast_km > min(horizon.distance_km, 5.0):
        return 0.0
    return -3 * math.exp(-0.25 * coast_km**2) * (1 + math.tanh(0.07 * (50 - altitude_m)))


@helper
def _ducting_percent(
    profile: Profile, ground: Survey, tx_m: float, rx_m: float, tx: Horizon, rx: Horizon, radius_km: float
) -> float:
    """β: β0, corrected for the path's geometry (μ2) and for the roughness between its horizons (μ3)."""
    length_km = ground.length_km
    tx_base_m, rx_base_m = min(ground.tx_smooth_m, profile.ground_m[0]), min(ground.rx_smooth_m, profile.ground_m[-1])
    base_slope = (rx_base_m - tx_base_m) / length_km
    first, last = min(tx.point, rx.point), max(tx.point, rx.point)
    x, h = profile.distance_km[first : last + 1], profile.ground_m[first : last + 1]
    roughness_m = BELOW_ALL
    for i in range(len(x)):
        roughness_m = larger(roughness_m, h[i] - tx_base_m - base_slope * x[i])

    percent = ground.anomalous_percent
    reach = 500 * length_km**2 / (radius_km * (math.sqrt(tx_m - tx_base_m) + math.sqrt(rx_m - rx_base_m)) ** 2)
    if reach > 1:
        percent *= math.pow(reach, max(-3.4, -0.6 - 3.5e-9 * math.pow(length_km, 3.1) * ground.inland_factor))
    if roughness_m > 10:
        between_km = min(length_km - tx.distance_km - rx.distance_km, 40.0)
        percent *= math.exp(-4.6e-5 * (roughness_m - 10) * (43 + 6 * between_km))
    return percent


@helper
def _time_db(length_km: float, ducting_percent: float, time_percent: float) -> float:
    log_beta, ratio = math.log10(ducting_percent), time_percent / ducting_percent
    decay = (9.51 - 4.8 * log_beta + 0.198 * log_beta**2) * 1e-6 * math.pow(length_km, 1.13)
    gamma = 1.076 / math.pow(2.0058 - log_beta, 1.012) * math.exp(-decay)
    return -12 + (1.2 + 0.0037 * length_km) * math.log10(ratio) + 12 * math.pow(ratio, gamma)
