"""RFC 8345 network topologies, with the positions of RFC 8795 and the microwave links of RFC 9656."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from fairhaul.formats.guard import guard
from fairhaul.formats.reading.geojson import json_cell
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.table import Cell, Feature, Place, Table, feature_table
from fairhaul.formats.text import refusal
from fairhaul.schema.validation.wording import shown

_NODE_HEADERS = ("node-id", "latitude", "longitude", "altitude (mm)")
_LINK_HEADERS = (
    *("link-id", "source-node", "dest-node", "source interface", "dest interface", "source device", "dest device"),
    *("tx-frequency (kHz)", "rx-frequency (kHz)", "channel-separation (kHz)"),
)


class _Link(NamedTuple):
    place: Place
    id: Cell
    source: Cell
    destination: Cell
    source_tp: Cell
    destination_tp: Cell
    carrier: object
    radio_link: object

    @property
    def path(self) -> frozenset[Cell]:
        return frozenset((self.source, self.destination))

    @property
    def ports(self) -> tuple[Cell, Cell, Cell, Cell]:
        return self.source, self.source_tp, self.destination, self.destination_tp


def _get(node: Any, *path: str) -> Any:
    """Follows member names, with or without their module prefix. None where the path ends early."""
    for name in path:
        members = node.items() if isinstance(node, dict) else ()
        node = next((value for key, value in members if key.rpartition(":")[2] == name), None)
    return node


def _list(node: object, name: str) -> list[Any]:
    found = _get(node, name)
    return found if isinstance(found, list) else []


def _leaf(node: object, *path: str) -> Cell:
    value = _get(node, *path)
    return "" if value is None else json_cell(value)


def _name(node: object, *path: str) -> Cell:
    """A key is exact, so it must pass unchanged through the trimming that cells get."""
    value = _leaf(node, *path)
    return guard(value) if value and isinstance(value, str) else value


def networks_in(document: object) -> list[Any] | None:
    """The networks of a whole datastore, of its `networks`, or of one `network` entry."""
    for path in (("networks", "network"), ("data", "networks", "network"), ("network",)):
        if isinstance(found := _get(document, *path), list):
            return found
    return [] if _get(document, "networks") == {} else None


def rfc9656_tables(networks: list[Any], wanted: str | None, journal: Journal) -> list[Table]:
    nodes: list[Feature] = []
    links: list[_Link] = []
    for index, network in _chosen(networks, wanted, journal):
        here = f"/ietf-network:networks/network/{index}"
        nodes += filter(None, (_node(Place(f"{here}/node/{n}"), node) for n, node in enumerate(_list(network, "node"))))
        interfaces = _interface_names(network)
        links += (
            _link(Place(f"{here}/ietf-network-topology:link/{n}"), link, interfaces)
            for n, link in enumerate(_list(network, "link"))
        )
    links = _hops(sorted(links, key=lambda link: str(link.id)), journal)
    present = {link.ports for link in links}
    table = feature_table("links", _LINK_HEADERS, [_link_row(link, present) for link in links], "links")
    if any(_get(link.carrier, "tx-frequency") for link in links):
        table.row_meaning = "directions"
    if any(cells[3] != "" for _, cells, _ in nodes):
        journal.warn("A node's altitude was read as the level of the ground.")
    return [feature_table("nodes", _NODE_HEADERS, nodes, "sites"), table]


def _chosen(networks: list[Any], wanted: str | None, journal: Journal) -> list[tuple[int, Any]]:
    names = [_leaf(network, "network-id") for network in networks]
    listed = ", ".join(map(shown, names[:20])) or "none"
    if wanted is not None:
        if wanted not in names:
            raise refusal(f"there is no network {shown(wanted)}; the document has {listed}", "/network")
        return [(names.index(wanted), networks[names.index(wanted)])]
    is_microwave = [_get(network, "network-types", "te-topology", "mw-topology") is not None for network in networks]
    if not any(is_microwave):
        if len(networks) > 1:
            raise refusal(f"no network is marked as microwave: set network to one of {listed}", "/network")
        journal.warn("The network is not marked as microwave; every link was read as a radio hop.")
        return list(enumerate(networks))
    for name in (name for name, chosen in zip(names, is_microwave, strict=True) if not chosen):
        journal.warn("Networks that are not microwave were left out", shown(name))
    return [(index, network) for index, network in enumerate(networks) if is_microwave[index]]


def _node(place: Place, node: object) -> Feature | None:
    """A node with no position of its own takes that of its first termination point that has one."""
    for owner in (node, *_list(node, "termination-point")):
        location = _get(owner, "te", "geolocation")
        if _get(location, "latitude") is not None or _get(location, "longitude") is not None:
            return (
                place,
                [_name(node, "node-id"), *(_leaf(location, n) for n in ("latitude", "longitude", "altitude"))],
                {},
            )
    return None


def _interface_names(network: object) -> dict[tuple[Cell, Cell], Cell]:
    """By node and `tp-id`, for the termination points that say which of the device's interfaces they stand for."""
    return {
        (_name(node, "node-id"), _name(point, "tp-id")): name
        for node in _list(network, "node")
        for point in _list(node, "termination-point")
        if (name := _name(point, "te", "tp-to-interface-path")) != ""
    }


def _link(place: Place, link: object, interfaces: dict[tuple[Cell, Cell], Cell]) -> _Link:
    source = _name(link, "source", "source-node"), _name(link, "source", "source-tp")
    destination = _name(link, "destination", "dest-node"), _name(link, "destination", "dest-tp")
    microwave = _get(link, "te", "te-link-attributes", "mw-link")
    return _Link(
        place,
        _name(link, "link-id"),
        source[0],
        destination[0],
        interfaces.get(source, source[1]),
        interfaces.get(destination, destination[1]),
        _get(microwave, "microwave-carrier"),
        _get(microwave, "microwave-radio-link"),
    )


def _hops(links: list[_Link], journal: Journal) -> list[_Link]:
    """A radio link only bundles the carriers on its path, so it is a hop only where none are listed."""
    carried = {link.path for link in links if link.carrier is not None}
    has_microwave = any(link.carrier is not None or link.radio_link is not None for link in links)
    hops = []
    for link in links:
        if link.carrier is not None or not has_microwave or (link.radio_link is not None and link.path not in carried):
            hops.append(link)
        elif link.radio_link is None:
            journal.warn("Links that are not microwave were left out", shown(link.id))
    protected = {link.path for link in links if _get(link.radio_link, "rlt-mode", "num-protecting-carriers")}
    return list(_without_standby(hops, protected, journal))


def _without_standby(hops: list[_Link], protected: set[frozenset[Cell]], journal: Journal) -> Iterator[_Link]:
    """Hot standby lists a second carrier on the working one's frequency, but only one of them is on the air."""
    on_air: set[tuple[Cell, Cell, Cell]] = set()
    standby: set[int] = set()
    for link in sorted(hops, key=lambda link: sorted(map(str, link.ports))):
        channel = (link.source, link.destination, _leaf(link.carrier, "tx-frequency"))
        if link.path in protected and channel in on_air:
            journal.warn("Standby carriers were left out; retune them with their working ones", shown(link.id))
            standby.add(id(link))
        on_air.add(channel)
    return (link for link in hops if id(link) not in standby)


def _link_row(link: _Link, present: set[tuple[Cell, Cell, Cell, Cell]]) -> Feature:
    """What the far end sends is taken from its own link if that is listed, and else from what this end receives."""
    has_reverse = (link.destination, link.destination_tp, link.source, link.source_tp) in present
    names = [link.id, link.source, link.destination, link.source_tp, link.destination_tp, link.source, link.destination]
    received = "" if has_reverse else _leaf(link.carrier, "actual-rx-frequency") or _leaf(link.carrier, "rx-frequency")
    channel = [_leaf(link.carrier, "tx-frequency"), received, _leaf(link.carrier, "channel-separation")]
    return link.place, names + ["" if cell == "0" else cell for cell in channel], {}
