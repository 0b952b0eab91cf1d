"""Sees that every job row ends: queues those that DBOS lacks or a dead process held, and clears the finished."""

import logging
from collections.abc import Collection
from datetime import timedelta

from dbos import DBOS, WorkflowStatus
from sqlalchemy import delete, select

from fairhaul.jobs.catalogue import WORKFLOWS
from fairhaul.jobs.queues import BATCH, put_in_queue
from fairhaul.jobs.workflows import running_here
from fairhaul.store.base import now
from fairhaul.store.database import reading, writing
from fairhaul.store.jobs import Job, JobRow, WorkerRow, owed_jobs

_KEEP_FINISHED = timedelta(days=1)
_ABANDONED = {
    "ERROR": "its workflow raised an error",
    "CANCELLED": "its workflow was cancelled in DBOS",
    "MAX_RECOVERY_ATTEMPTS_EXCEEDED": "the process running it died again and again",
}
_log = logging.getLogger(__name__)


class Upkeep:
    def __init__(self, worker_id: str) -> None:
        self._worker_id = worker_id
        # Both of these states are normal for a moment, so a job must be in one at two sweeps running.
        self._missing: set[str] = set()
        self._suspects: set[str] = set()

    def sweep(self) -> None:
        with reading() as session:
            jobs = owed_jobs(session, WORKFLOWS)
        states = _states_of([job.id for job in jobs])
        self._queue_missing([job for job in jobs if job.id not in states])
        started = [(job, states[job.id]) for job in jobs if job.id in states]
        for job, state in started:
            if state.status in _ABANDONED:
                _abandon(job, _ABANDONED[state.status])
        _clear([job_id for job_id, state in states.items() if state.status == "SUCCESS"])
        pending = [(job, state) for job, state in started if state.status == "PENDING"]
        _take_from_the_dead({str(state.executor_id) for _, state in pending})
        self._requeue_dropped([job for job, state in pending if state.executor_id == self._worker_id])

    def _queue_missing(self, missing: Collection[Job]) -> None:
        """Their process stopped before it handed them over, or was of release 1.1.0, which queued none in DBOS."""
        for job in missing:
            if job.id in self._missing:
                put_in_queue(WORKFLOWS[job.workflow].run, job)
        self._missing = {job.id for job in missing}

    def _requeue_dropped(self, mine: Collection[Job]) -> None:
        """A workflow whose thread died of a database error stays this process's, though nothing runs it."""
        running = running_here()
        idle = [job for job in mine if job.id not in running]
        for job in idle:
            if job.id in self._suspects:
                _log.warning("re-queueing a job that stopped running", extra={"job_id": job.id})
                DBOS.resume_workflow(job.id, queue_name=job.queue)
        self._suspects = {job.id for job in idle} - self._suspects


def _states_of(job_ids: list[str]) -> dict[str, WorkflowStatus]:
    return {
        state.workflow_id: state
        for first in range(0, len(job_ids), BATCH)
        for state in DBOS.list_workflows(
            workflow_ids=job_ids[first : first + BATCH], load_input=False, load_output=False
        )
    }


def _take_from_the_dead(executor_ids: set[str]) -> None:
    # A process writes its row before it takes a job, so one that held a job and has no row now is dead.
    if not executor_ids:
        return
    with reading() as session:
        dead = sorted(executor_ids.difference(session.scalars(select(WorkerRow.id))))
    if dead and (recovered := DBOS.recover_workflows(dead)):
        _log.warning("took over the jobs of dead workers", extra={"workers": dead, "jobs": len(recovered)})


def _abandon(job: Job, reason: str) -> None:
    with writing() as session:
        if session.scalar(delete(JobRow).where(JobRow.id == job.id).returning(JobRow.id)):
            _log.error("giving up on a job", extra={"job_id": job.id, "subject_id": job.subject_id, "reason": reason})
            WORKFLOWS[job.workflow].on_abandoned(session, job.subject_id, reason)


def _clear(job_ids: list[str]) -> None:
    for start in range(0, len(job_ids), BATCH):
        with writing() as session:
            session.execute(delete(JobRow).where(JobRow.id.in_(job_ids[start : start + BATCH])))


def prune() -> None:
    """Deletes DBOS's records of workflows that ended long ago, which would otherwise grow without limit."""
    while old := DBOS.list_workflows(
        status=["SUCCESS", *_ABANDONED],
        completed_before=(now() - _KEEP_FINISHED).isoformat(),
        limit=BATCH,
        load_input=False,
        load_output=False,
    ):
        job_ids = [state.workflow_id for state in old]
        with reading() as session:
            if session.scalar(select(JobRow.id).where(JobRow.id.in_(job_ids)).limit(1)):
                return
        DBOS.delete_workflows(job_ids)
