"""Sees that every job row ends: re-queues those that DBOS lost or a dead process held, and clears the finished."""

import logging
from collections.abc import Collection
from datetime import timedelta

from dbos import DBOS, WorkflowStatus
from sqlalchemy import delete, select

from fairhaul.jobs.catalogue import WORKFLOWS
from fairhaul.jobs.workflows import hand_over, running_here
from fairhaul.store.base import now
from fairhaul.store.database import reading, writing
from fairhaul.store.jobs import JobRow, WorkerRow

_BATCH = 500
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
            jobs = session.scalars(select(JobRow).where(JobRow.workflow.in_(WORKFLOWS)).order_by(JobRow.id)).all()
        states = _workflow_states([job.id for job in jobs])
        for job in jobs:
            if job.id not in states and job.id in self._missing:
                hand_over(WORKFLOWS[job.workflow], job)
            elif job.id in states and states[job.id].status in _ABANDONED:
                _abandon(job, _ABANDONED[states[job.id].status])
        self._missing = {job.id for job in jobs} - states.keys()
        _clear([job_id for job_id, state in states.items() if state.status == "SUCCESS"])
        pending = [(job, states[job.id]) for job in jobs if job.id in states and states[job.id].status == "PENDING"]
        _take_from_the_dead({str(state.executor_id) for _, state in pending})
        self._requeue_dropped([job for job, state in pending if state.executor_id == self._worker_id])

    def _requeue_dropped(self, mine: Collection[JobRow]) -> None:
        """A workflow whose thread died of a database error stays this process's, though nothing runs it."""
        running = running_here()
        idle = [job for job in mine if job.id not in running]
        for job in idle:
            if job.id in self._suspects:
                _log.warning("re-queueing a job that stopped running", extra={"job_id": job.id})
                DBOS.resume_workflow(job.id, queue_name=job.queue)
        self._suspects = {job.id for job in idle} - self._suspects


def _workflow_states(job_ids: list[str]) -> dict[str, WorkflowStatus]:
    return {
        state.workflow_id: state
        for start in range(0, len(job_ids), _BATCH)
        for state in DBOS.list_workflows(
            workflow_ids=job_ids[start : start + _BATCH], load_input=False, load_output=False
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


def _abandon(job: JobRow, reason: str) -> None:
    with writing() as session:
        if session.scalar(delete(JobRow).where(JobRow.id == job.id).returning(JobRow.id)):
            _log.error("giving up on a job", extra={"job_id": job.id, "subject_id": job.subject_id, "reason": reason})
            WORKFLOWS[job.workflow].on_abandoned(session, job.subject_id, reason)


def _clear(job_ids: list[str]) -> None:
    for start in range(0, len(job_ids), _BATCH):
        with writing() as session:
            session.execute(delete(JobRow).where(JobRow.id.in_(job_ids[start : start + _BATCH])))


def prune() -> None:
    """Deletes DBOS's records of workflows that ended long ago, which would otherwise grow without limit."""
    while old := DBOS.list_workflows(
        status=["SUCCESS", *_ABANDONED],
        completed_before=(now() - _KEEP_FINISHED).isoformat(),
        limit=_BATCH,
        load_input=False,
        load_output=False,
    ):
        job_ids = [state.workflow_id for state in old]
        with reading() as session:
            if session.scalar(select(JobRow.id).where(JobRow.id.in_(job_ids)).limit(1)):
                return
        DBOS.delete_workflows(job_ids)
