"""Plans as files."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from fairhaul.api.access import Reader
from fairhaul.formats.exporting import FILE_TYPES, export_plan, export_warning
from fairhaul.schema.exports import ExportFormat, RetuneOptions
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation import parse_model
from fairhaul.store import plans
from fairhaul.store.database import reading

router = APIRouter(prefix="/v1/plans", tags=["plans"])

_MEDIA_TYPES = ["application/json", *(each.media_type.partition(";")[0] for each in FILE_TYPES.values())]
_FILE: dict[str, Any] = {"description": "The file.", "content": {media_type: {} for media_type in _MEDIA_TYPES}}


def _retune_option(name: str) -> Any:
    return Query(description=f"For `rfc8561` and `onf`. {RetuneOptions.model_fields[name].description}")


@router.get("/{plan_id}/export", response_class=Response, responses={200: _FILE})
def export_plan_file(
    _: Reader,
    plan_id: str,
    file_format: Annotated[ExportFormat, Query(alias="format", description="The file's format.")] = "csv",
    device: Annotated[str | None, _retune_option("device")] = None,
    by_device: Annotated[bool, _retune_option("by_device")] = False,
    changed_only: Annotated[bool, _retune_option("changed_only")] = False,
) -> Response:
    """A plan as a spreadsheet, a map, a work order, or a merge that retunes radios. 409 unless the plan succeeded.

    Spreadsheets and maps hold the whole topology, with the plan as `current`, and import again. A workbook also holds
    a report for people. `work-order` is a workbook to print: remote steps, visits by site, licence changes and margins.
    A merge holds no powers. Where the plan changes some, the header `Fairhaul-Warning` says so.
    """
    options = parse_model(RetuneOptions, {"device": device, "by_device": by_device, "changed_only": changed_only})
    with reading() as session:
        plans.get_succeeded_plan(session, plan_id)
        plan = plans.load_plan(session, plan_id)
        topology = Topology.model_validate_json(plans.planned_topology_json(session, plan_id))
    file_type = FILE_TYPES[file_format]
    headers = {"Content-Disposition": f'attachment; filename="plan-{plan.id}{file_type.suffix}"'}
    if warning := export_warning(plan, file_format):
        headers["Fairhaul-Warning"] = warning
    return Response(
        export_plan(plan, topology, file_format, options),
        media_type="application/json" if by_device else file_type.media_type,
        headers=headers,
    )
