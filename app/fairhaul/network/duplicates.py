"""Finds the links that only repeat others: the same path, channel and polarisation, perhaps surveyed again."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from fairhaul.network.directions import directions_of, polarization_today
from fairhaul.network.same_paths import Ends, same_paths
from fairhaul.radio.rasters import ON_RASTER_MHZ
from fairhaul.schema.topology import Link, Site

_BOTH = {"horizontal", "vertical"}


class _Channel(NamedTuple):
    link: Link
    centre_mhz: float
    width_mhz: float | None

    def holds(self, other: "_Channel") -> bool:
        """It is the same, or the other lies wholly within it, as the old licence of a widened hop does."""
        room_mhz = (self.width_mhz - other.width_mhz) / 2 if self.width_mhz and other.width_mhz else 0.0
        return abs(self.centre_mhz - other.centre_mhz) <= max(room_mhz, 0.0) + ON_RASTER_MHZ


def find_duplicates(links: Sequence[Link], sites: Sequence[Site], keep: Collection[str]) -> dict[str, str]:
    """From each repeat to a link that it repeats. The fuller record stays, and of two that are equal the first."""
    tuned = [link for link in links if link.current]
    same_path = same_paths(tuned, sites)
    sent: dict[Ends, list[_Channel]] = defaultdict(list)
    repeats = {}
    for link in sorted(tuned, key=_fullness, reverse=True):
        assert link.current is not None
        own = [
            (same_path[way.sender, way.receiver], _Channel(link, way.frequency_mhz, link.current.bandwidth_mhz))
            for way in directions_of(link)
            if way.frequency_mhz
        ]
        earlier = [[other.link for other in sent[path] if other.holds(channel)] for path, channel in own]
        if own and all(earlier) and link.id not in keep and all(_is_covered(link, others) for others in earlier):
            repeats[link.id] = earlier[0][0].id
        else:
            for path, channel in own:
                sent[path].append(channel)
    return repeats


def _fullness(link: Link) -> tuple[bool, bool, bool, float]:
    assert link.current is not None
    is_asked_for = link.pinned or link.wanted is not None
    return link.bidirectional, polarization_today(link) == "dual", is_asked_for, link.current.bandwidth_mhz or 0.0


def _is_covered(link: Link, others: list[Link]) -> bool:
    """Whether links on its channel already send on its polarisations. One that is not known may be either."""
    planes = {polarization_today(other) for other in others if not _are_two_radios(link, other)}
    covered = _BOTH if "dual" in planes else planes
    match polarization_today(link):
        case "dual":
            return covered >= _BOTH
        case None:
            return bool(covered)
        case plane:
            return plane in covered or None in covered


def _are_two_radios(one: Link, other: Link) -> bool:
    """A network manager lists each radio once, under its own interface."""
    ports = [
        {(end.device, end.interface) for end in (link.a_end, link.b_end) if end and end.interface}
        for link in (one, other)
    ]
    return all(ports) and ports[0].isdisjoint(ports[1])
