"""One attempt at solving a plan. Every write is fenced by the attempt's id, so a plan gets one result at most."""

import logging
from typing import Any

from sqlalchemy import select, update
from sqlalchemy.orm import Session

from fairhaul.jobs import solver_tasks
from fairhaul.jobs.endings import fail, finish
from fairhaul.jobs.solver import OutOfMemoryError, SolverDiedError, SolverError, TaskError, UnwantedError
from fairhaul.jobs.solver_pool import POOL, PoolClosedError
from fairhaul.schema.plan import Progress
from fairhaul.settings import get_settings
from fairhaul.store.assignments import LINKS, TERMINALS
from fairhaul.store.base import new_id
from fairhaul.store.database import UNAVAILABLE, patiently, reading, writing
from fairhaul.store.plans import DETAIL_FIELDS, PlanRow, request_json

_log = logging.getLogger(__name__)


def lock_unfinished(session: Session, plan_id: str) -> PlanRow | None:
    plan = session.get(PlanRow, plan_id, with_for_update={"key_share": True})
    return None if plan is None or plan.is_final else plan


class Attempt:
    def __init__(self, plan_id: str) -> None:
        self._plan_id = plan_id
        self._run_id = new_id()
        self._claimed = False
        self._saved_progress: dict[str, Any] | None = None

    def run(self) -> bool:
        """Returns whether the plan needs another attempt. Raises `PoolClosedError` if this process is stopping."""
        try:
            with POOL.borrow() as solver:
                request = patiently(self._claim)
                if request is None:
                    return False
                outcome = solver.run(solver_tasks.solve, request, watch=self._still_wanted)
        except UnwantedError:
            if POOL.closed:
                self._give_back()
                raise PoolClosedError from None
            _log.info("solver stopped", extra={"reason": "the plan is cancelled, deleted or another worker's"})
            return False
        except PoolClosedError:
            raise
        except SolverError as error:
            return patiently(self._handle_failure, error)
        patiently(self._save, outcome)
        return False

    def _claim(self) -> bytes | None:
        """Takes the plan, also from a worker that was declared dead, and returns its request."""
        with writing() as session:
            plan = lock_unfinished(session, self._plan_id)
            if plan is None:
                return None
            if plan.run_id != self._run_id:
                if plan.attempts >= get_settings().max_attempts:
                    fail(session, plan, "worker_died", f"the worker died while solving; tried {plan.attempts} times")
                    return None
                plan.status, plan.run_id, plan.attempts = "running", self._run_id, plan.attempts + 1
                plan.progress = Progress(stage="starting", fraction=0).model_dump()
            request = request_json(session, plan.id)
        self._claimed = True
        _log.info("plan started", extra={"attempt": plan.attempts})
        return request

    def _is_mine(self) -> tuple[Any, ...]:
        return PlanRow.id == self._plan_id, PlanRow.run_id == self._run_id

    def _still_wanted(self, progress: dict[str, Any] | None) -> bool:
        if POOL.closed:
            return False
        try:
            with reading() as session:
                wanted = session.scalar(select(PlanRow.id).where(*self._is_mine())) is not None
            if wanted and progress != self._saved_progress:
                with writing() as session:
                    session.execute(update(PlanRow).where(*self._is_mine()).values(progress=progress))
                self._saved_progress = progress
        except UNAVAILABLE:
            return True
        return wanted

    def _save(self, outcome: solver_tasks.Outcome) -> None:
        with writing() as session:
            plan = lock_unfinished(session, self._plan_id)
            if plan is None or plan.run_id != self._run_id:
                return
            LINKS.insert(session, plan.id, outcome.links)
            TERMINALS.insert(session, plan.id, outcome.terminals)
            plan.summary = outcome.head["summary"]
            plan.details = {field: outcome.head[field] for field in DETAIL_FIELDS}
            plan.carrier_count = outcome.head["parameters"]["carriers"]["count"]
            finish(session, plan, outcome.head["status"], outcome.head["error"])

    def _handle_failure(self, error: SolverError) -> bool:
        trace = error.traceback if isinstance(error, TaskError) else None
        _log.error("the solver gave no result", extra={"reason": str(error), "exception": trace})
        with writing() as session:
            plan = lock_unfinished(session, self._plan_id)
            if plan is None or (self._claimed and plan.run_id != self._run_id):
                return False
            plan.attempts += not self._claimed
            if isinstance(error, OutOfMemoryError):
                fail(session, plan, "out_of_memory", str(error))
            elif isinstance(error, TaskError):
                fail(session, plan, "internal_error", f"the solver raised {error}")
            elif plan.attempts >= get_settings().max_attempts:
                code = "solver_died" if isinstance(error, SolverDiedError) else "internal_error"
                fail(session, plan, code, f"{error}; tried {plan.attempts} times")
            return not plan.is_final

    def _give_back(self) -> None:
        """Being stopped with its worker is not the plan's fault, so the attempt does not count."""
        waiting = {"status": "queued", "run_id": None, "progress": None, "attempts": PlanRow.attempts - 1}
        with writing() as session:
            session.execute(update(PlanRow).where(*self._is_mine()).values(waiting))
