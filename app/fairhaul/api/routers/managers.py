"""Network managers: which there are, and pulling a topology from one."""

from collections.abc import Iterator

from fastapi import APIRouter, HTTPException, Response
from sqlalchemy.orm import Session

from fairhaul.api.access import Planner, Reader
from fairhaul.api.inputs import Body, read_json
from fairhaul.api.openapi import json_body
from fairhaul.api.stored_topology import StoredTopology, topology_response
from fairhaul.errors import Fault, InvalidInputError
from fairhaul.jobs.limits import check_topology_size
from fairhaul.jobs.rollouts import refuse_if_held
from fairhaul.managers.http import ManagerError
from fairhaul.managers.pull import pull
from fairhaul.managers.settings import get_integrations
from fairhaul.schema.manager import ManagerList, ManagerSummary, PullRequest
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation import parse_model
from fairhaul.store import topologies
from fairhaul.store.database import reading, writing
from fairhaul.store.errors import ConflictError, NotFoundError

router = APIRouter(prefix="/v1/managers", tags=["managers"])

_BODY = json_body(PullRequest, {"topology_id": "…"})
_BODY["requestBody"]["required"] = False


class PulledTopology(StoredTopology):
    """The revision that a pull has stored."""

    warnings: list[str]
    """What was left out, which links have come or gone, and which names differ from the previous revision's."""


@router.get("")
def list_managers(_: Reader) -> ManagerList:
    """The managers that the administrator has set up."""
    managers = sorted(get_integrations().managers.items())
    return ManagerList(items=[ManagerSummary(name=name, kind=manager.kind) for name, manager in managers])


@router.post(
    "/{name}/pull",
    status_code=201,
    response_model=PulledTopology,
    responses={502: {"description": "The manager refused, did not answer, or gave an answer that cannot be read."}},
    openapi_extra=_BODY,
)
def pull_topology(_: Planner, name: str, body: Body) -> Response:
    """Stores the manager's network as a new topology, or as a new revision that keeps what the manager lacks."""
    manager = get_integrations().managers.get(name)
    if manager is None:
        raise NotFoundError(f"there is no manager {name!r}; /v1/managers lists those in FAIRHAUL_MANAGERS")
    request = parse_model(PullRequest, read_json(body)) if body.strip() else PullRequest()
    with reading() as session:
        refuse_if_held(session, manager.fingerprint(), request.topology_id)
        revision, previous = _latest(session, request.topology_id) if request.topology_id else (0, None)
    try:
        topology, warnings = pull(name, manager, request, previous, _older(request.topology_id, revision))
    except ManagerError as error:
        raise HTTPException(502, f"manager {name!r} could not be read: {error}") from None
    check_topology_size(topology)
    draft = topologies.Draft.of(topology)
    with writing() as session:
        if request.topology_id is None:
            row = topologies.add_topology(session, draft)
        elif (row := topologies.add_revision(session, request.topology_id, draft)).revision != revision + 1:
            raise ConflictError(f"topology {request.topology_id!r} got another revision during the pull: pull again")
    return topology_response(row, draft.document, created=True, extra={"warnings": warnings})


def _older(topology_id: str | None, latest_revision: int) -> Iterator[Topology]:
    for revision in range(1, latest_revision):
        with reading() as session:
            topology = topologies.load_topology(session, str(topology_id), revision)
        yield topology


def _latest(session: Session, topology_id: str) -> tuple[int, Topology]:
    try:
        row = topologies.get_revision(session, topology_id)
    except NotFoundError as error:
        raise InvalidInputError([Fault("/topology_id", str(error))]) from None
    return row.revision, Topology.model_validate_json(row.document)
