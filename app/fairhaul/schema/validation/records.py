"""Links that are left out need pass no check of their channels, but something must remain."""

from collections.abc import Iterable, Iterator

from fairhaul.errors import Fault
from fairhaul.schema.left_out import why_left_out
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import Link, Topology
from fairhaul.schema.validation.bands import band_faults
from fairhaul.schema.validation.partial import entries, guarded, readable
from fairhaul.schema.validation.wording import shown


def of_those_kept(faults: Iterable[Fault], topology: Topology, parameters: Parameters | None) -> Iterator[Fault]:
    """Pointers are relative to the topology."""
    links = entries(topology, "links")
    for fault in faults:
        _, field, index, *_ = [*fault.pointer.split("/"), "", ""]
        if not (field == "links" and parameters and _is_left_out(links[int(index)], parameters)):
            yield fault


def record_faults(topology: Topology, parameters: Parameters) -> Iterator[Fault]:
    links = topology.links
    if links and not topology.satellite_terminals and all(why_left_out(link, parameters) for link in links):
        codes = " or ".join(sorted({str(why_left_out(link, parameters)) for link in links}))
        yield Fault("/topology/links", f"every link is left out, as {codes}. parameters.records can put links back")
        yield from guarded(band_faults(topology, parameters), "/topology")
    ids = {link.id for link in links} if parameters.records.keep else set()
    for index, name in enumerate(parameters.records.keep):
        if name not in ids:
            yield Fault(f"/parameters/records/keep/{index}", f"there is no link {shown(name)}")


def _is_left_out(link: Link, parameters: Parameters) -> bool:
    return bool(readable(lambda: why_left_out(link, parameters)))
