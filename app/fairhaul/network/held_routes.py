"""Holds the legs over a passive repeater to one channel. The search moves one link at a time, so it moves none."""

import math
from collections.abc import Sequence

from fairhaul.network.allowed import vacated_by
from fairhaul.network.directions import directions_of
from fairhaul.network.repeaters import Route
from fairhaul.network.setting import Setting, is_complete, stated_setting
from fairhaul.network.wishes import wish_of
from fairhaul.schema.assumption import Assumptions
from fairhaul.schema.link_bands import tuned_mhz
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import CurrentLink, Link, Topology

_Place = tuple[float, float]


def with_routes_held(
    topology: Topology, routes: Sequence[Route], parameters: Parameters, assumed: Assumptions
) -> Topology:
    """Each leg is pinned, and wanted on its path's channel if it is not there yet."""
    links = {link.id: link for link in topology.links}
    places = {site.id: (site.lat, site.lon) for site in topology.sites}
    for route in routes if parameters.algorithm != "as_is" else ():
        leader = min(route.links, key=lambda leg: (leg.wanted is None, not tuned_mhz(leg), not leg.bidirectional))
        goal = _asked_of(leader, parameters)
        if not is_complete(goal, leader) or (vacated_by(goal, parameters.vacate) and not leader.pinned):
            others = [link for link in links.values() if link.id not in {leg.id for leg in route.links}]
            if (quietest := _quietest(leader, others, places, parameters)) is None:
                continue
            goal = quietest
            for leg in route.links:
                assumed.add("wanted", "the channel whose nearest user is farthest", "it has a passive repeater", leg.id)
        for leg in route.links:
            links[leg.id] = _held(leg, _carried(goal, leader, leg, route))
    repeaters = {site.id for route in routes for site in route.repeaters}
    sites = [site.model_copy(update={"allow_mixed": True}) if site.id in repeaters else site for site in topology.sites]
    return topology.model_copy(update={"sites": sites, "links": list(links.values())})


def _today(link: Link) -> Setting:
    return stated_setting(link, link.current or CurrentLink())


def _asked_of(link: Link, parameters: Parameters) -> Setting:
    return _today(link).overlaid(wish_of(link, link.carriers or parameters.carriers)) if link.wanted else _today(link)


def _carried(goal: Setting, leader: Link, leg: Link, route: Route) -> Setting:
    """The leader's channel on another leg. A direction that the leader does not feed stays as it is."""
    sent_mhz = {(way.link, way.end): goal[:2][way.end] for way in directions_of(leader)}
    for _ in route.relays:
        for relay in route.relays:
            ways = [(way.link, way.end) for way in relay]
            sent_mhz |= {way: sent_mhz[known] for known in ways if known in sent_mhz for way in ways}
    if goal[:4] == _today(leader)[:4] and is_complete(_today(leg), leg):
        return _today(leg)
    polarization = goal.polarization if leg is leader or not tuned_mhz(leg) else None
    return _today(leg).overlaid(Setting(sent_mhz.get((leg.id, 0)), sent_mhz.get((leg.id, 1)), goal[2], polarization))


def _held(leg: Link, goal: Setting) -> Link:
    if not is_complete(goal, leg):
        return leg
    wanted = CurrentLink(**{field: getattr(goal, field) for field in CurrentLink.model_fields})
    return leg.model_copy(update={"pinned": True, "wanted": None if goal == _today(leg) else wanted})


def _quietest(leg: Link, others: list[Link], places: dict[str, _Place], parameters: Parameters) -> Setting | None:
    """Of the carriers on offer. Its ends keep the half of the band in which they send."""
    carriers, (lat, lon) = leg.carriers or parameters.carriers, places[leg.a]
    goals = [(link, _asked_of(link, parameters)) for link in (leg, *others)]
    spacing_mhz = 0.0 if leg.duplex == "tdd" else carriers.duplex_spacing_mhz
    if spacing_mhz is None and leg.bidirectional:
        return None

    def sends_high(link: Link, goal: Setting) -> bool | None:
        """Whether the leg's end a should, by a link at either of its sites."""
        if len(mhz := goal.frequencies_mhz) < 2 or abs(abs(mhz[0] - mhz[1]) - (spacing_mhz or 0.0)) > 1:
            return None
        is_alike = leg.a == link.a or leg.b == link.b
        return (mhz[0] > mhz[1]) == is_alike if {leg.a, leg.b} & {link.a, link.b} else None

    def nearest_user_deg(setting: Setting) -> float:
        users = (
            places[site]
            for link, goal in goals[1:]
            if any(abs(a - b) < carriers.width_mhz for a in goal.frequencies_mhz for b in setting.frequencies_mhz)
            for site in (link.a, link.b)
        )
        east = math.cos(math.radians(lat))
        return min((math.hypot(at[0] - lat, (at[1] - lon) * east) for at in users), default=math.inf)

    is_high = next((side for link, goal in goals if (side := sends_high(link, goal)) is not None), False)
    pairs = [sorted((mhz, round(mhz + (spacing_mhz or 0.0), 6)), reverse=is_high) for mhz in carriers.centres()]
    plane = _asked_of(leg, parameters).polarization or leg.polarization
    offered = [Setting(there, back if leg.bidirectional else None, carriers.width_mhz, plane) for there, back in pairs]
    return max(
        (each for each in offered if not vacated_by(each, parameters.vacate)), key=nearest_user_deg, default=None
    )
