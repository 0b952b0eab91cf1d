"""The work that is still owed, and the processes that can do it."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from fairhaul.store.base import Base


class JobRow(Base):
    """Written in the transaction that calls for the work, and deleted once its workflow has ended."""

    __tablename__ = "jobs"

    id: Mapped[str] = mapped_column(primary_key=True)
    """Also the id of its DBOS workflow."""
    workflow: Mapped[str]
    subject_id: Mapped[str]
    queue: Mapped[str]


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
