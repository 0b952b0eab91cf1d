"""The operator's test: a receiver's score is the fade margin that it has beyond what its availability calls for."""

import numpy as np

from fairhaul.engine.model.needs import Needs
from fairhaul.engine.model.objectives.objective import Objective
from fairhaul.engine.model.receivers import EVERY, Receivers, Tunings
from fairhaul.radio.arrays import Floats, from_db


class Availability(Objective):
    basis = "availability"

    def __init__(self, receivers: Receivers, tolerance_db: float, needs: Needs) -> None:
        super().__init__(receivers, tolerance_db)
        self._needs = needs
        self._just_met_w = receivers.bearable_w(EVERY, needs.threshold_db) * from_db(-needs.margin_db)
        """The noise and interference with which each tuning scores 0 dB."""

    def score_words(self, score_db: float) -> str:
        return f"{abs(score_db):.2f} dB {'under' if score_db < 0 else 'over'} the fade margin that availability needs"

    def goal_words(self, level_db: float) -> str:
        if level_db < 0:
            return f"come within {-level_db:.2f} dB of the fade margin that availability needs"
        return f"keep {self.score_words(level_db)}"

    def _scores_db(self, tunings: Tunings, interference_w: Floats) -> Floats:
        return self._needs.spare_db(self.receivers, tunings, interference_w)

    def _budgets_w(self, level_db: float | Floats) -> Floats:
        return np.asarray(self._just_met_w * from_db(np.negative(level_db)) - self.receivers.noise_w)
