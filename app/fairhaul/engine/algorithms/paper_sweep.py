"""The kernels of the paper's Algorithm 2."""

import math
from typing import NamedTuple

import numpy as np

from fairhaul.compiled import helper, kernel
from fairhaul.engine.model.channels import OVERLAP, Channels
from fairhaul.engine.model.decisions import Decisions
from fairhaul.engine.model.paths import LINK, TERMINAL
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.model.rules import Rivals
from fairhaul.engine.search.graph import Graph, edge_w
from fairhaul.engine.search.slots import channel_of
from fairhaul.radio.arrays import Bools, Floats, Ints, ints, members

_NO_LEGAL_CARRIER = -1.0
_TIE = 1e-9
"""Entries this close are equal, and the lower index wins."""


class Sweep(NamedTuple):
    """Invariant: `load_w` and `clashes` hold, for every tuning, what the assigned paths would cause there."""

    tuning: Ints
    assigned: Bools
    waiting: Bools
    """Not yet placed in this sweep."""
    smallest: Floats
    """For each path, its smallest legal entry of R."""
    load_w: Floats
    clashes: Ints
    entry: Floats
    """R = w1 · T + w2 · W."""
    signal_w: Floats
    noise_w: Floats
    terminal_term: Floats
    link_weight: float


def terminal_rates(problem: Problem, tunings: Ints) -> Floats:
    """W: for each tuning of a link, the rate of the terminal on that carrier that the link alone hits hardest.

    Where no terminal is on the carrier, it is the interference-free rate of the terminal that the link hits hardest.
    """
    decisions, receivers = problem.decisions, problem.receivers
    own = members(decisions.first_tuning, np.flatnonzero(problem.kind == LINK))
    hardest_w, rate = np.full((2, len(own)), -1.0), np.zeros((2, len(own)))
    for victim in tunings[problem.kind == TERMINAL]:
        power_w = problem.received_w(own, np.full(len(own), victim))
        shared = problem.channels.clash[decisions.tuning_channel[own], decisions.tuning_channel[victim]] == OVERLAP
        by_path_w = np.zeros(len(tunings))
        np.maximum.at(by_path_w, decisions.tuning_path[own], power_w)
        cases = (np.where(shared, power_w, -1.0), power_w), (by_path_w[decisions.tuning_path[own]], 0.0 * power_w)
        for case, (hit_w, felt_w) in enumerate(cases):
            harder = hit_w > hardest_w[case]
            hardest_w[case, harder] = hit_w[harder]
            rate[case, harder] = np.log2(1 + receivers.signal_w[victim] / (receivers.floor_w[victim] + felt_w[harder]))
    table = np.zeros(len(receivers.signal_w))
    table[own] = np.where(hardest_w[0] >= 0, rate[0], rate[1])
    return table


def new_sweep(problem: Problem, tunings: Ints, terminal_rate: Floats) -> Sweep:
    """No link is assigned yet. Pinned links and external stations are put in by the first call of `place_links`."""
    receivers, weights, paths = problem.receivers, problem.parameters.weights, len(tunings)
    entry = weights.w1 * np.log2(1 + receivers.signal_w / receivers.floor_w) + weights.w2 * terminal_rate
    smallest = np.minimum.reduceat(entry, problem.decisions.first_tuning[:-1])
    fixed = (np.diff(problem.decisions.first_tuning) == 1) & (problem.kind != TERMINAL)
    return Sweep(
        tuning=ints(tunings).copy(),
        assigned=np.zeros(paths, dtype=bool),
        waiting=fixed,
        smallest=smallest,
        load_w=np.zeros(len(entry)),
        clashes=np.zeros(len(entry), dtype=np.int32),
        entry=entry,
        signal_w=receivers.signal_w,
        noise_w=receivers.floor_w,
        terminal_term=weights.w2 * terminal_rate,
        link_weight=float(weights.w1),
    )


@helper
def _update_smallest(decisions: Decisions, sweep: Sweep, path: int) -> None:
    smallest = math.inf
    for tuning in range(decisions.first_tuning[path], decisions.first_tuning[path + 1]):
        if sweep.clashes[tuning] == 0:
            smallest = min(smallest, sweep.entry[tuning])
    sweep.smallest[path] = _NO_LEGAL_CARRIER if smallest == math.inf else smallest


@helper
def _broadcast(
    decisions: Decisions, channels: Channels, rivals: Rivals, graph: Graph, sweep: Sweep, path: int, sign: int
) -> None:
    """Adds a path's effects on the others' tables, or takes them out."""
    slot = graph.tuning_slot[sweep.tuning[path]]
    for edge in range(graph.outgoing.first[path], graph.outgoing.first[path + 1]):
        victim = graph.outgoing.other[edge]
        for tuning in range(decisions.first_tuning[victim], decisions.first_tuning[victim + 1]):
            power_w = edge_w(graph, graph.outgoing, edge, slot, graph.tuning_slot[tuning])
            if power_w > 0:
                sweep.load_w[tuning] += sign * power_w
                sinr = sweep.signal_w[tuning] / (sweep.noise_w[tuning] + max(sweep.load_w[tuning], 0.0))
                sweep.entry[tuning] = sweep.link_weight * math.log2(1 + sinr) + sweep.terminal_term[tuning]
        _update_smallest(decisions, sweep, victim)
    for rival in rivals.path[rivals.first[path] : rivals.first[path + 1]]:
        for tuning in range(decisions.first_tuning[rival], decisions.first_tuning[rival + 1]):
            sweep.clashes[tuning] += sign * (channels.clash[channel_of(slot), decisions.tuning_channel[tuning]] > 0)
        _update_smallest(decisions, sweep, rival)


@kernel
def place_links(
    decisions: Decisions, channels: Channels, rivals: Rivals, graph: Graph, sweep: Sweep, most: int
) -> None:
    """Places up to `most` waiting links. Paths with no choice go first, then those with no legal carrier."""
    for _ in range(most):
        path, lowest = -1, math.inf
        for candidate in range(len(sweep.waiting)):
            if sweep.waiting[candidate]:
                fixed = decisions.first_tuning[candidate + 1] - decisions.first_tuning[candidate] == 1
                smallest = 2 * _NO_LEGAL_CARRIER if fixed else sweep.smallest[candidate]
                if smallest < lowest - _TIE:
                    path, lowest = candidate, smallest
        if path < 0:
            return
        best = decisions.first_tuning[path]
        for tuning in range(best + 1, decisions.first_tuning[path + 1]):
            fewer = sweep.clashes[best] - sweep.clashes[tuning]
            if fewer > 0 or (fewer == 0 and sweep.entry[tuning] > sweep.entry[best] + _TIE):
                best = tuning
        sweep.waiting[path] = False
        if sweep.assigned[path] and sweep.tuning[path] == best:
            continue
        if sweep.assigned[path]:
            _broadcast(decisions, channels, rivals, graph, sweep, path, -1)
        sweep.tuning[path], sweep.assigned[path] = best, True
        _broadcast(decisions, channels, rivals, graph, sweep, path, 1)
