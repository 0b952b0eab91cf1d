"""The antennas in space, as the arrays that kernels read."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fairhaul.compiled import inline
from fairhaul.engine.scene.mounts import NOWHERE, Mount
from fairhaul.radio.arrays import Bools, Floats, Ints, from_db, ints
from fairhaul.radio.geometry import ecef_m, pointing, satellite_ecef_m

X, Y, Z, AIM_X, AIM_Y, AIM_Z, FEEDER, ALTITUDE = range(8)
"""Columns of an antenna's row. FEEDER is the share of the power that its feeder and any shield pass."""
POSITION, AIM = slice(X, Z + 1), slice(AIM_X, AIM_Z + 1)
COINCIDENT_M = 1e-3
"""Antennas closer than this stand side by side: each sees the other at 90°."""
LEAST_DISTANCE_M = 1.0
"""Free-space loss is taken over at least this."""


class Antennas(NamedTuple):
    """Arrays are by antenna."""

    rows: Floats
    place: Ints
    """The number of its site or external station."""
    facing: Ints
    """The place at the other end of its hop, or NOWHERE."""
    external: Bools


def place_antennas(mounts: Sequence[Mount], places: Mapping[str, int], satellite_lon_deg: float) -> Antennas:
    columns = [(m.lat, m.lon, m.altitude_m, m.feeder_loss_db + m.shielding_db) for m in mounts]
    lat, lon, altitude_m, feeder_db = np.array(columns).T
    place, partner = ints([places[mount.place] for mount in mounts]), ints([mount.partner for mount in mounts])
    rows = np.zeros((len(mounts), ALTITUDE + 1))
    rows[:, POSITION], rows[:, FEEDER], rows[:, ALTITUDE] = (
        ecef_m(lat, lon, altitude_m),
        from_db(-feeder_db),
        altitude_m,
    )
    on_hop = partner != NOWHERE
    span_m = np.where(on_hop[:, None], rows[partner, POSITION], satellite_ecef_m(satellite_lon_deg)) - rows[:, POSITION]
    rows[:, AIM] = span_m / np.maximum(np.linalg.norm(span_m, axis=1, keepdims=True), COINCIDENT_M)
    for number, mount in enumerate(mounts):
        if mount.pointing_deg is not None:
            rows[number, AIM] = pointing(mount.lat, mount.lon, *mount.pointing_deg)
    external = np.array([mount.pointing_deg is not None for mount in mounts])
    return Antennas(rows, place, ints(np.where(on_hop, place[partner], NOWHERE)), external)


@inline
def sight(antennas: Antennas, tx: int, rx: int) -> tuple[float, float, float]:
    """The distance between two antennas, and the cosine of the angle off its axis at which each sees the other."""
    rows = antennas.rows
    x, y, z = rows[rx, X] - rows[tx, X], rows[rx, Y] - rows[tx, Y], rows[rx, Z] - rows[tx, Z]
    distance_m = math.sqrt(x * x + y * y + z * z)
    inverse = 1.0 / distance_m if distance_m > COINCIDENT_M else 0.0
    tx_cos = (x * rows[tx, AIM_X] + y * rows[tx, AIM_Y] + z * rows[tx, AIM_Z]) * inverse
    rx_cos = -(x * rows[rx, AIM_X] + y * rows[rx, AIM_Y] + z * rows[rx, AIM_Z]) * inverse
    return max(distance_m, LEAST_DISTANCE_M), tx_cos, rx_cos
