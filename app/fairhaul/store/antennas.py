"""Uploaded vendor patterns. A plan keeps its own copy of those it uses."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Mapped, Session, mapped_column

from fairhaul.schema.antenna import AntennaPattern
from fairhaul.store.base import Base, now
from fairhaul.store.errors import NotFoundError


class AntennaRow(Base):
    __tablename__ = "antennas"

    name: Mapped[str] = mapped_column(primary_key=True)
    created_at: Mapped[datetime]
    document: Mapped[dict[str, Any]]

    @property
    def pattern(self) -> AntennaPattern:
        return AntennaPattern.model_validate(self.document)


def put_antenna(session: Session, pattern: AntennaPattern) -> AntennaRow:
    """Stores the pattern, in place of any of the same name."""
    return session.merge(AntennaRow(name=pattern.name, created_at=now(), document=pattern.model_dump(mode="json")))


def get_antenna(session: Session, name: str) -> AntennaRow:
    row = session.get(AntennaRow, name)
    if row is None:
        raise NotFoundError(f"there is no antenna pattern {name!r}")
    return row


def list_antennas(session: Session) -> Sequence[AntennaRow]:
    return session.scalars(select(AntennaRow).order_by(AntennaRow.name)).all()


def delete_antenna(session: Session, name: str) -> None:
    session.delete(get_antenna(session, name))


def stored_antenna_names(session: Session) -> set[str]:
    return set(session.scalars(select(AntennaRow.name)))


def find_antennas(session: Session, names: Collection[str]) -> list[AntennaPattern]:
    """The stored patterns among `names`."""
    return [get_antenna(session, name).pattern for name in sorted(stored_antenna_names(session).intersection(names))]
