"""One attempt at a plan or at advice. Every write is fenced by the attempt's id, so each gets one result at most."""

import logging
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from fairhaul.jobs.solver import OutOfMemoryError, SolverDiedError, SolverError, TaskError, UnwantedError
from fairhaul.jobs.solver_pool import POOL, PoolClosedError
from fairhaul.schema.plan import Progress
from fairhaul.settings import get_settings
from fairhaul.store.advice import AdviceRow
from fairhaul.store.base import new_id
from fairhaul.store.database import UNAVAILABLE, patiently, reading, writing
from fairhaul.store.plans import PlanRow

Row = TypeVar("Row", PlanRow, AdviceRow)
Task = tuple[Callable[..., Any], *tuple[object, ...]]
"""One of `solver_tasks`, and its arguments."""
_log = logging.getLogger(__name__)


def lock_unfinished(session: Session, table: type[Row], row_id: str) -> Row | None:
    row = session.get(table, row_id, with_for_update={"key_share": True})
    return None if row is None or row.is_final else row


class Attempt(ABC, Generic[Row]):
    """A subclass says what the solver process is to do, and where its outcome goes."""

    noun: str
    table: type[Row]

    def __init__(self, row_id: str) -> None:
        self._row_id = row_id
        self._run_id = new_id()
        self._claimed = False
        self._saved_progress: dict[str, Any] | None = None

    @abstractmethod
    def task(self, session: Session, row: Row) -> Task:
        """The row is locked."""

    @abstractmethod
    def save(self, session: Session, row: Row, outcome: Any) -> None:
        """Gives the row, which is locked and unfinished, its final state."""

    @abstractmethod
    def fail(self, session: Session, row: Row, code: str, detail: str) -> None:
        """Likewise."""

    def run(self) -> bool:
        """Returns whether another attempt is needed. Raises `PoolClosedError` if this process is stopping."""
        try:
            with POOL.borrow() as solver:
                task = patiently(self._claim)
                if task is None:
                    return False
                outcome = solver.run(*task, watch=self._still_wanted)
        except UnwantedError:
            if POOL.closed:
                self._give_back()
                raise PoolClosedError from None
            _log.info("solver stopped", extra={"reason": f"the {self.noun} is cancelled, deleted or another worker's"})
            return False
        except PoolClosedError:
            raise
        except SolverError as error:
            return patiently(self._handle_failure, error)
        patiently(self._save, outcome)
        return False

    def _claim(self) -> Task | None:
        """Takes the row, also from a worker that was declared dead, and returns its task."""
        with writing() as session:
            row = lock_unfinished(session, self.table, self._row_id)
            if row is None:
                return None
            if row.run_id != self._run_id:
                if row.attempts >= get_settings().max_attempts:
                    self.fail(session, row, "worker_died", f"the worker died while solving; tried {row.attempts} times")
                    return None
                row.status, row.run_id, row.attempts = "running", self._run_id, row.attempts + 1
                row.progress = Progress(stage="starting", fraction=0).model_dump()
            task = self.task(session, row)
        self._claimed = True
        _log.info(f"{self.noun} started", extra={"attempt": row.attempts})
        return task

    def _is_mine(self) -> tuple[Any, ...]:
        return self.table.id == self._row_id, self.table.run_id == self._run_id

    def _still_wanted(self, progress: dict[str, Any] | None) -> bool:
        if POOL.closed:
            return False
        try:
            with reading() as session:
                wanted = session.scalar(select(self.table.id).where(*self._is_mine())) is not None
            if wanted and progress != self._saved_progress:
                with writing() as session:
                    session.execute(update(self.table).where(*self._is_mine()).values(progress=progress))
                self._saved_progress = progress
        except UNAVAILABLE:
            return True
        return wanted

    def _save(self, outcome: object) -> None:
        with writing() as session:
            row = lock_unfinished(session, self.table, self._row_id)
            if row is not None and row.run_id == self._run_id:
                self.save(session, row, outcome)

    def _handle_failure(self, error: SolverError) -> bool:
        trace = error.traceback if isinstance(error, TaskError) else None
        _log.error("the solver gave no result", extra={"reason": str(error), "exception": trace})
        with writing() as session:
            row = lock_unfinished(session, self.table, self._row_id)
            if row is None or (self._claimed and row.run_id != self._run_id):
                return False
            row.attempts += not self._claimed
            if isinstance(error, OutOfMemoryError):
                self.fail(session, row, "out_of_memory", str(error))
            elif isinstance(error, TaskError):
                self.fail(session, row, "internal_error", f"the solver raised {error}")
            elif row.attempts >= get_settings().max_attempts:
                code = "solver_died" if isinstance(error, SolverDiedError) else "internal_error"
                self.fail(session, row, code, f"{error}; tried {row.attempts} times")
            return not row.is_final

    def _give_back(self) -> None:
        """Being stopped with its worker is not the job's fault, so the attempt does not count."""
        waiting = {"status": "queued", "run_id": None, "progress": None, "attempts": self.table.attempts - 1}
        with writing() as session:
            session.execute(update(self.table).where(*self._is_mine()).values(waiting))
