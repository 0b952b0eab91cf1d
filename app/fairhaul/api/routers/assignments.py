"""Which plans put a link or a terminal on which carrier."""

from datetime import datetime
from typing import Annotated

from fastapi import APIRouter, Query
from sqlalchemy import or_, select

from fairhaul.api.access import Reader
from fairhaul.api.inputs import Limit, Page
from fairhaul.api.routers.plans import Filters
from fairhaul.errors import Fault, InvalidInputError
from fairhaul.schema.base import MAX_CARRIERS, Output
from fairhaul.schema.parameters import Algorithm
from fairhaul.schema.plan import LinkResult, TerminalResult
from fairhaul.store.assignments import LINKS, TERMINALS
from fairhaul.store.database import reading
from fairhaul.store.plans import PlanRow

router = APIRouter(prefix="/v1/assignments", tags=["plans"])


class _InPlan(Output):
    plan_id: str
    topology_id: str
    topology_revision: int
    algorithm: Algorithm
    created_at: datetime


class LinkAssignment(LinkResult, _InPlan):
    """One direction of a link in one plan."""


class TerminalAssignment(TerminalResult, _InPlan):
    """A terminal in one plan."""


class Assignments(Page[LinkAssignment | TerminalAssignment]):
    """A part of a link's or a terminal's history, the newest plan first."""


@router.get("")
def list_assignments(
    _: Reader,
    filters: Filters,
    link: Annotated[str | None, Query(description="The id of a link.")] = None,
    terminal: Annotated[str | None, Query(description="The id of a terminal, in place of `link`.")] = None,
    carrier: Annotated[int | None, Query(ge=1, le=MAX_CARRIERS, description="Only rows on this carrier.")] = None,
    cursor: Annotated[str | None, Query(pattern=r"^[0-9a-f]{25}-[0-9]{1,9}$", description="`next` of a page.")] = None,
    limit: Limit = 50,
) -> Assignments:
    """The rows of one link or terminal in every stored plan. Ids repeat between networks: `topology_id` picks one."""
    if (link is None) == (terminal is None):
        raise InvalidInputError([Fault("", f"give one of link ({link!r}) and terminal ({terminal!r})")])
    results, model = (LINKS, LinkAssignment) if terminal is None else (TERMINALS, TerminalAssignment)
    column = results.table.c
    conditions = [column.link == link if terminal is None else column.terminal == terminal, *filters.conditions()]
    if carrier is not None:
        conditions += [column.carrier == carrier]
    if cursor is not None:
        plan_id, position = cursor.split("-")
        conditions += [column.plan_id <= plan_id, or_(column.plan_id < plan_id, column.position > int(position))]
    labelled = [stored.label(field) for stored, field in zip(results.columns, results.fields, strict=True)]
    of_plan = (PlanRow.topology_id, PlanRow.topology_revision, PlanRow.algorithm, PlanRow.created_at)
    query = select(column.plan_id, column.position, *of_plan, *labelled).join_from(results.table, PlanRow)
    with reading() as session:
        ordered = query.where(*conditions).order_by(column.plan_id.desc(), column.position)
        rows = session.execute(ordered.limit(limit + 1)).mappings().all()
    next_cursor = "{plan_id}-{position}".format_map(rows[limit - 1]) if len(rows) > limit else None
    return Assignments(items=[model.model_validate(dict(row)) for row in rows[:limit]], next=next_cursor)
