"""A study is a set of ordinary plans, stored in one transaction and solved side by side by the plan queues."""

from dataclasses import dataclass, replace

from sqlalchemy.orm import Session

from fairhaul.errors import Fault
from fairhaul.jobs.attempts import lock_unfinished
from fairhaul.jobs.endings import delete_plan, finish
from fairhaul.jobs.plans import submit_plan
from fairhaul.jobs.submission import Submission, resolve, screen
from fairhaul.schema.validation import refuse
from fairhaul.settings import get_settings
from fairhaul.store import idempotency
from fairhaul.store.base import new_id, now
from fairhaul.store.errors import ConflictError
from fairhaul.store.plans import PlanRow
from fairhaul.store.studies import MemberRow, StudyRecord, get_study, load_study, plans_of
from fairhaul.store.topologies import topology_json
from fairhaul.studies.design import design_study
from fairhaul.studies.request import parse_study, widest_request


@dataclass(frozen=True)
class StudySubmission:
    plans: list[Submission]
    warnings: list[str]


def read_study(session: Session, data: object) -> StudySubmission:
    """Takes the raw JSON of a study request. Raises `InvalidInputError` with its faults."""
    study = parse_study(data, known_antennas=screen(session, data))
    widest = resolve(session, widest_request(study))
    design = design_study(study, widest.request)
    _check_size(len(design.requests))
    plans = [replace(widest, request=request) for request in design.requests]
    if (last := design.requests[-1].topology) is not None and last is not widest.request.topology:
        plans[-1] = replace(plans[-1], rebased_topology=topology_json(last))
    return StudySubmission(plans, design.warnings)


def _check_size(plan_count: int) -> None:
    settings = get_settings()
    most, name = min((settings.max_study_plans, "MAX_STUDY_PLANS"), (settings.max_queued_plans, "MAX_QUEUED_PLANS"))
    if plan_count > most:
        refuse(
            [
                Fault(
                    "/carrier_counts",
                    f"the study makes {plan_count:,} plans, over the limit of {most:,} (FAIRHAUL_{name})",
                )
            ]
        )


def submit_study(session: Session, submission: StudySubmission, created_by: str | None) -> str:
    """Stores the study with all its plans, or nothing if the queue has no room for them all. Returns its id."""
    source = submission.plans[0].stored(session).source
    plans = [submit_plan(session, replace(plan, source=source), created_by) for plan in submission.plans]
    created_at = now()
    record = StudyRecord(
        id=new_id(created_at),
        topology_id=plans[0].topology_id,
        topology_revision=plans[0].topology_revision,
        topology_name=plans[0].topology_name,
        created_by=created_by,
        created_at=created_at,
        plan_count=len(plans),
        warnings=submission.warnings,
    )
    session.add(record)
    session.flush()
    session.add_all(MemberRow(study_id=record.id, position=index, plan_id=plan.id) for index, plan in enumerate(plans))
    return record.id


def cancel_study(session: Session, study_id: str) -> None:
    """Plans that have ended stay as they are."""
    study = load_study(session, study_id)
    if study.status in ("succeeded", "failed"):
        raise ConflictError(f"study {study_id!r} cannot be cancelled: it has already ended as {study.status!r}")
    session.expire_all()  # Each plan must be read again under its lock.
    for row in study.rows:
        if plan := lock_unfinished(session, PlanRow, str(row.plan_id)):
            finish(session, plan, "cancelled")


def delete_study(session: Session, study_id: str) -> None:
    plan_ids = [plan.id for plan in plans_of(session, study_id)]
    session.expire_all()  # Each plan must be read again under its lock.
    for plan_id in plan_ids:
        delete_plan(session, plan_id)
    idempotency.forget(session, study_id)
    session.delete(get_study(session, study_id))
