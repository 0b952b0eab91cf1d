"""Stored studies. A study only lists its plans, so its status is always theirs."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, ForeignKeyConstraint, select
from sqlalchemy.orm import Mapped, Session, mapped_column, undefer
from sqlalchemy.orm.interfaces import ORMOption

from fairhaul.schema.study import Study, StudyRow
from fairhaul.store.base import Base, newest_first
from fairhaul.store.errors import NotFoundError
from fairhaul.store.plans import PlanRow

_HEAD = ("id", "topology_id", "topology_revision", "topology_name", "created_at")


class StudyRecord(Base):
    __tablename__ = "studies"
    __table_args__ = (
        ForeignKeyConstraint(
            ["topology_id", "topology_revision"],
            ["topology_revisions.topology_id", "topology_revisions.revision"],
            ondelete="CASCADE",
        ),
    )

    id: Mapped[str] = mapped_column(primary_key=True)
    topology_id: Mapped[str] = mapped_column(index=True)
    topology_revision: Mapped[int]
    topology_name: Mapped[str | None]
    created_by: Mapped[str | None]
    created_at: Mapped[datetime]
    plan_count: Mapped[int]
    warnings: Mapped[list[Any]]


class MemberRow(Base):
    __tablename__ = "study_plans"

    study_id: Mapped[str] = mapped_column(ForeignKey("studies.id", ondelete="CASCADE"), primary_key=True)
    position: Mapped[int] = mapped_column(primary_key=True)
    plan_id: Mapped[str] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"), unique=True)


def get_study(session: Session, study_id: str) -> StudyRecord:
    record = session.get(StudyRecord, study_id)
    if record is None:
        raise NotFoundError(f"there is no study {study_id!r}")
    return record


def plans_of(session: Session, study_id: str, *options: ORMOption) -> Sequence[PlanRow]:
    members = select(PlanRow).join(MemberRow).where(MemberRow.study_id == get_study(session, study_id).id)
    return session.scalars(members.order_by(MemberRow.position).options(*options)).all()


def load_study(session: Session, study_id: str) -> Study:
    record, plans = get_study(session, study_id), plans_of(session, study_id, undefer(PlanRow.details))
    deleted = record.plan_count - len(plans)
    notes = [f"{deleted} of this study's {record.plan_count} plans have been deleted."] if deleted else []
    head = {field: getattr(record, field) for field in _HEAD}
    return Study(**head, rows=[_row(plan) for plan in plans], warnings=[*record.warnings, *notes])


def list_studies(
    session: Session, topology_id: str | None, cursor: str | None, limit: int
) -> tuple[list[Study], str | None]:
    query = select(StudyRecord) if topology_id is None else select(StudyRecord).filter_by(topology_id=topology_id)
    records, next_cursor = newest_first(session, query, StudyRecord.id, cursor, limit)
    return [load_study(session, record.id) for record in records], next_cursor


def _row(plan: PlanRow) -> StudyRow:
    fields = {field: getattr(plan, field) for field in ("algorithm", "status", "summary", "error")}
    return StudyRow(carriers=plan.carrier_count, plan_id=plan.id, warnings=plan.details.get("warnings", []), **fields)
