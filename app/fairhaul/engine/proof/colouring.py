"""The send/receive rule in closed form.

Two-way hops fit on K carriers exactly when their sites take C(K, ⌊K/2⌋) colours.
"""

import math
from dataclasses import dataclass

import numpy as np

from fairhaul.engine.model.graphs import (
    Neighbours,
    breadth_first,
    colour_greedily,
    large_clique,
    neighbours_of,
    odd_ring,
    peel,
)
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.run import Run
from fairhaul.radio.arrays import Ints, ints
from fairhaul.schema.topology import Link

_MOST_SITES_TO_SOLVE = 5000
_SOLVER_EFFORT_S = 5.0
"""In CP-SAT's deterministic seconds. Only a dense mesh on few carriers gets this far."""


@dataclass(frozen=True)
class Colouring:
    colour: Ints
    """For each place. It may use too many colours."""
    obstacle: list[int]
    """Places whose two-way hops provably need more colours than the carriers give. Usually empty."""


def most_colours(carriers: int) -> int:
    return math.comb(carriers, carriers // 2)


def colour_sites(problem: Problem, run: Run) -> Colouring:
    """Over the unpaired links that are free to use the network's carriers."""
    carriers, may_stay = problem.parameters.carriers, problem.scope.today_is_legal
    links = {
        index: path.owner
        for index, path in enumerate(problem.paths)
        if isinstance(path.owner, Link)
        and not (path.owner.pinned or path.owner.wanted or path.owner.carriers or carriers.duplex_spacing_mhz)
        and not (path.tdd or (may_stay and path.owner.current))
    }
    ends = np.column_stack([problem.tx_place, problem.rx_place])
    colours, colour = most_colours(carriers.count or 0), [-1] * len(problem.places)
    everything = neighbours_of(len(colour), ends[list(links)].tolist())
    colour_greedily(everything, breadth_first(everything), colour)  # needs only two colours wherever two will do
    if max(colour) < colours:
        return Colouring(ints(colour), [])
    two_way = neighbours_of(len(colour), ends[[index for index, link in links.items() if link.bidirectional]].tolist())
    exact, obstacle = _colour_exactly(two_way, colours, problem.parameters.effort, run)
    return Colouring(ints(exact or colour), obstacle)


def _colour_exactly(neighbours: Neighbours, colours: int, effort: float, run: Run) -> tuple[list[int], list[int]]:
    """A colouring, or nodes that have none, or two empty lists if the work ran out."""
    colour = [-1] * len(neighbours)
    if colours == 2:
        colour_greedily(neighbours, breadth_first(neighbours), colour)
        return (colour, []) if max(colour) < 2 else ([], odd_ring(neighbours, colour.index(2)))
    easy = peel(neighbours, colours)  # each can be coloured after the nodes that outlast it
    core = sorted(set(range(len(neighbours))) - set(easy))
    if len(clique := large_clique(neighbours, core)) > colours:
        return [], clique[: colours + 1]
    if len(core) > _MOST_SITES_TO_SOLVE or run.stopped():
        return [], []
    if core:
        from fairhaul.engine.proof.cpsat import colour_nodes

        found, obstacle = colour_nodes(neighbours, core, clique, colours, _SOLVER_EFFORT_S * effort, run)
        if not found:
            return [], obstacle
        colour = [found.get(node, -1) for node in range(len(neighbours))]
    colour_greedily(neighbours, reversed(easy), colour)
    return colour, []
