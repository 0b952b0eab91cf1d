"""Starting, resuming, cancelling and rolling back a rollout, and the workflow that runs it."""

import logging

from dbos import DBOS
from sqlalchemy.orm import Session

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.jobs.queues import Queue
from fairhaul.jobs.rollout_endings import interrupt
from fairhaul.jobs.rollout_journal import ReplacedError, RolloutJournal
from fairhaul.jobs.rollout_run import RolloutRun, WorkerStoppingError
from fairhaul.jobs.workflows import enqueue, workflow
from fairhaul.logs import log_context
from fairhaul.managers.intent import planned_radios
from fairhaul.managers.settings import NetBoxManager, RestconfManager, get_integrations
from fairhaul.schema.plan import Plan
from fairhaul.schema.rollout import Action, RolloutRequest, RolloutStatus, Side
from fairhaul.schema.topology import Topology
from fairhaul.store import plans, rollouts
from fairhaul.store.base import new_id, now
from fairhaul.store.database import patiently
from fairhaul.store.errors import ConflictError, NotFoundError
from fairhaul.store.rollouts import RolloutRow

QUEUE = Queue("rollouts", lambda _: 4, 2.0)
_log = logging.getLogger(__name__)


def draft_rollout(session: Session, request: RolloutRequest, caller: str | None) -> RolloutRow:
    """Checks all that can be checked without the controller, in a reading session."""
    manager = get_integrations().manager(RestconfManager, request.manager)
    if request.write_back:
        get_integrations().manager(NetBoxManager, request.write_back, "/write_back")
    try:
        plan = plans.get_succeeded_plan(session, request.plan_id)
    except (NotFoundError, ConflictError) as error:
        raise InvalidInputError([Fault("/plan_id", str(error))]) from None
    plan_json = plans.plan_json(session, plan.id)
    topology = Topology.model_validate_json(plans.planned_topology_json(session, plan.id))
    planned_radios(Plan.model_validate_json(plan_json), topology)
    created_at = now()
    row = RolloutRow(
        **request.model_dump(exclude={"write_back", "accept_outages"}),
        id=new_id(created_at),
        topology_id=plan.topology_id,
        controller=manager.fingerprint(),
        write_back_manager=request.write_back,
        started_by=caller,
        created_at=created_at,
        history=[],
        manual_changes=[],
        warnings=[],
        plan_document=plan_json.decode(),
        request_document=plans.request_json(session, plan.id).decode(),
    )
    if request.accept_outages:
        row.note("accept_outages", caller)
    return row


def start_rollout(session: Session, row: RolloutRow) -> str:
    _queue(session, row, "start", row.started_by, "after")
    return row.id


def resume_rollout(session: Session, rollout_id: str, caller: str | None) -> None:
    _queue(session, lock_ended(session, rollout_id, "resumed", "halted"), "resume", caller, "after")


def roll_back(session: Session, rollout_id: str, caller: str | None) -> None:
    _queue(
        session, lock_ended(session, rollout_id, "rolled back", "halted", "succeeded"), "roll_back", caller, "before"
    )


def cancel_rollout(session: Session, rollout_id: str, caller: str | None) -> None:
    """The hop in hand is finished first."""
    row = rollouts.get_rollout(session, rollout_id, lock=True)
    if not row.is_active:
        raise ConflictError(f"rollout {rollout_id!r} cannot be cancelled: it has already ended as {row.status!r}")
    row.cancel_requested = True
    row.note("cancel", caller)


def lock_ended(session: Session, rollout_id: str, deed: str, *allowed: RolloutStatus) -> RolloutRow:
    """The rollout, if it has one of these statuses and still has the last word on its network."""
    row = rollouts.get_rollout(session, rollout_id, lock=True)
    if row.dry_run or row.status not in allowed:
        reason = "it is a dry run" if row.dry_run else f"its status is {row.status!r}"
        raise ConflictError(f"rollout {rollout_id!r} cannot be {deed}: {reason}")
    if successor_id := rollouts.find_successor(session, row):
        raise ConflictError(f"rollout {rollout_id!r} cannot be {deed}: rollout {successor_id!r} has retuned since")
    return row


def refuse_if_held(session: Session, controller: str, topology_id: str | None) -> None:
    if holder_id := rollouts.find_holder(session, controller, topology_id):
        raise ConflictError(f"rollout {holder_id!r} is retuning this network: wait for it, or cancel it")


def _queue(session: Session, row: RolloutRow, action: Action, caller: str | None, goal: Side) -> None:
    if not row.dry_run:
        refuse_if_held(session, row.controller, row.topology_id)
        row.held_controller, row.held_topology_id = row.controller, row.topology_id
    row.status, row.goal, row.is_checked, row.cancel_requested = "queued", goal, goal == "before", False
    row.finished_at = row.error = row.outcome = None
    row.mismatches = []
    row.note(action, caller)
    session.add(row)
    enqueue(session, run_rollout, row.id, QUEUE)
    _log.info("rollout requested", extra={"rollout_id": row.id, "action": action, "key": caller})


@workflow("run_rollout", on_abandoned=interrupt)
def run_rollout(rollout_id: str) -> None:
    _run(rollout_id)


@DBOS.step(name="roll_out")
def _run(rollout_id: str) -> None:
    """One step for DBOS: the checkpoints are the rollout's own rows, which the API shows and a resume starts from."""
    journal = RolloutJournal(rollout_id)
    patiently(journal.claim)
    with log_context(rollout_id=rollout_id):
        try:
            _run_or_pass_on(journal)
        except ReplacedError:
            _log.warning("the rollout has ended, or is another worker's")
            journal.wait_for_the_end()


def _run_or_pass_on(journal: RolloutJournal) -> None:
    try:
        RolloutRun(journal).run()
    except WorkerStoppingError:
        journal.write(lambda session, row: enqueue(session, run_rollout, row.id, QUEUE))
    except InvalidInputError as error:
        reason = f"this worker's settings do not allow it: {error.faults[0].detail}"
        journal.write(lambda session, row: interrupt(session, row.id, reason))
