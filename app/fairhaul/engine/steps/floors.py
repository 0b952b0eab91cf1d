"""Guards what earlier steps have won while later ones move the plan."""

import numpy as np

from fairhaul.engine.model.far_field import FAR_ERROR_DB, bounds_far_pairs
from fairhaul.engine.model.sides import side_of
from fairhaul.engine.search.search import Search
from fairhaul.radio.arrays import Bools, Floats, Ints, ints, members

SLACK_DB = 1e-5
"""A floor lies this far under the score that it guards, which covers the rounding of the search's edges."""
RESOLUTION_DB = 0.001
"""Levels this close count as equal, so that no rate is paid for a difference that nobody could measure."""
DRIFT_DB = 0.01
"""What a large network's level may lose to the faint interferers that the search has no edges for."""
WORK_PER_PATH = 1000
"""What a repair of the whole network gets for each path, on top of a fixed amount."""
_CRITICAL_DB = 0.5
"""A receiver that may come this close to the level keeps all its edges."""
_FELT_SHARE = 0.01
"""Of what a receiver hears: 0.04 dB."""
_MEND_WORK = 1_000_000
_EASING_SWEEPS, _EASING_GROWTH = 8, 4.0
"""Cold sweeps in which bent budgets stiffen. They mend most slips with the least loss of rate."""
_MOST_TAKE_BACKS, _TAKEN_SHARE = 8, 0.1
"""Rounds in which each move is taken back that brings a broken receiver this share of what it has too much."""
_GIVEN_UP_DB = (0.05, 1.0, np.inf)
"""By how much the floors are lowered, in turn, until the level can be regained."""


def worst_first(scores_db: Floats, among: Bools) -> Ints:
    paths = np.flatnonzero(among)
    return ints(paths[np.argsort(scores_db[paths], kind="stable")])


class Floors:
    """`floors_db` is the score that each path should keep. The level and the limits are kept without fail."""

    def __init__(self, search: Search, level_db: float, today_db: float = -np.inf) -> None:
        """The search must hold a legal plan at this level. Nothing may take the level under `today_db`."""
        least_db = min(today_db, level_db) - SLACK_DB - FAR_ERROR_DB * bounds_far_pairs(search.problem.physics)
        self.search, self.level_db = search, max(level_db - RESOLUTION_DB, least_db)
        self.lowest_db = max(self.level_db - (0.0 if search.small else DRIFT_DB), least_db)
        self.floors_db = np.full(len(search.problem.paths), self.level_db)
        self.secured = search.assignment
        """The latest plan that the full physics has confirmed."""

    def budgets_w(self) -> Floats:
        return self.search.problem.budgets_w(self.floors_db)

    def refit(self, least_w: Floats, held_w: Floats) -> None:
        """Refits the search, with every edge for the paths that budgets of `held_w` let come close to the level."""
        search, tunings = self.search, self.search.state.tuning
        strict_w = search.problem.budgets_w(self.level_db)[tunings]
        near = np.maximum(held_w[tunings], search.state.load_w) > strict_w * 10 ** (-_CRITICAL_DB / 10)
        search.refit(np.where((near & np.isfinite(strict_w)) | search.small, 0.0, least_w))

    def keep_felt_edges(self) -> None:
        """Refits to the edges that take a felt part of a receiver's rate or of its budget."""
        state, floor_w = self.search.state, self.search.problem.receivers.floor_w
        self.refit(_FELT_SHARE * np.minimum(floor_w[state.tuning] + state.load_w, state.allowed_w), state.budget_w)

    def secure(self) -> None:
        """Checks the search's plan against the full physics, and mends it as gently as will do.

        A floor that has slipped and cannot be regained is let go. If the level cannot be, moves are taken back.
        """
        search, problem = self.search, self.search.problem
        search.hold_to(self.budgets_w())
        search.measure(search.at_risk())
        if not search.whole:
            search.sharpen(search.broken)
            search.measure(search.at_risk())
            if problem.objective.basis != "degradation":  # easing goes by rate, however much it retunes
                search.forget()
                search.anneal(np.zeros(_EASING_SWEEPS), growth=_EASING_GROWTH)
                search.measure(search.at_risk())
        found, scores_db = search.assignment, search.scores_db()
        for given_db in _GIVEN_UP_DB:
            kept_db = np.minimum(self.floors_db, scores_db) - given_db if np.isfinite(given_db) else -np.inf
            search.hold_to(problem.budgets_w(np.maximum(kept_db, np.full(len(scores_db), self.lowest_db))))
            search.forget()
            if search.whole or search.settle(_MEND_WORK * problem.parameters.effort + WORK_PER_PATH * len(scores_db)):
                self.secured = search.assignment
                return
            search.adopt(found)
        if self._take_back_nearby():
            self.secured = search.assignment
            return
        search.adopt(self.secured)
        search.measure()

    def _take_back_nearby(self) -> bool:
        """Takes back the moves around whatever is broken, so that one slip does not cost all that a step has won."""
        search, problem = self.search, self.search.problem
        variable, turned = (
            problem.decisions.path_variable,
            side_of(problem, search.assignment) != side_of(problem, self.secured),
        )
        for _ in range(_MOST_TAKE_BACKS):
            search.measure(search.at_risk())
            if search.whole:
                return True
            search.sharpen(search.broken)
            (tx, rx), tuning, assignment = search.edges, search.state.tuning, search.assignment
            into = np.isin(rx, search.broken) & (assignment != self.secured)[variable[tx]]
            tx, rx = tx[into], rx[into]
            felt = (
                problem.received_w(tuning[tx], tuning[rx])
                > _TAKEN_SHARE * (search.state.load_w - search.state.allowed_w)[rx]
            )
            rivals = problem.rivals.path[members(problem.rivals.first, np.flatnonzero(search.state.clashes))]
            back = np.isin(np.arange(len(assignment)), variable[np.concatenate([search.broken, tx[felt], rivals])])
            back |= turned * (back & turned).any()  # hops swap their ends only together
            if (assignment[back] == self.secured[back]).all():
                return False
            search.adopt(ints(np.where(back, self.secured, assignment)))
        return False
