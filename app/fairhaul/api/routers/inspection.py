"""A closer look at a plan: its topology, link budgets, a link's options, and its difference from another plan."""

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
from fairhaul.schema.candidates import Candidates
from fairhaul.schema.diff import PlanDiff, diff_plans
from fairhaul.store import plans
from fairhaul.store.database import reading
from fairhaul.store.errors import NotFoundError
from fairhaul.store.topologies import get_revision

router = APIRouter(prefix="/v1/plans/{plan_id}", tags=["plans"])

# Questions borrow a solver process. One at a time, so that readers cannot make the pool grow.
_turn = asyncio.Semaphore(1)


@router.get("/topology", response_model=StoredTopology)
def get_planned_topology(_: Reader, plan_id: str) -> Response:
    """The revision that the plan was made from. With a base plan, that plan's frequencies are its `current`."""
    with reading() as session:
        plan = plans.get_plan(session, plan_id)
        revision = get_revision(session, plan.topology_id, plan.topology_revision)
        return topology_response(revision, plans.planned_topology_json(session, plan_id))


def _work_out(question: solver_tasks.Question, plan_id: str, asked: dict[str, Any]) -> str:
    with reading() as session:
        plans.get_succeeded_plan(session, plan_id)
    with POOL.borrow() as solver:
        answer = solver.run(solver_tasks.inspect, question, plan_id, asked, None)
        if answer is None:
            with reading() as session:
                stored = plans.request_json(session, plan_id), plans.plan_json(session, plan_id)
            answer = solver.run(solver_tasks.inspect, question, plan_id, asked, stored)
    if not isinstance(answer, str):
        raise NotFoundError(str(answer))
    return answer


async def _answer(question: solver_tasks.Question, plan_id: str, asked: dict[str, Any]) -> Response:
    async with _turn:
        return Response(await run_in_threadpool(_work_out, question, plan_id, asked), media_type="application/json")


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
    return await _answer("budget", plan_id, receiver | {"limit": limit})


@router.get("/candidates", response_model=Candidates)
async def get_candidates(
    _: Reader, plan_id: str, link: Annotated[str, Query(description="The id of a link.")]
) -> Response:
    """The channels that one link could take while every other link stays as planned, the best first."""
    return await _answer("candidates", plan_id, {"link": link})


@router.get("/diff/{other_id}")
def get_diff(_: Reader, plan_id: str, other_id: str) -> PlanDiff:
    """What must be retuned to get from this plan to the other one. Both must have succeeded."""
    with reading() as session:
        rows = [plans.get_succeeded_plan(session, either_id) for either_id in (plan_id, other_id)]
        before, after = (plans.load_plan(session, row.id) for row in rows)
    return diff_plans(before, after)
