"""Starts waiting jobs in this process, oldest first, as far as each queue has room here.

The `jobs` table is the queue. DBOS has queues of its own, but each of them polls the database and none can be woken:
at a pace that suits small plans, five of them keep 5 % of a core busy. Several processes may try to start one job,
and DBOS lets only the first do so.
"""

import time
from collections.abc import Iterator

from fairhaul.jobs.catalogue import QUEUES, WORKFLOWS
from fairhaul.jobs.workflows import running_here, start_here, states_of, work_changed
from fairhaul.settings import Settings
from fairhaul.store.database import reading
from fairhaul.store.jobs import Job, owed_jobs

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
        self.sees_jobs = True

    def dispatch(self) -> None:
        work_changed.clear()
        with reading() as session:
            jobs = owed_jobs(session, WORKFLOWS)
        self.sees_jobs = bool(jobs)
        for queue, concurrency in self._concurrency.items():
            if concurrency and (queued := [job for job in jobs if job.queue == queue]):
                self._busy_until_s = time.monotonic() + _IDLE_AFTER_S
                self._fill(queued, concurrency)

    def pause(self) -> None:
        work_changed.wait(_BUSY_PAUSE_S if time.monotonic() < self._busy_until_s else _IDLE_PAUSE_S)

    @staticmethod
    def _fill(queued: list[Job], concurrency: int) -> None:
        running = running_here()
        others = [job for job in queued if job.id not in running]
        room = concurrency - (len(queued) - len(others))
        unstarted = _unstarted(others)
        while room > 0 and (job := next(unstarted, None)):
            room -= start_here(WORKFLOWS[job.workflow], job)


def _unstarted(jobs: list[Job]) -> Iterator[Job]:
    for first in range(0, len(jobs), _ASKED_AT_ONCE):
        some = jobs[first : first + _ASKED_AT_ONCE]
        started = states_of([job.id for job in some])
        yield from (job for job in some if job.id not in started)
