"""Durable work. A job is a row written with the change that calls for it; DBOS then runs its workflow.

The row is the promise and DBOS keeps it: if the process dies between the commit and the hand-over, another one finds
the row and hands it over again, under the same workflow id.
"""

import functools
import logging
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from dbos import DBOS, SetWorkflowID
from sqlalchemy.orm import Session

from fairhaul.settings import Settings
from fairhaul.store.base import new_id
from fairhaul.store.database import after_commit
from fairhaul.store.jobs import JobRow

Work = Callable[[str], None]
OnAbandoned = Callable[[Session, str, str], None]

_MAX_RECOVERIES = 25
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Queue:
    name: str
    concurrency: Callable[[Settings], int]
    """How many of its jobs one process runs at once. A process with 0 takes none."""
    polling_interval_s: float = 0.25


@dataclass(frozen=True)
class Workflow:
    name: str
    run: Work
    on_abandoned: OnAbandoned
    drains: bool


launched = threading.Event()
"""Set while this process hands jobs to DBOS."""

_running: Counter[tuple[Workflow, str]] = Counter()
_running_lock = threading.Lock()


def workflow(name: str, *, on_abandoned: OnAbandoned, drains: bool = True) -> Callable[[Work], Workflow]:
    """Makes a DBOS workflow of a function that takes one id. Stored jobs refer to it by `name`, for ever.

    List it in `catalogue.py`, or nothing will watch over its jobs.

    `on_abandoned(session, subject_id, reason)` gives the subject a final state if the workflow raises or keeps
    killing its process. A stopping process waits for the workflow only if it `drains`; otherwise another resumes it.
    """

    def register(work: Work) -> Workflow:
        @functools.wraps(work)
        def counted(subject_id: str) -> None:
            with _counted_as_running(made, str(DBOS.workflow_id)):
                work(subject_id)

        run = DBOS.workflow(name=name, max_recovery_attempts=_MAX_RECOVERIES)(counted)
        made = Workflow(name, run, on_abandoned, drains)
        return made

    return register


@contextmanager
def _counted_as_running(job: Workflow, job_id: str) -> Iterator[None]:
    global _running
    with _running_lock:
        _running += Counter([(job, job_id)])
    try:
        yield
    finally:
        with _running_lock:
            _running -= Counter([(job, job_id)])


def running_here() -> dict[str, Workflow]:
    """The workflows that this process is executing, by job id."""
    with _running_lock:
        return {job_id: job for job, job_id in _running}


def enqueue(session: Session, job: Workflow, subject_id: str, queue: Queue, *, start_here: bool = False) -> str:
    """Promises that the workflow runs if, and only if, this `writing` session commits. Returns the job's id.

    With `start_here` it starts in this process at once, without waiting for the queue's next poll.
    """
    row = JobRow(id=new_id(), workflow=job.name, subject_id=subject_id, queue=queue.name)
    session.add(row)
    after_commit(session, lambda: hand_over(job, row, start_here=start_here))
    return row.id


def hand_over(kind: Workflow, job: JobRow, *, start_here: bool = False) -> None:
    """Gives the job to DBOS, which ignores one that it already has. If that fails, upkeep tries again."""
    if not launched.is_set():
        return
    handing = threading.Thread(target=_hand_over, args=(kind.run, job, start_here), name="hand-over", daemon=True)
    # In its own thread, because DBOS refuses to start a workflow from a step, and blocks while its database is down.
    handing.start()
    handing.join(timeout=2)


def _hand_over(run: Work, job: JobRow, start_here: bool) -> None:
    try:
        with SetWorkflowID(job.id):
            if start_here:
                DBOS.start_workflow(run, job.subject_id)
            else:
                DBOS.enqueue_workflow(job.queue, run, job.subject_id)
    except Exception:
        _log.warning("a job could not be queued yet", extra={"job_id": job.id}, exc_info=True)
