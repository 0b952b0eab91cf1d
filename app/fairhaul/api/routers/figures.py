"""Images: the figures of a study, and the map of a plan. Matplotlib loads with the first one."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from fairhaul.api.access import Reader
from fairhaul.schema.base import MAX_CARRIERS
from fairhaul.schema.parameters import Algorithm
from fairhaul.schema.plan import Plan
from fairhaul.schema.study import FigureName, ImageFormat, MapColor
from fairhaul.schema.topology import Topology
from fairhaul.store import plans, studies
from fairhaul.store.database import reading
from fairhaul.store.errors import ConflictError

router = APIRouter(prefix="/v1")

_MEDIA_TYPES = {"png": "image/png", "svg": "image/svg+xml"}
_IMAGE: dict[int | str, dict[str, Any]] = {200: {"content": {media_type: {} for media_type in _MEDIA_TYPES.values()}}}
_Format = Annotated[ImageFormat, Query(description="The image format.")]


def _plan(plan_id: str) -> Plan:
    with reading() as session:
        return plans.load_plan(session, plans.get_succeeded_plan(session, plan_id).id)


def _topology(plan_id: str) -> Topology:
    with reading() as session:
        return Topology.model_validate_json(plans.planned_topology_json(session, plan_id))


@router.get("/studies/{study_id}/figures/{name}", tags=["studies"], response_class=Response, responses=_IMAGE)
def get_study_figure(
    _: Reader,
    study_id: str,
    name: FigureName,
    format: _Format = "png",
    carriers: Annotated[
        int | None,
        Query(ge=1, le=MAX_CARRIERS, description="For `link_rates` and `map`. The default is the nearest to 4."),
    ] = None,
    algorithm: Annotated[Algorithm | None, Query(description="For `map`. The default is `fair` if it ran.")] = None,
) -> Response:
    """A figure of the plans that have succeeded so far. 409 if there is none that it could show."""
    from fairhaul.figures.study import NothingToDrawError, StudyFigures

    with reading() as session:
        study = studies.load_study(session, study_id)
    figures = StudyFigures(study, lambda row: _plan(str(row.plan_id)), lambda row: _topology(str(row.plan_id)))
    try:
        return Response(figures.draw(name, format, carriers, algorithm), media_type=_MEDIA_TYPES[format])
    except NothingToDrawError as error:
        raise ConflictError(str(error)) from None


@router.get("/plans/{plan_id}/map", tags=["plans"], response_class=Response, responses=_IMAGE)
def get_plan_map(
    _: Reader,
    plan_id: str,
    format: _Format = "png",
    color: Annotated[MapColor, Query(description="What the colours show.")] = "carrier",
) -> Response:
    """The plan on a map, with its bottleneck marked. 409 unless the plan has succeeded."""
    from fairhaul.figures.plan_map import plan_map

    return Response(plan_map(_plan(plan_id), _topology(plan_id), format, color), media_type=_MEDIA_TYPES[format])
