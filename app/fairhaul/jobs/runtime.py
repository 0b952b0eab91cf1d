"""The job machinery of one process, from start to drain."""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial

from dbos import DBOS, DBOSConfig
from sqlalchemy import URL

from fairhaul.jobs.catalogue import CHORES, HOURLY_CHORES
from fairhaul.jobs.dbos_timers import launch_dbos
from fairhaul.jobs.dispatcher import Dispatcher
from fairhaul.jobs.heartbeat import Heartbeat
from fairhaul.jobs.solver_pool import POOL
from fairhaul.jobs.upkeep import Upkeep, prune
from fairhaul.jobs.workflows import launched, running_here
from fairhaul.settings import Settings
from fairhaul.store import database

# DBOS runs only the jobs of its own application version, and by default derives that from the source. This one holds
# across releases, so an upgrade strands nothing. In return, a released workflow keeps its name and its order of steps.
_APPLICATION_VERSION = "1"
_SWEEP_INTERVAL_S = 1.0
_IDLE_CHORE_INTERVAL_S = 5.0
"""A webhook's first retry falls due while the process still counts as busy. The later ones are minutes apart."""
_PRUNE_INTERVAL_S = 3600.0
_GIVE_BACK_S = 3.0
_MESSAGE_LOOK_S = 86_400.0
"""No workflow waits for a DBOS message, so DBOS need not look for any."""
_log = logging.getLogger(__name__)


def _system_database_url(url: URL) -> str:
    """DBOS has its own schema in PostgreSQL, and its own file beside a SQLite database."""
    path = database.sqlite_path(url)
    if path is None:
        return url.render_as_string(hide_password=False)
    own_path = path.with_name(f"{path.name}-workflows")
    with closing(sqlite3.connect(own_path)) as connection:
        database.use_write_ahead_log(connection)
    return url.set(database=str(own_path)).render_as_string()


class Runtime:
    """Needs a connected and migrated database. A process has one, and exits after `drain`."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._heartbeat = Heartbeat(settings.worker_timeout_s)
        self._dispatcher = Dispatcher(settings)
        self._upkeep = Upkeep(self._heartbeat.worker_id)
        self._draining = threading.Event()
        self._stopped = threading.Event()
        self._beating = threading.Lock()
        config: DBOSConfig = {
            "name": "fairhaul",
            "system_database_url": _system_database_url(database.engine().url),
            "application_version": _APPLICATION_VERSION,
            "executor_id": self._heartbeat.worker_id,
            "log_level": "WARNING",
            "sys_db_pool_size": 8,
            "use_listen_notify": False,
            "notification_listener_polling_interval_sec": _MESSAGE_LOOK_S,
        }
        DBOS(config=config)

    def start(self) -> None:
        self._beat()
        POOL.open(self._settings)
        launch_dbos(self._dispatcher.sees_jobs)
        launched.set()
        self._repeat(self._beat, partial(time.sleep, min(2.0, self._settings.worker_timeout_s / 5)), self._stopped)
        self._repeat(self._dispatcher.dispatch, self._dispatcher.pause, self._draining)
        self._repeat(self._upkeep.sweep, self._pause_between_sweeps, self._draining)
        for chore in CHORES:
            self._repeat(chore, self._pause_between_chores, self._draining)
        for chore in (prune, *HOURLY_CHORES):
            self._repeat(chore, partial(time.sleep, _PRUNE_INTERVAL_S), self._draining)
        _log.info("worker started", extra={"worker_id": self._heartbeat.worker_id, "solvers": self._settings.solvers})

    def _pause_between_sweeps(self) -> None:
        self._dispatcher.sees_jobs.wait()
        time.sleep(_SWEEP_INTERVAL_S)

    def _pause_between_chores(self) -> None:
        if not self._dispatcher.is_busy:
            self._dispatcher.sees_jobs.wait(_IDLE_CHORE_INTERVAL_S)
        time.sleep(_SWEEP_INTERVAL_S)

    def _beat(self) -> None:
        with self._beating:
            if not self._stopped.is_set():
                self._heartbeat.beat(ready=POOL.ready and not self._draining.is_set())

    @staticmethod
    def _repeat(chore: Callable[[], None], pause: Callable[[], object], until: threading.Event) -> None:
        def loop() -> None:
            while not until.is_set():
                try:
                    chore()
                except database.UNAVAILABLE as error:
                    _log.warning("the database is unavailable", extra={"reason": database.reason(error)})
                except Exception:
                    _log.exception("a periodic task failed")
                pause()

        threading.Thread(target=loop, name=chore.__name__, daemon=True).start()

    def stop_taking_jobs(self) -> None:
        self._draining.set()
        launched.clear()

    def drain(self, hurry: threading.Event) -> None:
        """Lets running jobs end, for `drain_s` or until `hurry` is set. What is left goes back to the queue."""
        self.stop_taking_jobs()
        _log.info("draining", extra={"jobs": len(running_here())})
        POOL.turn_away_waiters()
        _wait_for_jobs(self._settings.drain_s, hurry)
        POOL.close()
        _wait_for_jobs(_GIVE_BACK_S, threading.Event())
        self._stopped.set()
        with self._beating, suppress(*database.UNAVAILABLE):
            self._heartbeat.leave()
        _log.info("worker stopped")


def _wait_for_jobs(most_s: float, hurry: threading.Event) -> None:
    deadline_s = time.monotonic() + most_s
    while any(job.drains for job in running_here().values()) and time.monotonic() < deadline_s and not hurry.is_set():
        time.sleep(0.05)
