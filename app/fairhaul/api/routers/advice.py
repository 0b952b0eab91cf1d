"""Advice on a plan: ask for it, read it, list it, cancel and delete."""

from fastapi import APIRouter, Response
from fastapi.concurrency import run_in_threadpool
from sqlalchemy.orm import Session

from fairhaul.api.access import Planner, Reader
from fairhaul.api.inputs import Body, Cursor, Idempotent, Limit, Page, Wait, read_json
from fairhaul.api.waiting import wait_until
from fairhaul.errors import Fault, InvalidInputError
from fairhaul.jobs import advice as jobs
from fairhaul.schema.advice import Advice
from fairhaul.store import advice, plans
from fairhaul.store.database import reading, writing

router = APIRouter(prefix="/v1", tags=["advice"])


def _read(advice_id: str) -> Advice:
    with reading() as session:
        return advice.load_advice(session, advice_id)


async def _read_when_final(advice_id: str, wait_s: float) -> Advice:
    await wait_until(lambda session: advice.get_advice(session, advice_id).is_final, wait_s, advice_id)
    return await run_in_threadpool(_read, advice_id)


@router.post(
    "/plans/{plan_id}/advice",
    status_code=201,
    response_description="The advice, which ended within `wait` seconds.",
    responses={202: {"model": Advice, "description": "The advice so far. Ask `Location` for the rest."}},
)
async def create_advice(
    caller: Planner, plan_id: str, body: Body, once: Idempotent, response: Response, wait: Wait = 30
) -> Advice:
    """Tries changes to the plan's network, and stores a plan for each of the best that gain.

    409 unless the plan has succeeded, by `fair` with no target or by `as_is`.
    """

    def prepare(session: Session) -> None:
        if body.strip() and read_json(body) != {}:
            raise InvalidInputError([Fault("", "advice takes its settings from the plan, so send no body")])
        jobs.check_advisable(session, plan_id)

    def create(session: Session, _: None) -> str:
        return jobs.submit_advice(session, plan_id, caller.name)

    found = await _read_when_final(await run_in_threadpool(once.create_once, caller, body, prepare, create), wait)
    response.status_code = 202 if found.finished_at is None else 201
    response.headers["Location"] = f"/v1/advice/{found.id}"
    return found


@router.get("/plans/{plan_id}/advice")
def list_advice(_: Reader, plan_id: str, cursor: Cursor = None, limit: Limit = 50) -> Page[Advice]:
    """The advice that has been asked for on a plan, newest first."""
    with reading() as session:
        items, next_cursor = advice.list_advice(session, plans.get_plan(session, plan_id).id, cursor, limit)
    return Page(items=items, next=next_cursor)


@router.get("/advice/{advice_id}")
async def get_advice(_: Reader, advice_id: str, wait: Wait = 0) -> Advice:
    """The options, the best first, or the progress so far."""
    return await _read_when_final(advice_id, wait)


@router.post("/advice/{advice_id}/cancel")
def cancel_advice(_: Planner, advice_id: str) -> Advice:
    """Ends queued or running advice as `cancelled` and stops its solver. 409 if it has ended otherwise."""
    with writing() as session:
        jobs.cancel_advice(session, advice_id)
    return _read(advice_id)


@router.delete("/advice/{advice_id}", status_code=204)
def delete_advice(_: Planner, advice_id: str) -> None:
    """Deletes advice and the plans of its options, and stops it if it runs. The plan that it was for stays."""
    with writing() as session:
        jobs.delete_advice(session, advice_id)
