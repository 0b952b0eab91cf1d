"""The job machinery of one process, from start to drain."""

import logging
import math
import sqlite3
import threading
import time
from collections.abc import Callable
from contextlib import closing, suppress

from dbos import DBOS, DBOSConfig
from sqlalchemy import URL

from fairhaul.jobs.catalogue import CHORES, QUEUES
from fairhaul.jobs.heartbeat import Heartbeat
from fairhaul.jobs.queues import launch_dbos, widen
from fairhaul.jobs.readiness import DATABASE_TAKES_WRITES, ask_dbos, takes_plans
from fairhaul.jobs.solver_pool import POOL
from fairhaul.jobs.upkeep import Upkeep, prune
from fairhaul.jobs.workflows import launched, running_here
from fairhaul.settings import Settings
from fairhaul.store import database
from fairhaul.store.postgresql import cut_silent_connections, postgresql_engine

# DBOS runs only the jobs of its own application version, and by default derives that from the source. This one holds
# across releases, so an upgrade strands nothing. In return, a released workflow keeps its name and its order of steps.
_APPLICATION_VERSION = "1"
_SWEEP_INTERVAL_S = 1.0
_WIDEN_INTERVAL_S = 10.0
_PRUNE_INTERVAL_S = 3600.0
_GIVE_BACK_S = 3.0
_LONGEST_STOP_S = 60
"""Beyond `drain_s`: the last answers, and giving jobs back."""
_DBOS_CONNECTIONS = 8
_MESSAGE_LOOK_S = 86_400.0
"""No workflow waits for a DBOS message, so DBOS need not look for any."""
_log = logging.getLogger(__name__)


def _system_database(url: URL) -> DBOSConfig:
    """DBOS has its own schema in PostgreSQL, and its own file beside a SQLite database."""
    path = database.sqlite_path(url)
    if path is None:
        return {"system_database_engine": postgresql_engine(url, pool_size=_DBOS_CONNECTIONS, max_overflow=0)}
    own_path = path.with_name(f"{path.name}-workflows")
    with closing(sqlite3.connect(own_path)) as connection:
        database.use_write_ahead_log(connection)
    own_url = url.set(database=str(own_path)).render_as_string()
    return {"system_database_url": own_url, "sys_db_pool_size": _DBOS_CONNECTIONS}


class Runtime:
    """Needs a connected and migrated database. A process has one, and exits after `drain`."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._heartbeat = Heartbeat(settings.worker_timeout_s)
        self._draining = threading.Event()
        self._stopped = threading.Event()
        self._beating = threading.Lock()
        config: DBOSConfig = {
            "name": "fairhaul",
            "application_version": _APPLICATION_VERSION,
            "executor_id": self._heartbeat.worker_id,
            "log_level": "WARNING",
            "use_listen_notify": False,
            "notification_listener_polling_interval_sec": _MESSAGE_LOOK_S,
        }
        DBOS(config=config | _system_database(database.engine().url))

    def start(self) -> None:
        self._beat()
        POOL.open(self._settings)
        launch_dbos(QUEUES)
        launched.set()
        beat_interval_s = min(2.0, self._settings.worker_timeout_s / 5)
        self._repeat(self._beat, beat_interval_s, self._stopped)
        self._repeat(cut_silent_connections, _SWEEP_INTERVAL_S, self._stopped)
        chores: dict[Callable[[], None], float] = {
            Upkeep(self._heartbeat.worker_id).sweep: _SWEEP_INTERVAL_S,
            ask_dbos: beat_interval_s,
            lambda: widen(QUEUES): _WIDEN_INTERVAL_S,
            prune: _PRUNE_INTERVAL_S,
        }
        for chore, interval_s in (chores | CHORES).items():
            self._repeat(chore, interval_s, self._draining)
        _log.info("worker started", extra={"worker_id": self._heartbeat.worker_id, "solvers": self._settings.solvers})

    def _beat(self) -> None:
        with self._beating:
            if not self._stopped.is_set():
                with DATABASE_TAKES_WRITES.trial():
                    self._heartbeat.beat(ready=takes_plans())

    @staticmethod
    def _repeat(chore: Callable[[], None], interval_s: float, until: threading.Event) -> None:
        def loop() -> None:
            while not until.is_set():
                try:
                    chore()
                except database.UNAVAILABLE as error:
                    _log.warning("the database is unavailable", extra={"reason": database.reason(error)})
                except Exception:
                    _log.exception("a periodic task failed")
                time.sleep(interval_s)

        threading.Thread(target=loop, name=chore.__name__, daemon=True).start()

    def stop_taking_jobs(self) -> None:
        self._draining.set()
        launched.clear()
        # This stops DBOS's queues at once, and then waits for the running workflows. `drain` decides for how long.
        patience = {"workflow_completion_timeout_sec": math.ceil(self._settings.drain_s) + _LONGEST_STOP_S}
        threading.Thread(target=DBOS.destroy, kwargs=patience, name="dbos-stop", daemon=True).start()

    def drain(self, hurry: threading.Event) -> None:
        """After `stop_taking_jobs`: lets running jobs end, for `drain_s` or until `hurry`, and gives back the rest."""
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
