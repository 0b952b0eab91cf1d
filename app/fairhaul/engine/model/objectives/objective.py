"""What every objective has: scores from interference, budgets from a level, and the words for both."""

from abc import ABC, abstractmethod
from typing import ClassVar, Literal

import numpy as np

from fairhaul.engine.model.paths import STATION
from fairhaul.engine.model.receivers import EVERY, Receivers, Tunings
from fairhaul.radio.arrays import Floats, Ints

NEVER_W = -1.0
"""A budget that even silence breaks."""


class Objective(ABC):
    """A higher score is better. A receiver that is clear has an infinite one, and the fair level is the lowest."""

    basis: ClassVar[Literal["sinr", "demand", "degradation", "availability"]]

    def __init__(self, receivers: Receivers, tolerance_db: float) -> None:
        self.receivers = receivers
        clear_w = receivers.degradation_budgets_w(tolerance_db) if tolerance_db > 0 else NEVER_W
        self.clear_w: Floats = np.where(receivers.kind == STATION, np.inf, clear_w)
        """For each tuning, the most interference that leaves it clear."""

    def scores_db(self, tunings: Ints, interference_w: Floats) -> Floats:
        return np.where(interference_w <= self.clear_w[tunings], np.inf, self._scores_db(tunings, interference_w))

    def budgets_w(self, level_db: float | Floats) -> Floats:
        """The most interference with which each tuning scores a level, given for all or for each path."""
        wanted_db = level_db[self.receivers.path] if isinstance(level_db, np.ndarray) else level_db
        return np.maximum(self.clear_w, self._budgets_w(wanted_db))

    def ceiling_db(self) -> float:
        """No score is higher, short of being clear."""
        return float(self._scores_db(EVERY, np.zeros(len(self.clear_w))).max())

    def shares(self, tunings: Ints, interference_w: Floats) -> Floats | None:
        """Rate over demand, where the objective knows of demands."""
        return None

    @abstractmethod
    def score_words(self, score_db: float) -> str:
        """Such as "41.20 dB"."""

    def goal_words(self, level_db: float) -> str:
        """What links that keep a level do, such as "reach 41.20 dB"."""
        return f"reach {self.score_words(level_db)}"

    @abstractmethod
    def _scores_db(self, tunings: Tunings, interference_w: Floats) -> Floats:
        """As if no receiver were clear."""

    @abstractmethod
    def _budgets_w(self, level_db: float | Floats) -> Floats:
        """The inverse of `_scores_db`. A level for each is by tuning."""
