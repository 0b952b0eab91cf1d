"""One solver process, as its parent sees it."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe
from typing import Any, TypeVar, cast

import psutil

from fairhaul.errors import FairhaulError
from fairhaul.settings import MEBIBYTE
from fairhaul.terrain.setting import FOLDER_VARIABLE

Result = TypeVar("Result")
Watch = Callable[[dict[str, Any] | None], bool]
"""Called now and then with the latest progress. Returns whether the result is still wanted."""

_LOOK_INTERVAL_S = 0.05
_WATCH_INTERVAL_S = 0.25
_CANCEL_GRACE_S = 0.5


class SolverError(FairhaulError):
    """A task gave no result."""


class SolverDiedError(SolverError):
    """The process ended, perhaps through no fault of the task."""


class OutOfMemoryError(SolverError):
    """The task needs more than the cap."""


class UnwantedError(SolverError):
    """The task was stopped because its watcher no longer wanted it."""


class TaskError(SolverError):
    """The task raised an exception."""

    def __init__(self, traceback: str) -> None:
        super().__init__(traceback.strip().splitlines()[-1])
        self.traceback = traceback


def _is_for_solvers(variable: str) -> bool:
    """The service's other settings hold secrets, which a solver has no use for."""
    return variable == FOLDER_VARIABLE or not variable.startswith("FAIRHAUL_")


class Solver:
    """Create it in a thread that outlives it: on Linux the child dies with that thread."""

    def __init__(self, memory_cap_mb: int) -> None:
        self._memory_cap_mb = memory_cap_mb
        self._connection, far_end = Pipe()
        arguments = map(str, (far_end.fileno(), memory_cap_mb * MEBIBYTE))
        with far_end:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "fairhaul.jobs.solver_child", *arguments],
                env={name: value for name, value in os.environ.items() if _is_for_solvers(name)},
                stdin=subprocess.DEVNULL,
                pass_fds=[far_end.fileno()],
                process_group=0,
            )
        self._inspector = psutil.Process(self._process.pid)

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def resident_mb(self) -> float:
        try:
            return self._inspector.memory_info().rss / MEBIBYTE
        except psutil.Error:
            return 0.0

    def yield_to_the_api(self) -> None:
        with suppress(psutil.Error):
            self._inspector.nice(self._inspector.nice() + 5)

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def run(self, task: Callable[..., Result], *arguments: object, watch: Watch = lambda _: True) -> Result:
        """Runs `task(supervisor, *arguments)` in the process. It must be importable there."""
        try:
            self._connection.send((task, arguments))
            kind, value = self._await_answer(watch)
        except (EOFError, OSError):
            raise SolverDiedError(self._cause_of_death()) from None
        except UnwantedError:
            raise
        except BaseException:
            self.kill()
            raise
        if kind == "error":
            raise TaskError(value)
        if kind == "out_of_memory":
            self.kill()
            raise OutOfMemoryError(
                f"the solver needed more than its {self._memory_cap_mb} MB of memory (FAIRHAUL_SOLVER_MEMORY_MB)"
            )
        return cast(Result, value)

    def _await_answer(self, watch: Watch) -> tuple[str, Any]:
        progress, watched_s = None, time.monotonic()
        while self.resident_mb() <= self._memory_cap_mb:
            if self._connection.poll(_LOOK_INTERVAL_S):
                kind, value = self._connection.recv()
                if kind != "progress":
                    return kind, value
                progress = value
            if time.monotonic() - watched_s > _WATCH_INTERVAL_S:
                if not watch(progress):
                    self._stop_task()
                    raise UnwantedError
                watched_s = time.monotonic()
        return "out_of_memory", None

    def _stop_task(self) -> None:
        """Asks first, since a process that obeys stays warm."""
        deadline_s = time.monotonic() + _CANCEL_GRACE_S
        with suppress(EOFError, OSError):
            self._connection.send("cancel")
            while (left_s := deadline_s - time.monotonic()) > 0 and self._connection.poll(left_s):
                if self._connection.recv()[0] != "progress":
                    return
        self.kill()

    def _cause_of_death(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(timeout=1)
        self.kill()
        code = self._process.returncode
        ending = f"was killed by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exited with code {code}"
        return f"the solver process {ending}"
