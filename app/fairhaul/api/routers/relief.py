"""The relief of the elevation tiles, for the page's map."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool

from fairhaul.api.access import Reader
from fairhaul.errors import Fault, InvalidInputError
from fairhaul.jobs import solver_tasks
from fairhaul.jobs.solver_pool import POOL
from fairhaul.store.errors import ConflictError
from fairhaul.terrain.setting import FOLDER_VARIABLE, terrain_folder

router = APIRouter(prefix="/v1", tags=["plans"])

_SIDE_RANGE_DEG = (0.001, 6.0)
"""A wider view would have to read too many tiles."""
_Lat = Annotated[float, Query(ge=-85, le=85, description="In degrees.")]
_Lon = Annotated[float, Query(ge=-360, le=360, description="In degrees. It may run on across the date line.")]
# The tiles are read by a solver process. One at a time, so that readers cannot make the pool grow.
_turn = asyncio.Semaphore(1)


def _drawn(box_deg: tuple[float, float, float, float]) -> bytes:
    from fairhaul.figures.shading import shaded_png

    with POOL.borrow() as solver:
        found = solver.run(solver_tasks.relief, box_deg)
    if isinstance(found, str):
        raise ConflictError(found)
    return shaded_png(*found)


@router.get("/relief", response_class=Response, responses={200: {"content": {"image/png": {}}}})
async def get_relief(_: Reader, south: _Lat, north: _Lat, west: _Lon, east: _Lon) -> Response:
    """Hill shading of a box, in Web Mercator, transparent where there is no tile. 409 without a terrain folder."""
    least, most = _SIDE_RANGE_DEG
    if not (least <= north - south <= most and least <= east - west <= most):
        detail = f"north must lie {least:g}° to {most:g}° beyond south, and east as far beyond west"
        raise InvalidInputError([Fault("", detail)])
    if terrain_folder() is None:
        raise ConflictError(f"this service has no elevation tiles; its administrator can set {FOLDER_VARIABLE}")
    async with _turn:
        return Response(await run_in_threadpool(_drawn, (south, north, west, east)), media_type="image/png")
