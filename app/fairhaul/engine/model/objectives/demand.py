"""A receiver's score is the share of its demand that it carries, in decibels."""

from collections.abc import Sequence

import numpy as np

from fairhaul.engine.model.objectives.objective import Objective
from fairhaul.engine.model.paths import Path
from fairhaul.engine.model.receivers import EVERY, Receivers, Tunings
from fairhaul.radio.arrays import Floats, Ints, from_db, to_db

LEAST_SHARE_DB = -60.0
"""The score of a receiver that carries nothing."""
_ANY_RATE_DB = LEAST_SHARE_DB + 0.1
"""A level up to this asks only for some rate."""


class Demand(Objective):
    basis = "demand"

    def __init__(self, receivers: Receivers, tolerance_db: float, paths: Sequence[Path], default_mbps: float) -> None:
        super().__init__(receivers, tolerance_db)
        self._demand_mbps: Floats = np.array([path.demand_mbps(default_mbps) for path in paths])[receivers.path]
        if tolerance_db > 0:
            self._clear_while_mode_holds()

    def shares(self, tunings: Ints, interference_w: Floats) -> Floats:
        return self.receivers.rate_mbps(tunings, interference_w) / self._demand_mbps[tunings]

    def score_words(self, score_db: float) -> str:
        percent = 100 * 10 ** (score_db / 10)
        return f"{percent:,.0f} % of demand" if percent >= 1000 else f"{percent:.4g} % of demand"

    def goal_words(self, level_db: float) -> str:
        return "keep a working modulation" if level_db <= _ANY_RATE_DB else super().goal_words(level_db)

    def _scores_db(self, tunings: Tunings, interference_w: Floats) -> Floats:
        share = self.receivers.rate_mbps(tunings, interference_w) / self._demand_mbps[tunings]
        return np.maximum(to_db(share), LEAST_SHARE_DB)

    def _budgets_w(self, level_db: float | Floats) -> Floats:
        budget_w = self.receivers.rate_budgets_w(from_db(level_db) * self._demand_mbps)
        return np.where(level_db <= LEAST_SHARE_DB, np.inf, budget_w)

    def _clear_while_mode_holds(self) -> None:
        """A receiver that keeps its interference-free mode has all the rate that a plan can give it."""
        receivers = self.receivers
        best_mbps = receivers.rate_mbps(EVERY, 0.0)
        holding_w = np.where(best_mbps > 0, receivers.rate_budgets_w(best_mbps), np.inf)
        stepped = np.isin(receivers.kind, [kind for kind, ladder in enumerate(receivers.ladders) if ladder is not None])
        self.clear_w[stepped] = np.maximum(self.clear_w, holding_w)[stepped]
