"""Stored advice. The plans of its options are ordinary plans."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, func, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from fairhaul.schema.advice import Advice
from fairhaul.schema.plan import FINAL_STATUSES
from fairhaul.store.base import Base, newest_first
from fairhaul.store.errors import NotFoundError

OWN_COLUMNS = ("id", "plan_id", "status", "created_at", "finished_at", "progress")


class AdviceRow(Base):
    __tablename__ = "advice"

    id: Mapped[str] = mapped_column(primary_key=True)
    plan_id: Mapped[str] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"), index=True)
    status: Mapped[str] = mapped_column(index=True)
    created_by: Mapped[str | None]
    request_id: Mapped[str | None]
    created_at: Mapped[datetime]
    finished_at: Mapped[datetime | None]
    size_class: Mapped[str]
    attempts: Mapped[int]
    run_id: Mapped[str | None]
    """Names the one attempt whose progress and result count."""
    progress: Mapped[dict[str, Any] | None]
    result: Mapped[dict[str, Any]] = mapped_column(deferred=True)
    """The fields of `Advice` that have no column."""

    @property
    def is_final(self) -> bool:
        return self.status in FINAL_STATUSES


class OptionRow(Base):
    __tablename__ = "advice_plans"

    advice_id: Mapped[str] = mapped_column(ForeignKey("advice.id", ondelete="CASCADE"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    plan_id: Mapped[str] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"), unique=True)


def get_advice(session: Session, advice_id: str, *, lock: bool = False) -> AdviceRow:
    row = session.get(AdviceRow, advice_id, with_for_update={"key_share": True} if lock else None)
    if row is None:
        raise NotFoundError(f"there is no advice {advice_id!r}")
    return row


def option_plan_ids(session: Session, advice_id: str) -> dict[int, str]:
    """By the position of the option, for the plans that have not been deleted."""
    return dict(session.execute(select(OptionRow.position, OptionRow.plan_id).filter_by(advice_id=advice_id)).all())


def load_advice(session: Session, advice_id: str) -> Advice:
    row = get_advice(session, advice_id)
    advice = Advice.model_validate(row.result | {name: getattr(row, name) for name in OWN_COLUMNS})
    plan_ids = option_plan_ids(session, row.id) if advice.options else {}
    for position, option in enumerate(advice.options):
        option.plan_id = plan_ids.get(position)
    return advice


def list_advice(session: Session, plan_id: str, cursor: str | None, limit: int) -> tuple[list[Advice], str | None]:
    rows, next_cursor = newest_first(session, select(AdviceRow).filter_by(plan_id=plan_id), AdviceRow.id, cursor, limit)
    return [load_advice(session, row.id) for row in rows], next_cursor


def advice_ids_of(session: Session, plan_id: str) -> list[str]:
    return list(session.scalars(select(AdviceRow.id).filter_by(plan_id=plan_id)))


def count_queued_advice(session: Session) -> int:
    return session.scalar(select(func.count()).where(AdviceRow.status == "queued")) or 0
