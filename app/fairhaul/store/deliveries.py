"""The webhook outbox, which is also the delivery log."""

import json
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import Index, delete, select, update
from sqlalchemy.orm import Mapped, Session, mapped_column

from fairhaul.schema.webhook import Delivery
from fairhaul.store.base import Base, id_prefix, newest_first, now
from fairhaul.store.errors import NotFoundError

ALWAYS_KEPT = 1000
"""The newest deliveries stay whatever their age, so that a quiet service still has a log."""
_DELETED_AT_ONCE = 500


class DeliveryRow(Base):
    __tablename__ = "webhook_deliveries"
    __table_args__ = (Index(None, "status", "webhook"), Index(None, "subject_id", "id"))

    id: Mapped[str] = mapped_column(primary_key=True)
    webhook: Mapped[str]
    type: Mapped[str]
    subject_id: Mapped[str]
    status: Mapped[str]
    created_at: Mapped[datetime]
    next_attempt_at: Mapped[datetime | None] = mapped_column(index=True)
    """Null while an attempt is queued, and once the delivery has ended."""
    attempts: Mapped[list[Any]]
    body: Mapped[str]
    """The exact text that every attempt signs and sends."""

    @property
    def payload(self) -> Any:
        return json.loads(self.body)

    @property
    def is_due(self) -> bool:
        return self.status == "pending" and self.next_attempt_at is None

    def logged(self) -> Delivery:
        return Delivery.model_validate(self, from_attributes=True)


def get_delivery(session: Session, delivery_id: str, *, lock: bool = False) -> DeliveryRow:
    row = session.get(DeliveryRow, delivery_id, with_for_update=lock or None)
    if row is None:
        raise NotFoundError(f"there is no webhook delivery {delivery_id!r}")
    return row


def list_deliveries(
    session: Session, wanted: dict[str, str | None], cursor: str | None, limit: int
) -> tuple[Sequence[DeliveryRow], str | None]:
    query = select(DeliveryRow).filter_by(**{column: value for column, value in wanted.items() if value is not None})
    return newest_first(session, query, DeliveryRow.id, cursor, limit)


def has_retries_due(session: Session) -> bool:
    return session.scalar(select(DeliveryRow.id).where(DeliveryRow.next_attempt_at <= now()).limit(1)) is not None


def take_retries_due(session: Session) -> Sequence[str]:
    """Each retry is given to one caller only."""
    take = update(DeliveryRow).where(DeliveryRow.next_attempt_at <= now()).values(next_attempt_at=None)
    return session.scalars(take.returning(DeliveryRow.id)).all()


def delete_some_ended(session: Session, created_before: datetime) -> int:
    """Returns how many were deleted. One that is `gone` stays, since it is what keeps its target switched off."""
    oldest_kept = select(DeliveryRow.id).order_by(DeliveryRow.id.desc()).offset(ALWAYS_KEPT - 1).limit(1)
    if (oldest_kept_id := session.scalar(oldest_kept)) is None:
        return 0
    has_ended = DeliveryRow.status.in_(("delivered", "failed"))
    is_old = DeliveryRow.id < min(oldest_kept_id, id_prefix(created_before))
    some = select(DeliveryRow.id).where(has_ended, is_old).limit(_DELETED_AT_ONCE)
    deletion = delete(DeliveryRow).where(DeliveryRow.id.in_(some), has_ended)
    return len(session.scalars(deletion.returning(DeliveryRow.id)).all())


def find_gone(session: Session, webhook: str) -> str | None:
    """A delivery that this target answered with 410."""
    return session.scalar(select(DeliveryRow.id).filter_by(status="gone", webhook=webhook).limit(1))


def forget_gone(session: Session, webhook: str) -> None:
    session.execute(update(DeliveryRow).filter_by(status="gone", webhook=webhook).values(status="failed"))
