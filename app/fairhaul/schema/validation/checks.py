"""Which checks a topology and a request must pass. They take sound models and stand-ins for faulty ones alike."""

from collections.abc import Collection, Iterator, Sequence

from fairhaul.errors import Fault
from fairhaul.schema.parameters import Algorithm, Parameters
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation.antennas import gain_faults, pattern_faults
from fairhaul.schema.validation.bands import band_faults
from fairhaul.schema.validation.channels import carrier_faults, channel_faults, current_faults, per_carrier_faults
from fairhaul.schema.validation.options import option_faults
from fairhaul.schema.validation.partial import guarded, readable
from fairhaul.schema.validation.positions import position_faults
from fairhaul.schema.validation.records import of_those_kept, record_faults
from fairhaul.schema.validation.references import reference_faults
from fairhaul.schema.validation.surroundings import weather_faults
from fairhaul.schema.validation.wording import shown


def topology_faults(topology: Topology, parameters: Parameters | None) -> Iterator[Fault]:
    """Pointers are relative to the topology."""
    yield from guarded(_nothing_to_plan(topology))
    yield from reference_faults(topology)
    yield from channel_faults(topology)
    yield from position_faults(topology, parameters)


def source_faults(request: PlanRequest) -> Iterator[Fault]:
    """A request names its topology in exactly one way."""
    return guarded(_topology_sources(request))


def request_faults(
    request: PlanRequest, uploaded: Collection[str], *, resolved: bool, algorithms: Sequence[Algorithm] | None = None
) -> Iterator[Fault]:
    """`resolved` says that the base plan, if there is one, has been written into the topology.

    A study passes its `algorithms`, each of which must then take the options.
    """
    topology = readable(lambda: request.topology)
    parameters = readable(lambda: request.parameters)
    algorithm = readable(lambda: request.parameters.algorithm)
    if topology is not None:
        yield from guarded(topology_faults(topology, parameters), "/topology")
        if resolved or readable(lambda: request.base_plan_id is None):
            infer_tdd = bool(readable(lambda: request.parameters.duplex.infer_tdd))
            untuned = current_faults(topology, as_is=algorithm == "as_is", infer_tdd=infer_tdd)
            for faults in (untuned, band_faults(topology, parameters) if parameters else ()):
                yield from guarded(of_those_kept(faults, topology, parameters), "/topology")
            yield from guarded(record_faults(topology, parameters) if parameters else ())
    yield from pattern_faults(request, topology, uploaded)
    if parameters is None:
        return
    yield from guarded(carrier_faults(parameters), "/parameters")
    yield from guarded(weather_faults(parameters), "/parameters")
    for each in algorithms or ([algorithm] if algorithm else []):
        yield from option_faults(each, topology, parameters)
    if topology is not None:
        yield from guarded(per_carrier_faults(topology, parameters), "/topology")
        yield from gain_faults(topology, parameters)


def _nothing_to_plan(topology: Topology) -> Iterator[Fault]:
    if not topology.links and not topology.satellite_terminals:
        yield Fault("/links", "there is nothing to plan: the topology has no links and no satellite_terminals")


def _topology_sources(request: PlanRequest) -> Iterator[Fault]:
    if request.topology_id is not None:
        if request.topology is not None:
            yield Fault("/topology_id", f"give topology or topology_id ({shown(request.topology_id)}), not both")
        return
    if request.topology is None and request.base_plan_id is None:
        yield Fault("/topology", "give a topology, or the topology_id of a stored one")
    if request.topology_revision is not None:
        yield Fault("/topology_revision", f"topology_revision {request.topology_revision} needs a topology_id")
