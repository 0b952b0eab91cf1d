"""How far each sender may be turned down. Power comes only from spare margin, or a search would silence the network."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from fairhaul.engine.model.physics import ALONE
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.model.receivers import EVERY, link_ladder
from fairhaul.engine.report.evaluate import Evaluation, evaluate
from fairhaul.radio.arrays import Floats, Ints, from_db, ints, to_db
from fairhaul.schema.topology import Link

_ROUNDING = 1 - 1e-9


@dataclass(frozen=True)
class Headroom:
    range_db: Ints
    """For each path: the most whole decibels by which its radio may be turned down. 0 if it keeps its power."""
    bearable_w: Floats
    """For each tuning: the noise and interference with which its receiver just keeps its mode and its margin, at
    today's power. It falls with the sender's power."""

    @classmethod
    def of(cls, problem: Problem) -> Self:
        """`problem` is at today's powers."""
        network, parameters, path_today = problem.network, problem.parameters, np.full(len(problem.paths), -1)
        chooses = network.on_air and parameters.power == "chosen" and parameters.max_power_changes != 0
        if today := evaluate(network, network.on_air) if chooses else None:
            path_today = _adjustable_paths(problem, today.problem)
        range_db = ints((path_today >= 0) * int(parameters.radio.power_range_db))
        if today is None or not range_db.any():
            return cls(range_db, np.zeros(len(problem.receivers.path)))
        was = ints(path_today[problem.receivers.path])
        return cls(
            range_db, _ROUNDING * np.minimum(_for_mode_w(problem, today, was), _for_margin_w(problem, today, was))
        )

    def spare_db(self, problem: Problem, tunings: Ints, load_w: Floats | float) -> Ints:
        """For some tunings, the most that their senders can be turned down while they receive this interference."""
        ratio = np.maximum(self.bearable_w[tunings], 0.0) / (problem.receivers.noise_w[tunings] + load_w)
        return ints(np.clip(np.floor(to_db(ratio)), 0, self.range_db[problem.receivers.path[tunings]]))

    def deepest_db(self, problem: Problem) -> Ints:
        """For each path, the most that it could ever be turned down: on its best channel, and hearing nobody."""
        spare_db = self.spare_db(problem, ints(np.arange(len(problem.receivers.path))), 0.0)
        return ints(np.maximum.reduceat(spare_db, problem.decisions.first_tuning[:-1]))


def turned_down(problem: Problem, cut_db: Ints) -> Problem:
    """With each path's power so far under today's. The limits stay those of today's powers."""
    limited = replace(problem, given_limit_w=problem.limit_w)
    return (
        limited.with_powers(problem.physics.power_w * from_db(-cut_db)[problem.receivers.path])
        if cut_db.any()
        else limited
    )


def at_lowest_powers(problem: Problem) -> Problem:
    """No plan with chosen powers does better than the best plan of this."""
    return turned_down(problem, Headroom.of(problem).deepest_db(problem))


def _adjustable_paths(problem: Problem, today: Problem) -> Ints:
    """Each path's number today, or -1. A power that was only assumed is never changed, and a pin keeps its own.

    So does each carrier of a system, whose neighbours would drown it.
    """
    found = np.full(len(problem.paths), -1, dtype=np.int32)
    for key, paths in problem.paths_of.items():
        link, before = problem.paths[paths[0]].owner, today.paths_of.get(key, [])
        if (
            isinstance(link, Link)
            and not link.pinned
            and len(before) == len(paths)
            and problem.physics.system[paths[0]] == ALONE
        ):
            radios = problem.network.radios[key]
            found[paths] = [old if radios[today.paths[old].reverse].states_power else -1 for old in before]
    return found


def _for_mode_w(problem: Problem, today: Evaluation, was: Ints) -> Floats:
    """The mode that carries its demand, or with no demand today's, and at least the most robust one."""
    receivers, ladder = problem.receivers, link_ladder(problem.parameters.rates)
    default_mbps = problem.parameters.demand_mbps or 0.0
    has_demand = np.array([path.demand_mbps(default_mbps) > 0 for path in problem.paths])[receivers.path]
    mode = np.where(has_demand, problem.needs.mode, ladder.mode_index(today.sinr_db)[was])
    return (
        receivers.sinr_budgets_w(from_db(ladder.sinr_db[np.clip(mode, 0, len(ladder.names) - 1)])) + receivers.noise_w
    )


def _for_margin_w(problem: Problem, today: Evaluation, was: Ints) -> Floats:
    """The margin that its weather calls for, or else the least that is asked of all. If it has less today, today's."""
    parameters, receivers = problem.parameters, problem.receivers
    if not parameters.propagation.has_weather():
        margin_db = np.minimum(parameters.radio.min_fade_margin_db, today.fade_margin_db[was])
        return receivers.bearable_w(EVERY, link_ladder(parameters.rates).outage_sinr_db) / from_db(margin_db)
    needs, needs_today = problem.needs, today.problem.needs
    spare_db = needs_today.spare_db(today.problem.receivers, today.tunings, today.interference_w)
    short_db = np.where(spare_db < 0, spare_db + needs_today.margin_db[today.tunings], np.inf)
    return receivers.bearable_w(EVERY, needs.threshold_db) / from_db(np.minimum(needs.margin_db, short_db[was]))
