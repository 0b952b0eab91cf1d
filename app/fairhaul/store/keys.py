"""API keys. Only their digests are stored."""

import hashlib
import secrets
from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any, Literal

from sqlalchemy import select
from sqlalchemy.orm import Mapped, Session, mapped_column

from fairhaul.store.base import Base, now
from fairhaul.store.errors import ConflictError, NotFoundError

Scope = Literal["read", "plan", "rollout"]


class KeyRow(Base):
    __tablename__ = "api_keys"

    name: Mapped[str] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(unique=True)
    scopes: Mapped[list[Any]]
    created_at: Mapped[datetime]
    revoked_at: Mapped[datetime | None]


def _digest(secret: str) -> str:
    # A key is 256 random bits, so a slow password hash would add nothing.
    return hashlib.sha256(secret.encode()).hexdigest()


def create_key(session: Session, name: str, scopes: Collection[str]) -> str:
    """Returns the key itself, which cannot be read again. Every key may read."""
    if session.get(KeyRow, name) is not None:
        raise ConflictError(f"there is already a key named {name!r}; a name is never used twice, as records cite it")
    secret = f"fh_{secrets.token_urlsafe(32)}"
    session.add(KeyRow(name=name, digest=_digest(secret), scopes=sorted({"read", *scopes}), created_at=now()))
    return secret


def revoke_key(session: Session, name: str) -> None:
    row = session.get(KeyRow, name)
    if row is None:
        raise NotFoundError(f"there is no key named {name!r}")
    row.revoked_at = row.revoked_at or now()


def list_keys(session: Session) -> Sequence[KeyRow]:
    return session.scalars(select(KeyRow).order_by(KeyRow.created_at)).all()


def find_valid_key(session: Session, secret: str) -> KeyRow | None:
    return session.scalar(select(KeyRow).where(KeyRow.digest == _digest(secret), KeyRow.revoked_at.is_(None)))


def has_keys(session: Session) -> bool:
    """Revoked keys count: revoking the last one must not open the service."""
    return session.scalar(select(KeyRow.name).limit(1)) is not None
