"""A manager's network as the next revision of a topology."""

from collections.abc import Iterable

from fairhaul.formats import ImportOptions, read_topology
from fairhaul.managers.carry_over import carry_over, sites_by_device
from fairhaul.managers.names import by_asking_the_radios, by_history, keep_corrected_names
from fairhaul.managers.netbox import read_netbox
from fairhaul.managers.restconf import RestconfClient
from fairhaul.managers.settings import NetBoxManager, RestconfManager
from fairhaul.schema.manager import Coordinates, PullRequest
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation import parse_topology


def pull(
    name: str,
    manager: RestconfManager | NetBoxManager,
    request: PullRequest,
    previous: Topology | None,
    older: Iterable[Topology] = (),
) -> tuple[Topology, list[str]]:
    """The checked topology, and warnings. Raises `ManagerError`, or `InvalidInputError` if its data is faulty.

    `older` yields the revisions before `previous`, and is read only as far as needed.
    """
    coordinates = _known_coordinates(previous) | request.coordinates
    if isinstance(manager, NetBoxManager):
        (topology, warnings), judge = read_netbox(manager, coordinates), by_history(older)
    else:
        (topology, warnings), judge = (
            _read_restconf(manager, coordinates),
            by_asking_the_radios(RestconfClient(manager)),
        )
    if previous is not None:
        document, changes = carry_over(previous, topology)
        topology, namings = keep_corrected_names(previous, parse_topology(document), judge)
        warnings += changes + namings
    named = topology.model_dump(exclude_defaults=True) | {"name": request.name or topology.name or name}
    return parse_topology(named), warnings


def _known_coordinates(previous: Topology | None) -> dict[str, Coordinates]:
    """By site id, and also by device, which is what a controller calls a node."""
    if previous is None:
        return {}
    by_site = {site.id: Coordinates(lat=site.lat, lon=site.lon) for site in previous.sites}
    return {device: by_site[site] for device, site in sites_by_device(previous).items()} | by_site


def _read_restconf(manager: RestconfManager, coordinates: dict[str, Coordinates]) -> tuple[Topology, list[str]]:
    positions = {site: [place.lat, place.lon] for site, place in coordinates.items()}
    result = read_topology(
        RestconfClient(manager).networks(), ImportOptions(network=manager.network, coordinates=positions)
    )
    return result.topology, list(result.report.warnings)
