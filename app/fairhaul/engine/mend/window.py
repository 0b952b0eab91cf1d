"""A few links with their channels and powers together, solved exactly by CP-SAT.

The rest of the network is left out, and all rounding is in the plan's favour. So no plan does better than the window.
"""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from fairhaul.engine.mend.mending import Mending, Tuned
from fairhaul.engine.model.paths import STATION
from fairhaul.engine.model.problem import Assignment
from fairhaul.engine.model.rules import breaks_rule, rival_pairs
from fairhaul.engine.proof.cpsat import add_counts, solve_model, work_of
from fairhaul.engine.proof.prover import Prover, Question
from fairhaul.engine.proof.relaxation import SAFETY
from fairhaul.radio.arrays import Bools, Ints, from_db, ints, members, offsets, owners, to_db

_STEPS = 500
"""The worst load is counted in so many steps of what the present level allows: 0.01 dB each, near that level."""
_LOWEST = 10**6
"""A sender's lowest power, in its own units. Two hops that jam each other can miss a floor by only their noise."""
_MOST_SHARES, _LARGEST_TERM = 10**7, 10**16
"""A budget is so many shares of a lowest power, or fewer where a sum could overflow."""
_LEAST_SHARE = 2e-5
"""Of a budget. A sender that brings less even at today's power is left out."""
_WORK_PER_TERM = 400


class Solved(NamedTuple):
    refuted_db: float
    """No plan reaches this level. Infinite if nothing was ruled out."""
    work: float
    assignment: Assignment | None = None
    cut_db: Ints | None = None
    """For the window's paths. The others have none."""


def solve_window(mending: Mending, variables: Ints, best: Tuned, bound_db: float, work: float) -> Solved:
    """The best level between the plan's and the bound, with as few changes to the plan as that allows."""
    problem, window = mending.problem, _Window(mending, variables, best)
    prover = Prover(problem, mending.orientation, mending.run)
    counts = prover.counts(
        variables, Question(problem.limit_w, problem.max_retunes, best.assignment, problem.max_visits)
    )
    high = add_counts(
        window.model, problem, mending.orientation.sides, counts, window.tunings, window.first_option, window.chosen
    )
    ratio = float(from_db(-best.level_db)) - 1
    least_steps = int(_STEPS * (from_db(max(-bound_db, problem.parameters.tolerance_db)) - 1) / ratio)
    changes = window.changes()
    window.model.add(window.worst >= least_steps)
    window.model.minimize(window.worst * (len(changes) + 1) + sum(changes))
    # With coefficients this large, the presolve of OR-Tools 9.15 has called feasible models infeasible.
    solver, status = solve_model(window.model, work, mending.run, counting=False, presolve=False)
    spent = work_of(solver) + _WORK_PER_TERM * window.terms
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Solved(np.inf, spent)
    refuted_steps = int(solver.best_objective_bound // (len(changes) + 1)) - 1
    refuted_db = -float(to_db(1 + ratio * refuted_steps / _STEPS)) if refuted_steps >= least_steps else np.inf
    side = counts.side.copy()
    side[list(high)] = [solver.value(literal) for literal in high.values()]
    taken: Bools = np.array([solver.value(literal) for literal in window.chosen], dtype=bool)
    return Solved(
        refuted_db, spent, prover.merge(variables, window.tunings[taken], best.assignment, side), window.cuts_db(solver)
    )


def _units(rise_db: int) -> int:
    """Of a power so far over a sender's lowest."""
    return int(_LOWEST * 10 ** (int(rise_db) / 10))


class _Window:
    """Loads are in shares of what the present level allows a tuning, and powers in units of a sender's lowest."""

    def __init__(self, mending: Mending, variables: Ints, best: Tuned) -> None:
        problem, decisions = mending.problem, mending.problem.decisions
        self._mending, self._problem, self._best = mending, problem, best
        self._options, self._paths = (
            members(decisions.first_option, variables),
            members(decisions.first_path, variables),
        )
        self.first_option = offsets(np.diff(decisions.first_option)[variables])
        self.tunings = decisions.option_tunings[self._options]
        self.model, self.terms = cp_model.CpModel(), 0
        self.chosen = [self.model.new_bool_var("") for _ in self._options]
        self.worst = self.model.new_int_var(0, _STEPS, "")
        self._present = self._options == best.assignment[variables][owners(self.first_option)]
        self._shares = int(
            min(_MOST_SHARES, _LARGEST_TERM / _LOWEST / float(from_db(mending.deepest_db[self._paths].max())))
        )
        self._option, member = np.nonzero(self.tunings >= 0)
        self._tuning = ints(self.tunings[self._option, member])
        self._path = decisions.tuning_path[self._tuning]
        """These three are by entry: one path under one option."""
        self._add_choices()
        self._add_powers()
        self._add_loads()

    def changes(self) -> list[Any]:
        """Literals that are true where a solution leaves the plan's channels, or uses up the cap on power changes."""
        moved = [~self.chosen[index] for index in np.flatnonzero(self._present).tolist()]
        return moved + (list(self._changed.values()) if self._mending.max_power_changes is not None else [])

    def cuts_db(self, solver: cp_model.CpSolver) -> Ints:
        cut_db = np.zeros(len(self._problem.paths), dtype=np.int32)
        for path, power in self._power.items():
            cut_db[path] = self._mending.deepest_db[path] - round(float(to_db(solver.value(power) / _LOWEST)))
        return cut_db

    def _add_choices(self) -> None:
        model, problem, chosen = self.model, self._problem, self.chosen
        for start, stop in zip(self.first_option[:-1].tolist(), self.first_option[1:].tolist(), strict=True):
            model.add_exactly_one(chosen[start:stop])
        for literal, present in zip(chosen, self._present.tolist(), strict=True):
            model.add_hint(literal, present)
        model.add_bool_and([~chosen[index] for index in np.flatnonzero(~problem.usable[self._options]).tolist()])
        one, other = rival_pairs(problem.rivals)
        inside = np.isin(one, self._paths) & np.isin(other, self._paths)
        inside &= problem.decisions.path_variable[one] != problem.decisions.path_variable[other]
        channel = problem.decisions.tuning_channel[self._tuning]
        for path, rival in zip(one[inside].tolist(), other[inside].tolist(), strict=True):
            own, theirs = np.flatnonzero(self._path == path), np.flatnonzero(self._path == rival)
            clash = problem.channels.clash[np.ix_(channel[own], channel[theirs])]
            for row, column in np.argwhere(breaks_rule(problem.rivals, ints(path), ints(rival), clash)).tolist():
                model.add_bool_or(~chosen[self._option[own[row]]], ~chosen[self._option[theirs[column]]])

    def _add_powers(self) -> None:
        """The two polarisations of a direction share a power."""
        model, problem, deepest_db = self.model, self._problem, self._mending.deepest_db
        self._changed: dict[object, Any] = defaultdict(lambda: model.new_bool_var(""))
        self._power: dict[int, Any] = {}
        self._turned_down: dict[int, Any] = {}
        for path in self._paths[deepest_db[self._paths] > 0].tolist():
            levels = [_units(rise_db) for rise_db in range(deepest_db[path] + 1)]
            power = self._power[path] = model.new_int_var_from_domain(cp_model.Domain.from_values(levels), "")
            down = self._turned_down[path] = model.new_bool_var("")
            model.add(power == levels[-1]).only_enforce_if(~down)
            model.add_implication(down, self._changed[problem.paths[path].key])
            twin = path - 1
            if (
                twin in self._power
                and problem.paths[twin] is problem.paths[path]
                and deepest_db[twin] == deepest_db[path]
            ):
                model.add(power == self._power[twin])
        if self._mending.max_power_changes is not None:
            model.add(cp_model.LinearExpr.sum(list(self._changed.values())) <= self._mending.max_power_changes)

    def _sent(self, entry: int) -> Any:
        """An entry's power if its option is chosen, and otherwise nothing."""
        literal, power = self.chosen[self._option[entry]], self._power.get(self._path[entry])
        if power is None:
            return _LOWEST * literal
        sent = self.model.new_int_var(0, _units(self._mending.deepest_db[self._path[entry]]), "")
        self.model.add(sent >= power).only_enforce_if(literal)
        return sent

    def _add_loads(self) -> None:
        model, problem, tuning, count = self.model, self._problem, self._tuning, len(self._tuning)
        gain, whole = from_db(-self._mending.deepest_db[self._path]), self._shares * _LOWEST
        budget_w = np.maximum(problem.budgets_w(self._best.level_db)[tuning], np.finfo(float).tiny) * SAFETY
        channel = problem.decisions.tuning_channel[tuning]
        tx, rx = np.nonzero(problem.channels.transfer_m2[np.ix_(channel, channel)])
        share, shares = (
            problem.received_w(tuning[tx], tuning[rx]) / budget_w[rx],
            np.zeros((count, count), dtype=np.int64),
        )
        shares[rx, tx] = np.minimum(share * gain[tx], 2.0) * self._shares * (share >= _LEAST_SHARE)
        sent = [self._sent(entry) if felt else None for entry, felt in enumerate(shares.max(axis=0).tolist())]
        load = {path: model.new_int_var(0, whole, "") for path in self._paths.tolist()}
        for path in self._paths[problem.kind[self._paths] != STATION].tolist():
            model.add(load[path] <= self.worst * -(-whole // _STEPS))
        for entry in np.flatnonzero(np.isfinite(budget_w) & shares.any(axis=1)).tolist():
            senders = np.flatnonzero(shares[entry])
            heard = cp_model.LinearExpr.weighted_sum(
                [sent[s] for s in senders.tolist()], shares[entry, senders].tolist()
            )
            model.add(heard <= load[self._path[entry]]).only_enforce_if(self.chosen[self._option[entry]])
            self.terms += len(senders)
        unit_w = budget_w / whole
        bearable = np.maximum(self._mending.headroom.bearable_w[tuning], 0.0) * gain / unit_w
        for entry in np.flatnonzero(self._mending.deepest_db[self._path] > 0).tolist():
            path, noise = self._path[entry], int(problem.receivers.noise_w[tuning[entry]] / unit_w[entry])
            # Powers were rounded down, so one more unit is allowed for. Beyond the whole, more makes no difference.
            each = int(min(bearable[entry], whole + noise) / _LOWEST) + 1
            keeps_floor = model.add_linear_constraint(
                each * self._power[path] - load[path], noise - each, cp_model.INT_MAX
            )
            keeps_floor.only_enforce_if(self.chosen[self._option[entry]], self._turned_down[path])
