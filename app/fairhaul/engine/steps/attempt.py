"""Settles whether the network can keep a set of budgets: by finding a plan, or a subset that provably cannot.

The local search and the prover work side by side in rounds of growing length. The search shows the prover where the
trouble is, and a solution for the subset gets the search out of it.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fairhaul.engine.proof.backtrack import REFUTED, SOLVED, UNDECIDED
from fairhaul.engine.proof.prover import MOST_VALUES, Prover, Question
from fairhaul.engine.search.search import Search
from fairhaul.engine.search.state import NO_LIMIT
from fairhaul.engine.threads import both
from fairhaul.radio.arrays import Floats, Ints, ints, members

_FIRST_WORK, _WORK_PER_BROKEN = 200_000, 2000
"""The first round is short, since most questions are easy."""
_LONGEST_ROUND = 200_000_000
"""About a second, so that a time limit or a cancellation is noticed."""
_GROWTH_IF_SOLVED, _GROWTH_IF_OPEN = 1.5, 4.0
"""Of a round's work. A subset that was solved needs more links, and one that was left open needs more time."""
_FIRST_PATHS, _SUBSET_GROWTH = 24, 1.5
"""A usual bottleneck is a dozen hops."""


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
    max_retunes = None if search.max_retunes == NO_LIMIT else search.max_retunes
    search.forget()
    search.hold_to(budget_w, refit=True)
    round_work, spent, subset = float(_FIRST_WORK + _WORK_PER_BROKEN * len(search.broken)), 0.0, ints([])
    status, grow = SOLVED if search.settle(round_work) else UNDECIDED, True
    question = Question(budget_w, max_retunes, start)
    while status == UNDECIDED and spent < work and not prover.run.stopped():
        if grow:
            subset = _grown(search, prover, subset)
            prover.suspect(search.state.activity)
        question = Question(budget_w, max_retunes, search.assignment)
        found, answer = both(partial(search.settle, round_work), partial(prover.check, subset, question, round_work))
        spent += max(round_work, answer.work)
        if not found and answer.solution is not None:
            found = follow(search, answer.solution, subset, round_work)
        if found:
            status = SOLVED
        elif answer.status == REFUTED:
            status, subset = REFUTED, answer.variables
        grow = answer.status == SOLVED
        growth = _GROWTH_IF_SOLVED if grow else _GROWTH_IF_OPEN
        round_work = min(round_work * growth, _LONGEST_ROUND, max(work - spent, round_work))
    if status != SOLVED:
        search.state.budget_w[:] = start_budget_w
        search.adopt(start)
    return Verdict(status, question, subset, spent)


def _grown(search: Search, prover: Prover, subset: Ints) -> Ints:
    """Adds what is broken or retuned now, then what the search has struggled with most."""
    decisions, priority = search.problem.decisions, search.state.activity.copy()
    if search.max_retunes != NO_LIMIT:
        priority[search.problem.option_retunes[search.state.option] > 0] += 1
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
