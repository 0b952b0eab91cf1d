"""Carriers that share a path and a pair of antennas, as in 2+0 or N+1. They fade together."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from itertools import combinations, permutations
from typing import NamedTuple

from fairhaul.network.directions import directions_of, polarization_today
from fairhaul.network.setting import Setting, Settings, key_of
from fairhaul.schema.link_bands import stated_band
from fairhaul.schema.topology import Link

_SAME_ANTENNA_M = 3.5
"""Records of one antenna differ by up to 10 feet. Two dishes that close fade alike too."""
_TIGHTEST_STEP = 0.97
"""Of their width. Some rasters set their channels this close."""


class System(NamedTuple):
    links: list[str]
    cross_polar: set[str]
    """Those that share their channel today with one on the other polarisation, and so must cancel it."""
    overlapping: set[str]
    """Those whose channels overlap today. Among themselves they count as any other links, wherever they move."""


def find_systems(links: Sequence[Link], keep: Collection[str]) -> list[System]:
    """The links must be tuned."""
    on_path: dict[Hashable, list[Link]] = defaultdict(list)
    for link in links:
        if link.duplex != "tdd" and link.id not in keep:
            on_path[frozenset((link.a, link.b)), stated_band(link)].append(link)
    groups = (group for parallel in on_path.values() if len(parallel) > 1 for group in _by_antennas(parallel))
    return [
        System([link.id for link in group], _cross_polar(group), _overlapping(group))
        for group in groups
        if len(group) > 1
    ]


def sharing_a_channel(links: Sequence[Link], settings: Settings) -> set[str]:
    """The links whose channels overlap those of another between the same two sites."""
    on_path: dict[Hashable, list[Link]] = defaultdict(list)
    for link in links:
        on_path[frozenset((link.a, link.b))].append(link)

    def overlap(one: Setting, other: Setting) -> bool:
        reach_mhz = _TIGHTEST_STEP * ((one.bandwidth_mhz or 0.0) + (other.bandwidth_mhz or 0.0)) / 2
        return any(abs(own - its) < reach_mhz for own in one.frequencies_mhz for its in other.frequencies_mhz)

    pairs = (pair for parallel in on_path.values() for pair in permutations(parallel, 2))
    return {one.id for one, other in pairs if overlap(settings[key_of(one)], settings[key_of(other)])}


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


def _overlapping(group: list[Link]) -> set[str]:
    sent = [(link, way) for link in group for way in directions_of(link)]
    found: set[str] = set()
    for (one, way), (other, its_way) in combinations(sent, 2):
        apart_mhz = abs((way.frequency_mhz or 0.0) - (its_way.frequency_mhz or 0.0))
        is_pair = apart_mhz == 0 and {polarization_today(one), polarization_today(other)} == {"horizontal", "vertical"}
        is_close = apart_mhz < _TIGHTEST_STEP * (_width_mhz(one) + _width_mhz(other)) / 2
        if way.sender == its_way.sender and is_close and not is_pair:
            found |= {one.id, other.id}
    return found


def _width_mhz(link: Link) -> float:
    return (link.current and link.current.bandwidth_mhz) or (link.carriers.width_mhz if link.carriers else 0.0)
