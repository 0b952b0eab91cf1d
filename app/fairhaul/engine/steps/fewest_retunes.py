"""Lowers the number of retunes, or of visits, without lowering the level."""

from fairhaul.engine.proof.backtrack import REFUTED, SOLVED
from fairhaul.engine.steps.attempt import attempt
from fairhaul.engine.steps.floors import Floors
from fairhaul.engine.steps.legal import Workbench
from fairhaul.radio.arrays import Floats

_QUICK_WORK, _WORK_PER_CUT = 1_000_000, 20_000
"""For the search alone, which takes back most needless retunes."""
_PROOF_WORK = 1e8
"""For the last few, with the prover."""
_VISIT_WORK, _VISIT_TRIES = 1e8, 4
"""For all visits, and how many hard ones that allows."""
_FIRST_CUT_SHARE = 4
"""One in so many retunes is cut at once, and fewer after each failure."""


def minimize_work(bench: Workbench, floors: Floors, retunes: bool = True) -> None:
    """Secures the fewest visits that keep the floors, and then the fewest retunes. The caps stay as they were."""
    search, caps = bench.search, (bench.search.max_retunes, bench.search.max_visits)
    if search.visits:
        _minimize_visits(bench, floors.budgets_w())
    if retunes and search.retunes:
        minimize_retunes(bench, floors.budgets_w(), prove=search.small)
    floors.secure()
    search.max_retunes, search.max_visits = caps


def _minimize_visits(bench: Workbench, budget_w: Floats) -> None:
    search, work = bench.search, _VISIT_WORK * bench.search.problem.parameters.effort
    while search.visits and work > 0 and not bench.prover.run.stopped():
        search.max_visits = search.visits - 1
        verdict = attempt(search, bench.prover, budget_w, work / _VISIT_TRIES)
        work -= verdict.work
        if verdict.status != SOLVED:
            break
    search.max_visits = search.visits


def minimize_retunes(bench: Workbench, budget_w: Floats, prove: bool = True) -> bool:
    """Leaves the search capped at the fewest retunes found within the budgets, and says whether fewer is impossible."""
    search, run = bench.search, bench.prover.run
    work, cut = _PROOF_WORK * search.problem.parameters.effort, max(1, search.retunes // _FIRST_CUT_SHARE)
    search.hold_to(budget_w, refit=True)
    proved = False
    while search.retunes > bench.prover.forced_retunes and work > 0 and not proved and not run.stopped():
        before, cut = search.assignment, min(cut, search.retunes - bench.prover.forced_retunes)
        search.max_retunes = search.retunes - cut
        search.forget()
        if search.settle(_QUICK_WORK + _WORK_PER_CUT * cut):
            continue
        search.adopt(before)
        if cut > 1:
            cut //= 2
            continue
        if not prove:
            break
        verdict = attempt(search, bench.prover, budget_w, work)
        work, proved = work - verdict.work, verdict.status == REFUTED
        if verdict.status != SOLVED:
            break
    search.max_retunes = search.retunes
    return proved or search.retunes <= bench.prover.forced_retunes
