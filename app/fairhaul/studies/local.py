"""Runs a study on this machine, without the service."""

import multiprocessing
import signal
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.synchronize import Event

from fairhaul.errors import FairhaulError
from fairhaul.schema.plan import Plan
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.study import Study, StudyRow
from fairhaul.studies.design import Design

_stop: Event


def solve_all(requests: Sequence[PlanRequest], jobs: int, on_done: Callable[[], object]) -> list[Plan]:
    """Solves in `jobs` processes. Whatever interrupts the caller also stops them."""
    context = multiprocessing.get_context("spawn")
    stop = context.Event()
    with ProcessPoolExecutor(min(jobs, len(requests)), context, _start_process, (stop,)) as pool:
        try:
            futures = [pool.submit(_solve, request) for request in requests]
            for future in as_completed(futures):
                future.result()
                on_done()
        except BrokenProcessPool:
            raise FairhaulError("a solver process died, perhaps for lack of memory; try fewer jobs at once") from None
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
    return [future.result() for future in futures]


def study_of(design: Design, plans: Sequence[Plan]) -> Study:
    rows = [
        StudyRow(
            carriers=len(request.parameters.carriers.centres()),
            algorithm=request.parameters.algorithm,
            plan_id=None,
            status=plan.status,
            summary=plan.summary,
            error=plan.error,
        )
        for request, plan in zip(design.requests, plans, strict=True)
    ]
    topology = design.requests[0].topology
    return Study(topology_name=topology.name if topology else None, rows=rows, warnings=design.warnings)


def _start_process(stop: Event) -> None:
    global _stop
    _stop = stop
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _solve(request: PlanRequest) -> Plan:
    from fairhaul.engine.solve import solve

    return solve(request, cancelled=_stop.is_set)
