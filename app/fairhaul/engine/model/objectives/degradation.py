"""The regulators' test: a receiver's score is minus the fade margin that interference takes from it."""

import numpy as np

from fairhaul.engine.model.objectives.objective import Objective
from fairhaul.engine.model.receivers import Receivers, Tunings
from fairhaul.radio.arrays import Floats


class Degradation(Objective):
    basis = "degradation"

    def __init__(self, receivers: Receivers, tolerance_db: float) -> None:
        super().__init__(receivers, tolerance_db)
        self._tolerance_db = tolerance_db

    def ceiling_db(self) -> float:
        return -self._tolerance_db

    def score_words(self, score_db: float) -> str:
        return f"{abs(score_db):.2f} dB of degradation"

    def goal_words(self, level_db: float) -> str:
        return f"stay within {self.score_words(min(level_db, self.ceiling_db()))}"

    def _scores_db(self, tunings: Tunings, interference_w: Floats) -> Floats:
        return -self.receivers.degradation_db(tunings, interference_w)

    def _budgets_w(self, level_db: float | Floats) -> Floats:
        return self.receivers.degradation_budgets_w(np.negative(level_db))
