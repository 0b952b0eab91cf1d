"""Events go into an outbox with the change that they tell of. Each attempt to deliver one is a job."""

import logging
from datetime import datetime, timedelta
from http import HTTPStatus
from typing import Any

from dbos import DBOS
from pydantic_core import to_json
from sqlalchemy.orm import Session

from fairhaul.jobs.queues import Queue
from fairhaul.jobs.workflows import enqueue, workflow
from fairhaul.managers.settings import get_integrations
from fairhaul.managers.webhooks import attempt_delivery, pause_after_s
from fairhaul.schema.webhook import DeliveryAttempt, EventType
from fairhaul.settings import get_settings
from fairhaul.store import deliveries
from fairhaul.store.base import new_id, now
from fairhaul.store.database import patiently, reading, writing
from fairhaul.store.deliveries import DeliveryRow
from fairhaul.store.errors import ConflictError
from fairhaul.store.plans import PlanRow

QUEUE = Queue("webhooks", lambda _: 8, 1.0)
_PLAN_FIELDS = ("id", "status", "topology_id", "topology_revision", "algorithm", "created_by", "summary")
_LONGEST_DETAIL = 2000
_log = logging.getLogger(__name__)


def publish(session: Session, event_type: EventType, data: dict[str, Any], error: dict[str, Any] | None) -> None:
    """`data` holds the subject's `id`. Its error is shortened, since a payload should stay under 20 kB."""
    created_at = now()
    brief_error = error and {"code": error["code"], "detail": error["detail"][:_LONGEST_DETAIL]}
    for name, target in get_integrations().webhooks.items():
        if event_type in target.events:
            payload = {"type": event_type, "timestamp": created_at, "data": data | {"error": brief_error}}
            row = DeliveryRow(
                id=new_id(created_at),
                webhook=name,
                type=event_type,
                subject_id=data["id"],
                status="pending",
                created_at=created_at,
                attempts=[],
                body=to_json(payload, inf_nan_mode="null").decode(),
            )
            session.add(row)
            enqueue(session, deliver_webhook, row.id, QUEUE)


def publish_plan(session: Session, plan: PlanRow) -> None:
    publish(session, "plan.finished", {field: getattr(plan, field) for field in _PLAN_FIELDS}, plan.error)


def retry_delivery(session: Session, delivery_id: str) -> None:
    """One more attempt, now. It also switches on again a target that has answered 410."""
    row = deliveries.get_delivery(session, delivery_id, lock=True)
    if row.is_due:
        raise ConflictError(f"an attempt at delivery {delivery_id!r} is under way")
    deliveries.forget_gone(session, row.webhook)
    row.status, row.next_attempt_at = "pending", None
    enqueue(session, deliver_webhook, row.id, QUEUE)


def queue_retries() -> None:
    """A retry may be a day away, so it waits as a row, and holds no place in the queue."""
    with reading() as session:
        if not deliveries.has_retries_due(session):
            return
    with writing() as session:
        for delivery_id in deliveries.take_retries_due(session):
            enqueue(session, deliver_webhook, delivery_id, QUEUE)


def prune_deliveries() -> None:
    ended_before = now() - timedelta(days=get_settings().keep_deliveries_days)
    while True:
        with writing() as session:
            if not deliveries.delete_some_ended(session, ended_before):
                return


def _give_up(session: Session, delivery_id: str, reason: str) -> None:
    _record(session, delivery_id, DeliveryAttempt(at=now(), error=f"the job was given up: {reason}"), ())


@workflow("deliver_webhook", on_abandoned=_give_up, drains=False)
def deliver_webhook(delivery_id: str) -> None:
    _deliver(delivery_id)


@DBOS.step(name="deliver")
def _deliver(delivery_id: str) -> None:
    row, gone_id = patiently(_find, delivery_id)
    if not row.is_due:
        return
    target = get_integrations().webhooks.get(row.webhook)
    if target is not None and gone_id is None:
        patiently(_save, delivery_id, attempt_delivery(target, row.id, row.body), target.retry_delays_s)
        return
    reason = f"it answered delivery {gone_id} with 410" if target else "it is no longer in FAIRHAUL_WEBHOOKS"
    patiently(_save, delivery_id, DeliveryAttempt(at=now(), error=f"not sent to the target: {reason}"), ())


def _find(delivery_id: str) -> tuple[DeliveryRow, str | None]:
    with reading() as session:
        row = deliveries.get_delivery(session, delivery_id)
        return row, deliveries.find_gone(session, row.webhook)


def _save(delivery_id: str, attempt: DeliveryAttempt, retry_delays_s: tuple[float, ...]) -> None:
    with writing() as session:
        _record(session, delivery_id, attempt, retry_delays_s)


def _record(session: Session, delivery_id: str, attempt: DeliveryAttempt, retry_delays_s: tuple[float, ...]) -> None:
    row = deliveries.get_delivery(session, delivery_id, lock=True)
    if not row.is_due:
        return
    row.status, row.next_attempt_at = _verdict(attempt, retry_delays_s[len(row.attempts) :])
    row.attempts = [*row.attempts, attempt.model_dump(mode="json")]
    if attempt.error:
        details = {"delivery_id": row.id, "webhook": row.webhook, "status": row.status, "reason": attempt.error}
        _log.warning("a webhook was not delivered", extra=details)


def _verdict(attempt: DeliveryAttempt, delays_left_s: tuple[float, ...]) -> tuple[str, datetime | None]:
    if attempt.error is None:
        return "delivered", None
    if attempt.http_status == HTTPStatus.GONE:
        return "gone", None
    if not delays_left_s:
        return "failed", None
    return "pending", now() + timedelta(seconds=pause_after_s(attempt, delays_left_s[0]))
