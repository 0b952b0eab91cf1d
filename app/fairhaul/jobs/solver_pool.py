"""Solver processes that are started and warmed ahead of need, and kept for the next task."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from fairhaul.jobs import solver_tasks
from fairhaul.jobs.solver import Solver, SolverError, TaskError
from fairhaul.settings import Settings, get_settings

_RETIRE_ABOVE_MB = 1024
_SPARE_AFTER_S = 1.0
_IDLE_LOOK_S = 2.0
"""How long the death of an idle process may go unnoticed, unless a task asks for one."""
_LONGEST_RETRY_PAUSE_S = 60.0
_log = logging.getLogger(__name__)


class PoolClosedError(SolverError):
    """This process is stopping."""


class SolverPool:
    """Grows with demand, which the queues bound. It starts one process at a time, so kernels are compiled once."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._idle: list[Solver] = []
        self._lent_s: dict[Solver, float] = {}
        self._waiting = 0
        self._start_error: SolverError | None = None
        self._proven = False
        self._lending = True
        self.closed = False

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

    @contextmanager
    def borrow(self) -> Iterator[Solver]:
        """Waits for a warm process. Raises the error of one that fails to start meanwhile."""
        solver = self._take()
        try:
            yield solver
        finally:
            if solver.resident_mb() > _RETIRE_ABOVE_MB:
                solver.kill()
            with self._changed:
                del self._lent_s[solver]
                self._idle.append(solver)
                self._changed.notify_all()

    def _take(self) -> Solver:
        with self._changed:
            earlier_error = self._start_error
            self._waiting += 1
            if not self._living_idle():
                self._changed.notify_all()
            self._changed.wait_for(
                lambda: not self._lending or self._living_idle() or self._start_error is not earlier_error
            )
            self._waiting -= 1
            if not self._lending:
                raise PoolClosedError("the service is stopping")
            if not self._idle:
                assert self._start_error is not None
                raise self._start_error
            solver = self._idle.pop()
            self._lent_s[solver] = time.monotonic()
            self._changed.notify_all()
            return solver

    def _living_idle(self) -> list[Solver]:
        self._idle = [solver for solver in self._idle if solver.alive]
        return self._idle

    def _wants_another(self, settings: Settings) -> bool:
        """One for each caller that waits, and a spare unless a process is likely to come back soon."""
        all_long_busy = all(time.monotonic() - lent_s > _SPARE_AFTER_S for lent_s in self._lent_s.values())
        return len(self._living_idle()) < max(self._waiting, settings.solvers > 0 and all_long_busy)

    def _supply(self, settings: Settings) -> None:
        # Never returns: its children would die with it.
        pause_s = 1.0
        while True:
            with self._changed:
                while not (self._lending and self._wants_another(settings)):
                    self._changed.wait(_SPARE_AFTER_S / 2 if self._lent_s else _IDLE_LOOK_S)
            try:
                self._add(_start_warm(settings), None)
                pause_s = 1.0
            except SolverError as error:
                trace = error.traceback if isinstance(error, TaskError) else None
                _log.error("a solver process failed to start", extra={"reason": str(error), "exception": trace})
                self._add(None, error)
                with self._changed:
                    self._changed.wait(pause_s)
                pause_s = min(2 * pause_s, _LONGEST_RETRY_PAUSE_S)

    def _add(self, solver: Solver | None, error: SolverError | None) -> None:
        with self._changed:
            self._idle += [solver] if solver else []
            self._start_error = error or self._start_error
            self._proven = solver is not None
            self._changed.notify_all()


def _start_warm(settings: Settings) -> Solver:
    started_s = time.monotonic()
    try:
        solver = Solver(settings.solver_memory_mb)
    except OSError as error:
        raise SolverError(f"no solver process could be started: {error}") from None
    try:
        solver.run(solver_tasks.warm)
    except SolverError:
        solver.kill()
        raise
    solver.yield_to_the_api()
    _log.info("a solver process is ready", extra={"duration_s": round(time.monotonic() - started_s, 1)})
    return solver


POOL = SolverPool()
