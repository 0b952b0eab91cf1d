"""What is tried when `attempt` leaves a level open: a count of the retunes, and then windows of the network."""

from dataclasses import replace
from functools import partial

import numpy as np

from fairhaul.engine.proof.backtrack import REFUTED, SOLVED, UNDECIDED
from fairhaul.engine.proof.prover import Answer, Prover, Question
from fairhaul.engine.proof.retuning import count_retunes
from fairhaul.engine.proof.strands import Strands
from fairhaul.engine.search.search import Search
from fairhaul.engine.search.state import NO_LIMIT
from fairhaul.engine.search.windows import MOST_VARIABLES, Windows
from fairhaul.engine.steps.attempt import Verdict, follow
from fairhaul.engine.steps.crowd import GUESS_SHARE, SETTLE_SHARE
from fairhaul.engine.steps.floors import WORK_PER_PATH
from fairhaul.engine.threads import both
from fairhaul.radio.arrays import Floats, Ints, ints

_ROUND_SHARE, _COUNT_SHARE, _FIRST_TRY_SHARE = 0.1, 0.5, 0.01
"""Of the work: for one round, for counting retunes, and for a window's first try."""
_WINDOWS_PER_ROUND = 4
_PATIENCE, _FAR_BROKEN = 3, 10
"""A level is given up after so many rounds if every window was easy to solve, and yet so many receivers stay broken."""
_MEND_WORK = 1_000_000


def persist(search: Search, prover: Prover, budget_w: Floats, work: float, hint: Ints) -> Verdict:
    """Like `attempt`. `hint` holds the variables that refuted a higher level, if any did."""
    start, start_budget_w = search.assignment, search.state.budget_w.copy()
    search.forget()
    search.hold_to(budget_w, refit=True)
    question, verdict = Question(budget_w, None, start), None
    if search.max_retunes != NO_LIMIT:
        verdict = _by_retunes(search, prover, Question(budget_w, search.max_retunes, start), _COUNT_SHARE * work)
    if verdict is None or verdict.status == UNDECIDED:
        search.forget()
        search.adopt(start)
        verdict = _by_windows(search, prover, question, hint, verdict.work if verdict else 0.0, work)
    if verdict.status != SOLVED:
        search.state.budget_w[:] = start_budget_w
        search.adopt(start)
    return verdict


def _by_retunes(search: Search, prover: Prover, question: Question, work: float) -> Verdict:
    problem, spent, mend_work = search.problem, 0.0, _mend_work(search)
    placed = np.zeros(problem.variable_count, dtype=bool)
    has_current = problem.has_today[problem.decisions.first_path[:-1]]
    while spent < work and not prover.run.stopped():
        answer = count_retunes(prover, replace(question, near=search.assignment), search.edges, placed, work - spent)
        spent += answer.work + 2 * mend_work
        if answer.status == REFUTED:
            return Verdict(REFUTED, question, answer.variables, spent, final=True)
        if answer.solution is None or not prover.mixes_no_more(answer.solution):
            break
        staying = has_current & (problem.option_retunes[answer.solution] == 0)
        search.forget()
        search.adopt(answer.solution)
        search.state.locked[:] = staying
        found = search.settle(mend_work)
        search.state.locked[:] = False
        homeless = np.isin(np.arange(len(placed)), problem.decisions.path_variable[search.broken])
        homeless[(search.state.activity * (~staying & ~placed)).argmax()] = True
        homeless &= ~staying & ~placed
        if found or search.settle(mend_work):
            return Verdict(SOLVED, question, ints([]), spent)
        if not homeless.any():
            break
        placed |= homeless
    return Verdict(UNDECIDED, question, ints([]), spent)


def _by_windows(search: Search, prover: Prover, question: Question, hint: Ints, spent: float, work: float) -> Verdict:
    """The search and the strands work side by side, and the busier of the two is charged."""
    round_work, guesses = _ROUND_SHARE * work, _Guesses(search, prover, question)
    found = search.settle(round_work)
    windows = Windows(search, question.budget_w, prover.orientation.ties)
    strands, searching = Strands(prover, question.budget_w, _FIRST_TRY_SHARE * work), round_work
    broken = [len(search.broken)]
    if 0 < len(hint) <= MOST_VARIABLES:
        strands.favour(windows.around(hint))
    while not found and max(guesses.whole_work, strands.spent) < work - spent and not prover.run.stopped():
        prover.suspect(search.state.activity)
        trouble = search.state.activity.copy()
        trouble[search.problem.decisions.path_variable[search.broken]] += 1
        strands.add(windows.where_troubled(trouble, 0 if strands.are_busy else _WINDOWS_PER_ROUND))
        trying = partial(strands.go_on, search.assignment, round_work, work - spent - strands.spent)
        found, answer = both(partial(guesses.go_on, strands.first_left_open, searching), trying)
        if answer and answer.status == REFUTED:
            return Verdict(REFUTED, question, answer.variables, spent + strands.spent, answer.final, answer.by_cases)
        found = found or (answer is not None and _mends(search, answer))
        broken.append(len(search.broken))
        if len(broken) > _PATIENCE and min(broken) >= max(_FAR_BROKEN, broken[0] / 2) and not strands.hard_subsets:
            break
        searching = max(strands.spent - guesses.whole_work, _FIRST_TRY_SHARE * work)
        searching = min(searching, round_work) if strands.has_more else round_work
    spent += max(guesses.whole_work, strands.spent)
    return Verdict(SOLVED if found else UNDECIDED, question, ints([]), spent)


class _Guesses:
    """The search's side of the work. It solves the growing subsets of a hard window first, and mends around each."""

    def __init__(self, search: Search, prover: Prover, question: Question) -> None:
        self._search, self._prover, self._question = search, prover.under(prover.orientation), question
        self._mark, self._guessed, self._solved = search.whole_work, 0.0, 0

    @property
    def whole_work(self) -> float:
        return self._search.whole_work - self._mark + self._guessed

    def go_on(self, window: list[Ints], work: float) -> bool:
        """Whether the network is mended."""
        search, enough = self._search, self.whole_work + work
        while self._solved < len(window) and self.whole_work < enough:
            question = replace(self._question, near=search.assignment)
            answer = self._prover.guess(window[self._solved], question, GUESS_SHARE * work)
            self._guessed += answer.work / GUESS_SHARE
            self._solved += answer.status == SOLVED
            if answer.status == SOLVED and _mends(search, answer):
                return True
        return search.settle(max(enough - self.whole_work, SETTLE_SHARE * work))


def _mends(search: Search, answer: Answer) -> bool:
    """Whether a window's solution mends the network. The search keeps it unless it leaves more broken."""
    assert answer.solution is not None
    before, broken = search.assignment, len(search.broken)
    if follow(search, answer.solution, answer.variables, _mend_work(search)) or search.settle(_mend_work(search)):
        return True
    if len(search.broken) > broken:
        search.adopt(before)
    return False


def _mend_work(search: Search) -> float:
    return _MEND_WORK + WORK_PER_PATH * len(search.state.tuning)
