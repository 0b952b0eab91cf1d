"""Scores the current frequencies, and changes nothing."""

from fairhaul.engine.model.problem import Problem
from fairhaul.engine.outcome import Outcome
from fairhaul.engine.run import Run
from fairhaul.radio.arrays import Ints


def as_is(problem: Problem, run: Run, start: Ints | None) -> Outcome:
    """Under this algorithm every variable compiles to a single option."""
    return Outcome(problem.decisions.first_option[:-1])
