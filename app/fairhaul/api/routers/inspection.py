"""A closer look at a plan: its topology, a receiver's budget, and its difference from another plan."""

import asyncio
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool

from fairhaul.api.access import Reader
from fairhaul.api.stored_topology import StoredTopology, topology_response
from fairhaul.errors import Fault, InvalidInputError
from fairhaul.jobs import solver_tasks
from fairhaul.jobs.solver_pool import POOL
from fairhaul.schema.budget import LinkBudget
from fairhaul.schema.diff import PlanDiff, diff_plans
from fairhaul.store import plans
from fairhaul.store.database import reading
from fairhaul.store.errors import NotFoundError
from fairhaul.store.topologies import get_revision

router = APIRouter(prefix="/v1/plans/{plan_id}", tags=["plans"])

# Budgets borrow a solver process. One at a time, so that readers cannot make the pool grow.
_budget_turn = asyncio.Semaphore(1)


@router.get("/topology", response_model=StoredTopology)
def get_planned_topology(_: Reader, plan_id: str) -> Response:
    """The revision that the plan was made from. With a base plan, that plan's frequencies are its `current`."""
    with reading() as session:
        plan = plans.get_plan(session, plan_id)
        revision = get_revision(session, plan.topology_id, plan.topology_revision)
        return topology_response(revision, plans.planned_topology_json(session, plan_id))


def _work_out_budget(plan_id: str, receiver: dict[str, Any]) -> str:
    with reading() as session:
        plans.get_succeeded_plan(session, plan_id)
        request_json, plan_json = plans.request_json(session, plan_id), plans.plan_json(session, plan_id)
    with POOL.borrow() as solver:
        budget = solver.run(solver_tasks.budget, request_json, plan_json, receiver)
    if isinstance(budget, LookupError):
        raise NotFoundError(str(budget))
    return budget


@router.get("/budget", response_model=LinkBudget)
async def get_budget(
    _: Reader,
    plan_id: str,
    link: Annotated[str | None, Query(description="The id of a link.")] = None,
    from_site: Annotated[str | None, Query(alias="from", description="The site that sends on that link.")] = None,
    polarization: Annotated[Literal["horizontal", "vertical"] | None, Query(description="On a dual hop.")] = None,
    terminal: Annotated[str | None, Query(description="The id of a terminal, in place of `link`.")] = None,
    limit: Annotated[int, Query(ge=0, le=1000, description="The most interferers to list.")] = 10,
) -> Response:
    """One receiver's link budget and its strongest interferers, with their angles and powers."""
    if (link is None) == (terminal is None):
        raise InvalidInputError([Fault("", f"give one of link ({link!r}) and terminal ({terminal!r})")])
    receiver = {"link": link, "from_site": from_site, "polarization": polarization, "terminal": terminal}
    async with _budget_turn:
        budget = await run_in_threadpool(_work_out_budget, plan_id, receiver | {"limit": limit})
    return Response(budget, media_type="application/json")


@router.get("/diff/{other_id}")
def get_diff(_: Reader, plan_id: str, other_id: str) -> PlanDiff:
    """What must be retuned to get from this plan to the other one. Both must have succeeded."""
    with reading() as session:
        rows = [plans.get_succeeded_plan(session, either_id) for either_id in (plan_id, other_id)]
        before, after = (plans.load_plan(session, row.id) for row in rows)
    return diff_plans(before, after)
