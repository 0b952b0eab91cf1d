"""The models that go to CP-SAT: those with a count in them, and relaxations too hard for plain backtracking."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from ortools.sat.python import cp_model

from fairhaul.engine.model.graphs import Neighbours
from fairhaul.engine.model.menus import MAX_MEMBERS, NO_SIDE
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.model.sides import Sides
from fairhaul.engine.proof.backtrack import REFUTED, SOLVED, UNDECIDED, Result
from fairhaul.engine.proof.counts import Counts
from fairhaul.engine.proof.relaxation import WHOLE, Relaxation
from fairhaul.engine.run import Run
from fairhaul.radio.arrays import Bools, Ints, ints, offsets, owners

if TYPE_CHECKING:
    from fairhaul.engine.proof.retuning import Choices

_WORK_PER_S, _WORK_PER_CALL = 4e8, 1e6
"""CP-SAT's deterministic time and its start-up, in the units of the other solvers."""
_LEAST_EFFORT_S = 0.02
"""Less would not repay the time that it takes to build the model."""
_GRACE_S = 0.01
"""Keeps the time limit above 0."""
_SMALLEST_SHARE = WHOLE // 2000
"""Smaller ones are rounded down to nothing."""


def solve_relaxation(
    problem: Problem, sides: Sides, relaxation: Relaxation, counts: Counts, preferred: Bools, work: float, run: Run
) -> tuple[Result, Ints]:
    """What `backtrack` would return, and each variable's side."""
    model = cp_model.CpModel()
    chosen, needed = (
        [model.new_bool_var("") for _ in relaxation.tunings],
        [model.new_bool_var("") for _ in relaxation.variable],
    )
    for unit, (start, stop) in enumerate(pairwise(relaxation.first_value.tolist())):
        model.add_exactly_one([*chosen[start:stop], ~needed[unit]])
    _add_budgets(model, relaxation, chosen)
    for literal, hint in zip(chosen, preferred.tolist(), strict=True):
        model.add_hint(literal, hint)
    if counts.is_capped:
        model.add_bool_and(needed)
    else:
        model.add_assumptions(needed)  # so that a refutation says which units it needs
    high = add_counts(model, problem, sides, counts, relaxation.tunings, relaxation.first_value, chosen)
    solver, status = solve_model(model, work, run, counts.is_capped)
    spent, side = work_of(solver), counts.side.copy()
    if status == cp_model.INFEASIBLE:
        core = solver.sufficient_assumptions_for_infeasibility()
        used = np.isin([literal.index for literal in needed], core) | (len(core) == 0)
        return Result(REFUTED, ints([]), used, spent), side
    used = np.ones(len(needed), dtype=bool)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Result(UNDECIDED, ints([]), used, spent), side
    side[list(high)] = [solver.value(literal) for literal in high.values()]
    return Result(SOLVED, ints(np.flatnonzero([solver.value(literal) for literal in chosen])), used, spent), side


def add_counts(
    model: cp_model.CpModel,
    problem: Problem,
    sides: Sides,
    counts: Counts,
    tunings: Ints,
    first_value: Ints,
    chosen: Sequence[Any],
) -> dict[int, Any]:
    """The caps and the high/low rule, for units whose values have these tunings. Returns each hop's side."""
    decisions = problem.decisions
    variable = decisions.path_variable[decisions.tuning_path[tunings[:, 0]]]
    if counts.max_retunes is not None:
        retunes = (problem.retunes[tunings] * (tunings >= 0)).sum(axis=1)
        model.add(_total(first_value, chosen, retunes) <= counts.max_retunes)
    high, mixed = _add_sides(model, sides, counts.hops, counts.side)
    model.add(cp_model.LinearExpr.sum(list(mixed.values())) <= counts.max_mixed)
    half = problem.channels.half[decisions.tuning_channel[tunings[:, 0]]]
    for literal, hop, upper in zip(chosen, variable.tolist(), half.tolist(), strict=True):
        if hop in high:
            model.add_implication(literal, high[hop] if upper else ~high[hop])
    if counts.max_visits is not None:
        visits = np.zeros(len(decisions.tuning_path), dtype=np.int32)
        visits[decisions.option_tunings[:, 0]] = decisions.option_visits  # under a cap, no two options share a tuning
        others = [
            (*counts.side_visits[hop, :2].tolist(), high[hop]) for hop in np.setdiff1d(counts.hops, variable).tolist()
        ]
        turned = sum(low + (upper - low) * literal for low, upper, literal in others)
        model.add(_total(first_value, chosen, visits[tunings[:, 0]]) + turned <= counts.max_visits)
    return high


def solve_model(
    model: cp_model.CpModel, work: float, run: Run, counting: bool, by_cores: bool = False, presolve: bool = True
) -> tuple[cp_model.CpSolver, Any]:
    return _solve(model, max(work / _WORK_PER_S, _LEAST_EFFORT_S), run, counting, by_cores, presolve)


def work_of(solver: cp_model.CpSolver) -> int:
    return int(_WORK_PER_CALL + solver.deterministic_time * _WORK_PER_S)


def choose_retunes(choices: "Choices", most: int, work: float, run: Run) -> Result:
    """The listed options that need the fewest retunes, or REFUTED if those are more than `most`."""
    model, share = cp_model.CpModel(), choices.share
    chosen, costs = [model.new_bool_var("") for _ in choices.options], []
    variables, sizes = np.unique(choices.variable, return_counts=True)
    for variable, (start, stop) in zip(variables.tolist(), pairwise(offsets(sizes).tolist()), strict=True):
        retunes = choices.retunes[start:stop].tolist()
        steps = [model.new_bool_var("") for _ in range(max(*retunes, int(choices.may_vanish[variable])))]
        model.add_exactly_one(chosen[start:stop] + steps * int(choices.may_vanish[variable]))
        for number, step in enumerate(() if choices.may_vanish[variable] else steps):
            model.add_exactly_one(step, *(chosen[start + at] for at, count in enumerate(retunes) if count <= number))
        costs += steps
    faces = {group: model.new_bool_var("") for group in np.unique(choices.group).tolist()}
    for literal, group, flip in zip(chosen, choices.group.tolist(), choices.flip.tolist(), strict=True):
        if group >= 0:
            model.add_implication(literal, faces[group] if flip else ~faces[group])
    model.add_bool_and([~literal for group, literal in faces.items() if group == choices.anchored])
    for row in np.flatnonzero((np.diff(share.indptr) > 0) | (choices.room < 0)).tolist():
        entries, room = slice(share.indptr[row], share.indptr[row + 1]), int(choices.room[row])
        senders, shares, receiver = share.indices[entries], share.data[entries], chosen[row // MAX_MEMBERS]
        model.add_bool_and([~chosen[s] for s in senders[shares > room].tolist()]).only_enforce_if(receiver)
        senders, shares = senders[shares <= room].tolist(), shares[shares <= room].tolist()
        if sum(shares) > room:
            load = cp_model.LinearExpr.weighted_sum([chosen[s] for s in senders], shares)
            model.add(load <= room).only_enforce_if(receiver)
    model.add(cp_model.LinearExpr.sum(costs) <= most)
    model.minimize(cp_model.LinearExpr.sum(costs))
    solver, status = solve_model(model, work, run, False, by_cores=True)
    spent, used = work_of(solver), np.ones(len(chosen), dtype=bool)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Result(SOLVED, ints(np.flatnonzero([solver.value(literal) for literal in chosen])), used, spent)
    return Result(REFUTED if status == cp_model.INFEASIBLE else UNDECIDED, ints([]), used, spent)


def fewest_mixed(sides: Sides, hops: Ints, side: Ints, effort_s: float, run: Run) -> tuple[list[int] | None, bool]:
    """The fewest nodes to mix among some hops, if any answer was found, and whether that is proved."""
    model = cp_model.CpModel()
    _, mixed = _add_sides(model, sides, hops, side)
    model.minimize(cp_model.LinearExpr.sum(list(mixed.values())))
    solver, status = _solve(model, effort_s, run, True)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, False
    return [node for node, literal in mixed.items() if solver.value(literal)], status == cp_model.OPTIMAL


def colour_nodes(
    neighbours: Neighbours, nodes: list[int], clique: list[int], colours: int, effort_s: float, run: Run
) -> tuple[dict[int, int], list[int]]:
    """A colour for each node, or some nodes that cannot be coloured, or neither."""
    model = cp_model.CpModel()
    has = {node: [model.new_bool_var("") for _ in range(colours)] for node in nodes}
    counted = {node: model.new_bool_var("") for node in nodes}
    for node in nodes:
        model.add_bool_or(has[node]).only_enforce_if(counted[node])
        for other in (other for other in neighbours[node] if other > node and other in has):
            for mine, theirs in zip(has[node], has[other], strict=True):
                model.add_bool_or(~mine, ~theirs)
    model.add_bool_and([has[node][colour] for colour, node in enumerate(clique)])
    model.add_assumptions(list(counted.values()))
    solver, status = _solve(model, effort_s, run, False)
    if status == cp_model.INFEASIBLE:
        needed = set(solver.sufficient_assumptions_for_infeasibility())
        return {}, [node for node in nodes if counted[node].index in needed or node in clique]
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {}, []
    return {node: [solver.value(literal) for literal in has[node]].index(1) for node in nodes}, []


def _total(first_value: Ints, chosen: Sequence[Any], cost: Ints) -> Any:
    """A unit costs its most unless it takes one of its few cheaper values, such as today's. A literal for each of those
    propagates far better than one for every other value."""
    most = np.maximum.reduceat(cost, first_value[:-1])
    saving = most[owners(first_value)] - cost
    kept = np.flatnonzero(saving)
    return int(most.sum()) - cp_model.LinearExpr.weighted_sum(
        [chosen[value] for value in kept.tolist()], saving[kept].tolist()
    )


def _add_budgets(model: cp_model.CpModel, relaxation: Relaxation, chosen: Sequence[Any]) -> None:
    """Values that alone break a budget become clauses, and the others a sum."""
    unchosen = [~literal for literal in chosen]
    model.add_bool_and([unchosen[value] for value in np.flatnonzero(~relaxation.alive).tolist()])
    apart = (relaxation.unit[:, None] != relaxation.unit) & relaxation.alive & relaxation.alive[:, None]
    room = WHOLE - relaxation.share.diagonal(axis1=1, axis2=2)
    conflict = (relaxation.share > room[:, None, :]).any(axis=0) & apart
    conflict |= conflict.T
    for value in np.flatnonzero(np.tril(conflict).any(axis=1)).tolist():
        excluded = [unchosen[other] for other in np.flatnonzero(conflict[value, :value]).tolist()]
        model.add_bool_and(excluded).only_enforce_if(chosen[value])
    shares = np.where(apart & ~conflict & (relaxation.share >= _SMALLEST_SHARE), relaxation.share, 0)
    can_overload = np.maximum.reduceat(shares, relaxation.first_value[:-1], axis=1).sum(axis=1) > room
    for member, value in np.argwhere(can_overload).tolist():
        senders = np.flatnonzero(shares[member, :, value])
        load = cp_model.LinearExpr.weighted_sum(
            [chosen[s] for s in senders.tolist()], shares[member, senders, value].tolist()
        )
        model.add(load <= int(room[member, value])).only_enforce_if(chosen[value])


def _add_sides(model: cp_model.CpModel, sides: Sides, hops: Ints, side: Ints) -> tuple[dict[int, Any], dict[int, Any]]:
    """A literal for each hop's side, and one for each node that is not waived, true if it may be mixed."""
    nodes = [node for node in np.unique(sides.ends[hops]).tolist() if not sides.waived[node]]
    high = {hop: model.new_bool_var("") for hop in hops.tolist()}
    mixed = {node: model.new_bool_var("") for node in nodes}
    half = {node: model.new_bool_var("") for node in nodes}
    for hop, literal in high.items():
        model.add_hint(literal, bool(side[hop]))
        if sides.pinned_side[hop] != NO_SIDE:
            model.add(literal == int(sides.pinned_side[hop]))
        for node, sends_high in zip(sides.ends[hop].tolist(), (literal, ~literal), strict=True):
            if node in mixed:
                model.add_bool_or([mixed[node], ~sends_high, half[node]])
                model.add_bool_or([mixed[node], sends_high, ~half[node]])
    return high, mixed


def _solve(
    model: cp_model.CpModel, effort_s: float, run: Run, counting: bool, by_cores: bool = False, presolve: bool = True
) -> tuple[cp_model.CpSolver, Any]:
    """One worker and a limit on counted work keep the answer reproducible."""
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.num_workers = 1
    parameters.max_deterministic_time = effort_s
    parameters.max_time_in_seconds = max(run.time_limit_s - run.elapsed_s, 0.0) + _GRACE_S
    parameters.catch_sigint_signal = False
    parameters.linearization_level = 2 if counting else 0
    parameters.cp_model_probing_level = 0
    parameters.cp_model_presolve = presolve
    parameters.max_presolve_iterations = 1
    parameters.symmetry_level = 0
    parameters.optimize_with_core = by_cores
    return solver, solver.solve(model)
