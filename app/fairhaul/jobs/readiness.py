"""Whether this process can store and solve a plan, told from what it has lately managed to do."""

import math
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager

from dbos import DBOS

from fairhaul.jobs.solver_pool import POOL
from fairhaul.jobs.workflows import launched
from fairhaul.store import database

_HANGS_AFTER_S = 10.0
_PAGE = bytes(4096)


class _Probe:
    """Something that one thread tries again and again."""

    def __init__(self) -> None:
        self._has_failed = False
        self._started_s = math.inf

    @contextmanager
    def trial(self) -> Iterator[None]:
        self._started_s = time.monotonic()
        try:
            yield
            self._has_failed = False
        except Exception:
            self._has_failed = True
            raise
        finally:
            self._started_s = math.inf

    @property
    def works(self) -> bool:
        """The last trial succeeded, and none hangs."""
        return not self._has_failed and time.monotonic() - self._started_s < _HANGS_AFTER_S


DATABASE_TAKES_WRITES = _Probe()
"""The heartbeat is its trial."""
_DBOS_ANSWERS = _Probe()


def ask_dbos() -> None:
    """DBOS has connections of its own, which may hang while all others work."""
    with _DBOS_ANSWERS.trial():
        DBOS.list_queues()


def takes_plans() -> bool:
    return launched.is_set() and POOL.ready and _DBOS_ANSWERS.works


def why_disk_takes_no_writes() -> str | None:
    """Tries the folder in which uploads wait, and that of a SQLite database."""
    path = database.sqlite_path(database.engine().url)
    try:
        for folder in (None, path.parent) if path else (None,):
            with tempfile.TemporaryFile(dir=folder) as file:
                file.write(_PAGE)
    except FileNotFoundError:
        return "the disk takes no writes: there is no folder that takes a file"
    except OSError as error:
        return f"the disk takes no writes: {error.strerror}"
    return None


def why_nothing_can_be_stored() -> str | None:
    return why_disk_takes_no_writes() or (None if DATABASE_TAKES_WRITES.works else "the database takes no writes")
