"""From untrusted input to checked models. A refusal lists the faults of shape and of sense together."""

from collections.abc import Collection, Iterable
from itertools import chain

from pydantic import ValidationError

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation.antennas import antenna_names
from fairhaul.schema.validation.channels import current_faults
from fairhaul.schema.validation.checks import request_faults, source_faults, topology_faults
from fairhaul.schema.validation.partial import M, read_model
from fairhaul.schema.validation.pieces import read_in_pieces
from fairhaul.schema.validation.shape import describe, errors_by_path
from fairhaul.schema.validation.surroundings import terrain_faults
from fairhaul.schema.validation.text import load_json
from fairhaul.schema.validation.wording import first_faults

__all__ = ["antenna_names", "check_request", "load_json", "parse_model", "parse_request", "parse_topology", "refuse"]


def parse_model(model: type[M], data: object) -> M:
    """Any input model, checked for shape alone."""
    data = read_in_pieces(model, data)
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise InvalidInputError(first_faults(describe(model, errors_by_path(data, error)))) from None


def parse_topology(data: object) -> Topology:
    """A topology, with the checks that need no parameters."""
    topology, faults = read_model(Topology, data)
    refuse(faults, topology_faults(topology, None), current_faults(topology, as_is=False))
    return topology


def parse_request(data: object, *, known_antennas: Collection[str] = ()) -> PlanRequest:
    """A request as it arrives. What depends on a stored topology or plan is left to `check_request`."""
    request, faults = read_model(PlanRequest, data)
    refuse(faults, source_faults(request), request_faults(request, known_antennas, resolved=False))
    return request


def check_request(request: PlanRequest) -> None:
    """Check a complete request: it holds its topology, its base plan as `current`, and its vendor patterns."""
    if request.topology is None:
        refuse([Fault("/topology", "the request needs a topology")])
    refuse(request_faults(request, (), resolved=True))
    assert request.topology is not None
    refuse(terrain_faults(request.topology, request.parameters))


def refuse(*findings: Iterable[Fault]) -> None:
    """Raise `InvalidInputError` if anything was found. It looks no further than `MAX_FAULTS`."""
    if faults := first_faults(chain(*findings)):
        raise InvalidInputError(faults)
