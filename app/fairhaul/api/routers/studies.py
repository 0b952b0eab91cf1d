"""Studies: one network over carrier counts and algorithms, and their table."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool
from sqlalchemy.orm import Session

from fairhaul.api.access import Planner, Reader
from fairhaul.api.inputs import Body, Cursor, Idempotent, Limit, Page, Wait, read_json
from fairhaul.api.openapi import EXAMPLE_TOPOLOGY, json_body
from fairhaul.api.waiting import wait_until
from fairhaul.jobs import studies as jobs
from fairhaul.jobs.plans import check_queue_has_room
from fairhaul.schema.study import Study, StudyRequest, StudyTable
from fairhaul.store import studies
from fairhaul.store.database import reading, writing
from fairhaul.studies.table import study_table, table_csv

router = APIRouter(prefix="/v1/studies", tags=["studies"])

_EXAMPLE = {"topology": EXAMPLE_TOPOLOGY, "carrier_counts": [2, 3, 4], "algorithms": ["fair", "paper"]}


def _read(study_id: str) -> Study:
    with reading() as session:
        return studies.load_study(session, study_id)


async def _read_when_final(study_id: str, wait_s: float) -> Study:
    await wait_until(
        lambda session: all(plan.is_final for plan in studies.plans_of(session, study_id)), wait_s, study_id
    )
    return await run_in_threadpool(_read, study_id)


@router.post(
    "",
    status_code=201,
    response_description="The study, which ended within `wait` seconds.",
    responses={202: {"model": Study, "description": "The study so far. Ask `Location` for the rest."}},
    openapi_extra=json_body(StudyRequest, _EXAMPLE),
)
async def create_study(caller: Planner, body: Body, once: Idempotent, response: Response, wait: Wait = 30) -> Study:
    """Queues a plan for each carrier count and algorithm, and one `as_is` plan if the network has a current one."""

    def prepare(session: Session) -> jobs.StudySubmission:
        check_queue_has_room(session)
        return jobs.read_study(session, read_json(body))

    def create(session: Session, submission: jobs.StudySubmission) -> str:
        return jobs.submit_study(session, submission, caller.name)

    study = await _read_when_final(await run_in_threadpool(once.create_once, caller, body, prepare, create), wait)
    response.status_code = 201 if study.progress is None else 202
    response.headers["Location"] = f"/v1/studies/{study.id}"
    return study


@router.get("")
def list_studies(
    _: Reader,
    topology_id: Annotated[str | None, Query(description="Only studies of this topology, at any revision.")] = None,
    cursor: Cursor = None,
    limit: Limit = 50,
) -> Page[Study]:
    """The stored studies, newest first."""
    with reading() as session:
        items, next_cursor = studies.list_studies(session, topology_id, cursor, limit)
    return Page(items=items, next=next_cursor)


@router.get("/{study_id}")
async def get_study(_: Reader, study_id: str, wait: Wait = 0) -> Study:
    """The study, with the status and summary of each plan."""
    return await _read_when_final(study_id, wait)


@router.get("/{study_id}/table", response_model=StudyTable, responses={200: {"content": {"text/csv": {}}}})
def get_study_table(
    _: Reader,
    study_id: str,
    format: Annotated[Literal["json", "csv"], Query(description="The same columns in both.")] = "json",
) -> StudyTable | Response:
    """The paper's Table II for this study: spectral efficiencies, with rates and fair levels beside them."""
    table = study_table(_read(study_id))
    if format == "json":
        return table
    headers = {"Content-Disposition": f'attachment; filename="study-{study_id}.csv"'}
    return Response(table_csv(table), headers=headers, media_type="text/csv")


@router.post("/{study_id}/cancel")
def cancel_study(_: Planner, study_id: str) -> Study:
    """Cancels the plans that have not ended. 409 if the study has ended otherwise."""
    with writing() as session:
        jobs.cancel_study(session, study_id)
    return _read(study_id)


@router.delete("/{study_id}", status_code=204)
def delete_study(_: Planner, study_id: str) -> None:
    """Deletes a study and its plans. Its topology stays."""
    with writing() as session:
        jobs.delete_study(session, study_id)
