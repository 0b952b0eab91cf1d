"""The best level that channels and powers reach together, and its bound.

The channels are first solved with each sender at the least power that its own link could ever bear. No plan does
better, so that bound holds. The powers that those channels really allow may fall short of it, and then windows of the
network, solved with their powers, move the plan and the bound towards each other.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fairhaul.engine.mend.mending import Mending, Tuned
from fairhaul.engine.model.problem import Assignment
from fairhaul.engine.model.rules import breaks_rule, rival_pairs
from fairhaul.engine.outcome import OPTIMAL_GAP_DB, Proof
from fairhaul.engine.steps.climb import climb
from fairhaul.engine.steps.fewest_retunes import minimize_work
from fairhaul.engine.steps.floors import DRIFT_DB, RESOLUTION_DB, Floors
from fairhaul.engine.steps.legal import Workbench
from fairhaul.engine.steps.level import LevelSearch
from fairhaul.engine.steps.narrowing import is_wide
from fairhaul.radio.arrays import Bools, Ints, from_db, ints

_WORK, _WORK_EACH = 1.5e8, 5e7
"""For all windows of a band, and for one."""
_MOST_OPTIONS = 1200
"""In a window, whose table of couplings is dense."""
_NEWCOMERS, _FELT_SHARE = 6, 1e-5
"""A window grows by so many interferers, if each brings this share of what a receiver hears."""


@dataclass
class Level:
    best: Tuned
    bound_db: float = math.inf
    """No plan reaches this. Infinite if none was ruled out."""
    proof: Callable[[], Proof | None] = lambda: None
    """Finding the few links that it rests on takes work, which is spent only on the one that is reported."""
    is_open: bool = False
    """Even at the lowest powers the gap is wide, so a thorough search may narrow it."""

    @property
    def is_optimal(self) -> bool:
        return self.bound_db <= self.best.level_db + OPTIMAL_GAP_DB - RESOLUTION_DB

    def or_bound_of(self, other: "Level") -> "Level":
        """With the tighter of the two bounds."""
        return self if self.bound_db < other.bound_db else replace(other, best=self.best)


def best_level(mending: Mending, starts: Sequence[Assignment], thorough: bool = True) -> Level:
    """Each start must be legal. The plan has little work beyond what its level needs."""
    level = Level(max(map(mending.tuned, starts), key=lambda tuned: tuned.level_db))
    if level.is_optimal or mending.run.stopped():
        return level
    levels = LevelSearch(bench := mending.bench(level.best.assignment, mending.deepest_db))
    levels.raise_level(thorough)
    levels.refine()
    level.bound_db, level.proof, level.is_open = levels.bound_db, levels.proof, is_wide(levels)
    if levels.level_db > levels.start_db + RESOLUTION_DB:
        _take(mending, level, mending.tuned(_with_least_work(bench, levels.level_db)))
    if mending.deepest_db.any() and not level.is_optimal and not mending.run.stopped():
        _climb(mending, level)
        _narrow(mending, level)
    return level


def _with_least_work(bench: Workbench, level_db: float) -> Assignment:
    floors = Floors(bench.search, level_db)
    minimize_work(bench, floors)
    return floors.secured


def _take(mending: Mending, level: Level, tried: Tuned) -> bool:
    """A plan is also better if fewer receivers share its level, since the same trouble can be in many places."""
    top_db = level.best.level_db + OPTIMAL_GAP_DB / 2
    at_level = (tried.scores_db < top_db).sum(), (level.best.scores_db < top_db).sum()
    gain_db = tried.level_db - level.best.level_db
    better = gain_db > RESOLUTION_DB or (gain_db > -DRIFT_DB and at_level[0] < at_level[1])
    if better := better and mending.is_legal(tried):
        level.best = tried
    return better


def _climb(mending: Mending, level: Level) -> None:
    """Searches the channels at the plan's own powers, for as long as that helps."""
    while not level.is_optimal and not mending.run.stopped():
        best = level.best
        bench = mending.bench(
            best.assignment, best.cut_db, np.minimum(mending.problem.limit_w, mending.own_limits_w(best.cut_db))
        )
        bench.search.measure()
        climb(bench.search, mending.run)
        if not bench.search.whole or bench.search.level_db() < best.level_db + OPTIMAL_GAP_DB / 2:
            return
        if not _take(mending, level, mending.tuned(_with_least_work(bench, bench.search.level_db()), best.cut_db > 0)):
            return


def _narrow(mending: Mending, level: Level) -> None:
    """A window's solution either improves the plan, or shows which links the window lacks."""
    from fairhaul.engine.mend.window import solve_window

    problem, window = mending.problem, ints([])
    work, capped = (
        _WORK * problem.parameters.effort,
        (problem.max_retunes, problem.max_visits, mending.max_power_changes) != (None,) * 3,
    )
    tried, troubled = level.best, level.best.scores_db == level.best.level_db
    while not level.is_optimal and work > 0 and not mending.run.stopped():
        grown = ints(np.union1d(window, _involved(mending, tried, troubled, window)))
        if np.diff(problem.decisions.first_option)[grown].sum() > _MOST_OPTIONS:
            return
        if tried is not level.best and len(grown) == len(window):
            return
        best, window = level.best, grown
        solved = solve_window(mending, window, best, level.bound_db, min(work, _WORK_EACH * problem.parameters.effort))
        work -= solved.work
        if (
            refuted_db := math.ceil(solved.refuted_db * 100) / 100 if solved.refuted_db < math.inf else math.inf
        ) < level.bound_db:
            proof = Proof(refuted_db, window, capped)
            level.bound_db, level.proof = refuted_db, lambda proof=proof: proof  # type: ignore[misc]
        if solved.assignment is None or solved.cut_db is None:
            return
        tried = mending.tuned(solved.assignment, solved.cut_db > 0)
        if _take(mending, level, tried):
            troubled = tried.scores_db == tried.level_db
            stays = capped or problem.decisions.path_variable[troubled.argmax()] in window
            window = window if stays else ints([])
        else:
            troubled = _let_down(mending, window, best, tried, solved.cut_db)


def _let_down(mending: Mending, window: Ints, best: Tuned, tried: Tuned, hoped_cut_db: Ints) -> Bools:
    """The paths that do worse in the whole network than the window hoped, or that stand in its way."""
    problem, decisions = mending.problem, mending.problem.decisions
    inside, tunings = np.isin(decisions.path_variable, window), problem.tunings(tried.assignment)
    over = tried.load_w > problem.budgets_w(best.level_db + OPTIMAL_GAP_DB / 2)[tunings]
    troubled = (over & (inside | (tried.load_w > best.load_w))) | (tried.cut_db < hoped_cut_db)
    one, other = rival_pairs(problem.rivals)
    channel = decisions.tuning_channel[tunings]
    clashing = breaks_rule(problem.rivals, one, other, problem.channels.clash[channel[one], channel[other]])
    troubled[one[clashing]] = troubled[other[clashing]] = True
    if not clashing.any() and not mending.keeps_rules(tried.assignment):  # the work elsewhere uses up a cap
        troubled |= (problem.option_retunes[tried.assignment] > 0)[decisions.path_variable]
    return np.asarray(troubled)


def _involved(mending: Mending, tuned: Tuned, troubled: Bools, window: Ints) -> Ints:
    """The variables of some paths, and the few outside the window that these hear the most."""
    problem, coupling, decisions = mending.problem, mending.coupling, mending.problem.decisions
    tunings, paths = problem.tunings(tuned.assignment), ints(np.flatnonzero(troubled))
    rx = np.repeat(paths, coupling.listed[paths])
    tx = coupling.source[paths][np.arange(coupling.source.shape[1]) < coupling.listed[paths, None]]
    power_w = problem.received_w(tunings[tx], tunings[rx]) * from_db(-tuned.cut_db[tx])
    share = power_w / (problem.receivers.floor_w[tunings[rx]] + tuned.load_w[rx])
    felt = np.bincount(decisions.path_variable[tx], share, problem.variable_count)
    felt[window] = felt[decisions.path_variable[paths]] = 0
    loudest = np.argsort(-felt, kind="stable")[:_NEWCOMERS]
    return ints(np.union1d(decisions.path_variable[paths], loudest[felt[loudest] > _FELT_SHARE]))
