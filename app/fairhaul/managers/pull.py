"""A manager's network as the next revision of a topology."""

from typing import Any

from fairhaul.formats import ImportOptions, read_topology
from fairhaul.managers.carry_over import carry_over, sites_by_device
from fairhaul.managers.netbox import read_netbox
from fairhaul.managers.restconf import RestconfClient
from fairhaul.managers.settings import NetBoxManager, RestconfManager
from fairhaul.schema.manager import Coordinates, PullRequest
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation import parse_topology


def pull(
    name: str, manager: RestconfManager | NetBoxManager, request: PullRequest, previous: Topology | None
) -> tuple[Topology, list[str]]:
    """The checked topology, and warnings. Raises `ManagerError`, or `InvalidInputError` if its data is faulty."""
    coordinates = _known_coordinates(previous) | request.coordinates
    if isinstance(manager, NetBoxManager):
        document, warnings = read_netbox(manager, coordinates)
    else:
        document, warnings = _read_restconf(manager, coordinates)
    if previous is not None:
        document, changes = carry_over(previous, parse_topology(document))
        warnings += changes
    return parse_topology(document | {"name": request.name or document.get("name") or name}), warnings


def _known_coordinates(previous: Topology | None) -> dict[str, Coordinates]:
    """By site id, and also by device, which is what a controller calls a node."""
    if previous is None:
        return {}
    by_site = {site.id: Coordinates(lat=site.lat, lon=site.lon) for site in previous.sites}
    return {device: by_site[site] for device, site in sites_by_device(previous).items()} | by_site


def _read_restconf(manager: RestconfManager, coordinates: dict[str, Coordinates]) -> tuple[dict[str, Any], list[str]]:
    positions = {site: [place.lat, place.lon] for site, place in coordinates.items()}
    result = read_topology(
        RestconfClient(manager).networks(), ImportOptions(network=manager.network, coordinates=positions)
    )
    return result.topology.model_dump(exclude_defaults=True), list(result.report.warnings)
