"""Queues plans and solves them. Each size class has its own queue, so small plans never wait behind large ones."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial

from dbos import DBOS
from sqlalchemy import update
from sqlalchemy.orm import Session

from fairhaul.jobs import solver_tasks
from fairhaul.jobs.attempts import Attempt, Row, Task, lock_unfinished
from fairhaul.jobs.endings import fail, finish
from fairhaul.jobs.limits import QueueFullError, count_receivers
from fairhaul.jobs.queues import Queue
from fairhaul.jobs.solver_pool import POOL, PoolClosedError
from fairhaul.jobs.submission import Submission, resolve
from fairhaul.jobs.workflows import Workflow, enqueue, launched, workflow
from fairhaul.logs import current_request_id, log_context
from fairhaul.schema.request import PlanRequest
from fairhaul.settings import Settings, get_settings
from fairhaul.store.advice import count_queued_advice
from fairhaul.store.assignments import LINKS, TERMINALS
from fairhaul.store.base import new_id, now
from fairhaul.store.database import UNAVAILABLE, patiently, reading, writing
from fairhaul.store.jobs import count_ready_workers
from fairhaul.store.plans import DETAIL_FIELDS, PlanRow, RequestRow, count_by_size_class, request_json
from fairhaul.store.topologies import RevisionRow, get_revision


class SizeClass:
    def __init__(
        self, name: str, most_work: float, slots: Callable[[Settings], int], polling_interval_s: float
    ) -> None:
        self.name = name
        self.most_work = most_work
        self.queue = Queue(f"plans-{name}", slots, polling_interval_s)

    @cached_property
    def slots(self) -> threading.Semaphore:
        """DBOS may give this process more: its queue counts neither a plan that started at once nor a recovered one."""
        return threading.Semaphore(self.queue.room_here)


SIZE_CLASSES = {
    size.name: size
    for size in (
        SizeClass("small", 200, lambda settings: settings.solvers, 0.25),
        SizeClass("medium", 3000, lambda settings: settings.solvers, 1.0),
        SizeClass("large", math.inf, lambda settings: math.ceil(settings.solvers / 2), 2.0),
    )
}
_SLOT_WAIT_S = 1.0
"""After this a plan is passed on, if there is another worker, which may be idle."""


def size_class(receivers: int, effort: float) -> SizeClass:
    return next(size for size in SIZE_CLASSES.values() if receivers * max(1.0, effort) <= size.most_work)


def count_stored_receivers(session: Session, plan: PlanRow) -> int:
    revision = get_revision(session, plan.topology_id, plan.topology_revision)
    return 2 * revision.link_count + revision.terminal_count


def check_queue_has_room(session: Session) -> None:
    """Advice waits in the same queues, and counts as a plan."""
    waiting = sum(count_by_size_class(session, "queued").values()) + count_queued_advice(session)
    if waiting >= (most := get_settings().max_queued_plans):
        raise QueueFullError(f"{most:,} plans are already waiting, which is the limit (FAIRHAUL_MAX_QUEUED_PLANS)")


def submit_plan(session: Session, submission: Submission | PlanRequest, created_by: str | None = None) -> PlanRow:
    """Stores a plan and its job in a `writing` session. Passing a `Submission` keeps the slow checks outside it."""
    if isinstance(submission, PlanRequest):
        submission = resolve(session, submission)
    check_queue_has_room(session)
    request, revision = submission.request, submission.stored(session).source
    assert isinstance(revision, RevisionRow)
    size = size_class(count_receivers(request), request.parameters.effort)
    plan = add_plan(session, request, revision, size.name, created_by, submission.rebased_topology)
    enqueue(session, solve_plan, plan.id, size.queue)
    return plan


def add_plan(
    session: Session,
    request: PlanRequest,
    revision: RevisionRow,
    size_name: str,
    created_by: str | None,
    rebased_topology: str | None = None,
) -> PlanRow:
    """The rows of a plan that has no result yet. The request's own topology is not read."""
    parameters, created_at = request.parameters.model_dump(mode="json"), now()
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
        size_class=size_name,
        attempts=0,
        details={"parameters": parameters},
    )
    session.add(plan)
    session.flush()
    antennas = [pattern.model_dump(mode="json") for pattern in request.antennas]
    session.add(
        RequestRow(plan_id=plan.id, parameters=parameters, antennas=antennas, rebased_topology=rebased_topology)
    )
    return plan


def store_result(session: Session, plan: PlanRow, outcome: solver_tasks.Outcome) -> None:
    """All but its status."""
    LINKS.insert(session, plan.id, outcome.links)
    TERMINALS.insert(session, plan.id, outcome.terminals)
    plan.summary = outcome.head["summary"]
    plan.details = {field: outcome.head[field] for field in DETAIL_FIELDS}
    plan.carrier_count = outcome.head["parameters"]["carriers"]["count"]


class _PlanAttempt(Attempt[PlanRow]):
    noun, table = "plan", PlanRow

    def task(self, session: Session, row: PlanRow) -> Task:
        return solver_tasks.solve, request_json(session, row.id)

    def save(self, session: Session, row: PlanRow, outcome: solver_tasks.Outcome) -> None:
        store_result(session, row, outcome)
        finish(session, row, outcome.head["status"], outcome.head["error"])

    def fail(self, session: Session, row: PlanRow, code: str, detail: str) -> None:
        fail(session, row, code, detail)


def _give_up(session: Session, plan_id: str, reason: str) -> None:
    if plan := lock_unfinished(session, PlanRow, plan_id):
        fail(session, plan, "internal_error", f"the job was given up: {reason}")


@workflow("solve_plan", on_abandoned=_give_up)
def solve_plan(plan_id: str) -> None:
    _solve(plan_id)


@DBOS.step(name="solve")
def _solve(plan_id: str) -> None:
    solve_or_pass_on(_PlanAttempt, solve_plan, plan_id)


def solve_or_pass_on(attempt: type[Attempt[Row]], job: Workflow, row_id: str) -> None:
    """Makes attempts until the row has ended. With no room here, it queues the job again."""
    row = patiently(_find, attempt.table, row_id)
    if row is None or row.is_final:
        return
    size = SIZE_CLASSES[row.size_class]
    with log_context(**{f"{attempt.noun}_id": row_id}, request_id=row.request_id):
        if size.queue.room_here and not (isinstance(row, PlanRow) and row.algorithm == "as_is"):
            _wait_for_every_kernel(attempt.table, row_id)
        if not (size.queue.room_here and _solve_here(partial(attempt, row_id), size)):
            patiently(_pass_on, job, row_id, size)


def _find(table: type[Row], row_id: str) -> Row | None:
    with reading() as session:
        return session.get(table, row_id)


def _wait_for_every_kernel(table: type[Row], row_id: str) -> None:
    """It takes no slot meanwhile, so that audits can. Its progress is that of the compiler."""
    shown = None
    while not POOL.wait_for_every_kernel(_SLOT_WAIT_S):
        if (progress := POOL.compiling) != shown:
            with suppress(*UNAVAILABLE), writing() as session:
                session.execute(update(table).filter_by(id=row_id, status="queued").values(progress=progress))
            shown = progress


def _solve_here(attempt: Callable[[], Attempt[Row]], size: SizeClass) -> bool:
    while not size.slots.acquire(timeout=_SLOT_WAIT_S):
        if not launched.is_set() or patiently(_has_other_workers):
            return False
    try:
        while attempt().run():
            pass
    except PoolClosedError:
        return False
    finally:
        size.slots.release()
    return True


def _has_other_workers() -> bool:
    with reading() as session:
        return count_ready_workers(session) > 1


def _pass_on(job: Workflow, row_id: str, size: SizeClass) -> None:
    with writing() as session:
        enqueue(session, job, row_id, size.queue)
