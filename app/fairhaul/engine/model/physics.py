"""The power that one transmitter puts into one receiver: the single source of every coupling figure."""

import math
from typing import NamedTuple

from fairhaul.engine.model.channels import Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.menus import UNKNOWN
from fairhaul.radio.arrays import Floats, Ints
from fairhaul.radio.compiled import inline, kernel
from fairhaul.radio.gains import GainTable, gain
from fairhaul.radio.horizon import smooth_earth_db

X, Y, Z, AIM_X, AIM_Y, AIM_Z, SCALE, ALTITUDE = range(8)
"""Columns of an antenna's row. SCALE is the power into a sending antenna, or the gain of a receiver's feeder."""
NOWHERE = -1
NEPERS_PER_DB = math.log(10) / 10
LEAST_CURVED_M = 100.0
COINCIDENT_M = 1e-3
"""Antennas closer than this stand side by side: each sees the other at 90°."""


class Physics(NamedTuple):
    tx: Floats
    rx: Floats
    tx_place: Ints
    rx_place: Ints
    """For each path, the number of a site or external station, or NOWHERE."""
    radio: Ints
    """Shared by the two polarisations of one direction of a hop."""
    tx_pattern: Ints
    rx_pattern: Ints
    """For each tuning, since a diameter makes a pattern depend on frequency."""
    gains: GainTable
    peak_gain: Floats
    cross_pattern: Ints
    """For each pattern, its measured cross-polar pattern, or -1."""
    gas_per_m: Floats
    """For each channel, in nepers."""
    first_loss: Ints
    loss_place: Ints
    loss_gain: Floats
    """For each place, the sorted places towards which a path loss is given, and that loss as a gain."""
    earth_radius_m: float
    """0 for a flat Earth."""
    polarized: bool
    boresight_cross: float
    far_cross: float
    xpic_gain: float


@inline
def _listed_gain(physics: Physics, place: int, other: int) -> float:
    """The gain of the path loss given between two places, or -1 where there is none."""
    low, high = physics.first_loss[place], physics.first_loss[place + 1]
    while low < high:
        middle = (low + high) // 2
        if physics.loss_place[middle] == other:
            return float(physics.loss_gain[middle])
        if physics.loss_place[middle] < other:
            low = middle + 1
        else:
            high = middle
    return -1.0


@inline
def _excess_gain(physics: Physics, channels: Channels, tx: int, rx: int, channel: int, distance_m: float) -> float:
    """Everything on the way but free space. A hop's own path is in line of sight, for its neighbours too."""
    nepers = physics.gas_per_m[channel] * distance_m
    listed = -1.0
    if len(physics.loss_place) > 0:
        listed = _listed_gain(physics, physics.rx_place[rx], physics.tx_place[tx])
    if (
        listed < 0
        and physics.earth_radius_m > 0
        and distance_m > LEAST_CURVED_M
        and physics.tx_place[tx] != physics.tx_place[rx]
    ):
        tx_m, rx_m, wavelength_m = physics.tx[tx, ALTITUDE], physics.rx[rx, ALTITUDE], channels.wavelength_m[channel]
        nepers += smooth_earth_db(distance_m, tx_m, rx_m, wavelength_m, physics.earth_radius_m) * NEPERS_PER_DB
    return abs(listed) * (math.exp(-nepers) if nepers > 0 else 1.0)


@inline
def _cross_gain(physics: Physics, pattern: int, cosine: float, co_polar: float) -> float:
    """Without a measured curve, the cross-polar gain is flat until the co-polar one falls to meet it."""
    if physics.cross_pattern[pattern] >= 0:
        return gain(physics.gains, physics.cross_pattern[pattern], cosine)
    return float(min(physics.peak_gain[pattern] * physics.boresight_cross, co_polar * physics.far_cross))


@inline
def _sight(physics: Physics, tx: int, rx: int) -> tuple[float, float, float]:
    """Distance from one path's transmitter to another's receiver, and the cosines of both off-axis angles."""
    x = physics.rx[rx, X] - physics.tx[tx, X]
    y = physics.rx[rx, Y] - physics.tx[tx, Y]
    z = physics.rx[rx, Z] - physics.tx[tx, Z]
    distance_m = math.sqrt(x * x + y * y + z * z)
    inverse = 1.0 / distance_m if distance_m > COINCIDENT_M else 0.0
    tx_cos = (x * physics.tx[tx, AIM_X] + y * physics.tx[tx, AIM_Y] + z * physics.tx[tx, AIM_Z]) * inverse
    rx_cos = -(x * physics.rx[rx, AIM_X] + y * physics.rx[rx, AIM_Y] + z * physics.rx[rx, AIM_Z]) * inverse
    return max(distance_m, 1.0), tx_cos, rx_cos


@inline
def coupling(
    physics: Physics, channels: Channels, decisions: Decisions, tx_tuning: int, rx_tuning: int
) -> tuple[float, float]:
    """Received watts, but for `Channels.transfer`, on the same and on the opposite polarisation (F.699-8 Annex 2)."""
    tx, rx = decisions.tuning_path[tx_tuning], decisions.tuning_path[rx_tuning]
    tx_pattern, rx_pattern = physics.tx_pattern[tx_tuning], physics.rx_pattern[rx_tuning]
    distance_m, tx_cos, rx_cos = _sight(physics, tx, rx)
    tx_gain, rx_gain = gain(physics.gains, tx_pattern, tx_cos), gain(physics.gains, rx_pattern, rx_cos)
    scale = physics.tx[tx, SCALE] * physics.rx[rx, SCALE] / (distance_m * distance_m)
    scale *= _excess_gain(physics, channels, tx, rx, decisions.tuning_channel[tx_tuning], distance_m)
    if physics.radio[tx] == physics.radio[rx]:
        scale *= physics.xpic_gain
    unknown = max(decisions.tuning_polarization[tx_tuning], decisions.tuning_polarization[rx_tuning]) == UNKNOWN
    if unknown or not physics.polarized:
        return scale * tx_gain * rx_gain, scale * tx_gain * rx_gain
    tx_cross = _cross_gain(physics, tx_pattern, tx_cos, tx_gain)
    rx_cross = _cross_gain(physics, rx_pattern, rx_cos, rx_gain)
    return scale * (tx_gain * rx_gain + tx_cross * rx_cross), scale * (tx_gain * rx_cross + tx_cross * rx_gain)


@inline
def hears(physics: Physics, tx: int, rx: int) -> bool:
    """Whether one path can interfere with another. External stations do not count against each other."""
    if tx == rx or physics.tx_place[tx] == NOWHERE or physics.rx_place[rx] == NOWHERE:
        return False
    return bool(physics.rx_place[tx] != NOWHERE or physics.radio[rx] >= 0)


@inline
def received_w(physics: Physics, channels: Channels, decisions: Decisions, tx_tuning: int, rx_tuning: int) -> float:
    transfer = channels.transfer[decisions.tuning_channel[tx_tuning], decisions.tuning_channel[rx_tuning]]
    if transfer == 0 or not hears(physics, decisions.tuning_path[tx_tuning], decisions.tuning_path[rx_tuning]):
        return 0.0
    same, opposite = coupling(physics, channels, decisions, tx_tuning, rx_tuning)
    crossed = decisions.tuning_polarization[tx_tuning] != decisions.tuning_polarization[rx_tuning]
    return float(transfer * (opposite if crossed else same))


@kernel
def fill_received_w(
    physics: Physics, channels: Channels, decisions: Decisions, tx_tunings: Ints, rx_tunings: Ints, power_w: Floats
) -> None:
    """The interference from each tuning into the one beside it."""
    for index in range(len(power_w)):
        power_w[index] = received_w(physics, channels, decisions, tx_tunings[index], rx_tunings[index])
