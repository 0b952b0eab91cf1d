"""Raises the sum of rates within budgets: step 3 of `fair`, and all of `sum_rate`."""

import numpy as np

from fairhaul.engine.run import Run
from fairhaul.engine.search.search import Search
from fairhaul.radio.arrays import Floats, ints

_WORK = 6e7
_LEAST_SWEEPS, _MOST_SWEEPS = 16, 400
_HOT, _COLD = 0.5, 0.02
"""In bit/s/Hz."""
_FELT_SHARE = 0.01
_MOST_RESTARTS = 24
_SWEEPS_BETWEEN_CHECKS_WORK = 5e7


def raise_sum_rate(search: Search, budget_w: Floats, run: Run) -> None:
    """Anneals, and where work is left over, shakes the plan up and anneals again. Ends on the best plan seen."""
    state, problem = search.state, search.problem
    search.hold_to(budget_w)
    # An edge matters if it could take a real part of the rate, or of the room that the budget leaves.
    noise_w = problem.objective.floor_w[state.tuning] + state.load_w
    tight_w = np.maximum(state.allowed_w - state.load_w, 0.0) * _FELT_SHARE
    search.refit(np.minimum(_FELT_SHARE * noise_w, tight_w) * (len(problem.paths) > 100))
    best, best_mbps, start_work = search.assignment, search.sum_rate_mbps(), search.work
    search.anneal(np.zeros(1))
    sweep_work, work = max(search.work - start_work, 1), _WORK * problem.parameters.effort
    sweeps = int(np.clip(work / sweep_work, _LEAST_SWEEPS * problem.parameters.effort, _MOST_SWEEPS))
    temperatures = np.append(np.geomspace(_HOT, _COLD, sweeps), [0.0, 0.0])
    for restart in range(1 + int(min(work / sweep_work / _MOST_SWEEPS, _MOST_RESTARTS))):
        if restart and not _shake(search):
            search.adopt(best)
        pieces = np.array_split(temperatures, 1 + int(sweeps * sweep_work / _SWEEPS_BETWEEN_CHECKS_WORK))
        for index, piece in enumerate(pieces):
            if run.stopped():
                break
            run.report("raising the sum of rates", 0.7 + 0.25 * index / len(pieces))
            search.anneal(piece)
        if search.sum_rate_mbps() > best_mbps:
            best, best_mbps = search.assignment, search.sum_rate_mbps()
        search.adopt(best)


def _shake(search: Search) -> bool:
    """Reaches plans that no single legal move does: swaps some groups' ends, redraws options, and repairs the result."""
    problem, random, options = search.problem, search.random, search.assignment
    decisions, variables = problem.decisions, problem.variable_count
    group = search.group_of(ints(np.arange(variables)))
    swapped = (random.random(group.max() + 1) < 0.5)[group] & ~np.isin(group, group[decisions.option_mirror[options] < 0])
    options[swapped] = decisions.option_mirror[options[swapped]]
    drawn = decisions.first_option[:-1] + random.integers(np.diff(decisions.first_option))
    redrawn = (random.random(variables) < 12 / variables) & problem.usable[drawn]
    search.adopt(ints(np.where(redrawn & (decisions.option_side[drawn] == decisions.option_side[options]), drawn, options)))
    search.forget()
    return search.repair(1_000_000)
