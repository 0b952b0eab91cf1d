"""The edges that the search works on: the coupling, thinned to what matters at the level in hand."""

from typing import NamedTuple

import numpy as np

from fairhaul.engine.model.problem import Problem
from fairhaul.engine.search.coupling import Coupling
from fairhaul.radio.arrays import Floats, Ints, Singles, ints, offsets
from fairhaul.radio.compiled import inline, kernel


class Edges(NamedTuple):
    first: Ints
    other: Ints
    power: Singles
    """[edge, plane], as in `Coupling`."""


class Graph(NamedTuple):
    """A slot is twice a channel's number, plus 1 for the second polarisation where polarisation counts."""

    incoming: Edges
    outgoing: Edges
    tuning_slot: Ints
    peak_spread: Floats
    """For each path, the highest `Channels.spread` of its tunings."""
    transfer: Floats
    channel_plane: Ints
    crossed_plane: int


def thin(problem: Problem, coupling: Coupling, least_w: Floats, tunings: Ints) -> tuple[Graph, Floats]:
    """Keeps the edges that can bring their receiver `least_w`. Also returns what the rest bring with these tunings."""
    decisions, paths = problem.decisions, len(problem.paths)
    slot = decisions.tuning_channel * 2 + np.minimum(decisions.tuning_polarization, 1) * coupling.crossed_plane
    peak_spread = np.maximum.reduceat(problem.channels.spread[decisions.tuning_channel], decisions.first_tuning[:-1])
    kept_in, kept_out = np.zeros(paths, dtype=np.int32), np.zeros(paths, dtype=np.int32)
    _count(coupling, peak_spread, least_w, kept_in, kept_out)

    def edges(counts: Ints) -> Edges:
        total = int(counts.sum())
        return Edges(offsets(counts), np.empty(total, np.int32), np.empty((total, coupling.power.shape[2]), np.float32))

    shared = (problem.channels.transfer, coupling.channel_plane, coupling.crossed_plane)
    graph = Graph(edges(kept_in), edges(kept_out), ints(slot), peak_spread, *shared)
    dropped_w = np.zeros(paths)
    _fill(coupling, least_w, graph, graph.tuning_slot[tunings], graph.outgoing.first.copy(), dropped_w)
    return graph, dropped_w


@inline
def plane_of(graph: Graph, tx_slot: int, rx_slot: int) -> int:
    return int(graph.channel_plane[tx_slot >> 1] + ((tx_slot ^ rx_slot) & 1))


@inline
def edge_w(graph: Graph, edges: Edges, edge: int, tx_slot: int, rx_slot: int) -> float:
    return float(edges.power[edge, plane_of(graph, tx_slot, rx_slot)] * graph.transfer[tx_slot >> 1, rx_slot >> 1])


@inline
def strongest(power: Singles, edge: int) -> float:
    """An edge's highest plane."""
    highest = power[edge, 0]
    for plane in range(1, power.shape[1]):
        highest = max(highest, power[edge, plane])
    return float(highest)


@kernel
def _count(coupling: Coupling, peak_spread: Floats, least_w: Floats, kept_in: Ints, kept_out: Ints) -> None:
    for rx in range(len(least_w)):
        power = coupling.power[rx]
        for index in range(coupling.listed[rx]):
            tx = coupling.source[rx, index]
            kept = strongest(power, index) * peak_spread[tx] >= least_w[rx]
            kept_in[rx] += kept
            kept_out[tx] += kept


@kernel
def _fill(coupling: Coupling, least_w: Floats, graph: Graph, slot: Ints, next_out: Ints, dropped_w: Floats) -> None:
    next_in = 0
    for rx in range(len(least_w)):
        power = coupling.power[rx]
        for index in range(coupling.listed[rx]):
            tx = coupling.source[rx, index]
            if strongest(power, index) * graph.peak_spread[tx] < least_w[rx]:
                transfer = graph.transfer[slot[tx] >> 1, slot[rx] >> 1]
                dropped_w[rx] += power[index, plane_of(graph, slot[tx], slot[rx])] * transfer
                continue
            graph.incoming.other[next_in], graph.outgoing.other[next_out[tx]] = tx, rx
            for plane in range(power.shape[1]):
                graph.incoming.power[next_in, plane] = graph.outgoing.power[next_out[tx], plane] = power[index, plane]
            next_in += 1
            next_out[tx] += 1
