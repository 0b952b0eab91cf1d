"""The later steps of `fair` under the degradation objective: the least sum above the tolerance, for few retunes."""

import numpy as np

from fairhaul.engine.model.menus import NO_OPTION
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.model.sides import side_of
from fairhaul.engine.model.trial import Trial
from fairhaul.engine.run import Run
from fairhaul.engine.search.anneal import STIFF
from fairhaul.engine.search.search import Search
from fairhaul.engine.steps.floors import SLACK_DB, Floors
from fairhaul.radio.arrays import Floats, Ints, ints

RETUNE_PRICE_DB = 0.5
"""A retune that takes less than this off the sum, and does nothing for the level, is not worth a visit."""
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
_DOUBTFUL_PRICE_DB = 2.0
"""A retune that the search would not make at this price is close enough to the real one to be confirmed."""
_MOST_PAIRS_TO_CONFIRM = 2e7
"""Such retunes times paths. Beyond this, the search's own estimate of what each gains has to do."""
_STAGE, _FIRST_FRACTION, _FRACTION_SPAN = "lowering the degradation", 0.4, 0.5


def lower_degradation(floors: Floors, run: Run) -> None:
    search, effort = floors.search, floors.search.problem.parameters.effort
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
        _excess_db(problem, search.state.tuning, search.state.load_w),
        search.max_retunes,
    )
    search.hold_to(problem.budgets_w(search.scores_db() - SLACK_DB))
    has_current = np.isin(problem.decisions.first_path[:-1], list(problem.current))
    search.state.locked[:] = has_current & (problem.option_retunes[start] == 0)
    search.state.weight[:], search.max_retunes = STIFF, search.retunes
    search.anneal(np.zeros(_RATE_SWEEPS))
    search.state.locked[:], search.max_retunes = False, cap
    if (search.assignment == start).all():
        return
    search.hold_to(problem.budgets_w(floors.lowest_db))
    search.measure()
    # Faint interferers have no edges, so the sum may have crept up. A tenth of a retune's price is let pass.
    if (
        search.whole
        and _excess_db(problem, search.state.tuning, search.state.load_w) <= start_db + RETUNE_PRICE_DB / 10
    ):
        floors.secured = search.assignment
    else:
        search.adopt(start)


def take_back_idle_retunes(floors: Floors, run: Run) -> None:
    """Confirms by the full physics that each retune earns its price, and takes back those that do not."""
    search, problem = floors.search, floors.search.problem
    assignment, budget_w = floors.secured.copy(), problem.budgets_w(floors.lowest_db)
    search.hold_to(budget_w)
    search.descend(_DOUBTFUL_PRICE_DB)
    doubtful = (search.assignment != assignment) | search.small
    search.adopt(assignment)
    if search.retunes == 0 or doubtful.sum() * len(problem.paths) > _MOST_PAIRS_TO_CONFIRM:
        return
    tunings, unchanged = problem.tunings(assignment), problem.options_like(problem.current)
    load_w, taken_back = problem.heard(tunings, tunings).total_w, True
    while taken_back and not run.stopped():
        taken_back = False
        for variable in np.flatnonzero(
            doubtful & (problem.option_retunes[assignment] > 0) & (unchanged != NO_OPTION)
        ).tolist():
            after_w = _load_if_idle(search, assignment, load_w, budget_w, variable, unchanged[variable])
            if after_w is not None:
                assignment[variable], load_w, taken_back = unchanged[variable], after_w, True
    if (assignment != floors.secured).any():
        search.adopt(assignment)
        search.hold_to(budget_w)
        search.measure()
        floors.secured = search.assignment if search.whole else floors.secured


def priced_db(problem: Problem, assignment: Assignment) -> float:
    """The sum of degradation above the tolerance, and the price of the retunes."""
    tunings = problem.tunings(assignment)
    excess_db = _excess_db(problem, tunings, problem.heard(tunings, tunings).total_w)
    return excess_db + RETUNE_PRICE_DB * int(problem.option_retunes[assignment].sum())


def _refit(floors: Floors) -> None:
    floors.keep_felt_edges()
    floors.search.measure(floors.search.at_risk())


def _excess_db(problem: Problem, tunings: Ints, load_w: Floats) -> float:
    scores_db = problem.objective.scores_db(tunings, load_w)
    return float((-scores_db[np.isfinite(scores_db)] - problem.parameters.tolerance_db).sum())


def _load_if_idle(
    search: Search, assignment: Assignment, load_w: Floats, budget_w: Floats, variable: int, unchanged: int
) -> Floats | None:
    """Every path's interference with a variable back on its current option, if that is legal and costs too little."""
    problem, sides, reverted = search.problem, search.sides, assignment.copy()
    reverted[variable] = unchanged
    trial, back = Trial(problem, assignment, ints([variable])), problem.tunings(ints([unchanged]))
    if not problem.usable[unchanged] or trial.clashes(back):
        return None
    if (sides.mixed(side_of(problem, reverted)) & ~sides.mixed(side_of(problem, assignment)) & ~sides.waived).any():
        return None
    after_w = np.maximum(load_w - trial.sent_w(trial.tunings[trial.paths]), 0.0) + trial.sent_w(back)
    after_w[trial.paths], tunings = trial.heard_w(back), problem.tunings(reverted)
    earned_db = _excess_db(problem, tunings, after_w) - _excess_db(problem, trial.tunings, load_w)
    idle = earned_db < RETUNE_PRICE_DB * problem.option_retunes[assignment[variable]]
    return after_w if idle and (after_w <= budget_w[tunings]).all() else None
