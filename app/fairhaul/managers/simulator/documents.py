"""The simulated network in YANG JSON: what the controller serves, and the merges that it accepts."""

from ipaddress import IPv4Address
from typing import Any, NamedTuple

from fairhaul.managers.simulator.network import (
    Address,
    InvalidEditError,
    SimulatedNetwork,
    SimulatedRadio,
)

Document = dict[str, Any]

_RADIO = "ietf-microwave-radio-link:"
_INTERFACE_PATH = "ietf-tp-interface-reference-topology:tp-to-interface-path"
_AIR_PACKAGE = "air-interface-2-0:air-interface-pac"
_TE = "ietf-te-topology:te"
_FIRST_NODE_ID = IPv4Address("192.0.2.1")


class Edit(NamedTuple):
    interface: str
    channel_khz: list[int | None]
    """The new transmit frequency, receive frequency and width."""
    type: str | None = None


def networks_document(network: SimulatedNetwork) -> Document:
    """RFC 8345 with RFC 9656."""
    directions = [direction for a, b in network.carriers for direction in ((a, b), (b, a))]
    entry = {
        "network-id": "simulated",
        "network-types": {"ietf-te-topology:te-topology": {"ietf-microwave-topology:mw-topology": {}}},
        "node": [_node(network, device, number) for number, device in enumerate(network.sites)],
        "ietf-network-topology:link": [_link(network, source, target) for source, target in directions],
    }
    return {"ietf-network:networks": {"network": [entry]}}


def _node(network: SimulatedNetwork, device: str, number: int) -> Document:
    site = network.sites[device]
    interfaces = [interface for owner, interface in network.radios if owner == device]
    return {
        "node-id": device,
        "ietf-te-topology:te-node-id": str(_FIRST_NODE_ID + number),
        _TE: {"geolocation": {"latitude": f"{site.lat:.8f}", "longitude": f"{site.lon:.8f}"}},
        "ietf-network-topology:termination-point": [
            _termination_point(network, (device, interface), index) for index, interface in enumerate(interfaces, 1)
        ],
    }


def _termination_point(network: SimulatedNetwork, address: Address, number: int) -> Document:
    te: Document = {"ietf-microwave-topology:mw-tp": {"microwave-ctp": {}}}
    if address in network.tp_ids and network.refers_to_interfaces:
        te[_INTERFACE_PATH] = address[1]
    return {"tp-id": network.tp_id(address), "ietf-te-topology:te-tp-id": number, _TE: te}


def _link(network: SimulatedNetwork, source: Address, target: Address) -> Document:
    radio = network.radios[source]
    carrier = {"tx-frequency": radio.tx_khz, "channel-separation": radio.width_khz}
    return {
        "link-id": ":".join(source),
        "source": {"source-node": source[0], "source-tp": network.tp_id(source)},
        "destination": {"dest-node": target[0], "dest-tp": network.tp_id(target)},
        _TE: {"te-link-attributes": {"ietf-microwave-topology:mw-link": {"microwave-carrier": carrier}}},
    }


def rfc8561_document(interface: str, radio: SimulatedRadio) -> Document:
    receiver = {"duplex-distance": radio.tx_khz - radio.rx_khz} if radio.by_distance else {"rx-frequency": radio.rx_khz}
    leaves = {
        "tx-enabled": True,
        "tx-frequency": radio.tx_khz,
        **receiver,
        "channel-separation": radio.width_khz,
        "polarization": radio.polarization or "not-specified",
        "rtpc": {"maximum-nominal-power": "18.0"},
        "single": {"selected-cm": "ietf-microwave-types:qam-256"},
        "capabilities": {f"{edge}-{way}-frequency": khz for edge, khz in _limits(radio) for way in ("tx", "rx")},
    }
    entry = {"name": interface, "type": radio.type} | {_RADIO + name: value for name, value in leaves.items()}
    return {"ietf-interfaces:interface": [entry]}


def _limits(radio: SimulatedRadio) -> list[tuple[str, int]]:
    return list(zip(("min", "max"), radio.limits_khz or (), strict=False))


def onf_document(radio: SimulatedRadio) -> Document:
    """As a server may, it leaves out the capability of a fixed duplex spacing, which is the default."""
    capability = {f"{way}-frequency-{edge}": khz for edge, khz in _limits(radio) for way in ("tx", "rx")}
    free_spacing = {} if radio.by_distance else {"duplex-distance-is-freely-configurable": True}
    package = {
        "air-interface-capability": capability | free_spacing,
        "air-interface-configuration": {
            "tx-frequency": radio.tx_khz,
            "rx-frequency": -1 if radio.by_distance else radio.rx_khz,
        },
        "air-interface-status": {
            "tx-frequency-cur": radio.tx_khz,
            "rx-frequency-cur": radio.rx_khz if radio.reports_rx else -1,
        },
    }
    return {_AIR_PACKAGE: package}


def read_merge(document: object) -> Edit:
    """A merge for one radio, in either model. Only its channel may be changed."""
    match document:
        case {"ietf-interfaces:interfaces": {"interface": [dict(entry)]}}:
            leaves = {name: value for name, value in entry.items() if name not in ("name", "type")}
            names = [_RADIO + leaf for leaf in ("tx-frequency", "rx-frequency", "channel-separation")]
            return Edit(str(entry.get("name")), _kilohertz(leaves, names), entry.get("type"))
        case {"core-model-1-4:control-construct": {"logical-termination-point": [dict(point)]}}:
            frequencies_khz = _kilohertz(_air_leaves(point), ["tx-frequency", "rx-frequency"])
            return Edit(str(point.get("uuid")), [*frequencies_khz, None])
    raise InvalidEditError("the body is not a merge for one radio")


def _air_leaves(point: Document) -> Document:
    match point.get("layer-protocol"):
        case [{"local-id": "1", "air-interface-2-0:air-interface-pac": {"air-interface-configuration": dict(leaves)}}]:
            return leaves
    raise InvalidEditError("the body does not configure air interface 1")


def _kilohertz(leaves: dict[Any, Any], names: list[str]) -> list[int | None]:
    for name, value in leaves.items():
        if name not in names:
            raise InvalidEditError(f"{name} cannot be set here")
        if type(value) is not int or not 0 < value < 2**31:
            raise InvalidEditError(f"{name} must be a whole number of kHz, not {value!r}")
    return [leaves.get(name) for name in names]
