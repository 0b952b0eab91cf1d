"""Vendors' antenna patterns, uploaded once and then referred to by name."""

from datetime import datetime
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Path, Response

from fairhaul.api.access import Planner, Reader
from fairhaul.api.inputs import Page
from fairhaul.api.uploads import Upload, upload_body
from fairhaul.formats import read_antenna
from fairhaul.schema.antenna import AntennaPattern
from fairhaul.schema.base import GainDbi, Input, Output
from fairhaul.store import antennas
from fairhaul.store.database import reading, writing

router = APIRouter(prefix="/v1/antennas", tags=["antennas"])

_EXAMPLE = '{"gain_dbi": 38.5, "angles_deg": [0, 2, 10, 90, 180], "co_polar_db": [0, -15, -30, -60, -65]}'
_Name = Annotated[
    str, Path(max_length=200, pattern=r"^[^\x00-\x1f\x7f]+$", description="What `antenna_pattern` calls it.")
]


class _Options(Input):
    gain_dbi: GainDbi | None = None
    """The peak gain, in place of the file's. A `.ant` file has none."""


class ListedAntenna(Output):
    """A stored pattern, without its curves."""

    name: str
    description: str | None
    gain_dbi: float | None
    has_cross_polar: bool
    created_at: datetime


@router.put(
    "/{name:path}",
    status_code=201,
    responses={200: {"model": AntennaPattern, "description": "A pattern of that name was replaced."}},
    openapi_extra=upload_body(_Options, _EXAMPLE),
)
def put_antenna(_: Planner, name: _Name, upload: Upload, response: Response) -> AntennaPattern:
    """Stores an NSMA, Planet MSI or Radio Mobile `.ant` file, or a pattern's JSON, as the envelope of its cuts.

    It replaces a pattern of the same name. Plans that were already made keep their own copy.
    """
    pattern = read_antenna(upload.file, name, gain_dbi=upload.options(_Options).gain_dbi)
    with writing() as session:
        if name in antennas.stored_antenna_names(session):
            response.status_code = 200
        antennas.put_antenna(session, pattern)
    response.headers["Location"] = f"{router.prefix}/{quote(name, safe='')}"
    return pattern


@router.get("")
def list_antennas(_: Reader) -> Page[ListedAntenna]:
    """Every stored pattern, by name, on one page."""
    with reading() as session:
        return Page(items=[_listed(row) for row in antennas.list_antennas(session)], next=None)


def _listed(row: antennas.AntennaRow) -> ListedAntenna:
    has_cross_polar = row.document["cross_polar_db"] is not None
    return ListedAntenna.model_validate(
        {**row.document, "has_cross_polar": has_cross_polar, "created_at": row.created_at}
    )


@router.get("/{name:path}")
def get_antenna(_: Reader, name: _Name) -> AntennaPattern:
    """A pattern as planning uses it."""
    with reading() as session:
        return antennas.get_antenna(session, name).pattern


@router.delete("/{name:path}", status_code=204)
def delete_antenna(_: Planner, name: _Name) -> None:
    """Deletes a pattern. Plans that used it keep their own copy."""
    with writing() as session:
        antennas.delete_antenna(session, name)
