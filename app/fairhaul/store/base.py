"""What all tables share: the base class, column types, ids and paging."""

import secrets
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from typing import Any, ClassVar, TypeVar

from sqlalchemy import JSON, DateTime, Dialect, Double, MetaData, Select, Text, TypeDecorator
from sqlalchemy.orm import DeclarativeBase, InstrumentedAttribute, Session

Row = TypeVar("Row")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


class UtcDateTime(TypeDecorator[datetime]):
    """A moment, which reads back in UTC from either database."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_name)s",
            "uq": "uq_%(table_name)s_%(column_0_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: Text,
        float: Double,
        datetime: UtcDateTime,
        dict[str, Any]: JSON(none_as_null=True),
        list[Any]: JSON(none_as_null=True),
    }


def now() -> datetime:
    return datetime.now(UTC)


def id_prefix(moment: datetime) -> str:
    """Sorts after every id made before `moment`, and before all others."""
    return f"{max(0, (moment - _EPOCH) // timedelta(microseconds=1)):015x}"


def new_id(created_at: datetime | None = None) -> str:
    """An id that sorts by its time of creation, so one index serves both look-up and "newest first"."""
    return id_prefix(created_at or now()) + secrets.token_hex(5)


def moment_of(made_id: str) -> datetime:
    """When `new_id` made it."""
    return _EPOCH + timedelta(microseconds=int(made_id[:15], 16))


def newest_first(
    session: Session, query: Select[Row], id_column: InstrumentedAttribute[str], cursor: str | None, limit: int
) -> tuple[Sequence[Row], str | None]:
    """One page of a query, and the cursor of the next page if there is one."""
    if cursor is not None:
        query = query.where(id_column < cursor)
    rows = session.scalars(query.order_by(id_column.desc()).limit(limit + 1)).all()
    return rows[:limit], getattr(rows[limit - 1], id_column.key) if len(rows) > limit else None
