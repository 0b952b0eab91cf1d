"""Queues plans and solves them. Each size class has its own queue, so small plans never wait behind large ones."""

import math
import threading
from collections.abc import Callable
from functools import cached_property

from dbos import DBOS
from sqlalchemy.orm import Session

from fairhaul.jobs.attempts import Attempt, lock_unfinished
from fairhaul.jobs.endings import fail
from fairhaul.jobs.limits import QueueFullError, count_receivers
from fairhaul.jobs.solver_pool import PoolClosedError
from fairhaul.jobs.submission import Submission, resolve
from fairhaul.jobs.workflows import Queue, enqueue, workflow
from fairhaul.logs import current_request_id, log_context
from fairhaul.schema.request import PlanRequest
from fairhaul.settings import Settings, get_settings
from fairhaul.store.base import new_id, now
from fairhaul.store.database import patiently, reading, writing
from fairhaul.store.plans import PlanRow, RequestRow, count_by_size_class
from fairhaul.store.topologies import RevisionRow


class SizeClass:
    def __init__(self, name: str, most_work: float, slots: Callable[[Settings], int]) -> None:
        self.name = name
        self.most_work = most_work
        self.queue = Queue(f"plans-{name}", slots)

    @cached_property
    def slots(self) -> threading.Semaphore:
        """DBOS gives a dead worker's plan to any process, also to one that has no room for it."""
        return threading.Semaphore(self.queue.concurrency(get_settings()))


SIZE_CLASSES = {
    size.name: size
    for size in (
        SizeClass("small", 200, lambda settings: settings.solvers),
        SizeClass("medium", 3000, lambda settings: settings.solvers),
        SizeClass("large", math.inf, lambda settings: math.ceil(settings.solvers / 2)),
    )
}
_SLOT_WAIT_S = 1.0
"""After this a plan is passed on, since another worker may be idle."""


def _size_class(request: PlanRequest) -> SizeClass:
    work = count_receivers(request) * max(1.0, request.parameters.effort)
    return next(size for size in SIZE_CLASSES.values() if work <= size.most_work)


def check_queue_has_room(session: Session) -> None:
    waiting = count_by_size_class(session, "queued")
    if sum(waiting.values()) >= (most := get_settings().max_queued_plans):
        raise QueueFullError(f"{most:,} plans are already waiting, which is the limit (FAIRHAUL_MAX_QUEUED_PLANS)")


def submit_plan(session: Session, submission: Submission | PlanRequest, created_by: str | None = None) -> PlanRow:
    """Stores a plan and its job in a `writing` session. Passing a `Submission` keeps the slow checks outside it."""
    if isinstance(submission, PlanRequest):
        submission = resolve(session, submission)
    check_queue_has_room(session)
    request, revision = submission.request, submission.stored(session).source
    assert isinstance(revision, RevisionRow)
    size, parameters, created_at = _size_class(request), request.parameters.model_dump(mode="json"), now()
    plan = PlanRow(
        id=new_id(created_at),
        status="queued",
        topology_id=revision.topology_id,
        topology_revision=revision.revision,
        topology_name=revision.name,
        base_plan_id=request.base_plan_id,
        algorithm=request.parameters.algorithm,
        carrier_count=request.parameters.carriers.count,
        created_by=created_by,
        request_id=current_request_id(),
        created_at=created_at,
        size_class=size.name,
        attempts=0,
        details={"parameters": parameters},
    )
    session.add(plan)
    session.flush()
    antennas = [pattern.model_dump(mode="json") for pattern in request.antennas]
    rebased = submission.rebased_topology
    session.add(RequestRow(plan_id=plan.id, parameters=parameters, antennas=antennas, rebased_topology=rebased))
    enqueue(session, solve_plan, plan.id, size.queue)
    return plan


def _give_up(session: Session, plan_id: str, reason: str) -> None:
    if plan := lock_unfinished(session, plan_id):
        fail(session, plan, "internal_error", f"the job was given up: {reason}")


@workflow("solve_plan", on_abandoned=_give_up)
def solve_plan(plan_id: str) -> None:
    _solve(plan_id)


@DBOS.step(name="solve")
def _solve(plan_id: str) -> None:
    plan = patiently(_find, plan_id)
    if plan is None or plan.is_final:
        return
    size = SIZE_CLASSES[plan.size_class]
    with log_context(plan_id=plan_id, request_id=plan.request_id):
        if not (get_settings().solvers and _solve_here(plan_id, size)):
            patiently(_pass_on, plan_id, size)


def _find(plan_id: str) -> PlanRow | None:
    with reading() as session:
        return session.get(PlanRow, plan_id)


def _solve_here(plan_id: str, size: SizeClass) -> bool:
    if not size.slots.acquire(timeout=_SLOT_WAIT_S):
        return False
    try:
        while Attempt(plan_id).run():
            pass
    except PoolClosedError:
        return False
    finally:
        size.slots.release()
    return True


def _pass_on(plan_id: str, size: SizeClass) -> None:
    with writing() as session:
        enqueue(session, solve_plan, plan_id, size.queue)
