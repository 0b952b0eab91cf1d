"""The later steps of `fair` under the degradation objective: the least sum above the tolerance, for few retunes."""

import numpy as np

from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.run import Run
from fairhaul.engine.search.anneal import STIFF
from fairhaul.engine.search.search import Search
from fairhaul.engine.search.state import RETUNES_PER_VISIT
from fairhaul.engine.steps.floors import SLACK_DB, Floors
from fairhaul.radio.arrays import Floats, Ints

RETUNE_PRICE_DB = 0.5
"""A retune that takes less than this off the sum, and does nothing for the level, is not worth its trouble."""
_PRICES_DB = np.geomspace(64.0, RETUNE_PRICE_DB, 15)
"""The price falls step by step, so that the retunes that gain most are made first."""
_CHAIN_WORK_EACH, _MOST_CHAIN_WORK = 400_000, 1e9
"""For each variable that is degraded or retuned, and in all."""
_CHAIN_ROUNDS = 4
"""The edges are chosen afresh for each, since what a receiver feels falls as it gets better."""
_WANDER_PRICES_DB, _WANDER_WORK = (0.0, 4.0, -2.0, 16.0), 500_000
"""A small network has time for detours. At a price under 0, every link that can move does."""
_MOST_SWEEPS = 20
_RATE_SWEEPS = 3
_STAGE, _FIRST_FRACTION, _FRACTION_SPAN = "lowering the degradation", 0.4, 0.5


def lower_degradation(floors: Floors, run: Run, share: float = 1.0) -> None:
    """`share` is of the usual work."""
    search, effort = floors.search, floors.search.problem.parameters.effort * share
    search.forget()
    search.hold_to(floors.budgets_w())
    _refit(floors)
    for price_db in _PRICES_DB:
        if not run.stopped():
            search.descend(price_db)
    for number in range(_CHAIN_ROUNDS):
        if run.stopped():
            break
        run.report(_STAGE, _FIRST_FRACTION + _FRACTION_SPAN * number / _CHAIN_ROUNDS)
        _refit(floors)
        troubled = len(np.unique(search.problem.decisions.path_variable[np.isfinite(search.scores_db())]))
        work = min(_CHAIN_WORK_EACH * (troubled + search.retunes), _MOST_CHAIN_WORK) * effort / _CHAIN_ROUNDS
        search.descend(RETUNE_PRICE_DB, work)
    if search.small:
        _wander(search, run)
    for _ in range(_MOST_SWEEPS):
        if run.stopped() or not search.descend(RETUNE_PRICE_DB):
            break


def _wander(search: Search, run: Run) -> None:
    """Leaves a local optimum by planning at another price for a while, and keeps the best plan seen."""
    problem, best = search.problem, search.assignment
    best_db, work = priced_db(problem, best), _WANDER_WORK * problem.parameters.effort
    for price_db in _WANDER_PRICES_DB:
        if run.stopped():
            break
        search.descend(price_db, work)
        search.descend(RETUNE_PRICE_DB, work)
        if (found_db := priced_db(problem, search.assignment)) < best_db:
            best, best_db = search.assignment, found_db
    search.adopt(best)


def raise_rates_of_moved(floors: Floors) -> None:
    """Lets links that are new or retuned anyway take a faster channel, where that degrades nobody beyond clear."""
    search, problem = floors.search, floors.search.problem
    search.measure()
    start, start_db, cap = (
        search.assignment,
        total_excess_db(problem, search.state.tuning, search.state.load_w),
        search.max_retunes,
    )
    search.hold_to(problem.budgets_w(search.scores_db() - SLACK_DB))
    has_current = problem.has_today[problem.decisions.first_path[:-1]]
    search.state.locked[:] = has_current & (problem.option_retunes[start] == 0)
    most_visits = search.max_visits
    search.state.weight[:], search.max_retunes, search.max_visits = STIFF, search.retunes, search.visits
    search.anneal(np.zeros(_RATE_SWEEPS))
    search.state.locked[:], search.max_retunes, search.max_visits = False, cap, most_visits
    if (search.assignment == start).all():
        return
    search.hold_to(problem.budgets_w(floors.lowest_db))
    search.measure()
    # Faint interferers have no edges, so the sum may have crept up. A tenth of a retune's price is let pass.
    if (
        search.whole
        and total_excess_db(problem, search.state.tuning, search.state.load_w) <= start_db + RETUNE_PRICE_DB / 10
    ):
        floors.secured = search.assignment
    else:
        search.adopt(start)


def priced_db(problem: Problem, assignment: Assignment) -> float:
    """The sum of degradation above the tolerance, and the price of the work."""
    tunings = problem.tunings(assignment)
    excess_db = total_excess_db(problem, tunings, problem.heard(tunings, tunings).total_w)
    return excess_db + work_price_db(problem, assignment)


def work_price_db(problem: Problem, options: Ints) -> float:
    retunes, visits = problem.option_retunes[options].sum(), problem.decisions.option_visits[options].sum()
    return RETUNE_PRICE_DB * float(retunes + RETUNES_PER_VISIT * visits)


def estimated_price_db(search: Search) -> float:
    """As `priced_db`, by the search's own loads."""
    return total_excess_db(search.problem, search.state.tuning, search.state.load_w) + work_price_db(
        search.problem, search.state.option
    )


def _refit(floors: Floors) -> None:
    floors.keep_felt_edges()
    floors.search.measure(floors.search.at_risk())


def total_excess_db(problem: Problem, tunings: Ints, load_w: Floats) -> float:
    """The sum of degradation above the tolerance."""
    scores_db = problem.objective.scores_db(tunings, load_w)
    return float((-scores_db[np.isfinite(scores_db)] - problem.parameters.tolerance_db).sum())
