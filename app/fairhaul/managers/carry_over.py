"""A manager knows little of what a planner has added. A pull keeps that from the previous revision."""

from collections import Counter
from collections.abc import Callable, Hashable
from typing import Any

from fairhaul.formats.radio_settings import radio_address
from fairhaul.schema.topology import Link, Topology

_MIRRORED = [("a", "b"), ("a_height_m", "b_height_m"), ("a_end", "b_end"), ("a_to_b_mhz", "b_to_a_mhz")]
_MIRROR = dict(_MIRRORED) | {second: first for first, second in _MIRRORED}


def carry_over(previous: Topology, pulled: Topology) -> tuple[dict[str, Any], list[str]]:
    """The pulled network with all that only `previous` states, as an unchecked document, and warnings.

    The manager decides which hops exist, and its values win. A hop that was known before keeps its id.
    """
    pulled = _with_dual_hops_joined(previous, _with_earlier_site_ids(previous, pulled))
    earlier = _match(previous.links, pulled.links)
    kept_ids = {link.id for link in earlier.values()}
    links = [
        _updated_link(earlier[link.id], link) if link.id in earlier else _new_link(link, kept_ids)
        for link in pulled.links
    ]
    sites = _sites(previous, pulled)
    warnings = [f"Link {link.id!r} is gone from the manager." for link in previous.links if link.id not in kept_ids]
    warnings += [f"Link {link.id!r} is new." for link in pulled.links if link.id not in earlier]
    warnings += [
        f"Link {earlier[link.id].id!r} is pinned, and has been retuned. The pin holds the new frequency."
        for link in pulled.links
        if link.id in earlier and earlier[link.id].pinned and _retuned(earlier[link.id], link)
    ]
    return previous.model_dump(exclude_defaults=True) | {"sites": sites, "links": links}, warnings


def sites_by_device(topology: Topology) -> dict[str, str]:
    return {
        end.device: site
        for link in topology.links
        for site, end in ((link.a, link.a_end), (link.b, link.b_end))
        if end and end.device
    }


def _with_earlier_site_ids(previous: Topology, pulled: Topology) -> Topology:
    """A controller knows devices, not sites. One that stood at a site of another name stays there."""
    earlier_site = sites_by_device(previous)
    known = {site.id for site in previous.sites}
    site_ids = {site.id: site.id if site.id in known else earlier_site.get(site.id, site.id) for site in pulled.sites}
    sites = {site_ids[site.id]: site.model_copy(update={"id": site_ids[site.id]}) for site in pulled.sites}
    links = [link.model_copy(update={"a": site_ids[link.a], "b": site_ids[link.b]}) for link in pulled.links]
    return pulled.model_copy(update={"sites": list(sites.values()), "links": links})


def _with_dual_hops_joined(previous: Topology, pulled: Topology) -> Topology:
    """A manager lists a dual-polarised hop as two links. They stay one for as long as they share their channel."""
    links = {link.id: link for link in pulled.links}
    by_radios = _unique(pulled.links, _by_radios)
    for earlier in previous.links:
        first, second = (by_radios.get(_by_radios(earlier, plane)) for plane in ("horizontal", "vertical"))
        if first and second and _frequencies(first) == _frequencies(second):
            del links[second.id]
            links[first.id] = _named_like(earlier, first)
    return pulled.model_copy(update={"links": list(links.values())})


def _frequencies(link: Link) -> dict[str, float | None]:
    return {link.a: link.current.a_to_b_mhz, link.b: link.current.b_to_a_mhz} if link.current else {}


def _named_like(dual: Link, horizontal: Link) -> Link:
    """The horizontal half of a dual hop, with the names that stand for both its radios."""
    interfaces = dict([radio_address(dual, "a"), radio_address(dual, "b")])
    document = horizontal.model_dump(exclude_defaults=True)
    for end in ("a", "b"):
        device, _ = radio_address(horizontal, end)
        document.setdefault(f"{end}_end", {})["interface"] = interfaces[device]
    document.get("current", {}).pop("polarization", None)
    return Link.model_validate(document)


def _by_radios(link: Link, plane: str | None = None) -> Hashable:
    return frozenset([radio_address(link, "a", plane), radio_address(link, "b", plane)])


def _by_sites(link: Link) -> Hashable:
    return frozenset([link.a, link.b]) if link.bidirectional else (link.a, link.b)


def _by_id_and_sites(link: Link) -> Hashable:
    return link.id, frozenset([link.a, link.b])


def _match(previous: list[Link], pulled: list[Link]) -> dict[str, Link]:
    """Each pulled link's earlier self, by the pulled id. The surest likeness that is unique decides."""
    matches: dict[str, Link] = {}
    for likeness in (_by_radios, _by_id_and_sites, _by_sites):
        taken = {link.id for link in matches.values()}
        earlier = _unique([link for link in previous if link.id not in taken], likeness)
        later = _unique([link for link in pulled if link.id not in matches], likeness)
        matches |= {link.id: earlier[key] for key, link in later.items() if key in earlier}
    return matches


def _unique(links: list[Link], likeness: Callable[[Link], Hashable]) -> dict[Hashable, Link]:
    uses = Counter(map(likeness, links))
    return {likeness(link): link for link in links if uses[likeness(link)] == 1}


def _aligned(earlier: Link, link: Link) -> tuple[dict[str, Any], dict[str, Any]]:
    """Both as documents with the same end a: the earlier one's, unless the manager's link runs one way only."""
    before, now = earlier.model_dump(exclude_defaults=True), link.model_dump(exclude_defaults=True)
    if radio_address(earlier, "b") != radio_address(link, "a") and (earlier.a, earlier.b) != (link.b, link.a):
        return before, now
    return (before, _mirrored(now)) if link.bidirectional else (_mirrored(before), now)


def _mirrored(document: dict[str, Any]) -> dict[str, Any]:
    return {_MIRROR.get(name, name): _mirrored(item) if name == "current" else item for name, item in document.items()}


def _updated_link(earlier: Link, link: Link) -> dict[str, Any]:
    document = _overlay(*_aligned(earlier, link))
    if link.bidirectional and link.current and None not in (link.current.a_to_b_mhz, link.current.b_to_a_mhz):
        document.pop("bidirectional", None)
    return document | {"id": earlier.id}


def _new_link(link: Link, kept_ids: set[str]) -> dict[str, Any]:
    link_id = link.id
    while link_id in kept_ids:
        link_id += "+"
    return link.model_dump(exclude_defaults=True) | {"id": link_id}


def _retuned(earlier: Link, link: Link) -> bool:
    before, now = (document.get("current", {}) for document in _aligned(earlier, link))
    return any(now[name] != before.get(name) for name in ("a_to_b_mhz", "b_to_a_mhz") if name in now)


def _sites(previous: Topology, pulled: Topology) -> list[dict[str, Any]]:
    """The manager's sites, and those of `previous` that a terminal or a path loss still needs."""
    earlier = {site.id: site.model_dump(exclude_defaults=True) for site in previous.sites}
    sites = [_overlay(earlier.pop(site.id, {}), site.model_dump(exclude_defaults=True)) for site in pulled.sites]
    needed = {terminal.site for terminal in previous.satellite_terminals}
    needed |= {place for loss in previous.path_losses for place in (loss.a, loss.b)}
    return sites + [site for site_id, site in earlier.items() if site_id in needed]


def _overlay(lower: dict[str, Any], upper: dict[str, Any]) -> dict[str, Any]:
    nested = {name: _overlay(lower.get(name, {}), item) for name, item in upper.items() if isinstance(item, dict)}
    return lower | upper | nested
