"""The one way in which a plan reaches its final state."""

import logging
from typing import Any

from prometheus_client import Counter, Histogram
from sqlalchemy.orm import Session

from fairhaul.jobs.announcements import announce
from fairhaul.jobs.webhooks import publish_plan
from fairhaul.schema.plan import PlanError
from fairhaul.store import idempotency
from fairhaul.store.advice import advice_ids_of
from fairhaul.store.base import now
from fairhaul.store.database import after_commit
from fairhaul.store.errors import ConflictError
from fairhaul.store.plans import PlanRow, get_plan

_log = logging.getLogger(__name__)
_FINISHED = Counter("fairhaul_plans_finished", "Plans that this process gave their final status.", ["status"])
_DURATION = Histogram(
    "fairhaul_plan_duration_seconds",
    "Time from accepting a plan to its final status.",
    ["size_class"],
    buckets=(0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000),
)


def finish(session: Session, plan: PlanRow, status: str, error: dict[str, Any] | None = None) -> None:
    """The caller has locked the plan and seen that it is unfinished."""
    plan.status, plan.error, plan.finished_at = status, error, now()
    plan.progress = plan.run_id = None
    session.flush()
    publish_plan(session, plan)
    after_commit(session, lambda: _tell_of(plan))


def _tell_of(plan: PlanRow) -> None:
    assert plan.finished_at is not None
    announce(plan.id)
    duration_s = (plan.finished_at - plan.created_at).total_seconds()
    _FINISHED.labels(plan.status).inc()
    _DURATION.labels(plan.size_class).observe(duration_s)
    _log.info("plan finished", extra={"plan_id": plan.id, "status": plan.status, "duration_s": round(duration_s, 3)})


def fail(session: Session, plan: PlanRow, code: str, detail: str) -> None:
    finish(session, plan, "failed", PlanError(code=code, detail=detail).model_dump())


def cancel_plan(session: Session, plan_id: str) -> None:
    """Whichever process is solving the plan sees this at its next look, and stops the solver."""
    plan = get_plan(session, plan_id, lock=True)
    if not plan.is_final:
        finish(session, plan, "cancelled")
    elif plan.status != "cancelled":
        raise ConflictError(f"plan {plan_id!r} cannot be cancelled: it has already ended as {plan.status!r}")


def delete_plan(session: Session, plan_id: str) -> None:
    """An unfinished plan is cancelled first. Its advice goes with it, but not the plans of that advice's options."""
    plan = get_plan(session, plan_id, lock=True)
    if not plan.is_final:
        finish(session, plan, "cancelled")
    for resource_id in (plan_id, *advice_ids_of(session, plan_id)):
        idempotency.forget(session, resource_id)
    session.delete(plan)
    session.flush()
