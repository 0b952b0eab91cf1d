"""The work that is still owed, and the processes that can do it."""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from fairhaul.store.base import Base


class JobRow(Base):
    """Written in the transaction that calls for the work, and deleted once its workflow has ended."""

    __tablename__ = "jobs"

    id: Mapped[str] = mapped_column(primary_key=True)
    """Also the id of its DBOS workflow."""
    workflow: Mapped[str]
    subject_id: Mapped[str]
    queue: Mapped[str]


class Job(NamedTuple):
    """A `JobRow` as plain values, which are much quicker to read."""

    id: str
    workflow: str
    subject_id: str
    queue: str


_OWED_JOBS = select(JobRow.id, JobRow.workflow, JobRow.subject_id, JobRow.queue).order_by(JobRow.subject_id, JobRow.id)


def owed_jobs(session: Session, workflows: Collection[str]) -> list[Job]:
    """By the age of their subjects."""
    rows = session.execute(_OWED_JOBS)
    return [job for job in map(Job._make, rows) if job.workflow in workflows]


class WorkerRow(Base):
    """A living `serve` or `worker` process."""

    __tablename__ = "workers"

    id: Mapped[str] = mapped_column(primary_key=True)
    """Also its DBOS executor id."""
    host: Mapped[str]
    pid: Mapped[int]
    pid_namespace: Mapped[str | None]
    """Equal for processes that can see each other's pid."""
    ready: Mapped[bool]
    """It takes plans, and its kernels are loaded."""
    heartbeat_at: Mapped[datetime]


def count_ready_workers(session: Session) -> int:
    return session.scalar(select(func.count()).where(WorkerRow.ready)) or 0
