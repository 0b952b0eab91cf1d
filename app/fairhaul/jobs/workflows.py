"""Durable work. A job is a row written with the change that calls for it; DBOS then runs its workflow.

The row is the promise and DBOS keeps it: the first process with room starts the workflow under the row's id, and the
row stays until that workflow has ended.
"""

import functools
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from dbos import DBOS, SetWorkflowID, WorkflowStatus
from sqlalchemy.orm import Session

from fairhaul.settings import Settings
from fairhaul.store.base import new_id
from fairhaul.store.database import after_commit
from fairhaul.store.jobs import Job, JobRow

Work = Callable[[str], None]
OnAbandoned = Callable[[Session, str, str], None]

BATCH = 500
"""How many ids go into one query."""
_MAX_RECOVERIES = 25
_USUAL_START_S = 0.02
"""A workflow that starts here has mostly begun by then, which saves asking DBOS who has it."""
_LONGEST_START_S = 10.0


@dataclass(frozen=True)
class Queue:
    name: str
    concurrency: Callable[[Settings], int]
    """How many of its jobs one process runs at once. A process with 0 takes none."""


@dataclass(frozen=True)
class Workflow:
    name: str
    run: Work
    on_abandoned: OnAbandoned
    drains: bool


launched = threading.Event()
"""Set while this process takes jobs."""
work_changed = threading.Event()
"""Set when this process has queued or ended a job."""

_running: Counter[tuple[Workflow, str]] = Counter()
_running_lock = threading.Lock()
_beginning: dict[str, threading.Event] = {}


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
    if began := _beginning.get(job_id):
        began.set()
    try:
        yield
    finally:
        with _running_lock:
            _running -= Counter([(job, job_id)])
        work_changed.set()


def running_here() -> dict[str, Workflow]:
    """The workflows that this process is executing, by job id."""
    with _running_lock:
        return {job_id: job for job, job_id in _running}


def enqueue(session: Session, job: Workflow, subject_id: str, queue: Queue) -> str:
    """Promises that the workflow runs if, and only if, this `writing` session commits. Returns the job's id."""
    row = JobRow(id=new_id(), workflow=job.name, subject_id=subject_id, queue=queue.name)
    session.add(row)
    after_commit(session, work_changed.set)
    return row.id


def start_here(kind: Workflow, job: Job) -> bool:
    """Returns once the job counts as running here, or with False if another process was first."""
    if not launched.is_set():
        return False
    began = _beginning[job.id] = threading.Event()
    try:
        with SetWorkflowID(job.id):
            handle = DBOS.start_workflow(kind.run, job.subject_id)
        if began.wait(_USUAL_START_S):
            return True
        return handle.get_status().executor_id == DBOS.executor_id and began.wait(_LONGEST_START_S)
    finally:
        del _beginning[job.id]


def states_of(job_ids: list[str]) -> dict[str, WorkflowStatus]:
    """What DBOS knows of these jobs. One that has not been started is absent."""
    return {
        state.workflow_id: state
        for first in range(0, len(job_ids), BATCH)
        for state in DBOS.list_workflows(
            workflow_ids=job_ids[first : first + BATCH], load_input=False, load_output=False
        )
    }
