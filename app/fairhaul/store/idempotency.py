"""Remembers what each `Idempotency-Key` created, so that a repeated request creates nothing more."""

from dataclasses import dataclass

from sqlalchemy import delete
from sqlalchemy.orm import Mapped, Session, mapped_column

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.store.base import Base


class IdempotencyRow(Base):
    __tablename__ = "idempotency_keys"

    caller: Mapped[str] = mapped_column(primary_key=True)
    key: Mapped[str] = mapped_column(primary_key=True)
    fingerprint: Mapped[str]
    resource_id: Mapped[str] = mapped_column(index=True)


@dataclass(frozen=True)
class IdempotencyKey:
    caller: str
    key: str
    fingerprint: str
    """A digest of the route and the body."""


def recall(session: Session, key: IdempotencyKey) -> str | None:
    """The id of what an earlier request with this key created."""
    row = session.get(IdempotencyRow, (key.caller, key.key))
    if row is not None and row.fingerprint != key.fingerprint:
        detail = f"the Idempotency-Key {key.key!r} was used for a different request, which made {row.resource_id!r}"
        raise InvalidInputError([Fault("", detail)])
    return None if row is None else row.resource_id


def remember(session: Session, key: IdempotencyKey, resource_id: str) -> None:
    session.add(IdempotencyRow(caller=key.caller, key=key.key, fingerprint=key.fingerprint, resource_id=resource_id))


def forget(session: Session, resource_id: str) -> None:
    """Frees the key of something that is being deleted."""
    session.execute(delete(IdempotencyRow).where(IdempotencyRow.resource_id == resource_id))
