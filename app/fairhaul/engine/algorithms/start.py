"""A first assignment: legal, or close to it, and as near to the current one as the rules allow."""

from itertools import combinations

import numpy as np

from fairhaul.engine.model.decisions import cheapest_options
from fairhaul.engine.model.menus import NO_SIDE
from fairhaul.engine.model.objective import LINK
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.radio.arrays import Bools, Ints, owners


def first_assignment(problem: Problem, side: Ints, seed: int) -> Assignment:
    """Random but for the given side of each paired hop, the retunes, and a colouring that keeps rule 1."""
    decisions = problem.decisions
    wrong_side = decisions.option_side != side[owners(decisions.first_option)]
    off_colour = np.append(_off_colour(problem), False)[decisions.option_tunings].any(axis=1)
    cost = 64 * ~problem.usable + 16 * wrong_side + 2 * problem.option_retunes
    cost = cost + (off_colour & (decisions.option_side == NO_SIDE)) + np.random.default_rng(seed).random(len(cost))
    return cheapest_options(decisions, cost)


def _off_colour(problem: Problem) -> Bools:
    """For each tuning: whether it strays from a plan in which each colour of site sends on its own half of the carriers.

    No such half contains another, so a hop between two colours always has a carrier that only its sender sends on.
    """
    physics, decisions = problem.physics, problem.decisions
    links = np.flatnonzero(problem.kind == LINK)
    classes = min(max(int(decisions.tuning_carrier.max()), 2), 4)
    halves = np.array([sum(1 << c for c in chosen) for chosen in combinations(range(classes), classes // 2)])
    colour = _colour(len(problem.places), physics.tx_place[links].tolist(), physics.rx_place[links].tolist())
    sends = halves[np.array(colour) % len(halves)]
    allowed = (sends[physics.tx_place] & ~sends[physics.rx_place])[decisions.tuning_path]
    return np.asarray((problem.objective.kind == LINK) & (allowed >> (decisions.tuning_carrier % classes) & 1 == 0))


def _colour(count: int, senders: list[int], receivers: list[int]) -> list[int]:
    """Greedy, in breadth-first order, which needs only two colours wherever two will do."""
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for sender, receiver in zip(senders, receivers, strict=True):
        neighbours[sender].append(receiver)
        neighbours[receiver].append(sender)
    colour = [-1] * count
    for root in range(count):
        queue = [root]
        for site in queue:
            if colour[site] < 0:
                taken = {colour[other] for other in neighbours[site]}
                colour[site] = next(free for free in range(len(taken) + 1) if free not in taken)
                queue += neighbours[site]
    return colour
