"""The orders in which a rollout may retune its hops. A rollback takes them in reverse."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from fairhaul.schema.topology import Topology


class Routes:
    """The controller's shortest ways to each site. Where there are several, any of them may be the one in use."""

    def __init__(self, topology: Topology, hops_from_gateway: Mapping[str, int]) -> None:
        self._depth = depth = hops_from_gateway
        self._ends = {link.id: sorted((link.a, link.b), key=depth.__getitem__) for link in topology.links}
        self._outward = sorted(
            ((link, near, far) for link, (near, far) in self._ends.items() if depth[near] < depth[far]),
            key=lambda hop: depth[hop[1]],
        )
        """Each hop that leads away from the controller, the nearest first."""

    def deepest_first(self, links: Iterable[str]) -> list[str]:
        """An order that is always allowed."""
        return sorted(links, key=lambda link: ([-self._depth[site] for site in reversed(self._ends[link])], link))

    def waits_for(self, links: Sequence[str]) -> dict[str, list[str]]:
        """For each link, the next ones behind it.

        They go first, so that a hop that goes wrong never lies on the way to the hops still to do.
        """
        behind: dict[str, list[str]] = {link: [] for link in links}
        last_crossed: dict[str, set[str]] = defaultdict(set)
        for link, near, far in self._outward:
            last_crossed[far] |= {link} if link in behind else last_crossed[near]
        for link in links:
            for crossed in {crossed for site in self._approaches(link) for crossed in last_crossed[site]}:
                behind[crossed].append(link)
        return behind

    def last_served(self, order: Sequence[str]) -> dict[str, int]:
        """For each link that the controller crosses to reach a retune, the position of the last such retune.

        A hop is crossed to reach its own far end.
        """
        last = {link: position for position, link in enumerate(order)}
        at_site = {site: position for link, position in last.items() for site in self._approaches(link)}
        for link, near, far in reversed(self._outward):
            if far in at_site:
                last[link] = max(last.get(link, 0), at_site[far])
                at_site[near] = max(at_site.get(near, 0), at_site[far])
        return last

    def _approaches(self, link: str) -> list[str]:
        """The near end, or both if they are equally far."""
        near, far = self._ends[link]
        return [near] if self._depth[near] < self._depth[far] else [near, far]
