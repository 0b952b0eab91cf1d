"""P.452 over one profile that the caller supplies."""

import numpy as np
from numpy.typing import ArrayLike

from fairhaul.compiled import vector_kernel
from fairhaul.radio.arrays import Floats, Ints, ints
from fairhaul.radio.p452.conditions import Weather, carrier_from, carrier_table, checked
from fairhaul.radio.p452.path import analyse, basic_loss_db
from fairhaul.radio.p452.profile import LEAST_POINTS, profile_in, profile_room, survey
from fairhaul.radio.p452.zones import FAR_FROM_COAST_KM, INLAND, measure_zones

_CLUTTER_FREE_KM = 0.05
"""Clutter this close to an antenna is left out."""


def predict_db(
    distance_km: ArrayLike,
    ground_m: ArrayLike,
    masts_m: tuple[float, float],
    middle_lat_deg: float,
    frequency_mhz: ArrayLike,
    weather: Weather,
    *,
    clutter_m: ArrayLike = 0.0,
    zone: ArrayLike = INLAND,
    coasts_km: tuple[float, float] = (FAR_FROM_COAST_KM, FAR_FROM_COAST_KM),
    gains_dbi: float = 0.0,
    vertical: bool = False,
    **air: float,
) -> Floats:
    """The basic transmission loss at each frequency. Profiles and pairs run from the sender to the receiver.

    `masts_m` are heights above the ground, and `gains_dbi` is the sum of both antennas' gains along the path.
    """
    x = np.asarray(distance_km, dtype=float)
    if len(x) < LEAST_POINTS or x[0] != 0 or not np.all(np.diff(x) > 0):
        raise ValueError(f"a profile needs at least {LEAST_POINTS} points, at distances that rise from 0")
    if not min(masts_m) > 0:
        raise ValueError("both antennas must stand above the ground")
    room = profile_room(len(x))
    room[0], room[1] = x, ground_m
    room[2] = room[1] + np.where((x < _CLUTTER_FREE_KM) | (x > x[-1] - _CLUTTER_FREE_KM), 0.0, clutter_m)
    if not np.isfinite(room).all():
        raise ValueError("every point of a profile needs a height")
    carriers = carrier_table(np.ravel(frequency_mhz), **air)
    ends = np.array([room[1, [0, -1]] + masts_m, coasts_km], dtype=float)
    zones, loss_db = ints(np.full(len(x), zone)), np.empty(len(carriers))
    _predict(room, zones, ends, float(middle_lat_deg), checked(weather), carriers, float(gains_dbi), vertical, loss_db)
    return loss_db.reshape(np.shape(frequency_mhz))


@vector_kernel
def _predict(
    room: Floats,
    zone: Ints,
    ends: Floats,
    middle_lat_deg: float,
    weather: Weather,
    carriers: Floats,
    gains_dbi: float,
    vertical: bool,
    loss_db: Floats,
) -> None:
    altitudes_m, coasts_km = ends[0], ends[1]
    profile = profile_in(room, len(zone), True)
    ground = survey(profile, measure_zones(profile.distance_km, zone, coasts_km[0], coasts_km[1]), middle_lat_deg)
    path = analyse(profile, ground, altitudes_m[0], altitudes_m[1], weather)
    for i in range(len(carriers)):
        loss_db[i] = basic_loss_db(path, carrier_from(carriers[i], vertical), gains_dbi, False)
