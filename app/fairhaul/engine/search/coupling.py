"""Finds each receiver's strongest interferers, whatever channels they end up on.

Distance is no guide: two dishes that face each other couple across 100 km. So every pair is screened with a cheap
envelope on the vector units, and the strongest are then computed by the full physics.
"""

import math
from typing import NamedTuple

import numpy as np

from fairhaul.engine.model.channels import UPPER, Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.physics import ALTITUDE, NOWHERE, SCALE, Physics, coupling, hears, received_w
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.model.scene import AIM, POSITION
from fairhaul.engine.run import Run
from fairhaul.engine.threads import chunks, each
from fairhaul.radio.arrays import Floats, Ints, Singles, from_db, ints
from fairhaul.radio.compiled import inline, kernel, vector_kernel
from fairhaul.radio.gains import gains_dbi

_X, _Y, _Z, _AIM_X, _AIM_Y, _AIM_Z, _PEAK, _SKIRT, _FLOOR, _HORIZON, _LOW, _HIGH = range(12)
_NEGLIGIBLE = 1e-5
"""Of a receiver's noise."""
_TILE, _BLOCK = 512, 32
_f32 = np.float32


class _Shortlist(NamedTuple):
    """A row for each receiver of a block: the senders so far whose bound exceeds its threshold."""

    length: Ints
    threshold: Singles
    bound: Singles
    source: Ints


class Coupling(NamedTuple):
    """Row r holds `listed[r]` interferers of path r. Powers are watts but for `Channels.transfer`."""

    listed: Ints
    source: Ints
    power: Singles
    """[receiver, interferer, plane]. A plane is a half of the band, and the same or the opposite polarisation."""
    channel_plane: Ints
    """For each sending channel, its plane for the same polarisation."""
    crossed_plane: int
    """What to add for the opposite polarisation: 0 where that makes no difference."""


def find_coupling(problem: Problem, run: Run, pair_budget: int = 100_000) -> Coupling:
    """Keeps about `pair_budget` pairs, and at least 256 interferers for each receiver."""
    physics, channels, decisions = problem.physics, problem.channels, problem.decisions
    paths = len(problem.paths)
    most = min(paths, max(256, pair_budget // paths))
    anchors = _anchors(problem)
    polarizations = 1 + physics.polarized
    found = Coupling(
        listed=np.zeros(paths, dtype=np.int32),
        source=np.empty((paths, most), dtype=np.int32),
        power=np.empty((paths, most, anchors.shape[1] * polarizations), dtype=np.float32),
        channel_plane=ints((channels.half == UPPER) * (anchors.shape[1] - 1) * polarizations),
        crossed_plane=polarizations - 1,
    )
    tx, rx = _envelopes(problem, anchors[:, 0])

    def fill(part: slice) -> None:
        if not run.stopped():
            shape = (_BLOCK, 2 * most + _TILE)
            rows = np.empty(_BLOCK, np.int32), np.empty(_BLOCK, _f32), np.empty(shape, _f32), np.empty(shape, np.int32)
            _screen(tx, rx, part.start, part.stop, np.empty(_TILE, _f32), _Shortlist(*rows), found)
            _measure(physics, channels, decisions, anchors, part.start, part.stop, found)

    each(fill, chunks(paths, most + paths // 8))
    return found


def listed_w(problem: Problem, found: Coupling, tunings: Ints, paths: Ints) -> Floats:
    """What some paths receive from their listed interferers, by the full physics."""
    total_w = np.zeros(len(paths))

    def add_up(part: slice) -> None:
        _add_listed(problem.physics, problem.channels, problem.decisions, found, tunings, paths[part], total_w[part])

    each(add_up, chunks(len(paths), found.source.shape[1]))
    return total_w


def _anchors(problem: Problem) -> Ints:
    """[path, half]: the tuning that stands for all of a path's tunings in a half of its band.

    Beyond the 1/f² that `Channels.transfer` holds, coupling varies with frequency only through gas, diffraction and
    stated diameters. What that leaves out is measured and added as background.
    """
    decisions, channels, physics = problem.decisions, problem.channels, problem.physics
    first, path = decisions.first_tuning[:-1], decisions.tuning_path
    frequency_mhz, upper = (
        channels.centre_mhz[decisions.tuning_channel],
        channels.half[decisions.tuning_channel] == UPPER,
    )
    patterned = (physics.tx_pattern != physics.tx_pattern[first][path]).any()
    dispersive = patterned or physics.gas_per_m.any() or physics.earth_radius_m > 0
    columns = []
    for inside in [~upper, upper] if dispersive and upper.any() else [np.ones_like(upper)]:
        middle_mhz = np.add.reduceat(frequency_mhz * inside, first) / np.maximum(np.add.reduceat(inside * 1, first), 1)
        columns.append(np.lexsort((np.abs(frequency_mhz - middle_mhz[path]), path))[first])
    return ints(np.column_stack(columns))


def _envelopes(problem: Problem, tunings: Ints) -> tuple[Singles, Singles]:
    """Columns that bound each antenna's gain by min(PEAK, FLOOR + SKIRT / (1 - cos φ)), scaled so that the product of
    a sender's and a receiver's over distance squared is a share of the receiver's noise."""
    physics, channels, decisions = problem.physics, problem.channels, problem.decisions
    angles_deg = np.geomspace(0.05, 180, 48)
    patterns = np.arange(len(physics.peak_gain))
    gains = from_db(gains_dbi(physics.gains, ints(patterns.repeat(48)), np.tile(angles_deg, len(patterns)))).reshape(
        -1, 48
    )
    floor = gains[:, angles_deg > 90].max(axis=1)
    skirt = ((gains - floor[:, None]) * (1 - np.cos(np.radians(angles_deg)))).max(axis=1)
    shapes = np.column_stack([physics.peak_gain, skirt, floor])

    reach_mhz = channels.centre_mhz[channels.neighbour]
    lowest_mhz = np.minimum.reduceat(reach_mhz, channels.first_neighbour[:-1])
    highest_mhz = np.maximum.reduceat(reach_mhz, channels.first_neighbour[:-1])
    tx_scale = physics.tx[:, SCALE] * channels.spread[decisions.tuning_channel[tunings]] * 1e6
    rx_scale = physics.rx[:, SCALE] * (physics.rx_place != NOWHERE) / problem.signals.noise_w[tunings] / 1e6
    origin_m = physics.rx[:, POSITION].mean(axis=0)

    def columns(rows: Floats, pattern: Ints, scale: Floats, low_mhz: Floats, high_mhz: Floats) -> Singles:
        horizon_m = np.sqrt(2 * (physics.earth_radius_m or 1e14) * np.maximum(rows[:, ALTITUDE], 1.0))
        low_mhz = np.minimum.reduceat(low_mhz[decisions.tuning_channel], decisions.first_tuning[:-1])
        high_mhz = np.maximum.reduceat(high_mhz[decisions.tuning_channel], decisions.first_tuning[:-1])
        position_m = np.clip(rows[:, POSITION] - origin_m, -2e7, 2e7)
        table = [position_m, rows[:, AIM], shapes[pattern[tunings]] * scale[:, None], horizon_m, low_mhz, high_mhz]
        return np.ascontiguousarray(np.column_stack(table).T, dtype=np.float32)

    return (
        columns(physics.tx, physics.tx_pattern, tx_scale, channels.centre_mhz, channels.centre_mhz),
        columns(physics.rx, physics.rx_pattern, rx_scale, lowest_mhz, highest_mhz),
    )


@inline
def _bound_tile(tx: Singles, rx: Singles, r: int, start: int, bound: Singles) -> None:
    """The envelope of the coupling into one receiver from each sender of a tile."""
    one, tiny = _f32(1), _f32(1e-7)
    x, y, z, aim_x, aim_y, aim_z = rx[_X, r], rx[_Y, r], rx[_Z, r], rx[_AIM_X, r], rx[_AIM_Y, r], rx[_AIM_Z, r]
    peak, skirt, floor = rx[_PEAK, r], rx[_SKIRT, r], rx[_FLOOR, r]
    horizon, low, high = rx[_HORIZON, r], rx[_LOW, r], rx[_HIGH, r]
    for index in range(len(bound)):
        t = np.uint64(start + index)
        dx, dy, dz = x - tx[_X, t], y - tx[_Y, t], z - tx[_Z, t]
        squared = dx * dx + dy * dy + dz * dz + tiny
        distance = np.sqrt(squared)
        # Each is distance · (1 - cos φ), with a metre's allowance for the rounding of positions.
        tx_off = max(distance - one - (dx * tx[_AIM_X, t] + dy * tx[_AIM_Y, t] + dz * tx[_AIM_Z, t]), tiny)
        rx_off = max(distance - one + (dx * aim_x + dy * aim_y + dz * aim_z), tiny)
        tx_gain = min(tx[_PEAK, t], tx[_FLOOR, t] + tx[_SKIRT, t] * distance / tx_off)
        rx_gain = min(peak, floor + skirt * distance / rx_off)
        shadow = _f32(0.003) if distance > _f32(1.1) * (horizon + tx[_HORIZON, t]) else one
        envelope = tx_gain * rx_gain * shadow / max(squared, one)
        bound[index] = envelope if (tx[_LOW, t] <= high) & (tx[_HIGH, t] >= low) else _f32(0)


@inline
def _keep_highest(shortlist: _Shortlist, row: int, most: int) -> None:
    """Cuts a row to at most `most` senders, and not many fewer, and raises its threshold to match."""
    bound, source = shortlist.bound[row, : shortlist.length[row]], shortlist.source[row]
    low, high = shortlist.threshold[row], _f32(1e30)
    for _ in range(32):
        trial, above = _f32(min(math.sqrt(low) * math.sqrt(high), 8 * low)), np.int32(0)
        for index in range(len(bound)):
            above = np.int32(above + np.int32(bound[index] > trial))
        low, high = (trial, high) if above > most else (low, trial)
        if 0.9 * most <= above <= most:
            break
    kept = 0
    for index in range(len(bound)):
        bound[kept], source[kept] = bound[index], source[index]
        kept += bound[index] > high
    shortlist.length[row], shortlist.threshold[row] = kept, high


@vector_kernel
def _screen(
    tx: Singles, rx: Singles, start: int, stop: int, tile: Singles, shortlist: _Shortlist, found: Coupling
) -> None:
    """Lists, for each receiver, the senders with the highest envelopes. A tile of senders serves a block of receivers
    while it is in the cache."""
    most = found.source.shape[1]
    for first in range(start, stop, _BLOCK):
        rows = min(_BLOCK, stop - first)
        shortlist.length[:], shortlist.threshold[:] = 0, _NEGLIGIBLE
        for offset in range(0, tx.shape[1], _TILE):
            bound = tile[: min(_TILE, tx.shape[1] - offset)]
            for row in range(rows):
                _bound_tile(tx, rx, first + row, offset, bound)
                length, threshold = shortlist.length[row], shortlist.threshold[row]
                for index in range(len(bound)):
                    if bound[index] > threshold:
                        shortlist.bound[row, length], shortlist.source[row, length] = bound[index], offset + index
                        length += 1
                shortlist.length[row] = length
                if length > (2 * most if offset + _TILE < tx.shape[1] else most):
                    _keep_highest(shortlist, row, most)
        for row in range(rows):
            found.listed[first + row] = shortlist.length[row]
            for index in range(shortlist.length[row]):
                found.source[first + row, index] = shortlist.source[row, index]


@kernel
def _add_listed(
    physics: Physics,
    channels: Channels,
    decisions: Decisions,
    found: Coupling,
    tunings: Ints,
    paths: Ints,
    total_w: Floats,
) -> None:
    for row, rx in enumerate(paths):
        for tx in found.source[rx, : found.listed[rx]]:
            total_w[row] += received_w(physics, channels, decisions, tunings[tx], tunings[rx])


@kernel
def _measure(
    physics: Physics, channels: Channels, decisions: Decisions, anchors: Ints, start: int, stop: int, found: Coupling
) -> None:
    """Fills in the listed senders' powers, and drops those of the receiver's own variable."""
    for rx in range(start, stop):
        kept = 0
        for tx in found.source[rx, : found.listed[rx]]:
            if decisions.path_variable[tx] == decisions.path_variable[rx] or not hears(physics, tx, rx):
                continue
            found.source[rx, kept] = tx
            for half in range(anchors.shape[1]):
                same, opposite = coupling(physics, channels, decisions, anchors[tx, half], anchors[rx, half])
                plane = half * (1 + found.crossed_plane)
                found.power[rx, kept, plane + found.crossed_plane] = opposite
                found.power[rx, kept, plane] = same
            kept += 1
        found.listed[rx] = kept
