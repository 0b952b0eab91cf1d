"""Sees that every job row ends: re-queues those that a dead process held, and clears the finished."""

import logging
from collections.abc import Collection
from datetime import timedelta

from dbos import DBOS
from sqlalchemy import delete, select, update

from fairhaul.jobs.catalogue import WORKFLOWS
from fairhaul.jobs.workflows import BATCH, running_here, states_of, work_changed
from fairhaul.store.base import new_id, now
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
        self._suspects: set[str] = set()

    def sweep(self) -> None:
        with reading() as session:
            jobs = owed_jobs(session, WORKFLOWS)
        states = states_of([job.id for job in jobs])
        started = [(job, states[job.id]) for job in jobs if job.id in states]
        for job, state in started:
            if state.status in _ABANDONED:
                _abandon(job, _ABANDONED[state.status])
            elif state.status == "ENQUEUED" and state.queue_name == job.queue:
                _take_out_of_dbos_queue(job)
        _clear([job_id for job_id, state in states.items() if state.status == "SUCCESS"])
        pending = [(job, state) for job, state in started if state.status == "PENDING"]
        _take_from_the_dead({str(state.executor_id) for _, state in pending})
        self._requeue_dropped([job for job, state in pending if state.executor_id == self._worker_id])

    def _requeue_dropped(self, mine: Collection[Job]) -> None:
        """A workflow whose thread died of a database error stays this process's, though nothing runs it.

        That state is normal for a moment, so a job must be in it at two sweeps running.
        """
        running = running_here()
        idle = [job for job in mine if job.id not in running]
        for job in idle:
            if job.id in self._suspects:
                _log.warning("re-queueing a job that stopped running", extra={"job_id": job.id})
                DBOS.resume_workflow(job.id)
        self._suspects = {job.id for job in idle} - self._suspects


def _take_out_of_dbos_queue(job: Job) -> None:
    """Release 1.0.0 left jobs in DBOS's queues, which nothing reads now. Under a new id, one waits like any other."""
    with writing() as session:
        session.execute(update(JobRow).where(JobRow.id == job.id).values(id=new_id()))
    DBOS.cancel_workflow(job.id)  # Not deleted, or a process that has just read the old id would start it.
    work_changed.set()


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
