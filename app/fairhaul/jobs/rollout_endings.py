"""How a rollout ends: the radios' state becomes a revision, an `as_is` plan scores it, and the network is released."""

import logging
from typing import Any

from sqlalchemy.orm import Session

from fairhaul.errors import InvalidInputError
from fairhaul.jobs.announcements import announce
from fairhaul.jobs.limits import QueueFullError
from fairhaul.jobs.plans import submit_plan
from fairhaul.jobs.webhooks import publish
from fairhaul.managers.aftermath import Aftermath, scoring_parameters, scoring_topology
from fairhaul.schema.plan import Plan
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.rollout import RolloutError, RolloutStatus
from fairhaul.schema.topology import Topology
from fairhaul.store import rollouts, topologies
from fairhaul.store.base import now
from fairhaul.store.database import after_commit
from fairhaul.store.rollouts import RolloutRow

_log = logging.getLogger(__name__)


def finish(session: Session, row: RolloutRow, status: RolloutStatus) -> None:
    """The caller has locked the rollout and seen that it is active."""
    row.status, row.finished_at = status, now()
    row.held_controller = row.held_topology_id = row.run_id = None
    if row.dry_run or status == "failed":
        row.plan_document = row.request_document = None
    outcome: dict[str, Any] = row.outcome or {}
    data = rollouts.summary_of(row).model_dump(mode="json") | {"score_plan_id": outcome.get("score_plan_id")}
    publish(session, "rollout.finished", data, row.error)
    after_commit(session, lambda: announce(row.id))
    after_commit(session, lambda: _log.info("rollout finished", extra={"rollout_id": row.id, "status": status}))


def interrupt(session: Session, rollout_id: str, reason: str) -> None:
    """Ends a rollout that cannot be run. The radios are not read, so its steps are all that is known."""
    row = rollouts.get_rollout(session, rollout_id, lock=True)
    if row.is_active:
        has_sent = any(step.status != "pending" for step in rollouts.load_steps(session, rollout_id))
        row.error, row.outcome = RolloutError(code="interrupted", detail=reason).model_dump(), None
        finish(session, row, "halted" if has_sent else "failed")


def finish_with(session: Session, row: RolloutRow, aftermath: Aftermath, plan: Plan, request: PlanRequest) -> None:
    """The status follows from what the radios say, and not from what the steps were meant to do."""
    rollouts.replace_steps(session, row.id, aftermath.steps)
    row.outcome = aftermath.outcome.model_dump() | _record_and_score(session, row, aftermath, plan, request)
    wanted = ("done",) if row.goal == "after" else ("pending", "rolled_back")
    astray = [step.link for step in aftermath.steps if step.status not in wanted]
    if not astray:
        row.error = None if row.goal == "after" else row.error
        finish(session, row, "succeeded" if row.goal == "after" else "rolled_back")
        return
    detail = f"link {astray[0]!r} did not stay as it was set"
    row.error = row.error or RolloutError(code="step_failed", detail=detail).model_dump()
    finish(session, row, "halted")


def _record_and_score(
    session: Session, row: RolloutRow, aftermath: Aftermath, plan: Plan, request: PlanRequest
) -> dict[str, Any]:
    assert request.topology is not None
    revision, recorded = _record(session, row.topology_id, aftermath)
    scored = scoring_topology(aftermath, plan, request.topology)
    score = PlanRequest(parameters=scoring_parameters(plan), antennas=request.antennas)
    if recorded is not None and recorded.model_dump() == scored.model_dump():
        score.topology_id, score.topology_revision = row.topology_id, revision
    else:
        score.topology = scored
    try:
        return {"topology_revision": revision, "score_plan_id": submit_plan(session, score, row.started_by).id}
    except (InvalidInputError, QueueFullError) as error:
        row.warnings = [*row.warnings, f"What the network is left with could not be scored: {error}"]
        return {"topology_revision": revision}


def _record(session: Session, topology_id: str, aftermath: Aftermath) -> tuple[int | None, Topology | None]:
    """Writes the frequencies over the latest revision, so that edits made since the plan are kept."""
    stored = session.get(topologies.TopologyRow, topology_id, with_for_update={"key_share": True})
    if stored is None:
        return None, None
    latest = topologies.load_topology(session, topology_id)
    recorded = aftermath.recorded_in(latest)
    if recorded.model_dump() == latest.model_dump():
        return stored.latest_revision, latest
    return topologies.add_revision(session, topology_id, recorded).revision, recorded
