"""The evaluator: every reported figure of an assignment, with every interferer counted."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fairhaul.engine.model.interference import Heard
from fairhaul.engine.model.paths import LINK, STATION
from fairhaul.engine.model.problem import Assignment, Problem, problem_of
from fairhaul.engine.model.receivers import Receivers, fading_ladders, with_neighbours
from fairhaul.engine.model.scope import Scope
from fairhaul.network.network import Network
from fairhaul.network.setting import Settings
from fairhaul.radio.arrays import Bools, Floats, Ints

DECIMALS = 4
_AVAILABILITY_DECIMALS = 5
_BOUNDS = (None, "at_most", "at_least")


@dataclass(frozen=True)
class Evaluation:
    """Arrays are by path."""

    problem: Problem
    assignment: Assignment

    @cached_property
    def tunings(self) -> Ints:
        return self.problem.tunings(self.assignment)

    @cached_property
    def settings(self) -> Settings:
        return self.problem.settings(self.tunings)

    @cached_property
    def channel(self) -> Ints:
        return self.problem.decisions.tuning_channel[self.tunings]

    @cached_property
    def band(self) -> Ints:
        return self.problem.tuning_band[self.tunings]

    @cached_property
    def heard(self) -> Heard:
        return self.problem.heard(self.tunings, self.tunings)

    @property
    def interference_w(self) -> Floats:
        return self.heard.total_w

    @cached_property
    def ours(self) -> Bools:
        """The paths of links and terminals."""
        return np.asarray(self.problem.kind != STATION)

    @cached_property
    def receivers(self) -> Receivers:
        """With what the carriers of each system hear of each other on these channels."""
        problem = self.problem
        if len(problem.receivers.path) == len(problem.paths):
            return problem.receivers
        arrays = problem.physics, problem.channels, problem.decisions
        return with_neighbours(problem.receivers, *arrays, self.tunings, problem.parameters)

    @cached_property
    def sinr_db(self) -> Floats:
        return self.receivers.sinr_db(self.tunings, self.interference_w)

    @cached_property
    def degradation_db(self) -> Floats:
        return self.problem.receivers.degradation_db(self.tunings, self.interference_w)

    @cached_property
    def rate_mbps(self) -> Floats:
        return self.receivers.rate_mbps(self.tunings, self.interference_w)

    @cached_property
    def scores_db(self) -> Floats:
        return self.problem.objective.scores_db(self.tunings, self.interference_w)

    @cached_property
    def fade_margin_db(self) -> Floats:
        """For the most robust mode."""
        links, terminals = fading_ladders(self.problem.parameters.rates)
        threshold_db = np.where(self.problem.kind == LINK, links.outage_sinr_db, terminals.outage_sinr_db)
        return self.receivers.fade_margin_db(self.tunings, self.interference_w, threshold_db)


def evaluate(network: Network, settings: Settings) -> Evaluation:
    """Scores any settings. A link or terminal that has none is off the air. Paths and tunings are numbered alike."""
    problem = problem_of(network, Scope(settings))
    return Evaluation(problem, problem.decisions.first_option[:-1])


def availabilities(
    problem: Problem, tunings: Ints, margin_db: Floats, never: Bools
) -> tuple[list[float | None], list[str | None]]:
    """The `availability_percent` and `availability_bound` of some tunings. Those marked `never` fail in clear air."""
    percent, beyond = problem.needs.outages.percent(tunings, margin_db)
    never = never & ~np.isnan(percent)
    percent[never], beyond[never] = 100.0, 0
    rounded = np.round(100 - percent, _AVAILABILITY_DECIMALS).tolist()
    return [None if math.isnan(each) else each for each in rounded], [_BOUNDS[side] for side in beyond.tolist()]
