"""Stored plans and the requests that they answer."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from pydantic_core import to_json
from sqlalchemy import ForeignKey, ForeignKeyConstraint, Index, func, select
from sqlalchemy.orm import Mapped, Session, mapped_column

from fairhaul.network.verdict import with_verdict
from fairhaul.schema.plan import FINAL_STATUSES, Plan
from fairhaul.schema.request import PlanRequest
from fairhaul.store.assignments import LINKS, TERMINALS, ResultTable
from fairhaul.store.base import Base, id_prefix, newest_first
from fairhaul.store.errors import ConflictError, NotFoundError
from fairhaul.store.topologies import get_revision

_OWN_COLUMNS = (
    *("id", "status", "topology_id", "topology_revision", "topology_name", "base_plan_id"),
    *("created_at", "finished_at", "progress", "summary", "error"),
)
DETAIL_FIELDS = tuple(field for field in Plan.model_fields if field not in (*_OWN_COLUMNS, "links", "satellite_links"))
"""The fields of a plan that are kept together in `details`."""


class PlanRow(Base):
    __tablename__ = "plans"
    __table_args__ = (
        ForeignKeyConstraint(
            ["topology_id", "topology_revision"], ["topology_revisions.topology_id", "topology_revisions.revision"]
        ),
        Index(None, "topology_id", "id"),
        Index(None, "status", "id"),
        Index(None, "algorithm", "id"),
    )

    id: Mapped[str] = mapped_column(primary_key=True)
    status: Mapped[str]
    topology_id: Mapped[str]
    topology_revision: Mapped[int]
    topology_name: Mapped[str | None]
    base_plan_id: Mapped[str | None]
    algorithm: Mapped[str]
    carrier_count: Mapped[int]
    created_by: Mapped[str | None]
    request_id: Mapped[str | None]
    created_at: Mapped[datetime]
    finished_at: Mapped[datetime | None]
    size_class: Mapped[str]
    attempts: Mapped[int]
    run_id: Mapped[str | None]
    """Names the one attempt whose progress and result count."""
    progress: Mapped[dict[str, Any] | None]
    summary: Mapped[dict[str, Any] | None]
    error: Mapped[dict[str, Any] | None]
    details: Mapped[dict[str, Any]] = mapped_column(deferred=True)

    @property
    def is_final(self) -> bool:
        return self.status in FINAL_STATUSES


class RequestRow(Base):
    """All that a plan is solved from beside its topology revision, copied so that later changes cannot reach it."""

    __tablename__ = "plan_requests"

    plan_id: Mapped[str] = mapped_column(ForeignKey("plans.id", ondelete="CASCADE"), primary_key=True)
    parameters: Mapped[dict[str, Any]]
    antennas: Mapped[list[Any]]
    rebased_topology: Mapped[str | None]
    """With a base plan: the revision with that plan's frequencies as `current`."""


@dataclass(frozen=True)
class PlanFilter:
    topology_id: str | None = None
    status: str | None = None
    algorithm: str | None = None
    created_after: datetime | None = None
    created_before: datetime | None = None

    def conditions(self) -> list[Any]:
        wanted = {name: getattr(self, name) for name in ("topology_id", "status", "algorithm")}
        conditions = [getattr(PlanRow, name) == value for name, value in wanted.items() if value is not None]
        if self.created_after is not None:
            conditions += [PlanRow.id > id_prefix(self.created_after) + "z"]
        if self.created_before is not None:
            conditions += [PlanRow.id < id_prefix(self.created_before)]
        return conditions


def get_plan(session: Session, plan_id: str, *, lock: bool = False) -> PlanRow:
    """The plan without its links. With `lock`, no other transaction can change it until this one ends."""
    row = session.get(PlanRow, plan_id, with_for_update={"key_share": True} if lock else None)
    if row is None:
        raise NotFoundError(f"there is no plan {plan_id!r}")
    return row


def get_succeeded_plan(session: Session, plan_id: str) -> PlanRow:
    row = get_plan(session, plan_id)
    if row.status != "succeeded":
        raise ConflictError(f"plan {plan_id!r} has no frequencies: its status is {row.status!r}")
    return row


def list_plans(
    session: Session, wanted: PlanFilter, cursor: str | None, limit: int
) -> tuple[Sequence[PlanRow], str | None]:
    return newest_first(session, select(PlanRow).where(*wanted.conditions()), PlanRow.id, cursor, limit)


def count_by_size_class(session: Session, status: str) -> dict[str, int]:
    query = select(PlanRow.size_class, func.count()).where(PlanRow.status == status).group_by(PlanRow.size_class)
    return dict(session.execute(query).all())


def _results_json(session: Session, table: ResultTable, row: PlanRow) -> bytes:
    chunks = table.chunks(session, row.id) if row.is_final else ()
    return b"[%b]" % b",".join(to_json(chunk, inf_nan_mode="null")[1:-1] for chunk in chunks)


def plan_json(session: Session, plan_id: str) -> bytes:
    """The whole plan as the API returns it."""
    row = get_plan(session, plan_id)
    head = Plan.model_validate({name: getattr(row, name) for name in _OWN_COLUMNS} | row.details)
    fields = {name: to_json(value) for name, value in head.model_dump(mode="json").items()}
    fields["links"] = _results_json(session, LINKS, row)
    fields["satellite_links"] = _results_json(session, TERMINALS, row)
    if head.summary and not head.verdict:  # releases 1.0 and 1.1 stored none
        fields["verdict"] = to_json(with_verdict(Plan.model_validate_json(_json_object(fields))).verdict)
    return _json_object(fields)


def _json_object(fields: dict[str, bytes]) -> bytes:
    return b"{%b}" % b",".join(b'"%b":%b' % (name.encode(), value) for name, value in fields.items())


def load_plan(session: Session, plan_id: str) -> Plan:
    return Plan.model_validate_json(plan_json(session, plan_id))


def planned_topology_json(session: Session, plan_id: str) -> str:
    """The topology that the plan was solved on."""
    row = get_plan(session, plan_id)
    rebased = session.get_one(RequestRow, plan_id).rebased_topology
    return rebased or get_revision(session, row.topology_id, row.topology_revision).document


def request_json(session: Session, plan_id: str) -> bytes:
    """The complete request: its topology as planned, and every vendor pattern that it uses."""
    row = get_plan(session, plan_id)
    stored = session.get_one(RequestRow, plan_id)
    rest = to_json({"base_plan_id": row.base_plan_id, "parameters": stored.parameters, "antennas": stored.antennas})
    return b'{"topology":%b,%b' % (planned_topology_json(session, plan_id).encode(), rest[1:])


def load_request(session: Session, plan_id: str) -> PlanRequest:
    return PlanRequest.model_validate_json(request_json(session, plan_id))
