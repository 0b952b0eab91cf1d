"""Raises the sum of rates within floors: step 3 of `fair`, and all of `sum_rate`."""

import numpy as np

from fairhaul.engine.model.options import POLARIZATION_NAMES
from fairhaul.engine.model.sides import side_of
from fairhaul.engine.run import Run
from fairhaul.engine.search.anneal import STIFF
from fairhaul.engine.search.search import Search
from fairhaul.engine.steps.floors import WORK_PER_PATH, Floors
from fairhaul.radio.arrays import Ints, ints, owners

_WORK = 3e7
_ANNEALING_PER_PATH = 100_000
"""Small networks need less."""
_LEAST_SWEEPS, _MOST_SWEEPS = 24, 200
_HOT, _COLD = 0.5, 0.02
"""In bit/s/Hz."""
_SUPPLE = 10.0
"""The weight of a bent budget at first. It rises to STIFF as the temperature falls."""
_FINAL_SWEEPS, _FINAL_GROWTH = 6, 3.0
"""Cold sweeps that straighten what is still bent."""
_WORK_BETWEEN_CHECKS = 5e7
_KICKS, _MOST_KICKED = 250, 3
_KICKS_PER_EXCHANGE = 5
"""One kick in so many exchanges two carriers."""
_AFTER_KICK = np.array([5 * _COLD, 0.0, 0.0])
"""The temperatures at which a kicked plan settles."""
_WANDER_SHARE = 0.01
"""At first, the kicks go on from a plan this much worse than the best. The share falls to nothing."""
_FEW_VARIABLES, _KICKS_PER_START = 20, 10
"""With so few variables, starting afresh now and then finds more than going on does."""
_FIRST_FRACTION, _FRACTION_SPAN = 0.7, 0.25
"""Of a solve's progress."""
_STAGE = "raising the sum of rates"


def raise_sum_rate(floors: Floors, run: Run) -> None:
    """Ends on the best plan seen. On a large network some floors may be bent a little, for `Floors.secure` to mend."""
    search = floors.search
    search.hold_to(floors.budgets_w())
    floors.keep_felt_edges()
    start, start_mbps = search.assignment, search.sum_rate_mbps()
    _anneal(floors, run)
    search.forget()
    if search.sum_rate_mbps() < start_mbps or (search.small and not search.repair(_ANNEALING_PER_PATH)):
        search.adopt(start)
    if search.small:
        _kick_about(search, run)


def _anneal(floors: Floors, run: Run) -> None:
    search, effort = floors.search, floors.search.problem.parameters.effort
    start_work = search.work
    search.state.weight[:] = _SUPPLE
    search.anneal(np.zeros(1))
    sweep_work, work = max(search.work - start_work, 1), min(_WORK, _ANNEALING_PER_PATH * len(floors.floors_db))
    sweeps = 1 + int(np.clip(work / sweep_work, _LEAST_SWEEPS, _MOST_SWEEPS) * effort)
    pieces = np.array_split(np.geomspace(_HOT, _COLD, sweeps), 1 + int(sweeps * sweep_work / _WORK_BETWEEN_CHECKS))
    for index, piece in enumerate(pieces):
        if run.stopped():
            return
        run.report(_STAGE, _FIRST_FRACTION + _FRACTION_SPAN * index / len(pieces))
        search.anneal(piece, growth=(STIFF / _SUPPLE) ** (1 / sweeps))
    if not search.small:  # the edges that were left out have drifted while everything moved
        floors.keep_felt_edges()
        search.measure(search.at_risk())
    search.anneal(np.zeros(_FINAL_SWEEPS), growth=_FINAL_GROWTH)


def _kick_about(search: Search, run: Run) -> None:
    """Reaches plans that no single legal move does, such as a swap: forces a few moves, and repairs around them."""
    best, best_mbps = search.assignment, search.sum_rate_mbps()
    present, present_mbps = best, best_mbps
    search.flatten_ladders()
    free = ints(np.flatnonzero(np.diff(search.problem.decisions.first_option) > 1))
    kicks = int(_KICKS * search.problem.parameters.effort) if len(free) else 0
    for kick in range(kicks):
        if run.stopped():
            break
        afresh = len(free) <= _FEW_VARIABLES and kick % _KICKS_PER_START == 0
        if afresh and kick >= kicks / 2:  # the second half looks closely around the best plan
            present, present_mbps, afresh = best, best_mbps, False
        kicked = search.random.choice(free, 2 * len(free) if afresh else 1 + search.random.integers(_MOST_KICKED))
        exchanging = kick % _KICKS_PER_EXCHANGE == 0 and not afresh
        search.adopt(_exchanged(search, present) if exchanging else _redrawn(search, present, kicked))
        search.forget()
        search.state.locked[kicked[0]] = True
        repaired = search.repair(WORK_PER_PATH * len(search.state.tuning))
        search.state.locked[kicked[0]] = False
        if not repaired:
            continue
        search.state.weight[:] = STIFF
        search.anneal(_AFTER_KICK)
        rate_mbps = search.sum_rate_mbps()
        if search.whole and (
            afresh or rate_mbps > min(present_mbps, best_mbps * (1 - _WANDER_SHARE * (1 - kick / kicks)))
        ):
            present, present_mbps = search.assignment, rate_mbps
        if present_mbps > best_mbps:
            best, best_mbps = present, present_mbps
    search.adopt(best)


def _exchanged(search: Search, assignment: Ints) -> Ints:
    """Exchanges two carriers throughout the network. Interference stays much as it is, and lower ones carry more."""
    decisions = search.problem.decisions
    tunings, variable = decisions.option_tunings, owners(decisions.first_option)
    carrier = decisions.tuning_carrier[tunings]
    rest = (
        search.problem.channels.half[decisions.tuning_channel] * len(POLARIZATION_NAMES) + decisions.tuning_polarization
    )[tunings]
    one, other = search.random.integers(1, max(carrier.max(), 1) + 1, 2)
    wanted = np.where(carrier == one, other, np.where(carrier == other, one, carrier))[assignment[variable]]
    matches = (((carrier == wanted) & (rest == rest[assignment[variable]])) | (tunings < 0)).all(axis=1)
    result = assignment.copy()
    result[variable[matches]] = np.flatnonzero(matches)
    return result


def _redrawn(search: Search, assignment: Ints, variables: Ints) -> Ints:
    """Gives some variables random options. A hop that swaps its ends takes along what it must, to mix no more sites."""
    problem, sides, result = search.problem, search.sides, assignment.copy()
    decisions = problem.decisions

    def mixed(options: Ints) -> int:
        return int((sides.mixed(side_of(problem, options)) & ~sides.waived).sum())

    for variable in variables:
        option = search.random.integers(decisions.first_option[variable], decisions.first_option[variable + 1])
        trial = result.copy()
        trial[variable] = option if problem.usable[option] else result[variable]
        swapped = decisions.option_side[trial[variable]] != decisions.option_side[result[variable]]
        if swapped and mixed(trial) > mixed(result):
            group = sides.groups(side_of(problem, result))[0]
            along = (group == group[variable]) & (np.arange(len(group)) != variable)
            trial[along] = decisions.option_mirror[result[along]]
        result = trial if (trial >= 0).all() else result
    return result
