"""Topologies from operators' own files."""

import json
from datetime import datetime
from typing import Any

from fastapi import APIRouter, Response
from pydantic import ConfigDict, Field
from pydantic_core import to_json
from sqlalchemy.orm import Session

from fairhaul.api.access import Planner
from fairhaul.api.inputs import Idempotent
from fairhaul.api.problems import unprocessable
from fairhaul.api.stored_topology import topology_response
from fairhaul.api.uploads import Upload, upload_body
from fairhaul.formats import ImportOptions, UnreadableFileError, read_topology
from fairhaul.formats.reading.headers import FIELDS
from fairhaul.formats.saved_mapping import with_saved_mapping
from fairhaul.jobs.limits import check_topology_size
from fairhaul.schema.base import Name
from fairhaul.schema.imports import ImportReport
from fairhaul.schema.lasting_ids import with_lasting_ids
from fairhaul.schema.topology import Topology
from fairhaul.settings import get_settings
from fairhaul.store import topologies
from fairhaul.store.database import reading

router = APIRouter(prefix="/v1/topologies", tags=["topologies"])

_EXAMPLE = "Site A,Lat A,Lon A,Site B,Lat B,Lon B\nHill,60.17,24.94,Harbour,60.20,24.99\n"


class _Options(ImportOptions):
    dry_run: bool = False
    """Answer as usual, but store nothing."""
    mapping: dict[str, Any] = {}
    """The `mapping` of an earlier answer, to read this file the same way. Options given beside it win."""
    topology_id: Name | None = None
    """Store the file as the next revision of this topology. Unnamed sites and links keep their ids, by position."""


class ImportedTopology(ImportReport, Topology):
    """The topology that a file holds, and how the file was read."""

    model_config = ConfigDict(extra="ignore")

    id: str | None
    """Null after a dry run, as are `revision` and `created_at`."""
    revision: int | None
    created_at: datetime | None
    field_names: list[str] = Field(alias="fields")
    """Every field that `columns` can map a header to."""
    mapping: dict[str, Any]
    """How this file was read: save it, and send it as `mapping` with the next file of the kind."""
    parameters: Any = None
    """Those of a file that is a plan request. They are neither checked nor stored."""
    antennas: Any = None
    """Likewise."""


@router.post(
    "/import",
    status_code=201,
    response_model=ImportedTopology,
    responses={200: {"model": ImportedTopology, "description": "The result of a dry run."}},
    openapi_extra=upload_body(_Options, _EXAMPLE, with_sites=True),
)
def import_topology(caller: Planner, upload: Upload, once: Idempotent) -> Response:
    """Reads a table (CSV, xlsx, xls, ods, JSON), a map (GeoJSON, KML, KMZ), RFC 8345/9656 or a topology, and stores it.

    The body is the file, or a form with `file` and perhaps `sites`, a second file of site positions. Options may be
    form fields too, and `mapping` a file. A 422 stores nothing, and says under `tables` how the columns were read.
    """
    given, limit = upload.options(_Options), get_settings().max_unpacked_bytes
    options = with_saved_mapping(given, given.mapping)
    try:
        result = read_topology(upload.file, options, sites=upload.sites, max_unpacked_bytes=limit)
    except UnreadableFileError as error:
        return unprocessable(error, **_account(error.report, options))
    check_topology_size(result.topology)
    topology = result.topology
    if given.topology_id:
        with reading() as session:
            earlier = topologies.load_topology(session, given.topology_id)
        topology = with_lasting_ids(earlier, topology)
        topology.name = topology.name or earlier.name
    draft = topologies.Draft.of(topology)
    extra = _account(result.report, options) | result.request_fields
    if given.dry_run:
        unstored = {"id": None, "revision": None, "created_at": None}
        return Response(to_json(unstored | extra | json.loads(draft.document)), media_type="application/json")

    def create(session: Session, _: None) -> str:
        if given.topology_id:
            return f"{given.topology_id}/{topologies.add_revision(session, given.topology_id, draft).revision}"
        return topologies.add_topology(session, draft).topology_id

    content = b"\0".join([_fingerprint(options), upload.sites or b"", upload.file])
    topology_id, _, revision = once.create_once(caller, content, lambda _: None, create).partition("/")
    with reading() as session:
        row = topologies.get_revision(session, topology_id, int(revision or 1))
        return topology_response(row, row.document, created=True, extra=extra)


def _fingerprint(options: _Options) -> bytes:
    """In the form of release 1.0.0, so that a request which it stored under an idempotency key still matches."""
    later = {"mapping", *(name for name in ("header_row", "topology_id") if getattr(options, name) is None)}
    return to_json({"name": options.name} | options.model_dump(exclude=later))


def _account(report: ImportReport, options: ImportOptions) -> dict[str, Any]:
    return report.model_dump() | {"fields": list(FIELDS), "mapping": options.to_save()}
