"""The log of webhook deliveries."""

from typing import Annotated

from fastapi import APIRouter, Query

from fairhaul.api.access import Planner, Reader
from fairhaul.api.inputs import Cursor, Limit, Page
from fairhaul.jobs.webhooks import retry_delivery
from fairhaul.schema.webhook import Delivery, DeliveryStatus
from fairhaul.store import deliveries
from fairhaul.store.database import reading, writing

router = APIRouter(prefix="/v1/webhook-deliveries", tags=["webhooks"])


@router.get("")
def list_webhook_deliveries(
    _: Reader,
    webhook: Annotated[str | None, Query(description="Only deliveries to this target.")] = None,
    subject_id: Annotated[str | None, Query(description="Only events of this plan or rollout.")] = None,
    status: Annotated[DeliveryStatus | None, Query(description="Only deliveries with this status.")] = None,
    cursor: Cursor = None,
    limit: Limit = 50,
) -> Page[Delivery]:
    """Each event for each target, with every attempt, newest first."""
    wanted = {"webhook": webhook, "subject_id": subject_id, "status": status}
    with reading() as session:
        rows, next_cursor = deliveries.list_deliveries(session, wanted, cursor, limit)
    return Page(items=[row.logged() for row in rows], next=next_cursor)


@router.get("/{delivery_id}")
def get_webhook_delivery(_: Reader, delivery_id: str) -> Delivery:
    """One delivery, by its `webhook-id`."""
    with reading() as session:
        return deliveries.get_delivery(session, delivery_id).logged()


@router.post("/{delivery_id}/retry", status_code=202)
def retry_webhook_delivery(_: Planner, delivery_id: str) -> Delivery:
    """Queues one more attempt, and switches on again a target that has answered 410."""
    with writing() as session:
        retry_delivery(session, delivery_id)
        return deliveries.get_delivery(session, delivery_id).logged()
