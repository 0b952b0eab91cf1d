"""Has a solver process choose the order of a rollout's steps, and score each."""

import logging

from fairhaul.jobs import solver_tasks
from fairhaul.jobs.solver import SolverDiedError, SolverError, UnwantedError
from fairhaul.jobs.solver_pool import POOL, PoolClosedError
from fairhaul.managers.preparation import Preparation
from fairhaul.managers.way_there import UnknownStateError, follow, way_of
from fairhaul.network.way import ScoredStep, Way
from fairhaul.schema.plan import Plan
from fairhaul.schema.request import PlanRequest
from fairhaul.settings import get_settings

_log = logging.getLogger(__name__)


def choose_order(found: Preparation, plan: Plan, request: PlanRequest) -> None:
    """Where the way cannot be scored, the steps stay as they are. Raises `PoolClosedError` if this process stops."""
    try:
        answer = _score(way_of(found, plan, request), get_settings().max_attempts)
    except (PoolClosedError, UnwantedError):
        raise PoolClosedError from None
    except (UnknownStateError, SolverError) as error:
        answer = str(error)
    if isinstance(answer, str):
        _log.warning("the way could not be scored", extra={"reason": answer})
        found.warnings.append(f"The states on the way could not be scored, so the deepest hops go first: {answer}.")
    else:
        follow(found, answer, request)


def _score(way: Way, attempts: int) -> list[ScoredStep] | str:
    """A solver that dies is replaced, as for a plan: its death should not cost a rollout its safe order."""
    try:
        with POOL.borrow() as solver:
            _log.info("scoring the way", extra={"steps": len(way.retunes)})
            return solver.run(solver_tasks.score_way, way, watch=lambda _: not POOL.closed)
    except SolverDiedError as error:
        if attempts == 1:
            raise
        _log.error("the solver gave no result", extra={"reason": str(error)})
    return _score(way, attempts - 1)
