"""Runs a study on this machine, without the service."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import Connection

from fairhaul.engine.solve import solve
from fairhaul.engine.warm import warm_up
from fairhaul.errors import FairhaulError
from fairhaul.schema.plan import Plan, Progress
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.study import Study, StudyRow
from fairhaul.studies.design import Design


def run_study(design: Design, jobs: int, progress: Callable[[Progress], None]) -> tuple[Study, list[Plan]]:
    """The study, and the plan of each of its rows. More than one job means that many processes."""
    warm_up()  # Here first, so that the kernels are compiled once and not in every process.
    requests, plans = design.requests, {}
    progress(Progress(stage=f"0 of {len(requests)} plans", fraction=0))
    jobs = min(jobs, len(requests))
    for index, plan in enumerate(map(solve, requests)) if jobs == 1 else _side_by_side(requests, jobs):
        plans[index] = plan
        progress(Progress(stage=f"{len(plans)} of {len(requests)} plans", fraction=len(plans) / len(requests)))
    in_order = [plans[index] for index in range(len(requests))]
    study = Study(topology_name=in_order[0].topology_name, rows=list(map(_row, in_order)), warnings=design.warnings)
    return study, in_order


def _row(plan: Plan) -> StudyRow:
    return StudyRow(
        carriers=len(plan.parameters.carriers.centres()),
        algorithm=plan.parameters.algorithm,
        plan_id=None,
        status=plan.status,
        summary=plan.summary,
        error=plan.error,
        warnings=plan.warnings,
    )


def _side_by_side(requests: Sequence[PlanRequest], jobs: int) -> Iterator[tuple[int, Plan]]:
    """Each plan with its request's index, as it ends."""
    lifeline, held = multiprocessing.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), _start_process, (lifeline,))
    with lifeline, pool, held:
        try:
            futures = {pool.submit(solve, request): index for index, request in enumerate(requests)}
            for future in as_completed(futures):
                yield futures[future], future.result()
        except BrokenProcessPool:
            raise FairhaulError("a solver process died, perhaps for lack of memory; try fewer jobs at once") from None


def _start_process(lifeline: Connection) -> None:
    """The process ends as soon as its parent lets go of the pipe, be that by Ctrl-C, an error or a kill."""

    def exit_when_dropped() -> None:
        try:
            lifeline.poll(None)
        finally:  # on Windows a closed pipe is an error
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=exit_when_dropped, daemon=True).start()
    warm_up()
