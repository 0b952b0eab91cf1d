"""Which plans a study makes."""

from collections.abc import Iterator
from dataclasses import dataclass

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.network.checks import check_network
from fairhaul.network.network import resolve
from fairhaul.schema.parameters import Algorithm
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.study import BENCHMARK, StudyRequest
from fairhaul.schema.topology import Link, Terminal, Topology
from fairhaul.schema.validation import refuse
from fairhaul.schema.validation.options import option_faults
from fairhaul.schema.validation.partial import replaced
from fairhaul.studies.request import carrier_counts, named_algorithms

_SEARCHES: tuple[Algorithm, ...] = ("fair", "paper", "sum_rate")
_FREQUENCIES = ("a_to_b_mhz", "b_to_a_mhz", "frequency_mhz")


@dataclass(frozen=True)
class Design:
    requests: list[PlanRequest]
    """Complete and checked, by algorithm and count, with the benchmark last."""
    warnings: list[str]


def design_study(study: StudyRequest, widest: PlanRequest) -> Design:
    """`widest` is the study's `widest_request`, made complete and checked."""
    assert widest.topology is not None
    refuse(_nothing_to_vary(widest))
    named = named_algorithms(study)
    faults = {name: list(option_faults(name, widest.topology, widest.parameters)) for name in named or _SEARCHES}
    if named:
        refuse(*faults.values())
    warnings = [f"Left out: {found[0].detail}." for found in faults.values() if found]
    requests = [
        _variant(study, widest, name, count)
        for name, found in faults.items()
        if name != BENCHMARK and not found
        for count in carrier_counts(study)
    ]
    if BENCHMARK in named or _has_current_plan(widest.topology):
        try:
            benchmark, notes = _benchmark(study, widest)
        except InvalidInputError as error:
            if BENCHMARK in named:
                raise
            more = f" (and {len(error.faults) - 1:,} more)" if len(error.faults) > 1 else ""
            return Design(requests, [*warnings, f"There is no benchmark: {error.faults[0].detail}{more}."])
        return Design([*requests, benchmark], warnings + notes)
    return Design(requests, warnings)


def _nothing_to_vary(request: PlanRequest) -> Iterator[Fault]:
    """Links that stay on the channels in use would give the same plan for every count."""
    if request.parameters.channels == "offered":
        return
    topology = resolve(request).topology
    if all(link.carriers for link in topology.links) and all(dish.carriers for dish in topology.satellite_terminals):
        yield Fault(
            "/parameters/carriers",
            "a study varies the count of parameters.carriers, but no link would use them: each stays on the channels "
            "that the network uses in its band. Give carriers in one of those bands, such as "
            '{"preset": "23ghz-28-1008"}, and leave channels out or set it to "in_band"',
        )


def _variant(study: StudyRequest, request: PlanRequest, algorithm: Algorithm, count: int) -> PlanRequest:
    carriers = study.parameters.carriers.with_count(count)
    return replaced(request, parameters=replaced(request.parameters, algorithm=algorithm, carriers=carriers))


def _has_current_plan(topology: Topology) -> bool:
    """Pins alone are no plan, unless everything is pinned."""
    owners = topology.links or topology.satellite_terminals
    tuned = [owner for owner in owners if any(getattr(owner.current, field, None) for field in _FREQUENCIES)]
    return len(tuned) == len(owners) or any(not owner.pinned for owner in tuned)


def _benchmark(study: StudyRequest, widest: PlanRequest) -> tuple[PlanRequest, list[str]]:
    """The current plan. Terminals that have no frequency yet are no part of it."""
    assert widest.topology is not None
    topology, notes = widest.topology, []
    tuned = [terminal for terminal in topology.satellite_terminals if terminal.current]
    if (untuned := len(topology.satellite_terminals) - len(tuned)) and (tuned or topology.links):
        topology = replaced(topology, satellite_terminals=tuned)
        notes.append(f"The benchmark leaves out terminals that have no current frequency ({untuned:,}).")
    request = _variant(study, replaced(widest, topology=topology), BENCHMARK, _count_in_use(study, topology))
    check_network(request)
    return request, notes


def _count_in_use(study: StudyRequest, topology: Topology) -> int:
    """The request's own count, or more where the current plan reaches further up the same raster."""
    carriers = study.parameters.carriers
    everyone: list[Link | Terminal] = [*topology.links, *topology.satellite_terminals]
    owners = [owner for owner in everyone if owner.carriers is None]
    used_mhz = {round(getattr(owner.current, field, None) or 0, 3) for owner in owners for field in _FREQUENCIES}
    centres_mhz = carriers.with_count(carriers.most).centres()
    reached = [number for number, centre_mhz in enumerate(centres_mhz, 1) if round(centre_mhz, 3) in used_mhz]
    return max([min(len(carriers.centres()), carriers.most), *reached])
