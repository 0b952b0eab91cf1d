"""The paper's comparator that maximises the sum of rates. The objective is theirs and the search is ours."""

import math

from fairhaul.engine.model.problem import Problem
from fairhaul.engine.outcome import Outcome
from fairhaul.engine.run import Run
from fairhaul.engine.steps.floors import Floors
from fairhaul.engine.steps.legal import find_legal
from fairhaul.engine.steps.throughput import raise_sum_rate
from fairhaul.radio.arrays import Ints


def sum_rate(problem: Problem, run: Run, start: Ints | None) -> Outcome:
    bench = find_legal(problem, run, start)
    bench.search.measure()
    limits = Floors(bench.search, -math.inf)
    for _ in range(2):  # the first pass shows which edges matter to the second
        raise_sum_rate(limits, run)
        limits.secure()
    return Outcome(limits.secured, warnings=bench.warnings)
