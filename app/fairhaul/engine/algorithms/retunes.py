"""Lowers the number of retunes without lowering the level."""

from fairhaul.engine.algorithms.legal import Workbench
from fairhaul.engine.algorithms.reach import reach
from fairhaul.engine.proof.backtrack import REFUTED, SOLVED
from fairhaul.radio.arrays import Floats

_QUICK_WORK = 1_000_000
_WORK = 1e8


def minimize_retunes(bench: Workbench, budget_w: Floats) -> bool:
    """Leaves the search capped at the fewest retunes found within the budgets, and says whether fewer is impossible."""
    search, run = bench.search, bench.prover.run
    work, cut = _WORK * search.problem.parameters.effort, max(1, search.retunes // 4)
    search.hold_to(budget_w, refit=True)
    proved = False
    while search.retunes > bench.prover.forced_retunes and work > 0 and not proved and not run.stopped():
        before, cut = search.assignment, min(cut, search.retunes - bench.prover.forced_retunes)
        search.max_retunes = search.retunes - cut
        search.forget()
        if search.settle(_QUICK_WORK + 20_000 * cut):
            continue
        search.adopt(before)
        if cut > 1:
            cut //= 2
            continue
        verdict = reach(search, bench.prover, budget_w, work)
        work, proved = work - verdict.work, verdict.status == REFUTED
        if verdict.status != SOLVED:
            break
    search.max_retunes = search.retunes
    return proved or search.retunes <= bench.prover.forced_retunes
