"""How far each site is from the controller, which tells a hop's far end from its near one."""

from collections import deque
from collections.abc import Collection

from fairhaul.managers.carry_over import sites_by_device
from fairhaul.schema.topology import Topology


def hops_from_gateways(topology: Topology, gateways: Collection[str]) -> tuple[dict[str, int], list[str]]:
    """Each linked site's distance in hops from the nearest gateway, and warnings.

    A gateway is named by its site or by one of its devices. A part of the network that has none is taken to be
    reached through its busiest site.
    """
    neighbours: dict[str, list[str]] = {}
    for link in topology.links:
        neighbours.setdefault(link.a, []).append(link.b)
        neighbours.setdefault(link.b, []).append(link.a)
    sites_by_name = sites_by_device(topology) | {site: site for site in neighbours}

    distance: dict[str, int] = {}
    _spread([sites_by_name[name] for name in gateways if name in sites_by_name], neighbours, distance)
    warnings = [f"Gateway {name!r} is no linked site or device." for name in gateways if name not in sites_by_name]
    assumed = []
    for site in sorted(neighbours, key=lambda site: (-len(neighbours[site]), site)):
        if site not in distance:
            assumed.append(site)
            _spread([site], neighbours, distance)
    if assumed:
        warnings.append(
            f"The controller is assumed to reach the network through {', '.join(map(repr, assumed))}. "
            "If that is wrong, a retune can cut off a site: set the manager's gateways."
        )
    return distance, warnings


def _spread(starts: list[str], neighbours: dict[str, list[str]], distance: dict[str, int]) -> None:
    distance |= dict.fromkeys(starts, 0)
    frontier = deque(starts)
    while frontier:
        site = frontier.popleft()
        for other in neighbours[site]:
            if other not in distance:
                distance[other] = distance[site] + 1
                frontier.append(other)
