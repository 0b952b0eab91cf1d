"""A subset that backtracking has left open. Either its solutions are rare, or only a count rules them out."""

from dataclasses import replace
from functools import cached_property, partial

from fairhaul.engine.proof.backtrack import REFUTED, UNDECIDED
from fairhaul.engine.proof.covering import Cover
from fairhaul.engine.proof.prover import Answer, Prover, Question
from fairhaul.engine.search.search import Search
from fairhaul.engine.threads import both
from fairhaul.radio.arrays import Floats, Ints

GUESS_SHARE, SETTLE_SHARE = 1.5, 0.25
"""Of a round's work. Guessing is the quicker, and the network cannot be mended before the subset is solved."""
_LEAST_WORK_TO_COUNT = 2e6
"""Setting up a cover takes about this much."""


class Crowd:
    def __init__(self, search: Search, prover: Prover, subset: Ints, budget_w: Floats) -> None:
        """The prover's latest check must have been of this subset, so that both threads share its relaxation."""
        self._search, self._prover, self._subset, self._budget_w = search, prover, subset, budget_w
        self._count_may_refute = True

    def go_on(self, question: Question, work: float) -> tuple[bool, Answer]:
        """Whether the search mended the network, and what became of the subset."""
        looked, answer = both(partial(self._look, question, work), partial(self._prove, question, work))
        found, guessed = looked
        takes_guess = answer.status == UNDECIDED or guessed.solution is not None
        return found, replace(guessed, work=answer.work) if takes_guess else answer

    @cached_property
    def _cover(self) -> Cover:
        return Cover(self._prover.problem, self._subset, self._budget_w, self._prover.orientation.ties, 1)

    def _look(self, question: Question, work: float) -> tuple[bool, Answer]:
        guessed = self._prover.guess(self._subset, question, GUESS_SHARE * work)
        return guessed.solution is None and self._search.settle(SETTLE_SHARE * work), guessed

    def _prove(self, question: Question, work: float) -> Answer:
        if self._count_may_refute and work >= _LEAST_WORK_TO_COUNT:
            counted = self._cover.go_on(work, self._prover.run)
            if counted.status == REFUTED:
                return counted
            self._count_may_refute = counted.status == UNDECIDED
        return self._prover.check(self._subset, question, work)
