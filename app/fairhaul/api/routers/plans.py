"""Plans: ask for one, read it, list them, cancel and delete."""

from datetime import UTC, datetime
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from sqlalchemy.orm import Session

from fairhaul.api.access import Planner, Reader
from fairhaul.api.inputs import Body, Cursor, Idempotent, Limit, Page, Wait, read_json
from fairhaul.api.openapi import EXAMPLE_TOPOLOGY, json_body
from fairhaul.api.waiting import wait_until
from fairhaul.jobs import endings
from fairhaul.jobs.plans import check_queue_has_room, submit_plan
from fairhaul.jobs.submission import Submission, read_submission
from fairhaul.schema.base import Output
from fairhaul.schema.parameters import Algorithm
from fairhaul.schema.plan import Plan, PlanError, Progress, Status, Summary
from fairhaul.schema.request import PlanRequest
from fairhaul.store import plans
from fairhaul.store.database import reading, writing

router = APIRouter(prefix="/v1/plans", tags=["plans"])

_EXAMPLE = {"topology": EXAMPLE_TOPOLOGY, "parameters": {"carriers": {"count": 4}, "algorithm": "fair"}}


class ListedPlan(Output):
    """A plan without its parameters and links."""

    id: str
    status: Status
    topology_id: str
    topology_revision: int
    topology_name: str | None
    base_plan_id: str | None
    algorithm: Algorithm
    carrier_count: int
    created_by: str | None
    """The name of the API key."""
    created_at: datetime
    finished_at: datetime | None
    progress: Progress | None
    summary: Summary | None
    error: PlanError | None


async def _plan_filter(
    topology_id: Annotated[str | None, Query(description="Only plans of this topology, at any revision.")] = None,
    status: Annotated[Status | None, Query(description="Only plans with this status.")] = None,
    algorithm: Annotated[Algorithm | None, Query(description="Only plans by this algorithm.")] = None,
    created_after: Annotated[datetime | None, Query(description="RFC 3339. UTC unless it has an offset.")] = None,
    created_before: Annotated[datetime | None, Query(description="Likewise.")] = None,
) -> plans.PlanFilter:
    after, before = (time and time.replace(tzinfo=time.tzinfo or UTC) for time in (created_after, created_before))
    return plans.PlanFilter(topology_id, status, algorithm, after, before)


Filters = Annotated[plans.PlanFilter, Depends(_plan_filter)]


def _read(plan_id: str) -> tuple[bytes, bool]:
    with reading() as session:
        plan = plans.get_plan(session, plan_id)
        return plans.plan_json(session, plan.id), plan.is_final


async def _read_when_final(plan_id: str, wait_s: float) -> tuple[bytes, bool]:
    await wait_until(lambda session: plans.get_plan(session, plan_id).is_final, wait_s, plan_id)
    return await run_in_threadpool(_read, plan_id)


@router.post(
    "",
    status_code=201,
    response_model=Plan,
    response_description="The plan, which ended within `wait` seconds.",
    responses={202: {"model": Plan, "description": "The plan so far. Ask `Location` for the rest."}},
    openapi_extra=json_body(PlanRequest, _EXAMPLE),
)
async def create_plan(caller: Planner, body: Body, once: Idempotent, request: Request, wait: Wait = 30) -> Response:
    """Stores the request and queues it. An inline topology is stored too, and the plan gives its id."""

    def prepare(session: Session) -> Submission:
        check_queue_has_room(session)
        return read_submission(session, read_json(body))

    def create(session: Session, submission: Submission) -> str:
        return submit_plan(session, submission, caller.name).id

    request.state.plan_id = plan_id = await run_in_threadpool(once.create_once, caller, body, prepare, create)
    content, is_final = await _read_when_final(plan_id, wait)
    return Response(content, 201 if is_final else 202, {"Location": f"/v1/plans/{plan_id}"}, "application/json")


@router.get("")
def list_plans(_: Reader, filters: Filters, cursor: Cursor = None, limit: Limit = 50) -> Page[ListedPlan]:
    """Summaries of the stored plans, newest first."""
    with reading() as session:
        rows, next_cursor = plans.list_plans(session, filters, cursor, limit)
    return Page(items=[ListedPlan.model_validate(row, from_attributes=True) for row in rows], next=next_cursor)


@router.get("/{plan_id}", response_model=Plan)
async def get_plan(_: Reader, plan_id: str, wait: Wait = 0) -> Response:
    """The whole plan, with its progress while it runs."""
    content, _is_final = await _read_when_final(plan_id, wait)
    return Response(content, media_type="application/json")


@router.post("/{plan_id}/cancel", response_model=Plan)
def cancel_plan(_: Planner, plan_id: str) -> Response:
    """Ends a queued or running plan as `cancelled` and stops its solver. 409 if it has ended otherwise."""
    with writing() as session:
        endings.cancel_plan(session, plan_id)
    return Response(_read(plan_id)[0], media_type="application/json")


@router.delete("/{plan_id}", status_code=204)
def delete_plan(_: Planner, plan_id: str) -> None:
    """Deletes a plan, and stops it if it runs. Its topology stays."""
    with writing() as session:
        endings.delete_plan(session, plan_id)
