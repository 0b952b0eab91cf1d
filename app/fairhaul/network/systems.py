"""Carriers that share a path and a pair of antennas, as in 2+0 or N+1. They fade together."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from typing import NamedTuple

from fairhaul.network.directions import directions_of, polarization_today
from fairhaul.schema.link_bands import stated_band
from fairhaul.schema.topology import Link

_SAME_ANTENNA_M = 3.5
"""Records of one antenna differ by up to 10 feet. Two dishes that close fade alike too."""


class System(NamedTuple):
    links: list[str]
    cross_polar: set[str]
    """Those that share their channel today with one on the other polarisation, and so must cancel it."""


def find_systems(links: Sequence[Link], keep: Collection[str]) -> list[System]:
    on_path: dict[Hashable, list[Link]] = defaultdict(list)
    for link in links:
        if link.duplex != "tdd" and link.id not in keep:
            on_path[frozenset((link.a, link.b)), stated_band(link)].append(link)
    groups = (group for parallel in on_path.values() if len(parallel) > 1 for group in _by_antennas(parallel))
    return [System([link.id for link in group], _cross_polar(group)) for group in groups if len(group) > 1]


def _by_antennas(parallel: list[Link]) -> list[list[Link]]:
    groups: list[list[Link]] = []
    for link in sorted(parallel, key=lambda link: link.id):
        if group := next((group for group in groups if _share_antennas(group[0], link)), None):
            group.append(link)
        else:
            groups.append([link])
    return groups


def _share_antennas(one: Link, other: Link) -> bool:
    heights_m = {other.a: other.a_height_m, other.b: other.b_height_m}
    pairs = (one.a_height_m, heights_m[one.a]), (one.b_height_m, heights_m[one.b])
    return all(own_m is None or its_m is None or abs(own_m - its_m) <= _SAME_ANTENNA_M for own_m, its_m in pairs)


def _cross_polar(group: list[Link]) -> set[str]:
    on_channel: dict[Hashable, dict[str | None, str]] = defaultdict(dict)
    for link in group:
        for way in (way for way in directions_of(link) if way.frequency_mhz):
            on_channel[way.sender, way.frequency_mhz][polarization_today(link)] = link.id
    shared = (planes for planes in on_channel.values() if planes.keys() == {"horizontal", "vertical"})
    return {name for planes in shared for name in planes.values()}
