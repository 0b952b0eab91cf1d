"""Topologies and their revisions."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query, Response
from pydantic import Field
from sqlalchemy import select
from sqlalchemy.orm import Session

from fairhaul.api.access import Planner, Reader
from fairhaul.api.inputs import Body, Cursor, Idempotent, Limit, Page, read_json
from fairhaul.api.openapi import EXAMPLE_TOPOLOGY, json_body
from fairhaul.api.stored_topology import STORED_FIELDS, StoredTopology, topology_response
from fairhaul.jobs.endings import delete_plan
from fairhaul.jobs.limits import check_topology_size
from fairhaul.schema.base import Output
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation import parse_topology
from fairhaul.store import idempotency, topologies
from fairhaul.store.database import reading, writing
from fairhaul.store.errors import ConflictError
from fairhaul.store.plans import PlanRow

router = APIRouter(prefix="/v1/topologies", tags=["topologies"])

_BODY = json_body(Topology, EXAMPLE_TOPOLOGY)
_Revision = Annotated[int | None, Query(ge=1, le=2**31 - 1, description="The default is the latest.")]


class ListedTopology(Output):
    """The latest revision of a topology, in a few figures."""

    id: str = Field(validation_alias="topology_id")
    revision: int
    created_at: datetime
    """Of this revision."""
    name: str | None
    site_count: int
    link_count: int
    """Hops, not directions."""
    terminal_count: int


def _read_draft(body: bytes) -> topologies.Draft:
    """A topology that was read from the API can be sent back as it is."""
    data = read_json(body)
    if isinstance(data, dict) and "revision" in data:
        data = {field: value for field, value in data.items() if field not in STORED_FIELDS}
    check_topology_size(data)
    return topologies.Draft.of(parse_topology(data))


def _respond(topology_id: str, revision: int | None, *, created: bool = False) -> Response:
    with reading() as session:
        row = topologies.get_revision(session, topology_id, revision)
        return topology_response(row, row.document, created=created)


@router.post("", status_code=201, response_model=StoredTopology, openapi_extra=_BODY)
def create_topology(caller: Planner, body: Body, once: Idempotent) -> Response:
    """Stores a topology as revision 1. Plans can then name it as `topology_id`."""

    def create(session: Session, draft: topologies.Draft) -> str:
        return topologies.add_topology(session, draft).topology_id

    return _respond(once.create_once(caller, body, lambda _: _read_draft(body), create), 1, created=True)


@router.get("")
def list_topologies(_: Reader, cursor: Cursor = None, limit: Limit = 50) -> Page[ListedTopology]:
    """The stored topologies, newest first."""
    with reading() as session:
        rows, next_cursor = topologies.list_topologies(session, cursor, limit)
    return Page(items=[ListedTopology.model_validate(row, from_attributes=True) for row in rows], next=next_cursor)


@router.get("/{topology_id}", response_model=StoredTopology)
def get_topology(_: Reader, topology_id: str, revision: _Revision = None) -> Response:
    """One revision of a topology."""
    return _respond(topology_id, revision)


@router.put("/{topology_id}", response_model=StoredTopology, openapi_extra=_BODY)
def revise_topology(_: Planner, topology_id: str, body: Body) -> Response:
    """Stores a new revision. Earlier revisions, and the plans made from them, do not change."""
    with reading() as session:
        topologies.get_revision(session, topology_id)
    draft = _read_draft(body)
    with writing() as session:
        row = topologies.add_revision(session, topology_id, draft)
    return topology_response(row, draft.document)


@router.delete("/{topology_id}", status_code=204)
def delete_topology(
    _: Planner, topology_id: str, delete_plans: Annotated[bool, Query(description="Delete its plans too.")] = False
) -> None:
    """Deletes every revision. 409 while plans refer to it, unless `delete_plans` is set."""
    with writing() as session:
        plan_ids = session.scalars(select(PlanRow.id).where(PlanRow.topology_id == topology_id)).all()
        if plan_ids and not delete_plans:
            raise ConflictError(
                f"topology {topology_id!r} has plans ({len(plan_ids):,}); delete them first, or add ?delete_plans=true"
            )
        for plan_id in plan_ids:
            delete_plan(session, plan_id)
        topologies.delete_topology(session, topology_id)
        idempotency.forget(session, topology_id)
