"""The paper's comparator that maximises the sum of rates. The objective is theirs and the search is ours."""

from fairhaul.engine.algorithms.legal import find_legal
from fairhaul.engine.algorithms.throughput import raise_sum_rate
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.outcome import Outcome
from fairhaul.engine.run import Run


def sum_rate(problem: Problem, run: Run) -> Outcome:
    bench = find_legal(problem, run)
    search, legal = bench.search, bench.search.assignment
    for _ in range(2):  # the first pass shows which edges matter to the second
        raise_sum_rate(search, problem.limit_w, run)
    return Outcome(search.assignment if search.settle(1e8) else legal, warnings=bench.warnings)
