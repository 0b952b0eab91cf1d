"""Raises the sum of rates within budgets: step 3 of `fair`, and all of `sum_rate`."""

import numpy as np

from fairhaul.engine.algorithms.floors import Floors
from fairhaul.engine.run import Run
from fairhaul.engine.search.search import Search
from fairhaul.radio.arrays import ints

_WORK = 3e7
_WORK_PER_PATH = 300_000
"""Small networks need less."""
_LEAST_SWEEPS, _MOST_SWEEPS = 24, 200
_HOT, _COLD = 0.5, 0.02
"""In bit/s/Hz."""
_SUPPLE, _STIFF = 10.0, 1e4
"""Weights of bent budgets. They rise from the first to the second as the temperature falls."""
_FELT_SHARE = 0.01
_WORK_BETWEEN_CHECKS = 5e7


def raise_sum_rate(floors: Floors, run: Run) -> None:
    """Anneals, and where work is left over, shakes the plan up and anneals again. Ends on the best plan seen."""
    search = floors.search
    paths, effort = len(search.problem.paths), search.problem.parameters.effort
    search.hold_to(floors.budgets_w())
    _refit(floors)
    best, best_mbps, start_work = search.assignment, search.sum_rate_mbps(), search.work
    search.forget()
    search.anneal(np.zeros(1))
    sweep_work, work = max(search.work - start_work, 1000), min(_WORK, _WORK_PER_PATH * paths) * effort
    sweeps = int(np.clip(work / sweep_work, _LEAST_SWEEPS * effort, min(_MOST_SWEEPS, 10 * paths))) + 1
    for restart in range(max(1, int(work / sweep_work / sweeps))):
        if run.stopped():
            break
        if restart % 2 and not _shake(search):
            search.adopt(best)
        search.forget()
        search.state.weight[:] = _STIFF if restart % 3 == 2 else _SUPPLE
        pieces = np.array_split(np.geomspace(_HOT, _COLD, sweeps), 1 + int(sweeps * sweep_work / _WORK_BETWEEN_CHECKS))
        for index, piece in enumerate(pieces):
            if not run.stopped():
                run.report("raising the sum of rates", 0.7 + 0.25 * index / len(pieces))
                search.anneal(piece, growth=(_STIFF / _SUPPLE) ** (1 / sweeps))
        if not search.small:  # the edges that were left out have drifted while everything moved
            _refit(floors)
            search.measure(search.at_risk())
        search.anneal(np.zeros(6), growth=3.0)
        search.forget()
        kept = not search.small or search.repair(20 * sweep_work)
        if kept and search.sum_rate_mbps() > best_mbps:
            best, best_mbps = search.assignment, search.sum_rate_mbps()
        search.adopt(best)


def _refit(floors: Floors) -> None:
    """Keeps the edges that take a felt part of a receiver's rate or of its budget."""
    state, noise_w = floors.search.state, floors.search.problem.objective.floor_w
    floors.refit(_FELT_SHARE * np.minimum(noise_w[state.tuning] + state.load_w, state.allowed_w), state.budget_w)


def _shake(search: Search) -> bool:
    """Reaches plans that no single legal move does: swaps some groups' ends, redraws options, and repairs the result."""
    problem, random, options = search.problem, search.random, search.assignment
    decisions, variables, group = problem.decisions, problem.variable_count, search.groups
    swapped = (random.random(group.max() + 1) < 0.5)[group] & ~np.isin(
        group, group[decisions.option_mirror[options] < 0]
    )
    options[swapped] = decisions.option_mirror[options[swapped]]
    drawn = decisions.first_option[:-1] + random.integers(np.diff(decisions.first_option))
    redrawn = (random.random(variables) < 12 / variables) & problem.usable[drawn]
    search.adopt(
        ints(np.where(redrawn & (decisions.option_side[drawn] == decisions.option_side[options]), drawn, options))
    )
    search.forget()
    return search.repair(10_000 * len(problem.paths))
