"""Durable work. A job is a row written with the change that calls for it; DBOS then runs its workflow.

The row is the promise and DBOS keeps it: the job is handed to DBOS under the row's id, and the row stays until that
workflow has ended. If the process dies between the commit and the hand-over, upkeep finds the row and hands it over.
"""

import functools
import logging
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from dbos import DBOS
from sqlalchemy.orm import Session

from fairhaul.jobs.queues import Queue, Work, start_or_put_in_queue
from fairhaul.store.base import new_id
from fairhaul.store.database import after_commit, reason
from fairhaul.store.jobs import Job, JobRow

OnAbandoned = Callable[[Session, str, str], None]

_MAX_RECOVERIES = 25
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Workflow:
    name: str
    run: Work
    on_abandoned: OnAbandoned
    drains: bool


launched = threading.Event()
"""Set while this process takes jobs."""

_running: Counter[tuple[Workflow, str]] = Counter()
_running_lock = threading.Lock()
# A thread of its own, because DBOS refuses to start a workflow from a step, and blocks while its database is down.
_handing_over = ThreadPoolExecutor(1, "hand-over")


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


def enqueue(session: Session, kind: Workflow, subject_id: str, queue: Queue) -> None:
    """Promises that the workflow runs if, and only if, this `writing` session commits."""
    job = Job(new_id(), kind.name, subject_id, queue.name)
    session.add(JobRow(**job._asdict()))
    after_commit(session, lambda: _handing_over.submit(_hand_over, kind, job, queue))


def _hand_over(kind: Workflow, job: Job, queue: Queue) -> None:
    try:
        if launched.is_set():
            start_or_put_in_queue(kind.run, job, queue)
    except Exception as error:
        _log.warning("a job could not be queued yet", extra={"job_id": job.id, "reason": reason(error)})
