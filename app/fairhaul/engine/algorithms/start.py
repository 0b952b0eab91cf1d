"""A first assignment: legal, or close to it, and as near to the current one as the rules allow."""

from itertools import combinations, count

import numpy as np

from fairhaul.engine.model.decisions import cheapest_options
from fairhaul.engine.model.menus import NO_SIDE
from fairhaul.engine.model.objective import LINK
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.proof.colouring import most_colours
from fairhaul.radio.arrays import Bools, Ints, owners


def first_assignment(problem: Problem, side: Ints, colour: Ints) -> Assignment:
    """Random but for the side of each paired hop, the retunes, and a colouring of the sites that keeps rule 1."""
    decisions = problem.decisions
    wrong_side = decisions.option_side != side[owners(decisions.first_option)]
    off_colour = np.append(_off_colour(problem, colour), False)[decisions.option_tunings].any(axis=1)
    cost = 64 * ~problem.usable + 16 * wrong_side + 2 * problem.option_retunes
    chance = np.random.default_rng(problem.parameters.seed).random(len(cost))
    return cheapest_options(decisions, cost + (off_colour & (decisions.option_side == NO_SIDE)) + chance)


def _off_colour(problem: Problem, colour: Ints) -> Bools:
    """For each tuning: whether it strays from a plan in which each colour sends on its own half of the carriers.

    No such half contains another, so a hop between two colours always has a carrier that only its sender sends on.
    """
    physics, decisions = problem.physics, problem.decisions
    needed = next(classes for classes in count(2) if most_colours(classes) > colour.max())
    classes = max(min(needed, problem.parameters.carriers.count or 0), 2)
    halves = np.array([sum(1 << c for c in chosen) for chosen in combinations(range(classes), classes // 2)])
    sends = halves[colour % len(halves)]
    allowed = (sends[physics.tx_place] & ~sends[physics.rx_place])[decisions.tuning_path]
    return np.asarray((problem.objective.kind == LINK) & (allowed >> (decisions.tuning_carrier % classes) & 1 == 0))
