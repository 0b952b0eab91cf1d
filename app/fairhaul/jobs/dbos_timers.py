"""Keeps DBOS from polling the database while no job exists.

DBOS 3.8.0 starts four threads that each query about once a second, and no setting stops them. This module alone uses
its private names, which is why `pyproject.toml` pins that version. `tests/jobs/test_idle.py` checks their effect.
"""

import threading

import dbos._dbos
from dbos import DBOS
from dbos._queue import queue_thread


class _StopThatWaitsForWork(threading.Event):
    """DBOS's queue threads pause by waiting for their stop event. With this one, a pause lasts until there is work."""

    def __init__(self, work: threading.Event) -> None:
        super().__init__()
        self._work = work

    def wait(self, timeout: float | None = None) -> bool:
        is_set = super().wait(timeout)
        self._work.wait()
        return is_set


def launch_dbos(sees_jobs: threading.Event) -> None:
    """As `DBOS.launch`. The threads end only with the process."""

    def serve_queues(_stop: threading.Event, instance: DBOS) -> None:
        """DBOS restarts a recovered workflow through a queue of its own, so this must run while any job exists."""
        queue_thread(_StopThatWaitsForWork(sees_jobs), instance)

    def leave_out(*_: object) -> None:
        """For delayed workflows, workflow timeouts and schedules. No release of fairhaul has used any of them."""

    vars(dbos._dbos).update(
        queue_thread=serve_queues, background_jobs_thread=leave_out, dynamic_scheduler_loop=leave_out
    )
    DBOS.listen_queues([])
    DBOS.launch()
