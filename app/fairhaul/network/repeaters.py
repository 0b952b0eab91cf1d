"""Paths over a passive repeater. Each leg is a link of its own, but all carry the signal that the first one sends."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from fairhaul.network.directions import Direction, directions_of
from fairhaul.radio.frequencies import same_mhz
from fairhaul.schema.finding import Finding
from fairhaul.schema.topology import Link, Site, Topology


class Relay(NamedTuple):
    """What arrives at a repeater, and the direction in which it goes on."""

    arriving: Direction
    leaving: Direction


class Route(NamedTuple):
    """The legs of one carrier."""

    links: list[Link]
    relays: list[Relay]
    repeaters: list[Site]


def find_routes(topology: Topology, keep: Collection[str]) -> list[Route]:
    at: dict[str, list[Link]] = defaultdict(list)
    for link in (link for link in topology.links if link.id not in keep):
        at[link.a].append(link)
        at[link.b].append(link)
    sites = {site.id: site for site in topology.sites if site.passive_repeater is not False and len(at[site.id]) > 1}
    relays = [relay for site in sites.values() for relay in _relays_at(site, at[site.id])]
    links, routes = {link.id: link for link in topology.links}, []
    for own in _connected(relays):
        legs = dict.fromkeys(way.link for relay in own for way in relay)
        repeaters = dict.fromkeys(relay.leaving.sender for relay in own)
        routes.append(Route([links[name] for name in legs], own, [sites[name] for name in repeaters]))
    return routes


def route_finding(route: Route) -> Finding:
    legs, sites = [link.id for link in route.links], " and ".join(site.id for site in route.repeaters)
    detail = (
        f"Links {' and '.join(legs)} are one path over a passive repeater at {sites}. They do not disturb each other, "
        "and a plan changes their channel only where it is wanted or must be."
    )
    if not all(map(is_marked, route.repeaters)):
        detail += (
            " This was inferred, because each frequency that arrives there leaves unchanged. If the site has radios, "
            "it is a real clash: set its passive_repeater to false."
        )
    return Finding(code="passive_repeater", detail=detail, links=legs)


def is_marked(site: Site) -> bool:
    return bool(site.passive_repeater) or site.reflector_gain_db is not None


def _relays_at(site: Site, links: Sequence[Link]) -> list[Relay]:
    """A site that is not marked counts only if it has two neighbours, and passes on all that it receives."""
    marked, has_two_sides = is_marked(site), len({link.a for link in links} | {link.b for link in links}) == 3
    if not marked and (not has_two_sides or any(_speaks_against(site, link) for link in links)):
        return []
    ways = [way for link in links for way in directions_of(link)]
    arriving, leaving = [way for way in ways if way.receiver == site.id], [way for way in ways if way.sender == site.id]
    relays = list(_paired(arriving, leaving, allows_untuned=False))
    if not marked:
        return relays if len(relays) == len(arriving) else []
    taken = {way for relay in relays for way in relay}
    arriving, leaving = ([way for way in side if way not in taken] for side in (arriving, leaving))
    return relays + list(_paired(arriving, leaving, allows_untuned=True)) * has_two_sides


def _speaks_against(site: Site, link: Link) -> bool:
    """One frequency both ways shows nothing about a reflector, and a reflector has no interface."""
    end = link.a_end if link.a == site.id else link.b_end
    return link.duplex == "tdd" or bool(end and (end.device or end.interface))


def _paired(arriving: list[Direction], leaving: list[Direction], allows_untuned: bool) -> Iterator[Relay]:
    def goes_on(way: Direction, out: Direction) -> bool:
        if way.frequency_mhz is None or out.frequency_mhz is None:
            return allows_untuned
        return same_mhz(way.frequency_mhz, out.frequency_mhz)

    free = list(leaving)
    for way in arriving:
        if out := next((out for out in free if out.receiver != way.sender and goes_on(way, out)), None):
            free.remove(out)
            yield Relay(way, out)


def _connected(relays: list[Relay]) -> Iterator[list[Relay]]:
    """Groups of relays that share legs."""
    of_link: dict[str, list[Relay]] = defaultdict(list)
    for relay in relays:
        for way in relay:
            of_link[way.link].append(relay)
    seen: set[Relay] = set()
    for first in relays:
        group = [] if first in seen else [first]
        seen.add(first)
        for relay in group:
            joined = {other: None for way in relay for other in of_link[way.link] if other not in seen}
            seen.update(joined)
            group += joined
        if group:
            yield group
