"""Plans as files."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from pydantic import ConfigDict, Field

from fairhaul.api.access import Reader
from fairhaul.formats.exporting import FILE_TYPES, export_plan
from fairhaul.schema.exports import ExportFormat, RetuneOptions
from fairhaul.schema.topology import Topology
from fairhaul.store import plans
from fairhaul.store.database import reading

router = APIRouter(prefix="/v1/plans", tags=["plans"])

_MEDIA_TYPES = ["application/json", *(each.media_type.partition(";")[0] for each in FILE_TYPES.values())]
_FILE: dict[str, Any] = {"description": "The file.", "content": {media_type: {} for media_type in _MEDIA_TYPES}}


class _ExportQuery(RetuneOptions):
    model_config = ConfigDict(strict=False)

    format: ExportFormat = Field("csv", description="The file's format.")


@router.get("/{plan_id}/export", response_class=Response, responses={200: _FILE})
def export_plan_file(_: Reader, plan_id: str, query: Annotated[_ExportQuery, Query()]) -> Response:
    """A plan as a spreadsheet, a map, or a merge that retunes its radios. 409 unless the plan succeeded.

    Spreadsheets and maps hold the whole topology, with the plan as `current`, and import again.
    """
    with reading() as session:
        plans.get_succeeded_plan(session, plan_id)
        plan = plans.load_plan(session, plan_id)
        topology = Topology.model_validate_json(plans.planned_topology_json(session, plan_id))
    options = RetuneOptions(**query.model_dump(exclude={"format"}))
    file_type = FILE_TYPES[query.format]
    return Response(
        export_plan(plan, topology, query.format, options),
        media_type="application/json" if query.by_device else file_type.media_type,
        headers={"Content-Disposition": f'attachment; filename="plan-{plan.id}{file_type.suffix}"'},
    )
