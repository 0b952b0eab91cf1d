"""Rollouts and their steps. They keep their own copy of the plan, so that they can be undone after it is deleted."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index, delete, or_, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from fairhaul.schema.rollout import ACTIVE_STATUSES, Action, Rollout, RolloutEvent, RolloutStep, RolloutSummary
from fairhaul.store.base import Base, newest_first, now
from fairhaul.store.errors import NotFoundError


class RolloutRow(Base):
    __tablename__ = "rollouts"
    __table_args__ = (Index(None, "controller", "id"), Index(None, "plan_id", "id"))

    id: Mapped[str] = mapped_column(primary_key=True)
    status: Mapped[str]
    plan_id: Mapped[str]
    topology_id: Mapped[str]
    manager: Mapped[str]
    controller: Mapped[str]
    """A digest of the manager's URL, which is equal for two names of one controller."""
    dry_run: Mapped[bool]
    on_failure: Mapped[str]
    accept_manual_changes: Mapped[bool]
    write_back_manager: Mapped[str | None]
    started_by: Mapped[str | None]
    created_at: Mapped[datetime]
    finished_at: Mapped[datetime | None]

    held_controller: Mapped[str | None] = mapped_column(unique=True)
    held_topology_id: Mapped[str | None] = mapped_column(unique=True)
    """Both are set while it may send, so the database itself keeps a second rollout off the network."""
    run_id: Mapped[str | None]
    """Names the one worker whose writes count."""
    goal: Mapped[str]
    """The side that the steps are being moved to."""
    is_checked: Mapped[bool]
    """The live frequencies allow it to move them."""
    cancel_requested: Mapped[bool]

    error: Mapped[dict[str, Any] | None]
    history: Mapped[list[Any]]
    write_back: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)
    mismatches: Mapped[list[Any]] = mapped_column(deferred=True)
    manual_changes: Mapped[list[Any]] = mapped_column(deferred=True)
    warnings: Mapped[list[Any]] = mapped_column(deferred=True)
    outcome: Mapped[dict[str, Any] | None] = mapped_column(deferred=True)
    plan_document: Mapped[str | None] = mapped_column(deferred=True)
    request_document: Mapped[str | None] = mapped_column(deferred=True)
    """Both are dropped when it ends without having sent anything."""

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE_STATUSES

    def note(self, action: Action, caller: str | None) -> None:
        self.history = [*self.history, RolloutEvent(action=action, by=caller, at=now()).model_dump(mode="json")]


class StepRow(Base):
    __tablename__ = "rollout_steps"

    rollout_id: Mapped[str] = mapped_column(ForeignKey("rollouts.id", ondelete="CASCADE"), primary_key=True)
    link: Mapped[str] = mapped_column(primary_key=True)
    position: Mapped[int]
    status: Mapped[str]
    document: Mapped[dict[str, Any]]


def get_rollout(session: Session, rollout_id: str, *, lock: bool = False) -> RolloutRow:
    row = session.get(RolloutRow, rollout_id, with_for_update={"key_share": True} if lock else None)
    if row is None:
        raise NotFoundError(f"there is no rollout {rollout_id!r}")
    return row


def summary_of(row: RolloutRow) -> RolloutSummary:
    return RolloutSummary.model_validate(row, from_attributes=True)


def load_rollout(session: Session, rollout_id: str) -> Rollout:
    rollout = Rollout.model_validate(get_rollout(session, rollout_id), from_attributes=True)
    return rollout.model_copy(update={"steps": load_steps(session, rollout_id)})


def list_rollouts(
    session: Session, wanted: dict[str, str | None], cursor: str | None, limit: int
) -> tuple[Sequence[RolloutRow], str | None]:
    query = select(RolloutRow).filter_by(**{column: value for column, value in wanted.items() if value is not None})
    return newest_first(session, query, RolloutRow.id, cursor, limit)


def load_steps(session: Session, rollout_id: str) -> list[RolloutStep]:
    query = select(StepRow.document).where(StepRow.rollout_id == rollout_id).order_by(StepRow.position)
    return [RolloutStep.model_validate(document) for document in session.scalars(query)]


def replace_steps(session: Session, rollout_id: str, steps: list[RolloutStep]) -> None:
    session.execute(delete(StepRow).where(StepRow.rollout_id == rollout_id))
    session.add_all(
        StepRow(rollout_id=rollout_id, link=step.link, position=index, status=step.status, document=step.model_dump())
        for index, step in enumerate(steps)
    )


def update_step(session: Session, rollout_id: str, step: RolloutStep) -> None:
    row = session.get_one(StepRow, (rollout_id, step.link))
    row.status, row.document = step.status, step.model_dump()


def find_holder(session: Session, controller: str, topology_id: str | None) -> str | None:
    """The rollout that is now at work on this controller or topology."""
    holds = or_(RolloutRow.held_controller == controller, RolloutRow.held_topology_id == (topology_id or ""))
    return session.scalar(select(RolloutRow.id).where(holds).limit(1))


def find_successor(session: Session, row: RolloutRow) -> str | None:
    """A later rollout whose changes are still on this one's network."""
    same_network = or_(RolloutRow.controller == row.controller, RolloutRow.topology_id == row.topology_id)
    has_changes = StepRow.status.not_in(("pending", "rolled_back"))
    return session.scalar(select(RolloutRow.id).join(StepRow).where(same_network, RolloutRow.id > row.id, has_changes))
