"""A stored topology as the API answers with it."""

from collections.abc import Mapping
from datetime import datetime

from fastapi import Response
from pydantic import ConfigDict
from pydantic_core import to_json

from fairhaul.schema.topology import Topology
from fairhaul.store.topologies import RevisionRow


class StoredTopology(Topology):
    """A revision of a stored topology: its own fields, with `id` and `revision` beside them."""

    model_config = ConfigDict(extra="ignore")

    id: str
    revision: int
    created_at: datetime
    """Of this revision."""


STORED_FIELDS = tuple(StoredTopology.model_fields.keys() - Topology.model_fields.keys())


def topology_response(
    revision: RevisionRow, document: str, *, created: bool = False, extra: Mapping[str, object] | None = None
) -> Response:
    """Joins the stored JSON text to its id and any `extra` fields, without parsing it again."""
    head = {"id": revision.topology_id, "revision": revision.revision, "created_at": revision.created_at}
    content = b"%b,%b" % (to_json(head | dict(extra or {}))[:-1], document.encode()[1:])
    headers = {"Location": f"/v1/topologies/{revision.topology_id}"} if created else None
    return Response(content, 201 if created else 200, headers, "application/json")
