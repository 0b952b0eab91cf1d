"""What each plan gave each receiver: one row for each direction of a link, and one for each terminal."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

from pydantic import BaseModel
from sqlalchemy import ForeignKey, Index, Table, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from fairhaul.schema.plan import LinkResult, TerminalResult
from fairhaul.store.base import Base
from fairhaul.store.database import bulk_insert

_CHUNK_ROWS = 1000
_COLUMN_NAMES = {"from": "from_site", "to": "to_site"}


class _Reception:
    plan_id: Mapped[str] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"), primary_key=True, sort_order=-2)
    position: Mapped[int] = mapped_column(primary_key=True, sort_order=-1)
    carrier: Mapped[int | None]
    frequency_mhz: Mapped[float]
    bandwidth_mhz: Mapped[float]
    half: Mapped[str | None]
    sinr_db: Mapped[float]
    degradation_db: Mapped[float]
    clear: Mapped[bool]
    rate_mbps: Mapped[float]
    mode: Mapped[str | None]
    received_level_dbm: Mapped[float]
    fade_margin_db: Mapped[float]
    availability_percent: Mapped[float | None]
    availability_mode: Mapped[str | None]
    availability_bound: Mapped[str | None]
    demand_share: Mapped[float | None]
    retuned: Mapped[bool | None]
    worst_interferer: Mapped[dict[str, Any] | None]


class LinkRow(_Reception, Base):
    __tablename__ = "plan_links"
    __table_args__ = (Index(None, "link", "plan_id"),)

    link: Mapped[str]
    from_site: Mapped[str]
    to_site: Mapped[str]
    polarization: Mapped[str | None]
    tx_power_dbw: Mapped[float | None]


class TerminalRow(_Reception, Base):
    __tablename__ = "plan_terminals"
    __table_args__ = (Index(None, "terminal", "plan_id"),)

    terminal: Mapped[str]
    site: Mapped[str]


class ResultTable:
    """Moves one kind of result in and out of its table as plain tuples, since a plan may have 100,000 of them."""

    def __init__(self, row_class: type[Base], model: type[BaseModel]) -> None:
        self.table = cast(Table, row_class.__table__)
        self.fields = [field.alias or name for name, field in model.model_fields.items()]
        self.columns = [self.table.c[_COLUMN_NAMES.get(field, field)] for field in self.fields]

    def insert(self, session: Session, plan_id: str, results: Sequence[Sequence[Any]]) -> None:
        """Stores tuples that hold the model's fields in order, with a nested object as JSON text."""
        if results:
            names = ["plan_id", "position", *(column.name for column in self.columns)]
            rows = ((plan_id, position, *result) for position, result in enumerate(results))
            bulk_insert(session.connection(), self.table.name, names, rows)

    def chunks(self, session: Session, plan_id: str) -> Iterator[list[dict[str, Any]]]:
        """A plan's results as the API writes them, a part at a time so that other threads get their turn."""
        query = select(*self.columns).where(self.table.c.plan_id == plan_id).order_by(self.table.c.position)
        for rows in session.connection().execute(query).partitions(_CHUNK_ROWS):
            yield [dict(zip(self.fields, row, strict=True)) for row in rows]


LINKS = ResultTable(LinkRow, LinkResult)
TERMINALS = ResultTable(TerminalRow, TerminalResult)
