"""Algorithms 1 and 2 of Lagunas, Chatzinotas and Ottersten. Rates are in bit/s/Hz, and ties go to the lowest index."""

from dataclasses import replace

import numpy as np

from fairhaul.engine.algorithms.paper_sweep import Sweep, new_sweep, place_links, terminal_rates
from fairhaul.engine.model.channels import OVERLAP
from fairhaul.engine.model.paths import LINK, STATION, TERMINAL
from fairhaul.engine.model.problem import Assignment, Problem
from fairhaul.engine.model.rules import any_clash
from fairhaul.engine.outcome import Outcome
from fairhaul.engine.refusals import check_counts
from fairhaul.engine.run import Run
from fairhaul.engine.search.coupling import Coupling, find_coupling
from fairhaul.engine.search.graph import thin
from fairhaul.engine.steps.fewest_retunes import minimize_retunes
from fairhaul.engine.steps.legal import find_legal
from fairhaul.engine.wording import cast_of
from fairhaul.radio.arrays import Ints, ints
from fairhaul.wording import counted

_MOST_SWEEPS = 20
_LINKS_BETWEEN_CHECKS = 2000
_TIE_DECIMALS = 6
"""Sweeps whose levels agree so far are equal, and the first wins."""
_FIRST_FRACTION, _FRACTION_SPAN = 0.1, 0.8
"""Of a solve's progress."""
_MOST_PAIRS = 16_000_000
"""Every pair of links, up to 4,000 of them."""


def paper(problem: Problem, run: Run, start: Ints | None) -> Outcome:
    """Each variable here is one path, so options and tunings are numbered alike. The paper has no use for a start."""
    check_counts(problem)
    coupling = find_coupling(problem, run, _MOST_PAIRS)
    tunings = problem.decisions.first_tuning[:-1].copy()
    _assign_terminals(problem, tunings)
    tunings = _assign_links(problem, coupling, tunings, run)
    if not any_clash(problem.rivals, problem.channels, problem.decisions.tuning_channel[tunings]):
        return Outcome(tunings)
    return _repaired(problem, coupling, tunings, run)


def _assign_terminals(problem: Problem, tunings: Ints) -> None:
    """Algorithm 1: the terminal with the smallest entry left takes its best free carrier. Pinned terminals go first."""
    decisions, rivals = problem.decisions, problem.rivals
    noise_w, dishes = problem.receivers.floor_w.copy(), ints(np.flatnonzero(problem.receivers.kind == TERMINAL))
    for station in tunings[problem.kind == STATION]:
        noise_w[dishes] += problem.received_w(np.full_like(dishes, station), dishes)
    rate = np.log2(1 + problem.receivers.signal_w / noise_w)
    free = np.ones(len(rate), dtype=bool)

    def own(path: int) -> slice:
        return slice(decisions.first_tuning[path], decisions.first_tuning[path + 1])

    smallest = np.minimum.reduceat(rate, decisions.first_tuning[:-1])
    smallest[np.diff(decisions.first_tuning) == 1] = -1.0
    waiting = np.flatnonzero(problem.kind == TERMINAL)
    while len(waiting):
        index = int(smallest[waiting].argmin())
        path, waiting = int(waiting[index]), np.delete(waiting, index)
        tunings[path] = own(path).start + np.where(free[own(path)], rate[own(path)], -1.0).argmax()
        taken = problem.channels.clash[decisions.tuning_channel[tunings[path]]] == OVERLAP
        for rival in rivals.path[rivals.first[path] : rivals.first[path + 1]]:
            free[own(rival)] &= ~taken[decisions.tuning_channel[own(rival)]]
            if smallest[rival] >= 0:
                smallest[rival] = rate[own(rival)][free[own(rival)]].min(initial=np.inf)


def _assign_links(problem: Problem, coupling: Coupling, tunings: Ints, run: Run) -> Ints:
    """Algorithm 2, sweep after sweep. Returns the sweep with the best fair level among the links."""
    links = ints(np.flatnonzero(problem.kind == LINK))
    graph, _ = thin(problem, coupling, np.zeros(len(tunings)), tunings)
    sweep = new_sweep(problem, tunings, terminal_rates(problem, tunings))
    best, best_db, seen = tunings, -np.inf, set()
    for number in range(_MOST_SWEEPS if len(links) else 0):
        run.report("placing links", _FIRST_FRACTION + _FRACTION_SPAN * number / _MOST_SWEEPS)
        sweep.waiting[links] = True
        while sweep.waiting.any():
            if run.stopped():
                return best
            place_links(problem.decisions, problem.channels, problem.rivals, graph, sweep, _LINKS_BETWEEN_CHECKS)
        level_db = _link_level_db(problem, sweep, links)
        if level_db > best_db:
            best, best_db = sweep.tuning.copy(), level_db
        if sweep.tuning.tobytes() in seen:
            break
        seen.add(sweep.tuning.tobytes())
    return best


def _link_level_db(problem: Problem, sweep: Sweep, links: Ints) -> float:
    tunings = sweep.tuning[links]
    return round(
        float(problem.objective.scores_db(tunings, np.maximum(sweep.load_w[tunings], 0.0)).min()), _TIE_DECIMALS
    )


def _repaired(problem: Problem, coupling: Coupling, tunings: Assignment, run: Run) -> Outcome:
    """Removes the clashes with as few changes as can be found, and gives the changed links their best carriers."""
    changes = np.ones(len(problem.retunes), dtype=np.int32)
    changes[tunings] = 0
    bench = find_legal(replace(problem, retunes=changes), run, tunings, coupling)
    minimize_retunes(bench, problem.limit_w)
    search = bench.search
    search.state.locked[:] = search.assignment == tunings
    search.refit(np.zeros(len(tunings)))
    search.anneal(np.zeros(2))
    changed = ints(np.flatnonzero(search.assignment != tunings))
    warning = (
        f"The paper's algorithm left clashes that break the hard rules. They were repaired with "
        f"{counted(len(changed), 'change')}, to {cast_of(problem, changed).names()}."
    )
    return Outcome(search.assignment, warnings=[warning])
