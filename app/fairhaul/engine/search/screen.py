"""Shortlists each receiver's strongest interferers, whatever channels they end up on.

Distance is no guide: two dishes that face each other couple across 100 km. So pairs are screened, on the vector
units, with a cheap ceiling on its co-polar coupling. The ceiling counts losses too, so that senders behind a hill or
the horizon do not crowd out those in sight. In a large network, a tile of senders that stand together far beyond the
horizon is passed over whole, where none of them could make the list.
"""

import math
from typing import NamedTuple

import numpy as np

from fairhaul.compiled import inline, vector_kernel
from fairhaul.engine.model.clusters import balls_around, pack
from fairhaul.engine.model.far_field import bounds_far_pairs
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.scene.antennas import AIM, ALTITUDE, FEEDER, POSITION
from fairhaul.engine.scene.mounts import NOWHERE
from fairhaul.engine.scene.patterns import Patterns
from fairhaul.engine.scene.propagation.least_loss import SHADOW, SHADOW_FALL, horizons_m, least_loss
from fairhaul.engine.scene.propagation.losses import Losses, pair_loss_db
from fairhaul.engine.scene.propagation.traced import first_traced_from, least_traced_db
from fairhaul.radio.arrays import NEPERS_PER_DB, Floats, Ints, Singles, from_db, ints, offsets, owners
from fairhaul.radio.gains import gains_dbi

_X, _Y, _Z, _AIM_X, _AIM_Y, _AIM_Z, _PEAK, _SKIRT, _FLOOR, _LOW, _HIGH, _HORIZON, _WAVELENGTH, _GAS, _PLACE = range(15)
"""Rows of `Ceilings.tx` and `rx`. A receiver's _PLACE is the one that it faces."""
NEGLIGIBLE = 1e-5
"""Of a receiver's noise."""
_TILE, _BLOCK = 512, 32
"""A tile of senders serves a block of receivers while it is in the cache."""
_ANGLES_DEG = np.geomspace(0.02, 180, 160)
"""At which patterns are sampled. Each is 6 % above the one before."""
_BALANCE = 1e6
"""Moved from a receiver's scale to a sender's, to keep both well inside single precision."""
_FLAT_HORIZON_M = 1e9
_CLUSTER, _GROUPS_PER_OCTAVE = 256, 8
"""In a large network, a tile holds so many senders, of about the same frequency."""
_HIGHEST_MAST_M = 1000.0
_FULL_ENOUGH = 0.9
"""A shortlist is cut to between this share of its room and all of it."""
_MOST_BISECTIONS, _LARGEST_RISE, _ABOVE_ALL = 32, 8.0, 1e30
"""In the search for a threshold, which seldom has to rise far."""
_f32 = np.float32


class _Tiles(NamedTuple):
    """Runs of the columns of `Ceilings.tx`."""

    first: Ints
    table: Floats
    """A column for each, with the centre and the extreme of its senders' values in the rows of `Ceilings.tx`."""
    radius_m: Floats
    path: Ints
    column: Ints
    """The path of each column, and its inverse."""
    reach_m: Floats
    """For each receiving path, the distance within which the smooth Earth is not sure to hide a sender."""


class Ceilings(NamedTuple):
    """A column for each path. A gain is at most min(PEAK, FLOOR + SKIRT / (1 - cos φ)), scaled so that the product of
    a sender's and a receiver's over distance squared is a share of the receiver's noise."""

    tx: Singles
    rx: Singles
    tiles: _Tiles
    negligible: Singles
    """For each receiving path, the ceiling that a sender must exceed to be listed."""
    losses: Losses
    absorbing: bool
    antenna: Ints
    """For each path, its sending antenna, or else its receiving one. These never fall from path to path."""
    rx_antenna: Ints
    first_path: Ints
    """For each antenna: the inverse of `antenna`."""


class _Scratch(NamedTuple):
    """For each sender of a tile."""

    distance_m: Singles
    in_free_space: Singles
    ceiling: Singles


class _Shortlist(NamedTuple):
    """A row for each receiver of a block: the senders so far whose ceiling exceeds its threshold."""

    length: Ints
    threshold: Singles
    ceiling: Singles
    source: Ints


def ceilings_of(problem: Problem, tunings: Ints, negligible: float | Floats = NEGLIGIBLE) -> Ceilings:
    """With the patterns of one tuning for each path, and the least losses and the most power of any."""
    physics, channels, decisions = problem.physics, problem.channels, problem.decisions
    antennas, shapes, radius_m = physics.antennas, _shapes(physics.patterns), physics.losses.earth_radius_m
    antenna = ints(np.where(physics.tx_antenna == NOWHERE, physics.rx_antenna, physics.tx_antenna))
    rx_antenna = ints(np.where(physics.rx_antenna == NOWHERE, antenna, physics.rx_antenna))
    origin_m = antennas.rows[:, POSITION].mean(axis=0)

    def by_path(extreme: np.ufunc, by_channel: Floats) -> Floats:
        return np.asarray(extreme.reduceat(by_channel[decisions.tuning_channel], decisions.first_tuning[:-1]))

    def columns(at: Ints, pattern: Ints, scale: Floats, low_mhz: Floats, high_mhz: Floats, place: Ints) -> Singles:
        rows = antennas.rows[at]
        horizon_m = horizons_m(rows[:, ALTITUDE], radius_m) + _FLAT_HORIZON_M * (radius_m == 0)
        table = [
            *(
                rows[:, POSITION] - origin_m,
                rows[:, AIM],
                shapes[pattern[tunings]] * (scale * rows[:, FEEDER])[:, None],
            ),
            *(by_path(np.minimum, low_mhz), by_path(np.maximum, high_mhz), horizon_m),
            *(by_path(np.maximum, channels.wavelength_m), by_path(np.minimum, channels.gas_db_per_m * NEPERS_PER_DB)),
            place[at],
        ]
        return np.ascontiguousarray(np.column_stack(table).T, dtype=np.float32)

    related_mhz = channels.centre_mhz[channels.neighbour]
    heard_mhz = [extreme.reduceat(related_mhz, channels.first_neighbour[:-1]) for extreme in (np.minimum, np.maximum)]
    sent = physics.power_w * channels.spread_m2[decisions.tuning_channel]
    tx_scale = np.maximum.reduceat(sent, decisions.first_tuning[:-1]) * _BALANCE
    rx_scale = (physics.rx_antenna != NOWHERE) / problem.receivers.noise_w[tunings] / _BALANCE
    tx = columns(antenna, physics.tx_pattern, tx_scale, channels.centre_mhz, channels.centre_mhz, antennas.place)
    tiles = _tiles_of(problem, tx.astype(float), antenna, rx_antenna)
    return Ceilings(
        tx=np.ascontiguousarray(tx[:, tiles.path]),
        tiles=tiles,
        negligible=np.full(len(antenna), negligible, dtype=_f32),
        rx=columns(rx_antenna, physics.rx_pattern, rx_scale, heard_mhz[0], heard_mhz[1], antennas.facing),
        losses=physics.losses,
        absorbing=physics.losses.gas or radius_m > 0,
        antenna=antenna,
        rx_antenna=rx_antenna,
        first_path=offsets(np.bincount(antenna, minlength=len(antennas.place))),
    )


def _tiles_of(problem: Problem, tx: Floats, antenna: Ints, rx_antenna: Ints) -> _Tiles:
    """Traced losses are read in the order of the paths, so over terrain that order stays and no tile is passed over."""
    physics, paths = problem.physics, len(antenna)
    losses, position_m = physics.losses, physics.antennas.rows[:, POSITION]
    path, starts, reach_m = ints(np.arange(paths)), ints(np.arange(0, paths, _TILE)), np.full(paths, _ABOVE_ALL)
    if bounds_far_pairs(physics) and len(losses.traced.spans_mhz) == 0:
        path, starts = pack(position_m[antenna], ints(_GROUPS_PER_OCTAVE * np.log2(1 + tx[_LOW])), _CLUSTER)
        listed_m, receiver = np.zeros(len(position_m)), owners(losses.first_pair)
        np.maximum.at(listed_m, receiver, np.linalg.norm(position_m[losses.sender] - position_m[receiver], axis=1))
        hop_m = np.linalg.norm(position_m[antenna] - position_m[rx_antenna], axis=1)
        reach_m = np.maximum(listed_m[rx_antenna], hop_m) + _HIGHEST_MAST_M
    table = np.maximum.reduceat(tx[:, path], starts, axis=1)
    table[[_LOW, _GAS]] = np.minimum.reduceat(tx[[_LOW, _GAS]][:, path], starts, axis=1)
    centre_m, radius_m = balls_around(tx[: _Z + 1, path].T, np.zeros(paths), starts)
    table[: _Z + 1] = centre_m.T
    first = ints(np.append(starts, paths))
    return _Tiles(first, np.ascontiguousarray(table), radius_m, path, ints(np.argsort(path)), reach_m)


def screen(ceilings: Ceilings, receivers: slice, listed: Ints, source: Ints) -> Singles:
    """Fills some receivers' rows of `source` with the senders of highest ceiling, and `listed` with their count.

    Returns the ceilings that go with the rows of the last block.
    """
    shape = (_BLOCK, 2 * source.shape[1] + _TILE)
    shortlist = _Shortlist(
        np.empty(_BLOCK, np.int32), np.empty(_BLOCK, _f32), np.empty(shape, _f32), np.empty(shape, np.int32)
    )
    _screen(ceilings, receivers.start, receivers.stop, _Scratch(*np.empty((3, _TILE), _f32)), shortlist, listed, source)
    return shortlist.ceiling


def _shapes(patterns: Patterns) -> Floats:
    """PEAK, SKIRT and FLOOR for each pattern. Between two samples, the gain is taken to be the higher one's."""
    count, samples = len(patterns.peak_gain), len(_ANGLES_DEG)
    sampled_dbi = gains_dbi(patterns.table, ints(np.arange(count).repeat(samples)), np.tile(_ANGLES_DEG, count))
    sampled = from_db(sampled_dbi).reshape(count, samples)
    between, upper_deg = np.maximum(sampled[:, :-1], sampled[:, 1:]), _ANGLES_DEG[1:]
    floor = sampled[:, -1]
    skirt = ((between - floor[:, None]) * (1 - np.cos(np.radians(upper_deg)))).max(axis=1)
    return np.column_stack([np.maximum(patterns.peak_gain, sampled.max(axis=1)), skirt, floor])


@inline
def _is_faint(ceilings: Ceilings, r: int, tile: int, threshold: float) -> bool:
    """Whether a receiver is sure to get no more than the threshold from any sender of a tile."""
    rx, table, radius_m = ceilings.rx, ceilings.tiles.table, ceilings.tiles.radius_m[tile]
    if table[_LOW, tile] > rx[_HIGH, r] or table[_HIGH, tile] < rx[_LOW, r]:
        return True
    dx, dy, dz = table[_X, tile] - rx[_X, r], table[_Y, tile] - rx[_Y, r], table[_Z, tile] - rx[_Z, r]
    least_m = math.sqrt(dx * dx + dy * dy + dz * dz) - radius_m
    if least_m <= ceilings.tiles.reach_m[r]:
        return False
    off_m = max(least_m - radius_m - (dx * rx[_AIM_X, r] + dy * rx[_AIM_Y, r] + dz * rx[_AIM_Z, r]), 1e-7)
    rx_gain = min(rx[_PEAK, r], rx[_FLOOR, r] + rx[_SKIRT, r] * (least_m + 2 * radius_m) / off_m)
    wavelength_m, earth_m = table[_WAVELENGTH, tile], ceilings.losses.earth_radius_m
    loss = least_loss(least_m, table[_HORIZON, tile], float(rx[_HORIZON, r]), wavelength_m, table[_GAS, tile], earth_m)
    return bool(table[_PEAK, tile] * rx_gain <= threshold * least_m * least_m * loss)


@inline
def _in_free_space(tx: Singles, rx: Singles, r: int, start: int, distance_m: Singles, ceiling: Singles) -> None:
    """The ceiling into one receiver from each sender of a tile. It is 0 where their channels never meet."""
    one, tiny = _f32(1), _f32(1e-7)
    x, y, z, aim_x, aim_y, aim_z = rx[_X, r], rx[_Y, r], rx[_Z, r], rx[_AIM_X, r], rx[_AIM_Y, r], rx[_AIM_Z, r]
    peak, skirt, floor, low, high = rx[_PEAK, r], rx[_SKIRT, r], rx[_FLOOR, r], rx[_LOW, r], rx[_HIGH, r]
    for index in range(len(ceiling)):
        t = np.uint64(start + index)
        dx, dy, dz = x - tx[_X, t], y - tx[_Y, t], z - tx[_Z, t]
        squared = dx * dx + dy * dy + dz * dz + tiny
        distance = np.sqrt(squared)
        # Each is distance · (1 - cos φ), with a metre's allowance for the rounding of positions.
        tx_off = max(distance - one - (dx * tx[_AIM_X, t] + dy * tx[_AIM_Y, t] + dz * tx[_AIM_Z, t]), tiny)
        rx_off = max(distance - one + (dx * aim_x + dy * aim_y + dz * aim_z), tiny)
        tx_gain = min(tx[_PEAK, t], tx[_FLOOR, t] + tx[_SKIRT, t] * distance / tx_off)
        rx_gain = min(peak, floor + skirt * distance / rx_off)
        found = tx_gain * rx_gain / max(squared, one)
        distance_m[index], ceiling[index] = (
            distance,
            found if (tx[_LOW, t] <= high) & (tx[_HIGH, t] >= low) else _f32(0),
        )


@inline
def _gas_loss(nepers: float) -> float:
    """Under exp(nepers), and free of calls."""
    return _f32(1) + nepers * (_f32(1) + nepers * (_f32(1 / 2) + nepers * _f32(1 / 6)))  # type: ignore[return-value]


@inline
def _absorb(ceilings: Ceilings, r: int, start: int, count: int, scratch: _Scratch) -> None:
    """Lowers the ceilings for gas, and for the shadow beyond the horizon."""
    tx, horizon_m, facing = ceilings.tx, ceilings.rx[_HORIZON, r], ceilings.rx[_PLACE, r]
    per_radius = _f32(1 / max(ceilings.losses.earth_radius_m, 1.0))
    for index in range(count):
        t, distance_m = np.uint64(start + index), scratch.distance_m[index]
        beyond_m = distance_m - horizon_m - tx[_HORIZON, t]
        bend, to_edge_m = beyond_m * per_radius, horizon_m + _f32(0.5) * beyond_m
        nu_squared = _f32(2) * bend * bend * to_edge_m * (distance_m - to_edge_m) / (distance_m * tx[_WAVELENGTH, t])
        hidden = (beyond_m > 0) & (tx[_PLACE, t] != facing)
        shadow = _f32(1 / SHADOW) + _f32(SHADOW_FALL / SHADOW) * nu_squared if hidden else _f32(1)
        scratch.ceiling[index] = scratch.in_free_space[index] / (shadow * _gas_loss(tx[_GAS, t] * distance_m))


@inline
def _charge_traced(ceilings: Ceilings, r: int, start: int, count: int, scratch: _Scratch) -> None:
    """A traced loss takes the place of the shadow. For a sender with channels in other spans too, the lesser counts."""
    traced, tx, rx, stop = ceilings.losses.traced, ceilings.tx, ceilings.rx_antenna[r], start + count
    for span in range(len(traced.spans_mhz)):
        low_mhz, high_mhz = traced.spans_mhz[span, 0], traced.spans_mhz[span, 1]
        first = first_traced_from(traced, span, rx, ceilings.antenna[start])
        for pair in range(first, first_traced_from(traced, span, rx, ceilings.antenna[stop - 1] + 1)):
            sender, nepers = traced.sender[pair], NEPERS_PER_DB * least_traced_db(traced, pair)
            for path in range(max(ceilings.first_path[sender], start), min(ceilings.first_path[sender + 1], stop)):
                index, within = path - start, low_mhz <= tx[_LOW, path] and tx[_HIGH, path] <= high_mhz
                found = scratch.in_free_space[index] * math.exp(-nepers - tx[_GAS, path] * scratch.distance_m[index])
                scratch.ceiling[index] = found if within else max(found, scratch.ceiling[index])


@inline
def _charge_listed(ceilings: Ceilings, r: int, start: int, count: int, scratch: _Scratch) -> None:
    """A listed loss takes the place of both."""
    losses, rx = ceilings.losses, ceilings.rx_antenna[r]
    for pair in range(losses.first_pair[rx], losses.first_pair[rx + 1]):
        sender = losses.sender[pair]
        for path in range(ceilings.first_path[sender], ceilings.first_path[sender + 1]):
            column = ceilings.tiles.column[path]
            if start <= column < start + count:
                distance_m = float(scratch.distance_m[column - start])
                loss_db = pair_loss_db(losses, pair, distance_m, float(ceilings.tx[_WAVELENGTH, column]))
                nepers = NEPERS_PER_DB * loss_db + ceilings.tx[_GAS, column] * distance_m
                scratch.ceiling[column - start] = scratch.in_free_space[column - start] * math.exp(-nepers)


@inline
def _keep_highest(shortlist: _Shortlist, row: int, most: int) -> None:
    """Cuts a row to at most `most` senders, and not many fewer, and raises its threshold to match."""
    ceiling, source = shortlist.ceiling[row, : shortlist.length[row]], shortlist.source[row]
    low, high = shortlist.threshold[row], _f32(_ABOVE_ALL)
    for _ in range(_MOST_BISECTIONS):
        trial, above = _f32(min(math.sqrt(low) * math.sqrt(high), _LARGEST_RISE * low)), np.int32(0)
        for index in range(len(ceiling)):
            above = np.int32(above + np.int32(ceiling[index] > trial))
        low, high = (trial, high) if above > most else (low, trial)
        if _FULL_ENOUGH * most <= above <= most:
            break
    kept = 0
    for index in range(len(ceiling)):
        ceiling[kept], source[kept] = ceiling[index], source[index]
        kept += ceiling[index] > high
    shortlist.length[row], shortlist.threshold[row] = kept, high


@vector_kernel
def _screen(
    ceilings: Ceilings, start: int, stop: int, scratch: _Scratch, shortlist: _Shortlist, listed: Ints, source: Ints
) -> None:
    most, tiles = source.shape[1], ceilings.tiles
    if not ceilings.absorbing:
        scratch = _Scratch(scratch.distance_m, scratch.ceiling, scratch.ceiling)
    for first in range(start, stop, _BLOCK):
        rows = min(_BLOCK, stop - first)
        for row in range(rows):
            shortlist.length[row], shortlist.threshold[row] = 0, ceilings.negligible[first + row]
        for tile in range(len(tiles.radius_m)):
            offset, count = tiles.first[tile], tiles.first[tile + 1] - tiles.first[tile]
            for row in range(rows):
                r, ceiling = first + row, scratch.ceiling[:count]
                if _is_faint(ceilings, r, tile, shortlist.threshold[row]):
                    continue
                _in_free_space(ceilings.tx, ceilings.rx, r, offset, scratch.distance_m, scratch.in_free_space[:count])
                if ceilings.absorbing:
                    _absorb(ceilings, r, offset, count, scratch)
                _charge_traced(ceilings, r, offset, count, scratch)
                _charge_listed(ceilings, r, offset, count, scratch)
                length, threshold = shortlist.length[row], shortlist.threshold[row]
                for index in range(len(ceiling)):
                    if ceiling[index] > threshold:
                        shortlist.ceiling[row, length], shortlist.source[row, length] = ceiling[index], offset + index
                        length += 1
                shortlist.length[row] = length
                if length > 2 * most and tile + 1 < len(tiles.radius_m):
                    _keep_highest(shortlist, row, most)
        for row in range(rows):
            if shortlist.length[row] > most:
                _keep_highest(shortlist, row, most)
            listed[first + row] = shortlist.length[row]
            for index in range(shortlist.length[row]):
                source[first + row, index] = tiles.path[shortlist.source[row, index]]
