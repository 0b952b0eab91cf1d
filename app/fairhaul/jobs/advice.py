"""Advice as a job. It waits in the queues of plans, and stores each option as a plan that has already succeeded."""

import logging
from typing import Any

from dbos import DBOS
from sqlalchemy import select
from sqlalchemy.orm import Session

from fairhaul.jobs import solver_tasks
from fairhaul.jobs.announcements import announce
from fairhaul.jobs.attempts import Attempt, Task, lock_unfinished
from fairhaul.jobs.endings import delete_plan
from fairhaul.jobs.plans import (
    add_plan,
    check_queue_has_room,
    count_stored_receivers,
    size_class,
    solve_or_pass_on,
    store_result,
)
from fairhaul.jobs.workflows import enqueue, workflow
from fairhaul.logs import current_request_id
from fairhaul.schema.advice import why_no_advice
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.plan import PlanError
from fairhaul.settings import get_settings
from fairhaul.store import idempotency
from fairhaul.store.advice import OWN_COLUMNS, AdviceRow, OptionRow, get_advice, option_plan_ids
from fairhaul.store.base import new_id, now
from fairhaul.store.database import after_commit
from fairhaul.store.errors import ConflictError
from fairhaul.store.plans import PlanRow, RequestRow, get_plan, get_succeeded_plan, plan_json, request_json
from fairhaul.store.topologies import TopologyRow, add_topology, delete_topology, get_revision

_SOLVES = 10
"""Advice takes up to about so many times the work of its plan, and queues with the plans of that size."""
_log = logging.getLogger(__name__)


def check_advisable(session: Session, plan_id: str) -> PlanRow:
    plan = get_succeeded_plan(session, plan_id)
    if reason := why_no_advice(Parameters.model_validate(plan.details["parameters"])):
        raise ConflictError(f"there is no advice on plan {plan_id!r}: {reason}")
    check_queue_has_room(session)
    return plan


def submit_advice(session: Session, plan_id: str, created_by: str | None) -> str:
    """Stores the advice and its job in a `writing` session. Returns its id."""
    plan, created_at = check_advisable(session, plan_id), now()
    size = size_class(_SOLVES * count_stored_receivers(session, plan), plan.details["parameters"]["effort"])
    row = AdviceRow(
        id=new_id(created_at),
        plan_id=plan.id,
        status="queued",
        created_by=created_by,
        request_id=current_request_id(),
        created_at=created_at,
        size_class=size.name,
        attempts=0,
        result={},
    )
    session.add(row)
    enqueue(session, give_advice, row.id, size.queue)
    return row.id


def cancel_advice(session: Session, advice_id: str) -> None:
    """Whichever process is working on it sees this at its next look, and stops the solver."""
    row = get_advice(session, advice_id, lock=True)
    if not row.is_final:
        _finish(session, row, "cancelled", {})
    elif row.status != "cancelled":
        raise ConflictError(f"advice {advice_id!r} cannot be cancelled: it has already ended as {row.status!r}")


def delete_advice(session: Session, advice_id: str) -> None:
    """With the plans of its options, and their topologies unless those have since been planned again or revised."""
    row = get_advice(session, advice_id, lock=True)
    for plan_id in option_plan_ids(session, advice_id).values():
        topology_id = get_plan(session, plan_id).topology_id
        delete_plan(session, plan_id)
        planned = session.scalar(select(PlanRow.id).filter_by(topology_id=topology_id).limit(1))
        if not planned and session.get_one(TopologyRow, topology_id).latest_revision == 1:
            delete_topology(session, topology_id)
    idempotency.forget(session, advice_id)
    session.delete(row)


def _finish(session: Session, row: AdviceRow, status: str, result: dict[str, Any]) -> None:
    """The caller has locked the advice and seen that it is unfinished."""
    row.status, row.result, row.finished_at = status, result, now()
    row.progress = row.run_id = None

    def tell() -> None:
        announce(row.id)
        _log.info("advice finished", extra={"advice_id": row.id, "plan_id": row.plan_id, "status": status})

    after_commit(session, tell)


def _fail(session: Session, row: AdviceRow, code: str, detail: str) -> None:
    _finish(session, row, "failed", {"error": PlanError(code=code, detail=detail).model_dump()})


def _store_option(session: Session, row: AdviceRow, option: solver_tasks.OptionOutcome) -> str:
    """A changed network becomes a topology of its own. No webhook tells of the plan, since nobody asked for it."""
    base, request, rebased = get_plan(session, row.plan_id), option.request, None
    assert request.topology is not None
    if option.changes_topology:
        revision = add_topology(session, request.topology)
    else:
        revision = get_revision(session, base.topology_id, base.topology_revision)
        request = request.model_copy(update={"base_plan_id": base.base_plan_id})
        rebased = session.get_one(RequestRow, base.id).rebased_topology
    plan = add_plan(session, request, revision, base.size_class, row.created_by, rebased)
    store_result(session, plan, option.plan)
    plan.status, plan.finished_at = "succeeded", now()
    return plan.id


class _AdviceAttempt(Attempt[AdviceRow]):
    noun, table = "advice", AdviceRow

    def task(self, session: Session, row: AdviceRow) -> Task:
        stored = request_json(session, row.plan_id), plan_json(session, row.plan_id)
        return solver_tasks.advise, *stored, get_settings().max_time_limit_s

    def save(
        self, session: Session, row: AdviceRow, outcome: tuple[dict[str, Any], list[solver_tasks.OptionOutcome]]
    ) -> None:
        advice, options = outcome
        for position, option in enumerate(options):
            session.add(OptionRow(advice_id=row.id, position=position, plan_id=_store_option(session, row, option)))
        _finish(session, row, advice["status"], {name: advice[name] for name in advice if name not in OWN_COLUMNS})

    def fail(self, session: Session, row: AdviceRow, code: str, detail: str) -> None:
        _fail(session, row, code, detail)


def _give_up(session: Session, advice_id: str, reason: str) -> None:
    if row := lock_unfinished(session, AdviceRow, advice_id):
        _fail(session, row, "internal_error", f"the job was given up: {reason}")


@workflow("give_advice", on_abandoned=_give_up)
def give_advice(advice_id: str) -> None:
    _advise(advice_id)


@DBOS.step(name="advise")
def _advise(advice_id: str) -> None:
    solve_or_pass_on(_AdviceAttempt, give_advice, advice_id)
