"""The stated limits on what may be planned."""

from collections.abc import Iterator

from fairhaul.errors import FairhaulError, Fault
from fairhaul.network.network import resolve
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.validation import refuse
from fairhaul.settings import get_settings


class QueueFullError(FairhaulError):
    """Too many plans are waiting. The same request may be accepted later."""


def _count_faults(pointer: str, counts: dict[str, tuple[str, int]]) -> Iterator[Fault]:
    most = get_settings().max_links
    for field, (noun, count) in counts.items():
        if count > most:
            yield Fault(f"{pointer}/{field}", f"{count:,} {noun} exceed the limit of {most:,} (FAIRHAUL_MAX_LINKS)")


def check_topology_size(topology: object, pointer: str = "") -> None:
    """Counts a topology, as a model or as raw JSON. The latter refuses it before any model is built."""
    fields = topology if isinstance(topology, dict) else getattr(topology, "__dict__", {})
    lists = {field: value for field, value in fields.items() if isinstance(value, list)}
    counts = {field: (field.replace("_", " "), len(value)) for field, value in lists.items()}
    counts["links"] = ("directed links", sum(1 if _is_one_way(link) else 2 for link in lists.get("links", ())))
    known = ("sites", "links", "satellite_terminals", "external_stations", "path_losses")
    refuse(_count_faults(pointer, {field: counts[field] for field in known if field in counts}))


def _is_one_way(link: object) -> bool:
    return (link.get("bidirectional") if isinstance(link, dict) else getattr(link, "bidirectional", True)) is False


def count_receivers(request: PlanRequest) -> int:
    assert request.topology is not None
    return sum(1 + link.bidirectional for link in request.topology.links) + len(request.topology.satellite_terminals)


def _count_link_carriers(request: PlanRequest, is_sound: bool) -> int:
    """Only a sound request can tell the channels of links that stay in their bands, so a faulty one counts 0."""
    assert request.topology is not None
    topology = request.topology
    if request.parameters.channels != "offered" or any(link.band for link in topology.links):
        if not is_sound:
            return 0
        topology = resolve(request).topology
    carriers, target = request.parameters.carriers, request.parameters.target
    shared = min(carriers.most, target.max_carriers) if target else carriers.count
    own = [(link.carriers, 1 + link.bidirectional) for link in topology.links]
    own += [(terminal.carriers, 1) for terminal in topology.satellite_terminals]
    return sum(receivers * ((channels.count if channels else shared) or 0) for channels, receivers in own)


def work_faults(request: PlanRequest, *, is_sound: bool) -> Iterator[Fault]:
    """The limits that a complete request exceeds. `is_sound` says that it passed its checks."""
    settings = get_settings()
    if (product := _count_link_carriers(request, is_sound)) > settings.max_link_carriers:
        yield Fault(
            "/parameters/carriers",
            f"links and terminals times carriers is {product:,}, over the limit of {settings.max_link_carriers:,} "
            "(FAIRHAUL_MAX_LINK_CARRIERS)",
        )
    if (time_limit_s := request.parameters.time_limit_s) > settings.max_time_limit_s:
        yield Fault(
            "/parameters/time_limit_s",
            f"{time_limit_s:g} s exceeds the limit of {settings.max_time_limit_s:g} s (FAIRHAUL_MAX_TIME_LIMIT_S)",
        )
