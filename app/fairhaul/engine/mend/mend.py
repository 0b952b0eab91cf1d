"""The mend: a legal plan, then each band's level with its bound, then the sum of degradation."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fairhaul.engine.mend.headroom import Headroom, at_lowest_powers, turned_down
from fairhaul.engine.mend.level import Level, best_level
from fairhaul.engine.mend.mending import Mending, Part, Tuned
from fairhaul.engine.mend.relief import Relief
from fairhaul.engine.model.far_field import is_large
from fairhaul.engine.model.paths import STATION
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.outcome import OPTIMAL_GAP_DB, NoPlanError, Outcome, Proof
from fairhaul.engine.run import Run
from fairhaul.engine.search.coupling import find_coupling
from fairhaul.engine.steps.floors import DRIFT_DB, RESOLUTION_DB, SLACK_DB
from fairhaul.engine.steps.legal import find_legal, undecided
from fairhaul.radio.arrays import Bools, Floats, Ints, ints
from fairhaul.radio.bands import bands

_SHARE_OF_LIMIT = 0.6
"""In a large network, the rest is for ending the step in hand and for settling the powers of its plan."""


def mend(problem: Problem, run: Run, start: Ints | None) -> Outcome:
    if is_large(problem.physics):
        run.start_limit(_SHARE_OF_LIMIT)
    mending, starts, warnings = _prepared(problem, run, start)
    levels = _levels_by_band(mending, starts)
    whole, essential = _together(mending, starts, levels)
    proof_time_s = run.elapsed_s
    bounds_db = {band: level.bound_db for band, (_, level) in levels.items()}
    best = Relief(mending, *_held(mending, whole, bounds_db), essential).of(whole.best)
    proof = whole.proof() if math.isfinite(best.level_db) else None
    if proof is None and math.isfinite(best.level_db):
        proof = Proof(problem.objective.ceiling_db(), ints([]))
    named_db = {bands()[band].name: bound_db for band, bound_db in bounds_db.items() if math.isfinite(bound_db)}
    return Outcome(best.assignment, proof, proof_time_s, None, warnings, turned_down(problem, best.cut_db), named_db)


def _prepared(problem: Problem, run: Run, start: Ints | None) -> tuple[Mending, list[Assignment], list[str]]:
    """With legal plans to start from. Raises `NoPlanError` if there is none."""
    coupling, headroom = find_coupling(problem, run), Headroom.of(problem)
    try:
        bench = find_legal(problem, run, start, coupling)
    except NoPlanError as refusal:
        if refusal.error.code != "protection_limit" or not headroom.range_db.any():
            raise
        bench = find_legal(at_lowest_powers(problem), run, start)  # only this proves that less power cannot help
    mending, starts = Mending(problem, headroom, coupling, bench.prover.orientation, run), [bench.search.assignment]
    if bench.search.problem is not problem and not mending.is_legal(mending.tuned(starts[0])):
        raise undecided(run)
    today = problem.today
    if today is not None and (today != starts[0]).any() and mending.keeps_rules(today):
        starts.insert(0, today)
    return mending, starts, bench.warnings


def _levels_by_band(mending: Mending, starts: Sequence[Assignment]) -> dict[int, tuple[Part, Level]]:
    """Each band as if it were alone, the worst first. A link that may change its band belongs to none.

    Only the band that ends worst gets a thorough search.
    """
    problem, decisions = mending.problem, mending.problem.decisions
    band = problem.tuning_band[decisions.option_tunings[:, 0]]
    lowest, highest = (pick.reduceat(band, decisions.first_option[:-1]) for pick in (np.minimum, np.maximum))
    home = np.where((lowest == highest) & (problem.kind[decisions.first_path[:-1]] != STATION), lowest, -1)
    for paths in problem.paths_of.values():
        if len(set(home[variables := decisions.path_variable[paths]].tolist())) > 1:
            home[variables] = -1
    scores_db, levels = mending.scored(starts[0], np.zeros_like(mending.deepest_db)).scores_db, {}
    worst_first = home[decisions.path_variable][np.argsort(scores_db, kind="stable")[: np.isfinite(scores_db).sum()]]
    for each in dict.fromkeys(worst_first[worst_first >= 0].tolist()):
        if not mending.run.stopped():
            part = mending.part(ints(np.flatnonzero(home == each)), starts[0])
            levels[each] = part, best_level(part.mending, [part.of(start) for start in starts], thorough=False)
    if levels:
        part, level = levels[worst := min(levels, key=lambda each: levels[each][1].best.level_db)]
        if level.is_open and not mending.run.stopped():
            levels[worst] = part, best_level(part.mending, [level.best.assignment]).or_bound_of(level)
    return levels


def _together(
    mending: Mending, starts: Sequence[Assignment], levels: dict[int, tuple[Part, Level]]
) -> tuple[Level, Bools]:
    """The whole network's level, and the paths whose lower powers hold the bands' levels under a cap on those.

    Where the bands' plans do not fit into the caps together, the worst receiver of all decides alone.
    """
    merged, essential = starts[0], np.zeros(len(mending.problem.paths), dtype=bool)
    for part, level in levels.values():
        merged = part.put(level.best.assignment, merged)
        essential[part.paths] = _essential(part.mending, level.best, level.best.level_db)
    whole, fits = Level(mending.tuned(merged, essential)), mending.power_changes(essential) <= _cap(mending)
    fits = fits and mending.is_legal(whole.best)
    if levels:
        part, level = min(levels.values(), key=lambda pair: pair[1].bound_db)
        whole.bound_db, whole.proof = level.bound_db, lambda: _in_whole(level.proof(), part)
    if fits and (whole.is_optimal or _is_a_bands_own(whole, levels)):
        return whole, essential
    searched = best_level(mending, [merged, *starts] if fits else starts).or_bound_of(whole)
    return searched, _essential(mending, searched.best, searched.best.level_db)


def _cap(mending: Mending) -> float:
    return math.inf if mending.max_power_changes is None else mending.max_power_changes


def _is_a_bands_own(whole: Level, levels: dict[int, tuple[Part, Level]]) -> bool:
    """Then a search of the whole would only repeat that band's."""
    return any(level.best.level_db <= whole.best.level_db + DRIFT_DB for _, level in levels.values())


def _essential(mending: Mending, tuned: Tuned, level_db: float) -> Bools:
    if mending.max_power_changes is None:
        return np.zeros(len(tuned.cut_db), dtype=bool)
    return mending.essential(tuned, mending.problem.budgets_w(level_db - SLACK_DB))


def _in_whole(proof: Proof | None, part: Part) -> Proof | None:
    if proof is None:
        return None
    variables, forced, tying = (part.variables[own] for own in (proof.variables, proof.forced, proof.tying))
    return replace(proof, variables=variables, forced=forced, tying=tying)


def _held(mending: Mending, whole: Level, bounds_db: dict[int, float]) -> tuple[Floats, Floats]:
    """Each path's floor, which is its band's level, and each tuning's ceiling.

    The ceiling leaves room for the faint interferers that a search does not see, unless that would cost a proof.
    """
    problem, best = mending.problem, whole.best
    band, floors_db = problem.tuning_band[problem.tunings(best.assignment)], np.zeros(len(problem.paths))
    lowest_db = floors_db.copy()
    for each in np.unique(band).tolist():
        level_db = float(best.scores_db[band == each].min())
        proved_db = (
            bound_db - OPTIMAL_GAP_DB + SLACK_DB for bound_db in (bounds_db.get(each, math.inf), whole.bound_db)
        )
        least_db = max([level_db - DRIFT_DB, *(each_db for each_db in proved_db if each_db <= level_db)])
        floors_db[band == each], lowest_db[band == each] = max(level_db - RESOLUTION_DB, least_db), least_db
    return floors_db, problem.budgets_w(lowest_db)
