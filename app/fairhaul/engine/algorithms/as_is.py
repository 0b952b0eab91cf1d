"""Scores the current frequencies, and changes nothing."""

from fairhaul.engine.model.problem import Problem
from fairhaul.engine.outcome import Outcome
from fairhaul.engine.run import Run


def as_is(problem: Problem, run: Run) -> Outcome:
    """Under this algorithm every variable compiles to a single option."""
    return Outcome(problem.decisions.first_option[:-1])
