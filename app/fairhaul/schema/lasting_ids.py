"""Tells which sites and links of two topologies are the same, where their ids were made up when a file was read.

Such a site is numbered (S1, or "Town 2"), and such a link is named after its sites (S1-S2, or S1-S2-2 beside it). One
row fewer in the file renumbers them, so they are matched by position. Any other id stands for itself.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable
from itertools import count
from typing import NamedTuple

import numpy as np

from fairhaul.radio.arrays import Floats
from fairhaul.radio.geometry import ecef_m
from fairhaul.schema.topology import Link, Site, Topology

_SAME_SITE_M = 50.0
_MOVED_SITE_M = 500.0
"""A site that keeps its number and moves no farther than this had its position corrected."""
_NUMBERED = re.compile(r"S[0-9]+")
_NUMBER = re.compile(r"((?<=^S)| )[0-9]+$")
_MOST_CANDIDATES = 8


class Matches(NamedTuple):
    """From ids of the later topology to those of the earlier. What is new is absent."""

    sites: dict[str, str]
    links: dict[str, str]


def match_ids(earlier: Topology, later: Topology) -> Matches:
    sites = _match_sites(earlier.sites, later.sites)
    return Matches(sites, _match_links(earlier.links, later.links, sites))


def with_lasting_ids(earlier: Topology, later: Topology) -> Topology:
    """The later topology under the earlier one's ids. What is new gets an id that the earlier did not use."""
    matches = match_ids(earlier, later)
    sites = _renamed(matches.sites, {site.id: site.id for site in later.sites}, {site.id for site in earlier.sites})
    wishes = {link.id: f"{sites[link.a]}-{sites[link.b]}" if _is_unnamed(link) else link.id for link in later.links}
    links = _renamed(matches.links, wishes, {link.id for link in earlier.links}, "-")
    places = {station.id: station.id for station in later.external_stations} | sites
    update = {
        "sites": [site.model_copy(update={"id": sites[site.id]}) for site in later.sites],
        "links": [
            link.model_copy(update={"id": links[link.id], "a": sites[link.a], "b": sites[link.b]})
            for link in later.links
        ],
        "satellite_terminals": [
            each.model_copy(update={"site": sites[each.site]}) for each in later.satellite_terminals
        ],
        "path_losses": [
            each.model_copy(update={"a": places[each.a], "b": places[each.b]}) for each in later.path_losses
        ],
        "assumptions": [
            each.model_copy(update={"links": [links.get(name, name) for name in each.links]})
            for each in later.assumptions
        ],
    }
    return later.model_copy(update={field: entries for field, entries in update.items() if entries})


def _renamed(matched: dict[str, str], wishes: dict[str, str], earlier: set[str], joint: str = " ") -> dict[str, str]:
    names, new = dict(matched), {name: wish for name, wish in wishes.items() if name not in matched}
    taken, reserved = set(earlier), set(new.values())
    numbers: dict[str, count[int]] = defaultdict(lambda: count(2))
    for name, wish in new.items():
        stem = _stem(wish) if joint == " " else wish
        free = wish
        while free in taken or (free != wish and free in reserved):
            free = f"{stem}{'' if stem == 'S' else joint}{next(numbers[stem])}"
        names[name] = free
        taken.add(free)
    return names


def _stem(site_id: str) -> str:
    return _NUMBER.sub("", site_id)


def _positions_m(sites: list[Site]) -> Floats:
    return ecef_m([site.lat for site in sites], [site.lon for site in sites], 0.0)


def _match_sites(earlier: list[Site], later: list[Site]) -> dict[str, str]:
    from scipy.spatial import KDTree

    before_m, after_m = _positions_m(earlier), _positions_m(later)
    apart_m, nearest = KDTree(before_m).query(after_m, _MOST_CANDIDATES, distance_upper_bound=_SAME_SITE_M)
    pairs = [
        (apart_m[new, rank], earlier[nearest[new, rank]].id, later[new].id)
        for new, rank in np.argwhere(np.isfinite(apart_m)).tolist()
    ]
    matched: dict[str, str] = {}
    free = {site.id: at_m for site, at_m in zip(earlier, before_m, strict=True)}
    for _, old, new in sorted(pairs, key=lambda pair: (pair[0], pair[1] != pair[2])):
        if old in free and new not in matched and _stem(old) == _stem(new):
            matched[new] = old
            del free[old]
    for site, at_m in zip(later, after_m, strict=True):
        is_open = site.id in free and site.id not in matched
        if is_open and (not _NUMBERED.fullmatch(site.id) or np.linalg.norm(at_m - free[site.id]) <= _MOVED_SITE_M):
            matched[site.id] = site.id
    return matched


def _is_unnamed(link: Link) -> bool:
    path = f"{link.a}-{link.b}"
    return link.id == path or (link.id.startswith(f"{path}-") and link.id[len(path) + 1 :].isdecimal())


def _tuning(link: Link) -> Hashable:
    current = link.current
    return current and (frozenset((current.a_to_b_mhz, current.b_to_a_mhz)), current.polarization)


def _match_links(earlier: list[Link], later: list[Link], sites: dict[str, str]) -> dict[str, str]:
    """Of several links on one path, those that are tuned alike match first, and the others in their order."""
    matched: dict[str, str] = {}
    signs: tuple[Callable[[Link], Hashable], ...] = (_tuning, lambda link: None)
    for sign in signs:
        taken, waiting = set(matched.values()), defaultdict(list)
        for link in reversed(earlier):
            if _is_unnamed(link) and link.id not in taken:
                waiting[frozenset((link.a, link.b)), sign(link)].append(link.id)
        for link in (link for link in later if _is_unnamed(link) and link.id not in matched):
            if same := waiting.get((frozenset((sites.get(link.a, ""), sites.get(link.b, ""))), sign(link))):
                matched[link.id] = same.pop()
    free = {link.id: link for link in earlier}
    for old in matched.values():
        del free[old]
    for link in (link for link in later if link.id in free and link.id not in matched):
        if not (_is_unnamed(link) and _is_unnamed(free[link.id])):
            matched[link.id] = link.id
    return matched
