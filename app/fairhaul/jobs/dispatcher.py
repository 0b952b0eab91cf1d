"""Starts waiting jobs in this process, oldest first, as far as each queue has room here.

The `jobs` table is the queue. DBOS has queues of its own, but each of them polls the database and none can be woken:
at a pace that suits small plans, five of them keep 5 % of a core busy. Several processes may try to start one job,
and DBOS lets only the first do so.
"""

import threading
import time
from collections.abc import Iterator

from fairhaul.jobs.catalogue import QUEUES, WORKFLOWS
from fairhaul.jobs.workflows import running_here, start_here, states_of, work_changed
from fairhaul.settings import Settings
from fairhaul.store.database import engine, reading
from fairhaul.store.jobs import Job, JobRow, owed_jobs

_BUSY_PAUSE_S = 0.1
_IDLE_PAUSE_S = 1.0
"""These are how long a job from another process may go unnoticed. One from this process is noticed at once."""
_IDLE_AFTER_S = 10.0
_ASKED_AT_ONCE = 50
"""The jobs that have started are at the front of their queue, so the first few usually hold one that has not."""


class Dispatcher:
    def __init__(self, settings: Settings) -> None:
        self._concurrency = {queue.name: queue.concurrency(settings) for queue in QUEUES}
        self._busy_until_s = 0.0
        self.sees_jobs = threading.Event()
        """Set while the table holds any job. What only serves jobs sleeps on it."""

    def dispatch(self) -> None:
        was_told = work_changed.is_set()
        work_changed.clear()
        if not (was_told or self.sees_jobs.is_set() or _any_job_exists()):
            return
        with reading() as session:
            jobs = owed_jobs(session, WORKFLOWS)
        if jobs:
            self.sees_jobs.set()
        else:
            self.sees_jobs.clear()
        for queue, concurrency in self._concurrency.items():
            if concurrency and (queued := [job for job in jobs if job.queue == queue]):
                self._busy_until_s = time.monotonic() + _IDLE_AFTER_S
                self._fill(queued, concurrency)

    @property
    def is_busy(self) -> bool:
        """It has lately seen a job that this process could run."""
        return time.monotonic() < self._busy_until_s

    def pause(self) -> None:
        work_changed.wait(_BUSY_PAUSE_S if self.is_busy else _IDLE_PAUSE_S)

    @staticmethod
    def _fill(queued: list[Job], concurrency: int) -> None:
        running = running_here()
        others = [job for job in queued if job.id not in running]
        room = concurrency - (len(queued) - len(others))
        unstarted = _unstarted(others)
        while room > 0 and (job := next(unstarted, None)):
            room -= start_here(WORKFLOWS[job.workflow], job)


def _any_job_exists() -> bool:
    """An idle process asks this every second. A session and its whole query would cost up to twice as much."""
    with engine().connect() as connection:
        return connection.exec_driver_sql(f"SELECT 1 FROM {JobRow.__tablename__} LIMIT 1").first() is not None


def _unstarted(jobs: list[Job]) -> Iterator[Job]:
    for first in range(0, len(jobs), _ASKED_AT_ONCE):
        some = jobs[first : first + _ASKED_AT_ONCE]
        started = states_of([job.id for job in some])
        yield from (job for job in some if job.id not in started)
