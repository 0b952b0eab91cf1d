"""The interference at receivers from every transmitter of a plan: the vectorised twin of `physics.received_w`.

Nearly all pairs are far apart and see each other through side or back lobes, where the formulas need no branches. Those
run on the vector units. The few others are marked, and go one by one through `received_w`. A large network
leaves all this to `far_field`.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from fairhaul.compiled import inline, vector_kernel
from fairhaul.engine.model.channels import Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.far_field import add_up_with_bounds, bounds_far_pairs, plant
from fairhaul.engine.model.options import UNKNOWN
from fairhaul.engine.model.physics import Physics, received_w
from fairhaul.engine.scene.antennas import AIM_X, AIM_Y, AIM_Z, ALTITUDE, FEEDER, LEAST_DISTANCE_M, X, Y, Z
from fairhaul.engine.scene.mounts import NOWHERE
from fairhaul.engine.scene.patterns import gains, polarized_gain, usual_cross_gain
from fairhaul.engine.scene.propagation.losses import LEAST_CURVED_M, first_pair_from
from fairhaul.engine.scene.propagation.traced import NO_SPAN, across_span, first_traced_from, span_at, traced_db
from fairhaul.engine.threads import chunks, each
from fairhaul.radio.arrays import NEPERS_PER_DB, Floats, Ints, ints, offsets
from fairhaul.radio.gains import FLOOR, FLOOR_COS, SIDE, SIDE_COS, side_lobe
from fairhaul.radio.horizon import smooth_earth_db
from fairhaul.radio.series import decay

_SENT = FEEDER
"""In a sender's column, the feeder's row holds the watts that reach the antenna."""
_FLOOR_COS, _FLOOR, _SIDE_COS, _SIDE, _PEAK, _PLACE, _POLARIZATION = range(ALTITUDE + 1, ALTITUDE + 8)
_TILE = 512
"""Senders that stay in the cache while the receivers pass by."""
_PAIRS_PER_WALK = 5000
"""So many pairs are summed in the time that one receiver takes with far pairs bounded."""
_MARKED = 0.0
"""The scale of a pair that the vector loops cannot do."""
_MOST_NEPERS = 200.0
"""Keeps the scale of a pair that is swallowed whole above the mark."""
_HIGHEST_COS = 1 - 1e-12
"""The side lobes' formula has a pole on boresight."""


class Heard(NamedTuple):
    """Arrays are by receiver."""

    total_w: Floats
    worst_w: Floats
    worst: Ints
    """The tuning that brings `worst_w`, or -1."""


class _Senders(NamedTuple):
    """Sorted by channel, and then by antenna."""

    first: Ints
    tuning: Ints
    antenna: Ints
    table: Floats
    """A row for each column of `Antennas.rows`, and the rows named above."""


class _Tile(NamedTuple):
    """For each sender of a tile, as one receiver hears it."""

    distance_m: Floats
    tx_cos: Floats
    rx_cos: Floats
    tx_gain: Floats
    tx_cross: Floats
    rx_gain: Floats
    rx_cross: Floats
    loss_db: Floats
    scale: Floats
    """All but the gains and the receiver's filter and feeder, or _MARKED."""
    power_w: Floats


def heard_by(physics: Physics, channels: Channels, decisions: Decisions, sending: Ints, receiving: Ints) -> Heard:
    receiving, count = ints(receiving), len(receiving)
    sending = sending[physics.tx_antenna[decisions.tuning_path[sending]] != NOWHERE]
    heard = Heard(np.zeros(count), np.zeros(count), np.full(count, -1, dtype=np.int32))
    if bounds_far_pairs(physics):
        add_up = partial(add_up_with_bounds, physics, channels, decisions, plant(physics, channels, decisions, sending))
        pairs_each = _PAIRS_PER_WALK
    else:
        add_up = partial(_add_up_exactly, physics, channels, decisions, _senders(physics, channels, decisions, sending))
        pairs_each = int(len(sending) * len(channels.neighbour) / len(channels.centre_mhz) ** 2) + 1

    def fill(part: slice) -> None:
        add_up(receiving[part], Heard(heard.total_w[part], heard.worst_w[part], heard.worst[part]))

    each(fill, chunks(count, pairs_each))
    return heard


def _add_up_exactly(
    physics: Physics, channels: Channels, decisions: Decisions, senders: _Senders, receivers: Ints, heard: Heard
) -> None:
    _add_up(physics, channels, decisions, senders, receivers, _Tile(*np.empty((len(_Tile._fields), _TILE))), heard)


def _senders(physics: Physics, channels: Channels, decisions: Decisions, sending: Ints) -> _Senders:
    sending = ints(sending[np.argsort(decisions.tuning_channel[sending], kind="stable")])
    antenna, pattern = physics.tx_antenna[decisions.tuning_path[sending]], physics.tx_pattern[sending]
    patterns, place = physics.patterns, physics.antennas.place[antenna]
    columns = (
        patterns.table.shortcuts[pattern],
        patterns.peak_gain[pattern],
        place,
        decisions.tuning_polarization[sending],
    )
    table = np.ascontiguousarray(np.column_stack([physics.antennas.rows[antenna], *columns]).T)
    table[_SENT] *= physics.power_w[sending]
    counts = np.bincount(decisions.tuning_channel[sending], minlength=len(channels.centre_mhz))
    return _Senders(offsets(counts), sending, antenna, table)


@inline
def _look(physics: Physics, table: Floats, start: int, count: int, rx: int, tile: _Tile) -> None:
    """Distances, angles and free-space loss. Marks the senders at either site of the receiver's hop, and close by."""
    rows = physics.antennas.rows
    x, y, z, aim_x, aim_y, aim_z = (
        rows[rx, X],
        rows[rx, Y],
        rows[rx, Z],
        rows[rx, AIM_X],
        rows[rx, AIM_Y],
        rows[rx, AIM_Z],
    )
    here, facing = float(physics.antennas.place[rx]), float(physics.antennas.facing[rx])
    for index in range(count):
        s = np.uint64(start + index)
        dx, dy, dz = x - table[X, s], y - table[Y, s], z - table[Z, s]
        distance_m = math.sqrt(max(dx * dx + dy * dy + dz * dz, LEAST_DISTANCE_M**2))
        inverse = 1 / distance_m
        tile.tx_cos[index] = (dx * table[AIM_X, s] + dy * table[AIM_Y, s] + dz * table[AIM_Z, s]) * inverse
        tile.rx_cos[index] = -(dx * aim_x + dy * aim_y + dz * aim_z) * inverse
        plain = (distance_m > LEAST_CURVED_M) & (table[_PLACE, s] != facing) & (table[_PLACE, s] != here)
        scale = table[_SENT, s] * inverse * inverse
        tile.distance_m[index], tile.scale[index] = distance_m, scale if plain else _MARKED


@inline
def _formula_gains(physics: Physics, table: Floats, start: int, count: int, pattern: int, tile: _Tile) -> None:
    """The gains of side and back lobes. Marks the pairs in which an antenna looks nearer to its axis."""
    shortcut = physics.patterns.table.shortcuts[pattern]
    floor_cos, floor, side_cos, side = shortcut[FLOOR_COS], shortcut[FLOOR], shortcut[SIDE_COS], shortcut[SIDE]
    for index in range(count):
        s, tx_cos, rx_cos, scale = np.uint64(start + index), tile.tx_cos[index], tile.rx_cos[index], tile.scale[index]
        tx_side, tx_floor = table[_SIDE, s] * side_lobe(min(tx_cos, _HIGHEST_COS)), table[_FLOOR, s]
        rx_side = side * side_lobe(min(rx_cos, _HIGHEST_COS))
        tile.tx_gain[index] = tx_floor if tx_cos <= table[_FLOOR_COS, s] else tx_side
        tile.rx_gain[index] = floor if rx_cos <= floor_cos else rx_side
        tile.scale[index] = scale if (tx_cos <= table[_SIDE_COS, s]) & (rx_cos <= side_cos) else _MARKED
    if physics.polarized:
        rx_peak = physics.patterns.peak_gain[pattern]
        for index in range(count):
            tx_peak = table[_PEAK, np.uint64(start + index)]
            tile.tx_cross[index] = usual_cross_gain(physics.patterns, tx_peak, tile.tx_gain[index])
            tile.rx_cross[index] = usual_cross_gain(physics.patterns, rx_peak, tile.rx_gain[index])


@inline
def _looked_up_gains(physics: Physics, tunings: Ints, pattern: int, tile: _Tile) -> None:
    for index in range(len(tunings)):
        tx_pattern = physics.tx_pattern[tunings[index]]
        tile.tx_gain[index], tile.tx_cross[index] = gains(physics.patterns, tx_pattern, tile.tx_cos[index])
        tile.rx_gain[index], tile.rx_cross[index] = gains(physics.patterns, pattern, tile.rx_cos[index])


@inline
def _absorb(physics: Physics, channels: Channels, channel: int, heights_m: Floats, rx: int, tile: _Tile) -> None:
    """Gas and the Earth's curvature."""
    rx_m, radius_m = physics.antennas.rows[rx, ALTITUDE], physics.losses.earth_radius_m
    gas_db_per_m, wavelength_m = channels.gas_db_per_m[channel], channels.wavelength_m[channel]
    if radius_m > 0:
        for index in range(len(heights_m)):
            distance_m = tile.distance_m[index]
            loss_db = gas_db_per_m * distance_m + smooth_earth_db(
                distance_m, heights_m[index], rx_m, wavelength_m, radius_m
            )
            tile.scale[index] *= decay(min(NEPERS_PER_DB * loss_db, _MOST_NEPERS))
    elif gas_db_per_m > 0:
        for index in range(len(heights_m)):
            tile.scale[index] *= decay(min(NEPERS_PER_DB * gas_db_per_m * tile.distance_m[index], _MOST_NEPERS))


@inline
def _absorb_over_terrain(
    physics: Physics,
    channels: Channels,
    channel: int,
    span: int,
    heights_m: Floats,
    antennas: Ints,
    rx: int,
    tile: _Tile,
) -> None:
    """As `_absorb`, with the traced loss in place of the curvature for the senders that have one."""
    traced, rx_m, radius_m = physics.losses.traced, physics.antennas.rows[rx, ALTITUDE], physics.losses.earth_radius_m
    gas_db_per_m, wavelength_m = channels.gas_db_per_m[channel], channels.wavelength_m[channel]
    for index in range(len(heights_m)):
        tile.loss_db[index] = smooth_earth_db(tile.distance_m[index], heights_m[index], rx_m, wavelength_m, radius_m)
    across, stop = across_span(traced, span, channels.centre_mhz[channel]), traced.first[span, rx + 1]
    pair = first_traced_from(traced, span, rx, antennas[0])
    for index in range(len(antennas)):
        while pair < stop and traced.sender[pair] < antennas[index]:
            pair += 1
        if pair < stop and traced.sender[pair] == antennas[index]:
            tile.loss_db[index] = traced_db(traced, pair, across)
    for index in range(len(heights_m)):
        loss_db = gas_db_per_m * tile.distance_m[index] + tile.loss_db[index]
        tile.scale[index] *= decay(min(NEPERS_PER_DB * loss_db, _MOST_NEPERS))


@inline
def _mark_listed(physics: Physics, antennas: Ints, rx: int, tile: _Tile) -> None:
    """Marks the senders that have a listed loss towards the receiver. Both lists are sorted by antenna."""
    losses, index = physics.losses, 0
    for pair in range(first_pair_from(losses, rx, antennas[0]), first_pair_from(losses, rx, antennas[-1] + 1)):
        while antennas[index] < losses.sender[pair]:
            index += 1
        for twin in range(index, min(index + 2, len(antennas))):  # a dual hop sends twice from one antenna
            if antennas[twin] == losses.sender[pair]:
                tile.scale[twin] = _MARKED


@inline
def _multiply(physics: Physics, polarizations: Floats, own: int, passed_m2: float, tile: _Tile) -> None:
    """The power of each unmarked sender, for a receiver with the polarisation `own`."""
    if own == UNKNOWN or not physics.polarized:
        for index in range(len(polarizations)):
            tile.power_w[index] = passed_m2 * tile.scale[index] * tile.tx_gain[index] * tile.rx_gain[index]
        return
    for index in range(len(polarizations)):
        tx_gain, rx_gain, sent = tile.tx_gain[index], tile.rx_gain[index], polarizations[index]
        known = polarized_gain(tx_gain, tile.tx_cross[index], rx_gain, tile.rx_cross[index], sent != own)
        tile.power_w[index] = passed_m2 * tile.scale[index] * (tx_gain * rx_gain if sent == UNKNOWN else known)


@inline
def _fill_tile(
    physics: Physics,
    channels: Channels,
    decisions: Decisions,
    senders: _Senders,
    start: int,
    stop: int,
    receiver: int,
    tile: _Tile,
) -> None:
    """The power of the senders that the vector loops can do. All are on one channel."""
    rx, pattern, table = (
        physics.rx_antenna[decisions.tuning_path[receiver]],
        physics.rx_pattern[receiver],
        senders.table,
    )
    if physics.antennas.external[rx]:  # it does not hear other stations
        tile.scale[:], tile.power_w[:] = _MARKED, 0.0
        return
    _look(physics, table, start, stop - start, rx, tile)
    if physics.patterns.tabulated:
        _looked_up_gains(physics, senders.tuning[start:stop], pattern, tile)
    else:
        _formula_gains(physics, table, start, stop - start, pattern, tile)
    channel = decisions.tuning_channel[senders.tuning[start]]
    heights_m, antennas = table[ALTITUDE, start:stop], senders.antenna[start:stop]
    span = span_at(physics.losses.traced, channels.centre_mhz[channel])
    if span == NO_SPAN:
        _absorb(physics, channels, channel, heights_m, rx, tile)
    else:
        _absorb_over_terrain(physics, channels, channel, span, heights_m, antennas, rx, tile)
    _mark_listed(physics, antennas, rx, tile)
    passed_m2 = channels.transfer_m2[channel, decisions.tuning_channel[receiver]] * physics.antennas.rows[rx, FEEDER]
    _multiply(physics, table[_POLARIZATION, start:stop], decisions.tuning_polarization[receiver], passed_m2, tile)


@vector_kernel
def _add_up(
    physics: Physics,
    channels: Channels,
    decisions: Decisions,
    senders: _Senders,
    receivers: Ints,
    tile: _Tile,
    heard: Heard,
) -> None:
    for channel in range(len(senders.first) - 1):
        for start in range(senders.first[channel], senders.first[channel + 1], _TILE):
            count = min(_TILE, senders.first[channel + 1] - start)
            for row, receiver in enumerate(receivers):
                deaf = physics.rx_antenna[decisions.tuning_path[receiver]] == NOWHERE
                if deaf or channels.transfer_m2[channel, decisions.tuning_channel[receiver]] == 0:
                    continue
                _fill_tile(physics, channels, decisions, senders, start, start + count, receiver, tile)
                worst_w, total_w = heard.worst_w[row], 0.0
                for index in range(count):
                    if (tile.scale[index] == _MARKED) | (tile.power_w[index] > worst_w):
                        sender = senders.tuning[start + index]
                        if tile.scale[index] == _MARKED:
                            tile.power_w[index] = received_w(physics, channels, decisions, sender, receiver)
                        if tile.power_w[index] > worst_w:
                            worst_w, heard.worst[row] = tile.power_w[index], sender
                for index in range(count):
                    total_w += tile.power_w[index]
                heard.total_w[row] += total_w
                heard.worst_w[row] = worst_w
