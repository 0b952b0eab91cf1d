"""The interference at receivers from every transmitter of a plan, by the full physics.

Nearly all pairs see each other through side or back lobes, where the formulas need no branches. Those run on the vector
units. The few others are marked, and go one by one through `received_w`.
"""

import math
from typing import NamedTuple

import numpy as np

from fairhaul.engine.model.channels import Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.menus import UNKNOWN
from fairhaul.engine.model.physics import (
    AIM_X,
    AIM_Y,
    AIM_Z,
    ALTITUDE,
    LEAST_CURVED_M,
    NEPERS_PER_DB,
    NOWHERE,
    SCALE,
    Physics,
    X,
    Y,
    Z,
    received_w,
)
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.threads import chunks, each
from fairhaul.radio.arrays import Floats, Ints, ints, offsets
from fairhaul.radio.compiled import inline, vector_kernel
from fairhaul.radio.gains import FLOOR, FLOOR_COS, SIDE, SIDE_COS, side_lobe
from fairhaul.radio.horizon import smooth_earth_db
from fairhaul.radio.series import decay

_FLOOR_COS, _FLOOR, _SIDE_COS, _SIDE, _PEAK, _PLACE, _POLARIZATION = range(ALTITUDE + 1, ALTITUDE + 8)
_TILE = 512
"""Senders that stay in the cache while the receivers pass by."""


class _Senders(NamedTuple):
    """Sorted by channel."""

    first: Ints
    tuning: Ints
    table: Floats
    """A row for each column of `Physics.tx`, and the rows named above."""


class _Scratch(NamedTuple):
    """For each sender of a tile."""

    distance_m: Floats
    tx_gain: Floats
    rx_gain: Floats
    scale: Floats
    """0 marks a pair that the vector loops cannot do."""


def interference_w(problem: Problem, tunings: Ints, paths: Ints | None = None) -> Floats:
    """For the given paths, or for all, when each path has the given tuning."""
    senders, receivers = _senders(problem, tunings), ints(tunings if paths is None else tunings[paths])
    channels, total_w = problem.channels, np.zeros(len(receivers))

    def add_up(part: slice) -> None:
        scratch = _Scratch(*np.empty((4, _TILE)))
        _add_up(problem.physics, channels, problem.decisions, senders, receivers[part], scratch, total_w[part])

    heard = len(channels.neighbour) / len(channels.centre_mhz) ** 2
    each(add_up, chunks(len(receivers), int(len(senders.tuning) * heard) + 1))
    return total_w


def _senders(problem: Problem, tunings: Ints) -> _Senders:
    physics, decisions = problem.physics, problem.decisions
    sending = tunings[physics.tx_place != NOWHERE]
    sending = ints(sending[np.argsort(decisions.tuning_channel[sending], kind="stable")])
    path, pattern = decisions.tuning_path[sending], physics.tx_pattern[sending]
    shortcuts = physics.gains.shortcuts[pattern]
    columns = (physics.peak_gain[pattern], physics.tx_place[path], decisions.tuning_polarization[sending])
    table = np.ascontiguousarray(np.column_stack([physics.tx[path], shortcuts, *columns]).T)
    counts = np.bincount(decisions.tuning_channel[sending], minlength=len(problem.channels.centre_mhz))
    return _Senders(offsets(counts), sending, table)


@inline
def _look(physics: Physics, table: Floats, start: int, count: int, rx: int, pattern: int, scratch: _Scratch) -> None:
    """Distances, gains and free-space loss."""
    x, y, z, own_place = physics.rx[rx, X], physics.rx[rx, Y], physics.rx[rx, Z], float(physics.tx_place[rx])
    aim_x, aim_y, aim_z = physics.rx[rx, AIM_X], physics.rx[rx, AIM_Y], physics.rx[rx, AIM_Z]
    shortcut = physics.gains.shortcuts[pattern]
    floor_cos, floor, side_cos, side = shortcut[FLOOR_COS], shortcut[FLOOR], shortcut[SIDE_COS], shortcut[SIDE]
    for index in range(count):
        s = np.uint64(start + index)
        dx, dy, dz = x - table[X, s], y - table[Y, s], z - table[Z, s]
        distance_m = math.sqrt(max(dx * dx + dy * dy + dz * dz, 1.0))
        inverse = 1 / distance_m
        tx_cos = (dx * table[AIM_X, s] + dy * table[AIM_Y, s] + dz * table[AIM_Z, s]) * inverse
        rx_cos = -(dx * aim_x + dy * aim_y + dz * aim_z) * inverse
        tx_side, tx_floor = table[_SIDE, s] * side_lobe(min(tx_cos, 1 - 1e-12)), table[_FLOOR, s]
        rx_side, scale = side * side_lobe(min(rx_cos, 1 - 1e-12)), table[SCALE, s] * inverse * inverse
        plain = (tx_cos <= table[_SIDE_COS, s]) & (rx_cos <= side_cos)
        plain &= (distance_m > LEAST_CURVED_M) & (table[_PLACE, s] != own_place)
        scratch.tx_gain[index] = tx_floor if tx_cos <= table[_FLOOR_COS, s] else tx_side
        scratch.rx_gain[index] = floor if rx_cos <= floor_cos else rx_side
        scratch.distance_m[index], scratch.scale[index] = distance_m, scale if plain else 0.0


@inline
def _absorb(
    physics: Physics, heights_m: Floats, rx: int, gas_per_m: float, wavelength_m: float, scratch: _Scratch
) -> None:
    """Gas and Earth curvature. What they swallow whole stays above 0, the mark."""
    rx_m, radius_m = physics.rx[rx, ALTITUDE], physics.earth_radius_m
    if radius_m > 0:
        for index in range(len(heights_m)):
            distance_m = scratch.distance_m[index]
            curvature_db = smooth_earth_db(distance_m, heights_m[index], rx_m, wavelength_m, radius_m)
            scratch.scale[index] *= decay(min(gas_per_m * distance_m + NEPERS_PER_DB * curvature_db, 200.0))
    elif gas_per_m > 0:
        for index in range(len(heights_m)):
            scratch.scale[index] *= decay(min(gas_per_m * scratch.distance_m[index], 200.0))


@inline
def _sum_plain(
    physics: Physics, table: Floats, start: int, count: int, pattern: int, own: int, scratch: _Scratch
) -> float:
    """The sum over the unmarked senders, for a receiver with the polarisation `own`."""
    total, boresight, far = 0.0, physics.boresight_cross, physics.far_cross
    if own == UNKNOWN or not physics.polarized:
        for index in range(count):
            total += scratch.scale[index] * scratch.tx_gain[index] * scratch.rx_gain[index]
        return total
    rx_limit = physics.peak_gain[pattern] * boresight
    for index in range(count):
        s = np.uint64(start + index)
        tx_gain, rx_gain, sent = scratch.tx_gain[index], scratch.rx_gain[index], table[_POLARIZATION, s]
        tx_cross, rx_cross = min(table[_PEAK, s] * boresight, tx_gain * far), min(rx_limit, rx_gain * far)
        known = tx_gain * rx_gain + tx_cross * rx_cross if sent == own else tx_gain * rx_cross + tx_cross * rx_gain
        total += scratch.scale[index] * (tx_gain * rx_gain if sent == UNKNOWN else known)
    return total


@vector_kernel
def _add_up(
    physics: Physics,
    channels: Channels,
    decisions: Decisions,
    senders: _Senders,
    receivers: Ints,
    scratch: _Scratch,
    total_w: Floats,
) -> None:
    for channel in range(len(senders.first) - 1):
        for start in range(senders.first[channel], senders.first[channel + 1], _TILE):
            count = min(_TILE, senders.first[channel + 1] - start)
            for row in range(len(receivers)):
                receiver = receivers[row]
                rx, transfer = (
                    decisions.tuning_path[receiver],
                    channels.transfer[channel, decisions.tuning_channel[receiver]],
                )
                place, pattern = physics.rx_place[rx], physics.rx_pattern[receiver]
                if transfer == 0 or place == NOWHERE:
                    continue
                if physics.radio[rx] < 0 or physics.first_loss[place] < physics.first_loss[place + 1]:
                    scratch.scale[:] = 0.0  # external stations and listed losses have rules of their own
                else:
                    _look(physics, senders.table, start, count, rx, pattern, scratch)
                    heights_m = senders.table[ALTITUDE, start : start + count]
                    _absorb(physics, heights_m, rx, physics.gas_per_m[channel], channels.wavelength_m[channel], scratch)
                    own = decisions.tuning_polarization[receiver]
                    plain = _sum_plain(physics, senders.table, start, count, pattern, own, scratch)
                    total_w[row] += plain * transfer * physics.rx[rx, SCALE]
                for index in range(count):
                    if scratch.scale[index] == 0:
                        total_w[row] += received_w(
                            physics, channels, decisions, senders.tuning[start + index], receiver
                        )
