"""From a request as it arrives to one that is complete, checked and ready to store."""

from dataclasses import dataclass, replace
from typing import Self

from sqlalchemy.orm import Session

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.jobs.limits import check_topology_size, work_faults
from fairhaul.network.checks import check_network
from fairhaul.network.setting import with_plan_done
from fairhaul.schema.antenna import AntennaPattern
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.plan import Plan
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.terrain_choice import with_terrain_decided
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation import antenna_names, parse_request, refuse
from fairhaul.settings import get_settings
from fairhaul.store.antennas import find_antennas, stored_antenna_names
from fairhaul.store.errors import ConflictError, NotFoundError
from fairhaul.store.plans import RequestRow, get_succeeded_plan, load_plan
from fairhaul.store.topologies import Draft, RevisionRow, add_topology, get_revision, topology_json


@dataclass(frozen=True)
class Submission:
    request: PlanRequest
    """Complete: it holds its topology, with any base plan as `current`, and its vendor patterns."""
    source: Draft | RevisionRow
    rebased_topology: str | None

    def stored(self, session: Session) -> Self:
        """Stores an inline topology, so that several plans can share it."""
        return replace(self, source=add_topology(session, self.source)) if isinstance(self.source, Draft) else self


def screen(session: Session, data: object) -> set[str]:
    """Refuses the raw JSON of a request if it is too large. Returns the stored patterns that it may refer to."""
    fields = data if isinstance(data, dict) else {}
    check_topology_size(fields.get("topology"), "/topology")
    base_plan_id = fields.get("base_plan_id")
    inherited = _patterns_of_plan(session, base_plan_id) if isinstance(base_plan_id, str) else []
    return stored_antenna_names(session) | {pattern.name for pattern in inherited}


def read_submission(session: Session, data: object) -> Submission:
    """Takes the raw JSON of a plan request. Raises `InvalidInputError` with its faults."""
    return resolve(session, parse_request(data, known_antennas=screen(session, data)))


def resolve(session: Session, request: PlanRequest) -> Submission:
    """Fetches what the request refers to, and checks the whole."""
    base = _base_plan(session, request.base_plan_id) if request.base_plan_id else None
    source = Draft.of(request.topology) if request.topology else _stored_revision(session, request, base)
    topology = source.topology if isinstance(source, Draft) else Topology.model_validate_json(source.document)
    if base is not None:
        topology = with_plan_done(topology, base, powers=base.parameters.power == "chosen")
    complete = PlanRequest.model_construct(
        topology=topology,
        base_plan_id=request.base_plan_id,
        parameters=with_terrain_decided(_within_time_limit(request.parameters)),
        antennas=_patterns(session, request, topology),
    )
    faults = _faults(complete)
    refuse(work_faults(complete, is_sound=not faults), faults)
    return Submission(complete, source, None if base is None else topology_json(topology))


def _faults(request: PlanRequest) -> tuple[Fault, ...]:
    try:
        check_network(request)
    except InvalidInputError as error:
        return error.faults
    return ()


def _base_plan(session: Session, plan_id: str) -> Plan:
    try:
        get_succeeded_plan(session, plan_id)
    except (NotFoundError, ConflictError) as error:
        raise InvalidInputError([Fault("/base_plan_id", str(error))]) from None
    return load_plan(session, plan_id)


def _stored_revision(session: Session, request: PlanRequest, base: Plan | None) -> RevisionRow:
    topology_id, revision = request.topology_id, request.topology_revision
    if topology_id is None and base is not None:
        topology_id, revision = base.topology_id, revision or base.topology_revision
    pointer = "/topology_id"
    try:
        latest = get_revision(session, str(topology_id))
        pointer = "/topology_revision"
        return get_revision(session, latest.topology_id, revision)
    except NotFoundError as error:
        raise InvalidInputError([Fault(pointer, str(error))]) from None


def _within_time_limit(parameters: Parameters) -> Parameters:
    """A limit under the default lowers the default. It refuses only a value that the request states."""
    most_s = get_settings().max_time_limit_s
    if "time_limit_s" in parameters.model_fields_set or parameters.time_limit_s <= most_s:
        return parameters
    return parameters.model_copy(update={"time_limit_s": most_s})


def _patterns_of_plan(session: Session, plan_id: str) -> list[AntennaPattern]:
    stored = session.get(RequestRow, plan_id) if plan_id.isalnum() else None
    return [AntennaPattern.model_validate(pattern) for pattern in stored.antennas] if stored else []


def _patterns(session: Session, request: PlanRequest, topology: Topology) -> list[AntennaPattern]:
    """The request's own patterns come first, then uploaded ones, then those that its base plan used."""
    missing = antenna_names(topology, request.parameters) - {pattern.name for pattern in request.antennas}
    if not missing:
        return request.antennas
    inherited = _patterns_of_plan(session, request.base_plan_id) if request.base_plan_id else []
    found = {pattern.name: pattern for pattern in (*inherited, *find_antennas(session, missing))}
    return [*request.antennas, *(found[name] for name in sorted(missing & found.keys()))]
