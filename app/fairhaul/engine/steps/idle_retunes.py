"""The last check of a mend: by the full physics, each retune must earn its price or hold the level."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fairhaul.engine.model.menus import NO_OPTION
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.model.sides import side_of
from fairhaul.engine.model.trial import Trial
from fairhaul.engine.run import Run
from fairhaul.engine.search.search import Search
from fairhaul.engine.steps.floors import Floors
from fairhaul.engine.steps.least_degradation import total_excess_db, work_price_db
from fairhaul.radio.arrays import Floats, ints

_DOUBTFUL_PRICE_DB = 2.0
"""A retune that the search would not make at this price is close enough to the real one to be confirmed."""
_MOST_PAIRS_TO_CONFIRM = 2e7
"""Retunes to confirm, times paths. Beyond this, the search's own estimate of what each gains has to do."""


def take_back_idle_retunes(floors: Floors, run: Run) -> None:
    """Takes back each idle retune: alone, or by an exchange with a parallel hop that has taken its channel."""
    search, problem = floors.search, floors.search.problem
    assignment, budget_w = floors.secured, problem.budgets_w(floors.lowest_db)
    search.hold_to(budget_w)
    search.descend(_DOUBTFUL_PRICE_DB)
    doubtful = (search.assignment != assignment) | search.small
    search.adopt(assignment)
    if search.retunes == 0:
        return
    unchanged = problem.options_like(problem.network.goals)
    retuned = np.flatnonzero((problem.option_retunes[assignment] > 0) & (unchanged != NO_OPTION)).tolist()
    parallel = _parallel_to_each(problem, retuned)
    alone = _if_affordable(problem, [variable for variable in retuned if doubtful[variable]])
    suspects = sorted(alone | _if_affordable(problem, [variable for variable in retuned if parallel[variable]]))
    if not suspects:
        return
    tunings = problem.tunings(assignment)
    load_w, taken_back = problem.heard(tunings, tunings).total_w, True
    while taken_back and not run.stopped():
        taken_back = False
        for variable in suspects:
            if assignment[variable] == unchanged[variable]:
                continue
            back = _with_option(assignment, variable, unchanged[variable])
            ways_back = [back] if variable in alone else []
            for reverted in [*ways_back, *_exchanges(problem, assignment, back, variable, parallel[variable])]:
                after_w = _load_if_idle(search, assignment, reverted, load_w, budget_w)
                if after_w is not None:
                    assignment, load_w, taken_back = reverted, after_w, True
                    break
    if (assignment != floors.secured).any():
        search.adopt(assignment)
        search.hold_to(budget_w)
        search.measure()
        floors.secured = search.assignment if search.whole else floors.secured


def _if_affordable(problem: Problem, variables: list[int]) -> set[int]:
    return set(variables) if len(variables) * len(problem.paths) <= _MOST_PAIRS_TO_CONFIRM else set()


def _parallel_to_each(problem: Problem, variables: list[int]) -> dict[int, list[int]]:
    """For each of these variables, the others among them that join the same two places."""
    between: dict[frozenset[int], list[int]] = defaultdict(list)
    for variable in variables:
        path = problem.decisions.first_path[variable]
        between[frozenset((problem.tx_place[path], problem.rx_place[path]))].append(variable)
    return {one: [other for other in group if other != one] for group in between.values() for one in group}


def _exchanges(
    problem: Problem, assignment: Assignment, back: Assignment, variable: int, parallel: list[int]
) -> Iterator[Assignment]:
    """As a variable goes `back`, a parallel hop that has moved onto its channel gets the one that it leaves.

    This undoes a swap, which neither hop can undo alone, and shortens a chain or a ring of such moves.
    """
    regained, left = _spectrum_of(problem, back[variable]), _spectrum_of(problem, assignment[variable])
    for other in parallel:
        if _spectrum_of(problem, assignment[other]) != regained:
            continue
        options = range(*problem.decisions.first_option[other : other + 2])
        for option in sorted(options, key=lambda option: problem.option_retunes[option]):
            if option != assignment[other] and _spectrum_of(problem, option) == left:
                yield _with_option(back, other, option)


def _with_option(assignment: Assignment, variable: int, option: int) -> Assignment:
    changed = assignment.copy()
    changed[variable] = option
    return changed


def _spectrum_of(problem: Problem, option: int) -> set[tuple[float, float]]:
    """The centre and width of each channel that an option sends on."""
    channels = problem.decisions.tuning_channel[problem.tunings(ints([option]))]
    return set(zip(problem.channels.centre_mhz[channels], problem.channels.width_mhz[channels], strict=True))


def _load_if_idle(
    search: Search, assignment: Assignment, reverted: Assignment, load_w: Floats, budget_w: Floats
) -> Floats | None:
    """Every path's interference under `reverted`, if that is legal and costs less than the retunes that it saves."""
    problem, sides, moved = search.problem, search.sides, ints(np.flatnonzero(reverted != assignment))
    saved_db = work_price_db(problem, assignment[moved]) - work_price_db(problem, reverted[moved])
    trial, back = Trial(problem, assignment, moved), problem.tunings(reverted[moved])
    if saved_db <= 0 or not problem.usable[reverted[moved]].all() or trial.clashes(back):
        return None
    if (sides.mixed(side_of(problem, reverted)) & ~sides.mixed(side_of(problem, assignment)) & ~sides.waived).any():
        return None
    after_w = np.maximum(load_w - trial.sent_w(trial.tunings[trial.paths]), 0.0) + trial.sent_w(back)
    after_w[trial.paths], tunings = trial.heard_w(back), problem.tunings(reverted)
    earned_db = total_excess_db(problem, tunings, after_w) - total_excess_db(problem, trial.tunings, load_w)
    return after_w if earned_db < saved_db and (after_w <= budget_w[tunings]).all() else None
