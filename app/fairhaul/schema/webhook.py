"""The log of webhook deliveries."""

from datetime import datetime
from typing import Any, Literal

from fairhaul.schema.base import Output

EventType = Literal["plan.finished", "rollout.finished"]
DeliveryStatus = Literal["pending", "delivered", "failed", "gone"]


class DeliveryAttempt(Output):
    """One request to a target."""

    at: datetime
    http_status: int | None = None
    error: str | None = None
    """Null when the target took the event."""
    retry_after_s: float | None = None
    """How long the target asked to be left alone, in `Retry-After`."""


class Delivery(Output):
    """One event on its way to one target."""

    id: str
    """Sent as `webhook-id`, the same on every attempt."""
    webhook: str
    """The target's name in the settings."""
    type: EventType
    subject_id: str
    """The plan's or the rollout's id."""
    status: DeliveryStatus
    """`gone`: the target answered 410, and gets no more events until this delivery is retried."""
    created_at: datetime
    next_attempt_at: datetime | None
    attempts: list[DeliveryAttempt]
    payload: dict[str, Any]
