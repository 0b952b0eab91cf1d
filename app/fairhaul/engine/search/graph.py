"""The edges that the search works on: the coupling, thinned to what matters at the level in hand."""

from typing import NamedTuple

import numpy as np

from fairhaul.compiled import inline, kernel
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.search.coupling import Coupling
from fairhaul.engine.search.slots import channel_of, crossed, slots_of
from fairhaul.radio.arrays import Floats, Ints, Singles, offsets


class Edges(NamedTuple):
    first: Ints
    other: Ints
    power: Singles
    """[edge, plane], as in `Coupling`."""


class Graph(NamedTuple):
    incoming: Edges
    outgoing: Edges
    tuning_slot: Ints
    peak_spread_m2: Floats
    """For each path, the highest `Channels.spread_m2` of its tunings."""
    transfer_m2: Floats
    channel_plane: Ints
    crossed_plane: int


def thin(problem: Problem, coupling: Coupling, least_w: Floats, tunings: Ints) -> tuple[Graph, Floats]:
    """Keeps the edges that can bring their receiver `least_w`. Also returns what the rest bring with these tunings."""
    decisions, channels, paths = problem.decisions, problem.channels, len(problem.paths)
    slot = slots_of(decisions.tuning_channel, decisions.tuning_polarization, problem.physics.polarized)
    peak_spread_m2 = np.maximum.reduceat(channels.spread_m2[decisions.tuning_channel], decisions.first_tuning[:-1])
    kept_in, kept_out = np.zeros(paths, dtype=np.int32), np.zeros(paths, dtype=np.int32)
    _count(coupling, peak_spread_m2, least_w, kept_in, kept_out)

    def edges(counts: Ints) -> Edges:
        total = int(counts.sum())
        return Edges(offsets(counts), np.empty(total, np.int32), np.empty((total, coupling.power.shape[2]), np.float32))

    shared = (channels.transfer_m2, coupling.channel_plane, coupling.crossed_plane)
    graph = Graph(edges(kept_in), edges(kept_out), slot, peak_spread_m2, *shared)
    dropped_w = np.zeros(paths)
    _fill(coupling, least_w, graph, graph.tuning_slot[tunings], graph.outgoing.first.copy(), dropped_w)
    return graph, dropped_w


@inline
def _passed_w(graph: Graph, power: Singles, edge: int, tx_slot: int, rx_slot: int) -> float:
    plane = graph.channel_plane[channel_of(tx_slot)] + crossed(tx_slot, rx_slot)
    return float(power[edge, plane] * graph.transfer_m2[channel_of(tx_slot), channel_of(rx_slot)])


@inline
def edge_w(graph: Graph, edges: Edges, edge: int, tx_slot: int, rx_slot: int) -> float:
    """What an edge brings its receiver when its two ends are on these slots."""
    return _passed_w(graph, edges.power, edge, tx_slot, rx_slot)


@inline
def most_w(graph: Graph, edge: int, tx: int) -> float:
    """The most that an outgoing edge of a path can bring, on any slots."""
    return float(_strongest(graph.outgoing.power, edge) * graph.peak_spread_m2[tx])


@inline
def _strongest(power: Singles, edge: int) -> float:
    highest = power[edge, 0]
    for plane in range(1, power.shape[1]):
        highest = max(highest, power[edge, plane])
    return float(highest)


@kernel
def _count(coupling: Coupling, peak_spread_m2: Floats, least_w: Floats, kept_in: Ints, kept_out: Ints) -> None:
    for rx in range(len(least_w)):
        power = coupling.power[rx]
        for index in range(coupling.listed[rx]):
            tx = coupling.source[rx, index]
            kept = _strongest(power, index) * peak_spread_m2[tx] >= least_w[rx]
            kept_in[rx] += kept
            kept_out[tx] += kept


@kernel
def _fill(coupling: Coupling, least_w: Floats, graph: Graph, slot: Ints, next_out: Ints, dropped_w: Floats) -> None:
    next_in = 0
    for rx in range(len(least_w)):
        power = coupling.power[rx]
        for index in range(coupling.listed[rx]):
            tx = coupling.source[rx, index]
            if _strongest(power, index) * graph.peak_spread_m2[tx] < least_w[rx]:
                dropped_w[rx] += _passed_w(graph, power, index, slot[tx], slot[rx])
                continue
            graph.incoming.other[next_in], graph.outgoing.other[next_out[tx]] = tx, rx
            for plane in range(power.shape[1]):
                graph.incoming.power[next_in, plane] = graph.outgoing.power[next_out[tx], plane] = power[index, plane]
            next_in += 1
            next_out[tx] += 1
