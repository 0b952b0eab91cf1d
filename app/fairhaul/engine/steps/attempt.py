"""Settles whether the network can keep a set of budgets: by finding a plan, or a subset that provably cannot.

The local search and the prover work side by side in rounds of growing length. The search shows the prover where the
trouble is, and a solution for the subset gets the search out of it.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from fairhaul.engine.proof.backtrack import REFUTED, SOLVED, UNDECIDED
from fairhaul.engine.proof.prover import MOST_VALUES, Prover, Question
from fairhaul.engine.search.search import Search
from fairhaul.engine.search.state import NO_LIMIT
from fairhaul.engine.steps.crowd import Crowd
from fairhaul.engine.threads import both
from fairhaul.radio.arrays import Floats, Ints, ints, members

_FIRST_WORK, _WORK_PER_BROKEN = 200_000, 2000
"""The first round is short, since most questions are easy."""
LONGEST_ROUND = 200_000_000
"""About a second, so that a time limit or a cancellation is noticed."""
_GROWTH_IF_SOLVED, _GROWTH_IF_OPEN = 1.5, 4.0
"""Of a round's work. A subset that was solved needs more links, and one that was left open needs more time."""
_FIRST_PATHS, _SUBSET_GROWTH = 24, 1.5
"""A usual bottleneck is a dozen hops."""
_ROOM_WORK = 2e6
"""For making a subset's solution leave more room. That often lifts the level well past the one that was asked."""
_LEAST_FOLLOW_WORK = 1e6
"""A solution may turn a whole tree of hops round, and less would not mend what that breaks."""
_MOST_EXTRA_SHARE = 0.2
"""Of a short attempt's work, for each of those two."""


@dataclass(frozen=True)
class Verdict:
    status: int
    """SOLVED: the search holds such a plan. Otherwise it is back where it began."""
    question: Question
    core: Ints
    """When REFUTED, the variables of the proof."""
    work: float
    final: bool = False
    by_cases: bool = False
    """These two are as in `Answer`."""


def attempt(search: Search, prover: Prover, budget_w: Floats, work: float) -> Verdict:
    start, start_budget_w = search.assignment, search.state.budget_w.copy()
    search.forget()
    search.hold_to(budget_w, refit=True)
    verdict = _in_rounds(search, prover, budget_w, work)
    if verdict.status != SOLVED:
        search.state.budget_w[:] = start_budget_w
        search.adopt(start)
    return verdict


def question_of(search: Search, budget_w: Floats) -> Question:
    """Under the search's caps, and near its plan."""
    max_retunes, max_visits = (None if cap == NO_LIMIT else cap for cap in (search.max_retunes, search.max_visits))
    return Question(budget_w, max_retunes, search.assignment, max_visits)


def _in_rounds(search: Search, prover: Prover, budget_w: Floats, work: float) -> Verdict:
    question = question_of(search, budget_w)
    round_work, spent = float(_FIRST_WORK + _WORK_PER_BROKEN * len(search.broken)), 0.0
    extra_work = _MOST_EXTRA_SHARE * work
    found, subset, grow, crowd = search.settle(round_work), ints([]), True, None
    while not found and spent < work and not prover.run.stopped():
        question, is_first = replace(question, near=search.assignment), len(subset) == 0
        upkeep = search.upkeep
        if grow:
            subset, crowd = _grown(search, prover, subset), None
            prover.suspect(search.state.activity)
        elif crowd is None and not question.is_capped:
            crowd = Crowd(search, prover, subset, budget_w)
        if crowd:
            found, answer = crowd.go_on(question, round_work)
        else:
            checking = partial(prover.check, subset, question, round_work)
            found, answer = both(partial(search.settle, round_work), checking)
        spent += max(round_work, answer.work)
        if not found and answer.status == REFUTED:
            return Verdict(REFUTED, question, answer.variables, spent, answer.final)
        if not found and (solution := answer.solution) is not None:
            if not (is_first or crowd or question.is_capped):  # the rest of the network has once found no room
                roomier = prover.guess(subset, replace(question, near=solution), min(_ROOM_WORK, extra_work))
                solution, spent = solution if roomier.solution is None else roomier.solution, spent + roomier.work
            found = follow(search, solution, subset, max(round_work, min(_LEAST_FOLLOW_WORK, extra_work)))
        grow = answer.status == SOLVED
        growth = _GROWTH_IF_SOLVED if grow else _GROWTH_IF_OPEN
        # On a dense network, measuring and choosing edges would otherwise take most of each round.
        longer = max(round_work * growth, search.upkeep - upkeep)
        round_work = min(longer, LONGEST_ROUND, max(work - spent, round_work))
    return Verdict(SOLVED if found else UNDECIDED, question, subset, spent)


def _grown(search: Search, prover: Prover, subset: Ints) -> Ints:
    """Adds what is broken or retuned now, then what the search has struggled with most."""
    decisions, priority = search.problem.decisions, search.state.activity.copy()
    if search.max_retunes != NO_LIMIT:
        priority[search.problem.option_retunes[search.state.option] > 0] += 1
    if search.max_visits != NO_LIMIT:
        priority[decisions.option_visits[search.state.option] > 0] += 1
    priority[decisions.path_variable[search.broken]] += priority.max() + 1
    priority[subset] = np.inf
    order = np.argsort(-priority, kind="stable")[:MOST_VALUES]
    paths = np.cumsum(np.diff(decisions.first_path)[order])
    wanted = max(_FIRST_PATHS, _SUBSET_GROWTH * paths[len(subset) - 1]) if len(subset) else _FIRST_PATHS
    small_network = paths[-1] <= wanted
    taken = (
        (paths <= wanted) & (np.cumsum(prover.values[order]) <= MOST_VALUES) & (small_network | (priority[order] > 0))
    )
    taken[0] = True
    return ints(np.sort(order[taken]))


def follow(search: Search, solution: Ints, subset: Ints, work: float) -> bool:
    """Takes the subset's solution, and mends the rest of the network around it before anything may move."""
    paths = members(search.problem.decisions.first_path, subset)
    search.adopt(solution)
    search.sharpen(paths)
    search.measure(paths)
    search.state.locked[subset] = True
    found = search.settle(work / 2)
    search.state.locked[subset] = False
    return found
