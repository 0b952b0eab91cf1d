"""The interference in a large network, in near-linear time: far senders are bounded together, and not summed.

The senders of each channel form a tree of clusters. A receiver opens the clusters that could matter most, and takes the
senders that it reaches through `received_w`. For a cluster or a sender that is sure to be faint, it adds the most that
this could bring. So a total is never under the exact sum, and at most FAR_ERROR_DB over it.
"""

import math
from typing import NamedTuple

import numpy as np

from fairhaul.compiled import inline, vector_kernel
from fairhaul.engine.model.channels import Channels
from fairhaul.engine.model.clusters import balls_around, pack
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.envelopes import envelopes_of, step_of
from fairhaul.engine.model.physics import Physics, received_w
from fairhaul.engine.scene.antennas import (
    AIM,
    AIM_X,
    AIM_Y,
    AIM_Z,
    ALTITUDE,
    FEEDER,
    LEAST_DISTANCE_M,
    POSITION,
    X,
    Y,
    Z,
)
from fairhaul.engine.scene.mounts import NOWHERE
from fairhaul.engine.scene.propagation.least_loss import horizons_m, least_loss
from fairhaul.radio.arrays import NEPERS_PER_DB, Floats, Ints, ints, offsets

FAR_ERROR_DB = 0.001
_ERROR, _STATION_ERROR = 10 ** (FAR_ERROR_DB / 10) - 1, 1e-7
"""As shares of the interference. A protected station's is lost in the rounding that its limit allows for."""
_MOST_SUMMED_PATHS = 2000
_BRANCHES = 16
_SHARE_OF_REST = 1 / (2 * _BRANCHES)
"""One bound may take this much of the error that is still allowed. Its siblings and later ones then find room too."""
_SENT, _HORIZON, _RADIUS = range(AIM_Z + 1, AIM_Z + 4)
"""Rows of the table, after a node's centre and aim. _SENT is in watts, and _HORIZON is the furthest."""
_UNBOUNDED = 1e100
_NO_NODE = -1


class _Runs(NamedTuple):
    """The senders that each antenna, or each place, has."""

    first: Ints
    sender: Ints


class Forest(NamedTuple):
    """The first nodes are the senders, and the others are clusters."""

    tuning: Ints
    """For each sender."""
    table: Floats
    pattern: Ints
    """A cluster sends its senders' peak EIRP in all directions, by a last row of `envelopes` that is all ones."""
    children: Ints
    """[node, first or stop]."""
    root: Ints
    """For each channel, or _NO_NODE."""
    at_antenna: _Runs
    at_place: _Runs
    envelopes: Floats
    horizon_m: Floats
    """For each antenna."""


class _Walk(NamedTuple):
    """The nodes that a receiver has yet to open, as a stack."""

    node: Ints
    channel: Ints
    most_w: Floats
    child_w: Floats
    tx_step: Ints
    rx_step: Ints
    """These three are for the children of the node in hand."""
    counted_by: Ints
    """For each sender, the last row that has counted it."""


def is_large(physics: Physics) -> bool:
    return len(physics.tx_antenna) > _MOST_SUMMED_PATHS


def bounds_far_pairs(physics: Physics) -> bool:
    """Small networks are summed exactly. So are those on a flat Earth, where no sender is ever far enough."""
    return is_large(physics) and physics.losses.earth_radius_m > 0


def add_up_with_bounds(
    physics: Physics,
    channels: Channels,
    decisions: Decisions,
    forest: Forest,
    receivers: Ints,
    heard: tuple[Floats, Floats, Ints],
) -> None:
    """Fills in the fields of `Heard`."""
    senders, lists = len(forest.tuning), 3 + len(physics.losses.traced.spans_mhz)
    room = len(forest.root) + _BRANCHES * senders.bit_length() + lists * senders
    walk = _Walk(
        node=np.empty(room, np.int32),
        channel=np.empty(room, np.int32),
        most_w=np.empty(room),
        child_w=np.empty(_BRANCHES),
        tx_step=np.empty(_BRANCHES, np.int32),
        rx_step=np.empty(_BRANCHES, np.int32),
        counted_by=np.full(senders, -1, np.int32),
    )
    _add_up(physics, channels, decisions, forest, receivers, walk, heard)


def plant(physics: Physics, channels: Channels, decisions: Decisions, sending: Ints) -> Forest:
    """Every tuning must have a sending antenna."""
    antennas, envelopes = physics.antennas, envelopes_of(physics.patterns)
    horizon_m = horizons_m(antennas.rows[:, ALTITUDE], physics.losses.earth_radius_m)
    channel, antenna = decisions.tuning_channel[sending], physics.tx_antenna[decisions.tuning_path[sending]]
    order, starts = pack(antennas.rows[antenna, POSITION], channel, _BRANCHES)
    tuning, channel, antenna = ints(sending[order]), channel[order], antenna[order]
    pattern, rows = physics.tx_pattern[tuning], antennas.rows[antenna]
    sent_w = physics.power_w[tuning] * rows[:, FEEDER]
    levels = [np.column_stack([rows[:, POSITION], rows[:, AIM], sent_w, horizon_m[antenna], np.zeros(len(tuning))])]
    children, first, peak_w = [np.zeros((len(tuning), 2), dtype=np.int32)], 0, sent_w * envelopes[pattern, 0]
    while len(starts) < len(channel):
        below, channel = levels[-1], channel[starts]
        centre_m, radius_m = balls_around(below[:, POSITION], below[:, _RADIUS], starts)
        peak_w, furthest_m = np.add.reduceat(peak_w, starts), np.maximum.reduceat(below[:, _HORIZON], starts)
        runs = first + np.column_stack([starts, np.append(starts[1:], len(below))])
        order, starts = pack(centre_m, channel, _BRANCHES)
        levels.append(np.column_stack([centre_m, np.zeros_like(centre_m), peak_w, furthest_m, radius_m])[order])
        children.append(ints(runs[order]))
        first, peak_w = first + len(below), peak_w[order]
    table, root = np.ascontiguousarray(np.concatenate(levels).T), np.full(len(channels.centre_mhz), _NO_NODE, np.int32)
    root[channel] = first + np.arange(len(channel))
    return Forest(
        tuning=tuning,
        table=table,
        pattern=ints(np.append(pattern, np.full(table.shape[1] - len(tuning), len(envelopes)))),
        children=np.concatenate(children),
        root=root,
        at_antenna=_runs(antenna, len(antennas.place)),
        at_place=_runs(antennas.place[antenna], antennas.place.max() + 1),
        envelopes=np.vstack([envelopes, np.ones_like(envelopes[0])]),
        horizon_m=horizon_m,
    )


def _runs(owner: Ints, count: int) -> _Runs:
    return _Runs(offsets(np.bincount(owner, minlength=count)), ints(np.argsort(owner, kind="stable")))


@inline
def _bound(
    physics: Physics, channels: Channels, forest: Forest, node: int, channel: int, rx: int, pattern: int, walk: _Walk
) -> None:
    """The most that each child of a node brings an antenna, but for `transfer_m2` and the receiver's feeder."""
    rows, table, envelopes, first = physics.antennas.rows, forest.table, forest.envelopes, forest.children[node, 0]
    x, y, z, horizon_m = rows[rx, X], rows[rx, Y], rows[rx, Z], forest.horizon_m[rx]
    aim_x, aim_y, aim_z = rows[rx, AIM_X], rows[rx, AIM_Y], rows[rx, AIM_Z]
    wavelength_m, nepers_per_m = channels.wavelength_m[channel], NEPERS_PER_DB * channels.gas_db_per_m[channel]
    radius_m, count = physics.losses.earth_radius_m, forest.children[node, 1] - first
    for index in range(count):
        n = np.uint64(first + index)
        dx, dy, dz = table[X, n] - x, table[Y, n] - y, table[Z, n] - z
        distance_m = math.sqrt(max(dx * dx + dy * dy + dz * dz, LEAST_DISTANCE_M**2))
        inverse, least_m = 1 / distance_m, max(distance_m - table[_RADIUS, n], LEAST_DISTANCE_M)
        tx_cos = -(dx * table[AIM_X, n] + dy * table[AIM_Y, n] + dz * table[AIM_Z, n]) * inverse
        rx_cos = (dx * aim_x + dy * aim_y + dz * aim_z) * inverse
        # The rim of a ball is nearer to the receiver's axis than its centre is.
        rim_sin = table[_RADIUS, n] * inverse
        rim_cos, rx_sin = math.sqrt(max(1 - rim_sin * rim_sin, 0.0)), math.sqrt(max(1 - rx_cos * rx_cos, 0.0))
        tx_cos = tx_cos if least_m > LEAST_DISTANCE_M else 1.0
        rx_cos = rx_cos * rim_cos + rx_sin * rim_sin if (least_m > LEAST_DISTANCE_M) & (rx_cos < rim_cos) else 1.0
        walk.tx_step[index], walk.rx_step[index] = step_of(tx_cos), step_of(rx_cos)
        loss = least_loss(least_m, table[_HORIZON, n], horizon_m, wavelength_m, nepers_per_m, radius_m)
        walk.child_w[index] = table[_SENT, n] / (least_m * least_m * loss)
    for index in range(count):  # looking up would keep the first loop off the vector units
        tx_gain = envelopes[forest.pattern[first + index], walk.tx_step[index]]
        walk.child_w[index] *= tx_gain * envelopes[pattern, walk.rx_step[index]]


@inline
def _push(walk: _Walk, lowest: int, top: int, node: int, channel: int, most_w: float) -> None:
    """Keeps the stack sorted from `lowest` up, so that the strongest of those nodes is opened first."""
    while top > lowest and walk.most_w[top - 1] > most_w:
        walk.node[top], walk.channel[top] = walk.node[top - 1], walk.channel[top - 1]
        walk.most_w[top] = walk.most_w[top - 1]
        top -= 1
    walk.node[top], walk.channel[top], walk.most_w[top] = node, channel, most_w


@inline
def _push_run(walk: _Walk, top: int, runs: _Runs, owner: int) -> int:
    """Senders that no bound may stand in for."""
    for index in range(runs.first[owner], runs.first[owner + 1]):
        walk.node[top], walk.most_w[top] = runs.sender[index], _UNBOUNDED
        top += 1
    return top


@inline
def _push_exceptions(physics: Physics, forest: Forest, walk: _Walk, top: int, rx: int) -> int:
    """The senders at either site of the receiver's hop, and those whose loss is listed or traced."""
    losses, traced = physics.losses, physics.losses.traced
    for span in range(len(traced.spans_mhz)):
        for pair in range(traced.first[span, rx], traced.first[span, rx + 1]):
            top = _push_run(walk, top, forest.at_antenna, traced.sender[pair])
    for pair in range(losses.first_pair[rx], losses.first_pair[rx + 1]):
        top = _push_run(walk, top, forest.at_antenna, losses.sender[pair])
    for place in (physics.antennas.facing[rx], physics.antennas.place[rx]):
        if place != NOWHERE:
            top = _push_run(walk, top, forest.at_place, place)
    return top


@vector_kernel
def _add_up(
    physics: Physics,
    channels: Channels,
    decisions: Decisions,
    forest: Forest,
    receivers: Ints,
    walk: _Walk,
    heard: tuple[Floats, Floats, Ints],
) -> None:
    total_w, worst_w, worst = heard
    for row, receiver in enumerate(receivers):
        rx, own = physics.rx_antenna[decisions.tuning_path[receiver]], decisions.tuning_channel[receiver]
        if rx == NOWHERE:
            continue
        pattern, feeder = physics.rx_pattern[receiver], physics.antennas.rows[rx, FEEDER]
        error = _STATION_ERROR if physics.antennas.external[rx] else _ERROR
        top, summed_w, bounded_w = 0, 0.0, 0.0
        for channel in channels.neighbour[channels.first_neighbour[own] : channels.first_neighbour[own + 1]]:
            if forest.root[channel] != _NO_NODE and channels.transfer_m2[channel, own] > 0:
                _push(walk, 0, top, forest.root[channel], channel, _UNBOUNDED * channels.transfer_m2[channel, own])
                top += 1
        top = _push_exceptions(physics, forest, walk, top, rx)
        while top > 0:
            top -= 1
            node, channel, lowest = walk.node[top], walk.channel[top], top
            faint_w = _SHARE_OF_REST * (error * summed_w - bounded_w)
            if walk.most_w[top] <= faint_w:
                bounded_w += walk.most_w[top]
            elif node >= len(forest.tuning):
                first, passed_m2 = forest.children[node, 0], channels.transfer_m2[channel, own] * feeder
                _bound(physics, channels, forest, node, channel, rx, pattern, walk)
                for index in range(forest.children[node, 1] - first):
                    most_w = passed_m2 * walk.child_w[index]
                    if most_w <= faint_w:
                        bounded_w += most_w
                    else:
                        _push(walk, lowest, top, first + index, channel, most_w)
                        top += 1
            elif walk.counted_by[node] != row:
                power_w = received_w(physics, channels, decisions, forest.tuning[node], receiver)
                walk.counted_by[node] = row
                summed_w += power_w
                if power_w > worst_w[row]:
                    worst_w[row], worst[row] = power_w, forest.tuning[node]
        total_w[row] = summed_w + bounded_w
