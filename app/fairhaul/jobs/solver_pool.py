"""Solver processes that are started and warmed ahead of need, and kept for the next task."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any
from weakref import WeakKeyDictionary

from fairhaul.jobs import solver_tasks
from fairhaul.jobs.solver import Solver, SolverError, TaskError, Watch
from fairhaul.settings import Settings, get_settings

_RETIRE_ABOVE_MB = 1024
_SPARE_AFTER_S = 1.0
_IDLE_LOOK_S = 2.0
"""How long the death of an idle process may go unnoticed, unless a task asks for one."""
_LONGEST_RETRY_PAUSE_S = 60.0
_COMPILING_AFTER_S = 8.0
"""Kernels that are on the disk load in less."""
_log = logging.getLogger(__name__)


class PoolClosedError(SolverError):
    """This process is stopping."""


class SolverPool:
    """Grows with demand, which the queues bound. It starts one process at a time, so kernels are compiled once."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._idle: list[Solver] = []
        self._lent_s: dict[Solver, float] = {}
        self._purposes: WeakKeyDictionary[Solver, str] = WeakKeyDictionary()
        self._wanted = 0
        self._has_tried = False
        self._start_error: SolverError | None = None
        self._proven = False
        self._lending = True
        self.closed = False
        self.compiling: dict[str, Any] | None = None
        """The progress of the first process, while that is compiling."""

    def open(self, settings: Settings) -> None:
        threading.Thread(target=self._supply, args=(settings,), name="solver-pool", daemon=True).start()

    def turn_away_waiters(self) -> None:
        """Lends and starts no more processes. Those that are lent go on."""
        with self._changed:
            self._lending = False
            self._changed.notify_all()

    def close(self) -> None:
        """Tells the borrowers to stop."""
        self.closed = True

    @property
    def ready(self) -> bool:
        """This process takes plans, and the last solver that it started loaded its kernels."""
        return get_settings().solvers > 0 and self._proven and self._lending

    def wait_for_every_kernel(self, most_s: float) -> bool:
        """Returns False if the first process is still loading them. Until then, `borrow` is for audits alone."""
        with self._changed:
            return self._changed.wait_for(lambda: self._has_tried or not self._lending, most_s)

    @contextmanager
    def borrow(self, purpose: str | None = None, *, leave: int = 0) -> Iterator[Solver]:
        """Waits for a warm process, and for so many more to `leave` for others. Raises the error of a failed start.

        A process keeps the plan that it was last asked about, so one that has served the same `purpose` is preferred.
        """
        solver = self._take(purpose, 1 + leave)
        try:
            yield solver
        finally:
            if solver.resident_mb() > _RETIRE_ABOVE_MB:
                solver.kill()
            with self._changed:
                del self._lent_s[solver]
                self._idle.append(solver)
                self._changed.notify_all()

    def _take(self, purpose: str | None, count: int) -> Solver:
        with self._changed:
            earlier_error = self._start_error
            self._wanted += count
            if len(self._living_idle()) < count:
                self._changed.notify_all()
            self._changed.wait_for(
                lambda: not self._lending or len(self._living_idle()) >= count or self._start_error is not earlier_error
            )
            self._wanted -= count
            if not self._lending:
                raise PoolClosedError("the service is stopping")
            if not self._idle:
                assert self._start_error is not None
                raise self._start_error
            solver = self._idle_for(purpose)
            self._idle.remove(solver)
            self._lent_s[solver] = time.monotonic()
            self._changed.notify_all()
            return solver

    def _idle_for(self, purpose: str | None) -> Solver:
        """One that has served this purpose, or else none. Of equals, the last that came back."""
        served = self._purposes.get
        solver = max(reversed(self._idle), key=lambda idle: (served(idle) == purpose, served(idle) is None))
        if purpose is not None:
            self._purposes[solver] = purpose
        return solver

    def _living_idle(self) -> list[Solver]:
        self._idle = [solver for solver in self._idle if solver.alive]
        return self._idle

    def _wants_another(self, settings: Settings) -> bool:
        """Those that callers wait for, and a spare unless a process is likely to come back soon."""
        all_long_busy = all(time.monotonic() - lent_s > _SPARE_AFTER_S for lent_s in self._lent_s.values())
        return len(self._living_idle()) < max(self._wanted, settings.solvers > 0 and all_long_busy)

    def _supply(self, settings: Settings) -> None:
        # Never returns: its children would die with it.
        pause_s = 1.0
        while True:
            with self._changed:
                while not (self._lending and self._wants_another(settings)):
                    self._changed.wait(_SPARE_AFTER_S / 2 if self._lent_s else _IDLE_LOOK_S)
            try:
                self._add(self._start(settings), None)
                pause_s = 1.0
            except SolverError as error:
                trace = error.traceback if isinstance(error, TaskError) else None
                _log.error("a solver process failed to start", extra={"reason": str(error), "exception": trace})
                self._add(None, error)
                with self._changed:
                    self._changed.wait(pause_s)
                pause_s = min(2 * pause_s, _LONGEST_RETRY_PAUSE_S)

    def _start(self, settings: Settings) -> Solver:
        """A process that solves no plans only answers questions, which need no more kernels than audits do."""
        if not settings.solvers:
            return _start_warm(settings, solver_tasks.warm_audit)
        started_s = time.monotonic()

        def watch(progress: dict[str, Any] | None) -> bool:
            if progress and not self._has_tried and time.monotonic() - started_s > _COMPILING_AFTER_S:
                self._while_compiling(progress, settings)
            return True

        return _start_warm(settings, solver_tasks.warm, watch)

    def _while_compiling(self, progress: dict[str, Any], settings: Settings) -> None:
        """The kernels of audits come first. Once they are on the disk, a caller that waits gets a process with them."""
        if progress != self.compiling:
            self.compiling = progress
            _log.info("preparing the solver, once on this machine: %s", describe(progress))
        with self._changed:
            is_wanted = self._lending and len(self._living_idle()) < self._wanted
        if is_wanted and progress["fraction"] > 0:
            solver = _start_warm(settings, solver_tasks.warm_audit)
            with self._changed:
                self._idle.append(solver)
                self._changed.notify_all()

    def _add(self, solver: Solver | None, error: SolverError | None) -> None:
        with self._changed:
            self._idle += [solver] if solver else []
            self._start_error = error or self._start_error
            self._proven, self._has_tried, self.compiling = solver is not None, True, None
            self._changed.notify_all()


def describe(progress: dict[str, Any]) -> str:
    return f"{100 * progress['fraction']:.0f} % done, {progress['stage']}"


def _start_warm(settings: Settings, warm: Callable[..., None], watch: Watch = lambda _: True) -> Solver:
    started_s = time.monotonic()
    try:
        solver = Solver(settings.solver_memory_mb)
    except OSError as error:
        raise SolverError(f"no solver process could be started: {error}") from None
    try:
        solver.run(warm, watch=watch)
    except SolverError:
        solver.kill()
        raise
    solver.yield_to_the_api()
    _log.info("a solver process is ready", extra={"duration_s": round(time.monotonic() - started_s, 1)})
    return solver


POOL = SolverPool()
