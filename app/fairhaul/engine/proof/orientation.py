"""Chooses high and low ends with as few mixed sites as the network allows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairhaul.engine.model.menus import NO_SIDE
from fairhaul.engine.model.sides import Sides, Ties
from fairhaul.engine.run import Run
from fairhaul.radio.arrays import Bools, Ints, ints

ANY_NUMBER = 10**9
_MOST_HOPS_TO_MINIMIZE = 5000
_SOLVER_EFFORT_S = 0.5
"""For each component with several odd rings, in CP-SAT's deterministic seconds."""


@dataclass(frozen=True)
class Orientation:
    sides: Sides
    side: Ints
    """For each variable: a choice that mixes only `least` nodes."""
    least: Ints
    """For each component."""
    least_proved: bool
    spare: int = 0
    """How many more nodes a plan may mix, because no legal plan does with `least`."""
    unmixed: Bools | None = None
    """Nodes that are taken not to mix, in one case of a proof."""

    @cached_property
    def may_mix(self) -> Bools:
        """The nodes that some legal plan might mix."""
        if self.unmixed is not None:
            return np.asarray(self.sides.waived | (self.sides.in_odd_block & ~self.unmixed))
        if self.spare > 0 or not self.least_proved:
            return np.asarray(self.sides.waived | (self.spare > 0) | (self.least > 0)[self.sides.component])
        return np.asarray(self.sides.waived | (self.least.any() and self.sides.in_odd_block))

    @cached_property
    def ties(self) -> Ties:
        """What every legal plan has in common."""
        return self.sides.tie(np.flatnonzero(~self.may_mix).tolist())

    def extra(self, side: Ints) -> int:
        """How many more nodes than `least` these sides mix."""
        mixed = self.sides.mixed(side) & ~self.sides.waived
        extra = np.bincount(self.sides.component[mixed], minlength=len(self.least)) - self.least
        return int(np.maximum(extra, 0).sum())


def orient(sides: Sides, effort: float, run: Run) -> Orientation:
    # Mixing should fall where it costs least. So busy sites are tied first, those of new hops late, and those that are
    # mixed today last.
    has_new_hop = np.isin(np.arange(len(sides.node_place)), sides.ends[sides.current_side == NO_SIDE])
    order = np.lexsort((ints([-len(hops) for hops in sides.incident]), has_new_hop, sides.mixed(sides.current_side)))
    order = order[~sides.waived[order]]
    ties, proved = sides.tie(order.tolist()), True
    mixed = ties.untied.copy()
    for component in np.flatnonzero(np.bincount(sides.component[mixed]) > 1):
        from fairhaul.engine.proof.cpsat import fewest_mixed

        inside = sides.component == component
        hops = sides.hops[inside[sides.ends[sides.hops, 0]]]
        hops = hops[sides.ringed[sides.ends[hops]].all(axis=1) | (sides.pinned_side[hops] != NO_SIDE)]
        nodes, optimal = None, False
        if len(hops) <= _MOST_HOPS_TO_MINIMIZE and not run.stopped():
            nodes, optimal = fewest_mixed(
                sides, hops, sides_like(sides, ties, sides.current_side), _SOLVER_EFFORT_S * effort, run
            )
        proved &= optimal
        if nodes is not None and len(nodes) < mixed[inside].sum():
            mixed[inside] = False
            mixed[nodes] = True
    if (mixed != ties.untied).any():
        ties = sides.tie([*order[~mixed[order]].tolist(), *order[mixed[order]].tolist()])
    least = np.bincount(sides.component[ties.untied], minlength=sides.component.max(initial=-1) + 1)
    return Orientation(sides, sides_like(sides, ties, sides.current_side), ints(least), proved)


def sides_like(sides: Sides, ties: Ties, side: Ints) -> Ints:
    """Turns each group the way that most of its hops face in `side`."""
    votes = np.where(side == NO_SIDE, 0, 2 * (side ^ ties.parity) - 1)
    flipped = np.bincount(ties.group, votes, minlength=ties.anchored + 1) > 0
    flipped[ties.anchored] = False
    return ints(np.where(sides.ends[:, 0] < 0, NO_SIDE, ties.parity ^ flipped[ties.group]))
