"""A first assignment: legal, or close to it, and as near to the current one as the rules allow."""

from itertools import combinations, count

import numpy as np

from fairhaul.engine.model.decisions import cheapest_options
from fairhaul.engine.model.menus import NO_OPTION, NO_SIDE
from fairhaul.engine.model.paths import LINK
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.proof.colouring import most_colours
from fairhaul.engine.proof.orientation import Orientation
from fairhaul.radio.arrays import Bools, Ints, ints, owners

_UNUSABLE, _WRONG_SIDE, _NOT_GIVEN, _VISIT, _RETUNE, _OFF_COLOUR = 128, 32, 16, 8, 2, 1
"""The costs of an option. Each outweighs all those after it together."""


def first_assignment(problem: Problem, orientation: Orientation, colour: Ints, given: Ints) -> Assignment:
    """Random but for the sides of paired hops, the given options, the retunes, and a colouring of the sites.

    The given options' own sides are kept if they mix no more sites than need be.
    """
    decisions, variable = problem.decisions, owners(problem.decisions.first_option)
    side = ints(np.where(given == NO_OPTION, orientation.side, decisions.option_side[given]))
    side = side if orientation.extra(side) == 0 else orientation.side
    off_colour = np.append(_off_colour(problem, colour), False)[decisions.option_tunings].any(axis=1)
    cost = _UNUSABLE * ~problem.usable + _WRONG_SIDE * (decisions.option_side != side[variable])
    cost += _NOT_GIVEN * (np.arange(len(variable)) != given[variable]) + _RETUNE * problem.option_retunes
    cost += _VISIT * decisions.option_visits
    cost += _OFF_COLOUR * (off_colour & (decisions.option_side == NO_SIDE))
    return cheapest_options(decisions, cost + np.random.default_rng(problem.parameters.seed).random(len(cost)))


def _off_colour(problem: Problem, colour: Ints) -> Bools:
    """For each tuning: whether it strays from a plan in which each colour sends on its own half of the carriers.

    No such half contains another, so a hop between two colours always has a carrier that only its sender sends on.
    """
    decisions = problem.decisions
    needed = next(classes for classes in count(2) if most_colours(classes) > colour.max())
    classes = max(min(needed, problem.parameters.carriers.count or 0), 2)
    halves = np.array([sum(1 << c for c in chosen) for chosen in combinations(range(classes), classes // 2)])
    sends = halves[colour % len(halves)]
    allowed = (sends[problem.tx_place] & ~sends[problem.rx_place])[decisions.tuning_path]
    return np.asarray((problem.receivers.kind == LINK) & (allowed >> (decisions.tuning_carrier % classes) & 1 == 0))
