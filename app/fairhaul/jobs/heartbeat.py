"""Each process shows that it lives, and strikes off those that no longer do."""

import logging
import os
import socket
import time
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import psutil
from sqlalchemy import bindparam, delete, select, update

from fairhaul.store.base import new_id, now
from fairhaul.store.database import writing
from fairhaul.store.jobs import WorkerRow

_log = logging.getLogger(__name__)


class _Worker(NamedTuple):
    id: str
    host: str
    pid: int
    pid_namespace: str | None
    heartbeat_at: datetime


# Built once and run without the ORM, since the heartbeat is most of what an idle process does.
_RENEW = update(WorkerRow).where(WorkerRow.id == bindparam("me"))
_OTHERS = select(*(getattr(WorkerRow, name) for name in _Worker._fields)).where(WorkerRow.id != bindparam("me"))


def _pid_namespace() -> str | None:
    try:
        return (
            f"{Path('/proc/sys/kernel/random/boot_id').read_text().strip()}/{Path('/proc/self/ns/pid').stat().st_ino}"
        )
    except OSError:
        return None


class Heartbeat:
    """Silence is timed on this process's own clock, and only while it can reach the database itself.

    So neither a wrong clock elsewhere nor an outage of the database makes a living worker look dead.
    """

    def __init__(self, timeout_s: float) -> None:
        self.worker_id = new_id()
        self._timeout_s = timeout_s
        self._pid_namespace = _pid_namespace()
        self._first_seen_s: dict[tuple[str, datetime], float] = {}
        self._looked_s = time.monotonic()

    def beat(self, *, ready: bool) -> None:
        """Renews this process's row, or writes it anew if it was struck off. Then strikes off the dead."""
        sign_of_life = {"ready": ready, "heartbeat_at": now()}
        with writing() as session:
            connection = session.connection()
            if not connection.execute(_RENEW, {"me": self.worker_id, **sign_of_life}).rowcount:
                where = {"host": socket.gethostname(), "pid": os.getpid(), "pid_namespace": self._pid_namespace}
                session.add(WorkerRow(id=self.worker_id, **where, **sign_of_life))
            others = [_Worker._make(row) for row in connection.execute(_OTHERS, {"me": self.worker_id})]
        self._strike_off_the_dead(others)

    def _strike_off_the_dead(self, others: list[_Worker]) -> None:
        clock_s = time.monotonic()
        seen = self._first_seen_s if clock_s - self._looked_s < self._timeout_s * 0.75 else {}
        beats = [(row.id, row.heartbeat_at) for row in others]
        self._first_seen_s = {beat: seen.get(beat, clock_s) for beat in beats}
        self._looked_s = clock_s
        for row, beat in zip(others, beats, strict=True):
            if clock_s - self._first_seen_s[beat] > self._timeout_s or self._has_exited(row):
                _log.warning("a worker is dead", extra={"worker_id": row.id, "host": row.host, "pid": row.pid})
                _strike_off(row.id)

    def _has_exited(self, row: _Worker) -> bool:
        """On the same machine there is no need to wait for the timeout."""
        return (
            row.pid_namespace is not None
            and row.pid_namespace == self._pid_namespace
            and not psutil.pid_exists(row.pid)
        )

    def leave(self) -> None:
        _strike_off(self.worker_id)


def _strike_off(worker_id: str) -> None:
    # Waiting for a row that a frozen worker has locked would stop this process's own heartbeat.
    unlocked = select(WorkerRow.id).where(WorkerRow.id == worker_id).with_for_update(skip_locked=True)
    with writing() as session:
        session.execute(delete(WorkerRow).where(WorkerRow.id.in_(unlocked)))
