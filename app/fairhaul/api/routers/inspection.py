"""A closer look at a plan: its topology, budgets, profiles, a link's options, and how another plan differs."""

import asyncio
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool

from fairhaul.api.access import Planner, Reader
from fairhaul.api.inputs import Body, read_json
from fairhaul.api.openapi import json_body
from fairhaul.api.stored_topology import StoredTopology, topology_response
from fairhaul.errors import Fault, InvalidInputError
from fairhaul.jobs import solver_tasks
from fairhaul.jobs.plans import SIZE_CLASSES, count_stored_receivers, size_class
from fairhaul.jobs.solver_pool import POOL
from fairhaul.network.diff import PlanDiff, diff_plans
from fairhaul.schema.budget import LinkBudget
from fairhaul.schema.candidates import Candidates
from fairhaul.schema.ground_profile import GroundProfile
from fairhaul.schema.topology import Link, Topology
from fairhaul.schema.validation import parse_model
from fairhaul.store import plans
from fairhaul.store.database import reading
from fairhaul.store.errors import ConflictError, NotFoundError
from fairhaul.store.topologies import get_revision

router = APIRouter(prefix="/v1/plans/{plan_id}", tags=["plans"])

_EXAMPLE_HOP = {"id": "new", "a": "A", "b": "C"}

# Questions borrow a solver process. One at a time for each size of plan, so that readers cannot make the pool grow.
_turns = {name: asyncio.Semaphore(1) for name in SIZE_CLASSES}


@router.get("/topology", response_model=StoredTopology)
def get_planned_topology(_: Reader, plan_id: str) -> Response:
    """The revision that the plan was made from. With a base plan, that plan's frequencies are its `current`."""
    with reading() as session:
        plan = plans.get_plan(session, plan_id)
        revision = get_revision(session, plan.topology_id, plan.topology_revision)
        return topology_response(revision, plans.planned_topology_json(session, plan_id))


def _size_of(plan_id: str) -> str:
    with reading() as session:
        plan = plans.get_succeeded_plan(session, plan_id)
        return size_class(count_stored_receivers(session, plan), effort=1).name


def _work_out(question: solver_tasks.Question, plan_id: str, asked: dict[str, Any], size: str) -> str:
    # A large plan holds its process for seconds, so it never takes the last one.
    with POOL.borrow(size, leave=int(size == "large")) as solver:
        answer = solver.run(solver_tasks.inspect, question, plan_id, asked, None)
        if answer is None:
            with reading() as session:
                stored = plans.request_json(session, plan_id), plans.plan_json(session, plan_id)
            answer = solver.run(solver_tasks.inspect, question, plan_id, asked, stored)
    if not isinstance(answer, str):
        raise NotFoundError(str(answer)) if isinstance(answer, LookupError) else ConflictError(str(answer))
    return answer


async def _answer(question: solver_tasks.Question, plan_id: str, asked: dict[str, Any]) -> Response:
    size = await run_in_threadpool(_size_of, plan_id)
    async with _turns[size]:
        answer = await run_in_threadpool(_work_out, question, plan_id, asked, size)
    return Response(answer, media_type="application/json")


def _check_receiver(link: str | None, terminal: str | None) -> None:
    if (link is None) == (terminal is None):
        raise InvalidInputError([Fault("", f"give one of link ({link!r}) and terminal ({terminal!r})")])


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
    _check_receiver(link, terminal)
    receiver = {"link": link, "from_site": from_site, "polarization": polarization, "terminal": terminal}
    return await _answer("budget", plan_id, receiver | {"limit": limit})


@router.get("/profile", response_model=GroundProfile, responses={200: {"content": {"image/svg+xml": {}}}})
async def get_profile(
    _: Reader,
    plan_id: str,
    link: Annotated[str | None, Query(description="The id of a link.")] = None,
    from_site: Annotated[str | None, Query(alias="from", description="The site that sends on that link.")] = None,
    terminal: Annotated[str | None, Query(description="The id of a terminal, in place of `link`.")] = None,
    interferer: Annotated[str | None, Query(description="Another link, for its path into this receiver.")] = None,
    interferer_from: Annotated[str | None, Query(description="The site that sends on that other link.")] = None,
    station: Annotated[str | None, Query(description="An external station, in place of `interferer`.")] = None,
    format: Annotated[Literal["json", "svg"], Query(description="`svg` draws it.")] = "json",
) -> Response:
    """The ground under a receiver's own path, or an interferer's. 409 without terrain, or if the tiles have changed."""
    _check_receiver(link, terminal)
    if interferer_from is not None and interferer is None:
        raise InvalidInputError([Fault("", f"interferer_from ({interferer_from!r}) needs an interferer")])
    if interferer is not None and station is not None:
        raise InvalidInputError([Fault("", f"give interferer ({interferer!r}) or station ({station!r}), not both")])
    sender = {"interferer": interferer, "interferer_from": interferer_from, "station": station}
    answer = await _answer("profile", plan_id, {"link": link, "from_site": from_site, "terminal": terminal} | sender)
    return answer if format == "json" else await run_in_threadpool(_drawn, bytes(answer.body))


def _drawn(profile_json: bytes) -> Response:
    from fairhaul.figures.profile_chart import profile_chart

    return Response(profile_chart(GroundProfile.model_validate_json(profile_json), "svg"), media_type="image/svg+xml")


@router.get("/candidates", response_model=Candidates)
async def get_candidates(
    _: Reader, plan_id: str, link: Annotated[str, Query(description="The id of a link.")]
) -> Response:
    """The channels that one link could take while every other link stays as planned, the best first."""
    return await _answer("candidates", plan_id, {"link": link})


def _try_hop(plan_id: str, body: bytes, size: str) -> str:
    with reading() as session:
        stored = plans.request_json(session, plan_id), plans.plan_json(session, plan_id)
    link = parse_model(Link, read_json(body))
    with POOL.borrow(size, leave=int(size == "large")) as solver:
        answer = solver.run(solver_tasks.try_hop, *stored, link)
    if not isinstance(answer, str):
        raise InvalidInputError(answer) if isinstance(answer, tuple) else ConflictError(str(answer))
    return answer


@router.post("/candidates", response_model=Candidates, openapi_extra=json_body(Link, _EXAMPLE_HOP))
async def try_hop(_: Planner, plan_id: str, body: Body) -> Response:
    """The channels that a new link could take while every other link stays as planned. Nothing is stored.

    It takes the place of any link with its id, so this also tries other dishes or another width on a link of the plan.
    """
    size = await run_in_threadpool(_size_of, plan_id)
    async with _turns[size]:
        answer = await run_in_threadpool(_try_hop, plan_id, body, size)
    return Response(answer, media_type="application/json")


@router.get("/diff/{other_id}")
def get_diff(_: Reader, plan_id: str, other_id: str) -> PlanDiff:
    """The work that it takes to get from this plan to the other one. Both must have succeeded."""
    with reading() as session:
        rows = [plans.get_succeeded_plan(session, either_id) for either_id in (plan_id, other_id)]
        before, after = (plans.load_plan(session, row.id) for row in rows)
        earlier, later = (Topology.model_validate_json(plans.planned_topology_json(session, row.id)) for row in rows)
    return diff_plans(before, after, later, earlier)
