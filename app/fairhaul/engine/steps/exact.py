"""The later steps of `fair` on a network so small that all its plans can be gone through."""

import math

import numpy as np

from fairhaul.engine.model.paths import STATION
from fairhaul.engine.model.problem import Assignment
from fairhaul.engine.model.sides import side_of
from fairhaul.engine.proof.orientation import Orientation
from fairhaul.engine.run import Run
from fairhaul.engine.search.exhaustive import ANY_PLAN, LEAST_DEGRADATION, MOST_RATE, Goal, best_plan, space_of
from fairhaul.engine.steps.floors import RESOLUTION_DB, SLACK_DB, Floors

_MOST_MEMBERS, _MOST_OPTIONS, _MOST_TUNINGS = 14, 800, 600
"""Members are links and terminals. The tables are dense in the other two."""
_WORK = 3e7
"""For each step."""
_FINEST_STEP_DB, _STEP_GROWTH = 0.01, 8.0


class Exact:
    """Each step starts from the plan that the floors have secured, and says whether it reached its optimum."""

    def __init__(self, floors: Floors, orientation: Orientation, run: Run) -> None:
        problem, sides = floors.search.problem, orientation.sides
        self.floors, self.problem, self.run = floors, problem, run
        self._space, self._work = space_of(problem, sides, orientation.ties), _WORK * problem.parameters.effort
        self._mixed = int((sides.mixed(side_of(problem, floors.secured)) & ~sides.waived).sum())

    @classmethod
    def if_small(cls, floors: Floors, orientation: Orientation, run: Run) -> "Exact | None":
        problem = floors.search.problem
        members = len(problem.topology.links) + len(problem.topology.satellite_terminals)
        small = (
            members <= _MOST_MEMBERS and len(problem.usable) <= _MOST_OPTIONS and len(problem.limit_w) <= _MOST_TUNINGS
        )
        return cls(floors, orientation, run) if small and not problem.decisions.option_visits.any() else None

    def lift_worst_tenth(self) -> bool:
        """Raises the second worst score, then the third, whichever receivers come to have them."""
        work, held_db = self._work, [self.floors.level_db]
        for rank in range(1, self._tenth):
            step_db = _FINEST_STEP_DB
            while math.isfinite(score_db := self._ranked_db()[rank]):
                goal = self._goal(ANY_PLAN, [*held_db, score_db + step_db])
                found, finished, spent = best_plan(self._space, goal, self.floors.secured, work)
                work -= spent + 1
                self._secure(found)
                if not finished or self.run.stopped():
                    return False
                if found is None and step_db == _FINEST_STEP_DB:
                    break
                step_db = _FINEST_STEP_DB if found is None else step_db * _STEP_GROWTH
            held_db.append(max(score_db - RESOLUTION_DB, held_db[-1]))
        return True

    def raise_sum_rate(self) -> bool:
        held_db = np.maximum(self._ranked_db()[1 : self._tenth] - RESOLUTION_DB, self.floors.level_db)
        return self._optimize(self._goal(MOST_RATE, [self.floors.level_db, *held_db]))

    def lower_degradation(self, retune_price_db: float) -> bool:
        goal = self._goal(LEAST_DEGRADATION, [self.floors.level_db])
        return self._optimize(goal._replace(retune_price_db=retune_price_db))

    def guard_worst_tenth(self) -> None:
        """Sets the floors that keep the secured plan's worst tenth, for a local search to go on from."""
        scores_db = self._scores_db()
        floors_db = np.minimum(scores_db, np.sort(scores_db)[self._tenth - 1]) - SLACK_DB
        self.floors.floors_db[:] = np.maximum(floors_db, self.floors.level_db)

    @property
    def _tenth(self) -> int:
        return math.ceil(np.count_nonzero(self.problem.kind != STATION) / 10)

    def _goal(self, kind: int, ranked_db: list[float]) -> Goal:
        budget_w = np.array([self.problem.budgets_w(float(level_db)) for level_db in ranked_db])
        return Goal(kind, budget_w, self.floors.search.max_retunes, self._mixed, 0.0)

    def _optimize(self, goal: Goal) -> bool:
        found, finished, _ = best_plan(self._space, goal, self.floors.secured, self._work)
        self._secure(found)
        return finished

    def _scores_db(self) -> np.ndarray:
        tunings = self.problem.tunings(self.floors.secured)
        return self.problem.objective.scores_db(tunings, self.problem.heard(tunings, tunings).total_w)

    def _ranked_db(self) -> np.ndarray:
        return np.sort(self._scores_db())

    def _secure(self, found: Assignment | None) -> None:
        if found is not None:
            self.floors.secured = found
            self.floors.search.adopt(found)
            self.floors.search.measure()
