"""DBOS's queues, and how a job gets into one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from dbos import DBOS, SetEnqueueOptions, SetWorkflowID
from sqlalchemy import select

from fairhaul.settings import Settings, get_settings
from fairhaul.store.base import moment_of
from fairhaul.store.database import reading
from fairhaul.store.jobs import Job, JobRow

Work = Callable[[str], None]

BATCH = 500
"""How many ids go into one query."""
_PRIORITY_STEP_S = 10
"""DBOS's priorities have 31 bits, which single seconds would fill in 2038."""


@dataclass(frozen=True)
class Queue:
    name: str
    concurrency: Callable[[Settings], int]
    """How many of its jobs one process runs at once. A process with 0 takes none."""
    polling_interval_s: float
    """How long a job in it may go unnoticed. One look a second costs about 0.3 % of a core."""

    @property
    def room_here(self) -> int:
        return self.concurrency(get_settings())


def launch_dbos(queues: Iterable[Queue]) -> None:
    """Starts taking jobs from the queues that this process has room for."""
    taken = [queue for queue in queues if queue.room_here]
    DBOS.listen_queues([queue.name for queue in taken])
    DBOS.launch()
    for queue in taken:
        DBOS.register_queue(
            queue.name, worker_concurrency=queue.room_here, polling_interval_sec=queue.polling_interval_s
        )


def widen(queues: Iterable[Queue]) -> None:
    """DBOS keeps one concurrency for all processes, and each sets it when it starts. The largest must hold."""
    room = {queue.name: queue.room_here for queue in queues}
    for stored in DBOS.list_queues():
        if (stored.worker_concurrency or 0) < room.get(stored.name, 0):
            stored.set_worker_concurrency(room[stored.name])


def put_in_queue(run: Work, job: Job) -> None:
    """DBOS ignores a job that it already has. The oldest subject goes first, so a job passed on keeps its place."""
    priority = int(moment_of(job.subject_id).timestamp()) // _PRIORITY_STEP_S
    with SetWorkflowID(job.id), SetEnqueueOptions(priority=priority):
        DBOS.enqueue_workflow(job.queue, run, job.subject_id)


def start_or_put_in_queue(run: Work, job: Job, queue: Queue) -> None:
    """A queue cannot be woken. So a job starts here at once, if there is room here for every job of its queue."""
    if _has_room_for_all(queue):
        with SetWorkflowID(job.id):
            DBOS.start_workflow(run, job.subject_id)
    else:
        put_in_queue(run, job)


def _has_room_for_all(queue: Queue) -> bool:
    if not queue.room_here:
        return False
    with reading() as session:
        job_ids = list(session.scalars(select(JobRow.id).filter_by(queue=queue.name).limit(BATCH)))
    if len(job_ids) <= queue.room_here:
        return True
    unfinished = DBOS.list_workflows(
        workflow_ids=job_ids, status=["ENQUEUED", "PENDING"], limit=queue.room_here, load_input=False, load_output=False
    )
    return len(unfinished) < queue.room_here
