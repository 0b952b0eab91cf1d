"""Rollouts: send a plan to the radios, follow it, and resume or undo it."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool
from sqlalchemy.orm import Session

from fairhaul.api.access import Caller, Operator, Reader
from fairhaul.api.inputs import Body, Cursor, Idempotent, Limit, Page, Wait, read_json
from fairhaul.api.openapi import json_body
from fairhaul.api.waiting import wait_until
from fairhaul.jobs import rollouts as jobs
from fairhaul.managers.settings import NetBoxManager, get_integrations
from fairhaul.managers.write_back import write_back
from fairhaul.schema.rollout import (
    ACTIVE_STATUSES,
    Rollout,
    RolloutOutcome,
    RolloutRequest,
    RolloutStatus,
    RolloutSummary,
    WriteBackRequest,
)
from fairhaul.schema.validation import parse_model
from fairhaul.store import rollouts
from fairhaul.store.database import reading, writing
from fairhaul.store.errors import ConflictError

router = APIRouter(prefix="/v1/rollouts", tags=["rollouts"])

_STILL_ACTIVE: dict[int | str, dict[str, Any]] = {202: {"model": Rollout, "description": "The rollout so far."}}


def _read(rollout_id: str) -> Rollout:
    with reading() as session:
        return rollouts.load_rollout(session, rollout_id)


async def _read_when_ended(rollout_id: str, wait_s: float) -> Rollout:
    await wait_until(lambda session: not rollouts.get_rollout(session, rollout_id).is_active, wait_s, rollout_id)
    return await run_in_threadpool(_read, rollout_id)


async def _answer(rollout_id: str, wait_s: float, response: Response) -> Rollout:
    rollout = await _read_when_ended(rollout_id, wait_s)
    response.headers["Location"] = f"/v1/rollouts/{rollout_id}"
    if rollout.status in ACTIVE_STATUSES:
        response.status_code = 202
    return rollout


def _act(action: Callable[[Session, str, str | None], None], rollout_id: str, caller: Caller) -> None:
    with writing() as session:
        action(session, rollout_id, caller.name)


@router.post(
    "",
    status_code=201,
    response_description="The rollout, which ended within `wait` seconds.",
    responses=_STILL_ACTIVE,
    openapi_extra=json_body(RolloutRequest, {"plan_id": "…", "manager": "core", "dry_run": True}),
)
async def create_rollout(
    caller: Operator, body: Body, once: Idempotent, response: Response, wait: Wait = 30
) -> Rollout:
    """Sends a plan to the radios, hop by hop, or lists the changes. 409 while another rollout has the network."""

    def draft(session: Session) -> rollouts.RolloutRow:
        return jobs.draft_rollout(session, parse_model(RolloutRequest, read_json(body)), caller.name)

    rollout_id = await run_in_threadpool(once.create_once, caller, body, draft, jobs.start_rollout)
    return await _answer(rollout_id, wait, response)


@router.get("")
def list_rollouts(
    _: Reader,
    plan_id: Annotated[str | None, Query(description="Only rollouts of this plan.")] = None,
    topology_id: Annotated[str | None, Query(description="Only rollouts of this topology's plans.")] = None,
    status: Annotated[RolloutStatus | None, Query(description="Only rollouts with this status.")] = None,
    cursor: Cursor = None,
    limit: Limit = 50,
) -> Page[RolloutSummary]:
    """Summaries of the rollouts, newest first."""
    wanted = {"plan_id": plan_id, "topology_id": topology_id, "status": status}
    with reading() as session:
        rows, next_cursor = rollouts.list_rollouts(session, wanted, cursor, limit)
    return Page(items=[rollouts.summary_of(row) for row in rows], next=next_cursor)


@router.get("/{rollout_id}")
async def get_rollout(_: Reader, rollout_id: str, wait: Wait = 0) -> Rollout:
    """The rollout, with each step as it stands."""
    return await _read_when_ended(rollout_id, wait)


@router.post("/{rollout_id}/cancel", responses=_STILL_ACTIVE)
async def cancel_rollout(caller: Operator, rollout_id: str, response: Response, wait: Wait = 30) -> Rollout:
    """Halts a rollout once the hop in hand is whole. Nothing is put back."""
    await run_in_threadpool(_act, jobs.cancel_rollout, rollout_id, caller)
    return await _answer(rollout_id, wait, response)


@router.post("/{rollout_id}/resume", responses=_STILL_ACTIVE)
async def resume_rollout(caller: Operator, rollout_id: str, response: Response, wait: Wait = 30) -> Rollout:
    """Checks the live frequencies again, and takes a halted rollout on towards its plan."""
    await run_in_threadpool(_act, jobs.resume_rollout, rollout_id, caller)
    return await _answer(rollout_id, wait, response)


@router.post("/{rollout_id}/roll-back", responses=_STILL_ACTIVE)
async def roll_back_rollout(caller: Operator, rollout_id: str, response: Response, wait: Wait = 30) -> Rollout:
    """Puts back every hop that a halted or succeeded rollout has retuned. 409 if a later one has retuned since."""
    await run_in_threadpool(_act, jobs.roll_back, rollout_id, caller)
    return await _answer(rollout_id, wait, response)


@router.post("/{rollout_id}/write-back", openapi_extra=json_body(WriteBackRequest, {"manager": "inventory"}))
def write_back_rollout(caller: Operator, rollout_id: str, body: Body) -> Rollout:
    """Tells NetBox what an ended rollout left the radios with. `write_back` in the answer says how that went."""
    name = parse_model(WriteBackRequest, read_json(body)).manager
    manager = get_integrations().manager(NetBoxManager, name)
    with writing() as session:
        row = jobs.lock_ended(session, rollout_id, "written back", "succeeded", "rolled_back", "halted")
        if row.outcome is None:
            raise ConflictError(f"rollout {rollout_id!r} cannot be written back: its radios were not read")
        outcome, row.write_back_manager = RolloutOutcome.model_validate(row.outcome), name
        row.note("write_back", caller.name)
    result = write_back(name, manager, outcome.radios)
    with writing() as session:
        rollouts.get_rollout(session, rollout_id, lock=True).write_back = result.model_dump()
    return _read(rollout_id)
