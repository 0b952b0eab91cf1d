"""The paper's comparator that maximises the sum of rates. The objective is theirs and the search is ours."""

import math

from fairhaul.engine.algorithms.floors import Floors
from fairhaul.engine.algorithms.legal import find_legal
from fairhaul.engine.algorithms.throughput import raise_sum_rate
from fairhaul.engine.model.problem import Problem
from fairhaul.engine.outcome import Outcome
from fairhaul.engine.run import Run


def sum_rate(problem: Problem, run: Run) -> Outcome:
    bench = find_legal(problem, run)
    bench.search.measure()
    limits = Floors(bench.search, -math.inf)
    for _ in range(2):  # the first pass shows which edges matter to the second
        raise_sum_rate(limits, run)
        limits.secure()
    return Outcome(limits.secured, warnings=bench.warnings)
