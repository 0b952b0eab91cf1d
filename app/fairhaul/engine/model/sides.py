"""The high/low rule: which half of its pairs each site sends in.

A band may hold several ranges of pairs, one after another, as 7 GHz does. Hops whose ranges overlap share their halves.
A node is a site within one such range. A paired hop's side is the half that its end a sends in; end b takes the other.
A node whose hops disagree is mixed. A legal plan has as few mixed nodes as can be, not counting waived ones.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from fairhaul.engine.model.blocks import nodes_of_odd_blocks
from fairhaul.engine.model.graphs import neighbours_of
from fairhaul.engine.model.menus import NO_OPTION, NO_SIDE
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.radio.arrays import Bools, Floats, Ints, Longs, ints, offsets
from fairhaul.radio.bands import band_of
from fairhaul.radio.frequencies import same_mhz
from fairhaul.schema.topology import Link


@dataclass(frozen=True)
class Ties:
    """Hops whose sides decide each other: within a group, `side ^ parity` is the same for all."""

    group: Ints
    """For each variable. Hops tied to a pinned one are in the group `anchored`, where `side == parity`."""
    parity: Ints
    anchored: int
    untied: Bools
    """Nodes that had to be left out because they contradict the ones before them."""


@dataclass(frozen=True)
class Sides:
    hops: Ints
    """The variables that are paired hops."""
    ends: Ints
    """[variable, end]: its nodes, or -1."""
    node_place: Ints
    waived: Bools
    pinned_side: Ints
    """For each variable: the side that it must keep, or NO_SIDE."""
    current_side: Ints
    """For each variable: its side today, or NO_SIDE."""

    @cached_property
    def component(self) -> Ints:
        """For each node."""
        return components_of(len(self.node_place), *self.ends[self.hops].T)

    @cached_property
    def incident(self) -> list[list[tuple[int, int]]]:
        """For each node, its hops and which end of each it is."""
        found: list[list[tuple[int, int]]] = [[] for _ in self.node_place]
        for hop, (a, b) in zip(self.hops.tolist(), self.ends[self.hops].tolist(), strict=True):
            found[a].append((hop, 0))
            found[b].append((hop, 1))
        return found

    def mixed(self, side: Ints) -> Bools:
        """For each node, given each variable's side. Hops with NO_SIDE are left out."""
        hops = self.hops[side[self.hops] != NO_SIDE]
        uses = np.zeros((len(self.node_place), 2), dtype=bool)
        uses[self.ends[hops, 0], side[hops]] = uses[self.ends[hops, 1], 1 - side[hops]] = True
        return np.asarray(uses.all(axis=1))

    def groups(self, side: Ints) -> tuple[Ints, Ints, Ints]:
        """The sets of variables that can swap sides together without mixing another node: each variable's group,
        then where each group starts in a list of variables, and that list."""
        variables = len(self.ends)
        hop, node = np.repeat(self.hops, 2), self.ends[self.hops].ravel()
        binding = ~(self.mixed(side) | self.waived)[node]
        group = components_of(variables + len(self.node_place), hop[binding], variables + node[binding])[:variables]
        return group, offsets(np.bincount(group)), ints(np.argsort(group, kind="stable"))

    def tie(self, nodes: Iterable[int]) -> Ties:
        """Makes the given nodes unmixed, one after another, by union-find with parities."""
        anchored = len(self.ends)
        parent = [*np.where(self.pinned_side == NO_SIDE, np.arange(anchored), anchored).tolist(), anchored]
        parity = [*np.maximum(self.pinned_side, 0).tolist(), 0]

        def root(hop: int) -> int:
            while parent[parent[hop]] != parent[hop]:
                parity[hop] ^= parity[parent[hop]]
                parent[hop] = parent[parent[hop]]
            return int(parent[hop])

        untied = np.zeros(len(self.node_place), dtype=bool)
        for node in nodes:
            halves = {(root(hop), parity[hop] ^ end) for hop, end in self.incident[node]}
            untied[node] = len(halves) > len({group for group, _ in halves})
            if not untied[node]:
                leader, half = max(halves)
                for group, its_half in halves - {(leader, half)}:
                    parent[group], parity[group] = leader, half ^ its_half
        groups = np.arange(anchored, dtype=np.int32)
        groups[self.hops] = [root(hop) for hop in self.hops.tolist()]
        return Ties(groups, ints(parity[:-1]), anchored, untied)

    @cached_property
    def ringed(self) -> Bools:
        """The nodes left when branches with no ring and no pinned hop are cut off. Only these ever need mixing."""
        degree = [len(hops) for hops in self.incident]
        leaves = [node for node, count in enumerate(degree) if count == 1]
        cut = set()
        for leaf in leaves:
            for hop, end in self.incident[leaf]:
                if hop not in cut and self.pinned_side[hop] == NO_SIDE:
                    cut.add(hop)
                    other = self.ends[hop, 1 - end]
                    degree[leaf], degree[other] = 0, degree[other] - 1
                    leaves += [other] * (degree[other] == 1)
        return np.array(degree) > 1

    @cached_property
    def in_odd_block(self) -> Bools:
        """The nodes of the blocks of rings that cannot do without mixing. The fewest mixed nodes are all among them.

        Pins count as edges to one more node, which stands for the lower half of the band.
        """
        ground, edges = len(self.node_place), list[tuple[int, int, int]]()
        for (a, b), side in zip(self.ends[self.hops].tolist(), self.pinned_side[self.hops].tolist(), strict=True):
            edges += [(a, b, 1)] if side == NO_SIDE else [(a, ground, side), (b, ground, 1 - side)]
        waived = [*self.waived.tolist(), False]
        binding = [edge for edge in edges if not (waived[edge[0]] or waived[edge[1]])]
        return np.isin(np.arange(ground), nodes_of_odd_blocks(ground + 1, binding))

    @cached_property
    def neighbours(self) -> list[list[int]]:
        return neighbours_of(len(self.node_place), self.ends[self.hops].tolist())


def side_of(problem: Problem, assignment: Assignment) -> Ints:
    return problem.decisions.option_side[assignment]


def find_sides(problem: Problem, hops: Ints | None = None) -> Sides:
    """Of all paired hops, or of some as if they were the only ones."""
    decisions = problem.decisions
    first_option = decisions.first_option[:-1]
    if hops is None:
        hops = ints(np.flatnonzero(decisions.option_side[first_option] != NO_SIDE))
    path = decisions.first_path[hops]
    places = np.column_stack([problem.tx_place[path], problem.rx_place[path]]).astype(np.int64)
    low_mhz, high_mhz = _spans_mhz(problem, hops)
    band_mhz = _band_edges_mhz(problem, hops)
    ranges = _ranges(band_mhz, low_mhz, high_mhz)
    nodes, node_of = np.unique(ranges[:, None] * len(problem.places) + places, return_inverse=True)
    ends = np.full((problem.variable_count, 2), -1, dtype=np.int32)
    ends[hops] = node_of.reshape(-1, 2)
    node_place = ints(nodes % len(problem.places))

    current_side = np.full(problem.variable_count, NO_SIDE, dtype=np.int32)
    current_side[hops] = _current_sides(problem, hops, band_mhz, (low_mhz + high_mhz) / 2)
    current_side[problem.kept != NO_OPTION] = decisions.option_side[problem.kept[problem.kept != NO_OPTION]]
    pinned_side = ints(
        np.where(decisions.option_mirror[first_option] < 0, decisions.option_side[first_option], NO_SIDE)
    )
    allowed = {site.id for site in problem.topology.sites if site.allow_mixed}
    waived = np.array([problem.places[place] in allowed for place in node_place], dtype=bool)
    sides = Sides(hops, ends, node_place, waived, pinned_side, current_side)
    scope = problem.scope
    limited = scope.today_is_legal or (scope.max_retunes, scope.max_visits) != (None, None)
    if limited and not problem.parameters.duplex.strict:
        waived |= sides.mixed(current_side)  # no retune is owed to a site that is mixed today
    return sides


def _spans_mhz(problem: Problem, hops: Ints) -> tuple[Floats, Floats]:
    """The lowest and highest edge of each hop's channels. A one-way hop that is pinned still spans its pair."""
    decisions, channels = problem.decisions, problem.channels
    starts = decisions.first_tuning[decisions.first_path[:-1]]
    centre_mhz, width_mhz = channels.centre_mhz[decisions.tuning_channel], channels.width_mhz[decisions.tuning_channel]
    low_mhz = np.minimum.reduceat(centre_mhz - width_mhz / 2, starts)[hops]
    high_mhz = np.maximum.reduceat(centre_mhz + width_mhz / 2, starts)[hops]
    for index in np.flatnonzero(np.diff(decisions.first_option)[hops] == 1):
        link = problem.paths[decisions.first_path[hops[index]]].owner
        if isinstance(link, Link) and not link.bidirectional:
            spacing_mhz = (link.carriers or problem.parameters.carriers).duplex_spacing_mhz or 0.0
            upper = decisions.option_side[decisions.first_option[hops[index]]]
            low_mhz[index] -= spacing_mhz * upper
            high_mhz[index] += spacing_mhz * (1 - upper)
    return low_mhz, high_mhz


def _band_edges_mhz(problem: Problem, hops: Ints) -> Floats:
    """The lower edge of each hop's band, by the lower frequency of its first option."""
    tunings = problem.decisions.option_tunings[problem.decisions.first_option[hops]]
    centres_mhz = problem.channels.centre_mhz[problem.decisions.tuning_channel[tunings]]
    lowest_mhz, entry = np.unique(np.where(tunings >= 0, centres_mhz, np.inf).min(axis=1), return_inverse=True)
    return np.array([band_of(centre_mhz).low_mhz for centre_mhz in lowest_mhz.tolist()])[entry]


def _ranges(band_mhz: Floats, low_mhz: Floats, high_mhz: Floats) -> Longs:
    """Numbers the range of each span. Spans of one band are in one range when they overlap, even by a chain."""
    number, count = np.zeros(len(low_mhz), dtype=np.int64), 0
    for edge_mhz in np.unique(band_mhz):
        order = np.flatnonzero(band_mhz == edge_mhz)
        order = order[np.argsort(low_mhz[order], kind="stable")]
        starts = np.append(True, low_mhz[order][1:] >= np.maximum.accumulate(high_mhz[order])[:-1])
        number[order] = count + np.cumsum(starts) - 1
        count += int(starts.sum())
    return number


def _current_sides(problem: Problem, hops: Ints, band_mhz: Floats, middle_mhz: Floats) -> list[int]:
    """The half that each hop's end a sends in today, on the carrier list or not. NO_SIDE if it is in another band."""
    first_path, sides = problem.decisions.first_path.tolist(), []
    for hop, edge_mhz, divide_mhz in zip(hops.tolist(), band_mhz.tolist(), middle_mhz.tolist(), strict=True):
        today = problem.network.today.get(problem.paths[first_path[hop]].key)
        if today is None or today.a_to_b_mhz is None:
            sides.append(NO_SIDE)
            continue
        forward_mhz, back_mhz = today.a_to_b_mhz, today.frequencies_mhz[-1]
        upper = forward_mhz > (divide_mhz if same_mhz(forward_mhz, back_mhz) else back_mhz)
        sides.append(int(upper) if band_of(min(forward_mhz, back_mhz)).low_mhz == edge_mhz else NO_SIDE)
    return sides


def components_of(count: int, one: Ints, other: Ints) -> Ints:
    graph = sparse.coo_array((np.ones(len(one)), (one, other)), shape=(count, count))
    return ints(connected_components(graph, directed=False)[1])
