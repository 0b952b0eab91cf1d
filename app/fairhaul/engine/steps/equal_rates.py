"""The last step of `fair`: a ladder's rate is flat within a mode, so among equal plans take the less degraded."""

import numpy as np

from fairhaul.engine.model.paths import LINK
from fairhaul.engine.run import Run
from fairhaul.engine.search.search import Search
from fairhaul.engine.steps.floors import SLACK_DB, Floors
from fairhaul.engine.steps.least_degradation import RETUNE_PRICE_DB
from fairhaul.radio.arrays import Floats

_WORK_PER_PATH, _ROUNDS = 2500, 2
_MOST_PATHS = 20_000
"""Each round measures the network, which beyond this would take a felt part of the solve."""
_ROOM_USED = 0.8
"""Of the room that a receiver has left. The rest is kept for the faint interferers that the search has no edges for."""
_ROUNDING = 1 - 1e-9
_SLIP_DB = 0.05
"""What a floor above the level may still lose to such interferers."""


def lower_degradation_at_equal_rates(floors: Floors, run: Run) -> None:
    """Replaces the secured plan only by one that keeps the floors and the sum of rates, by the full physics."""
    search, problem, state = floors.search, floors.search.problem, floors.search.state
    if problem.receivers.ladders[LINK] is None or len(problem.paths) > _MOST_PATHS or run.stopped():
        return
    search.hold_to(floors.budgets_w())
    floors.keep_felt_edges()
    search.measure()
    kept_db = np.maximum(np.minimum(floors.floors_db, search.scores_db() - SLACK_DB), floors.lowest_db)
    budget_w = np.minimum(problem.budgets_w(kept_db), _mode_budgets_w(search))
    least_w, start_mbps = problem.budgets_w(np.maximum(kept_db - _SLIP_DB, floors.lowest_db)), search.sum_rate_mbps()
    load_w = state.load_w[problem.receivers.path]
    search.hold_to(np.minimum(budget_w, load_w + _ROOM_USED * (budget_w - load_w)))
    for _ in range(_ROUNDS):
        search.descend(RETUNE_PRICE_DB, _WORK_PER_PATH * len(problem.paths) * problem.parameters.effort)
        search.measure()
        legal = not state.clashes.any() and search.within_caps
        if legal and (state.load_w <= least_w[state.tuning]).all() and search.sum_rate_mbps() >= start_mbps * _ROUNDING:
            floors.secured = search.assignment


def _mode_budgets_w(search: Search) -> Floats:
    receivers = search.problem.receivers
    rate_mbps = receivers.rate_mbps(search.state.tuning, search.state.load_w)[receivers.path]
    return np.where(rate_mbps > 0, receivers.rate_budgets_w(rate_mbps), np.inf)
