"""The paper's objective: a receiver's score is its SINR."""

from fairhaul.engine.model.objectives.objective import Objective
from fairhaul.engine.model.receivers import Tunings
from fairhaul.radio.arrays import Floats, from_db


class Sinr(Objective):
    basis = "sinr"

    def score_words(self, score_db: float) -> str:
        return f"{score_db:.2f} dB"

    def _scores_db(self, tunings: Tunings, interference_w: Floats) -> Floats:
        return self.receivers.sinr_db(tunings, interference_w)

    def _budgets_w(self, level_db: float | Floats) -> Floats:
        return self.receivers.sinr_budgets_w(from_db(level_db))
