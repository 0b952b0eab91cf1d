"""Merge documents that retune radios: RFC 8561 and ONF TR-532 (air-interface-2-0)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.schema.exports import RetuneOptions
from fairhaul.schema.plan import LinkResult, Plan
from fairhaul.schema.topology import Link, Topology

End = Literal["a", "b"]
RetuneFormat = Literal["rfc8561", "onf"]
Document = dict[str, Any]


@dataclass(frozen=True)
class RadioSetting:
    """What a plan asks of one radio. On a one-way link it only sends or only receives."""

    link: str
    end: End
    device: str
    interface: str
    tx_mhz: float | None
    rx_mhz: float | None
    bandwidth_mhz: float
    polarization: str | None
    retuned: bool
    """False only if both directions are known to stay as they are."""


def radio_address(link: Link, end: End, polarization: str | None = None) -> tuple[str, str]:
    """The device and interface at one end. `polarization` picks one of a dual-polarised hop's two radios."""
    stated, site = (link.a_end, link.a) if end == "a" else (link.b_end, link.b)
    device = (stated and stated.device) or site
    interface = stated and stated.interface
    if polarization is None:
        return device, interface or link.id
    if interface and interface.count(",") == 1:
        horizontal, vertical = interface.split(",")
        return device, (horizontal if polarization == "horizontal" else vertical).strip()
    return device, f"{interface or link.id}-{polarization[0]}"


def radio_settings(plan: Plan, topology: Topology) -> list[RadioSetting]:
    """Every radio of the plan, in the order of the topology's links. All that goes to a radio starts here."""
    if topology.supposed_changes:
        detail = (
            "this plan cannot be sent to the radios, because it supposes changes that have not been made: "
            f"{' '.join(topology.supposed_changes)} Once they are made, take supposed_changes out of its topology, or "
            "enter them in your own, and plan again"
        )
        raise InvalidInputError([Fault("", detail)])
    rows_by_link: dict[str, list[LinkResult]] = defaultdict(list)
    for row in plan.links:
        rows_by_link[row.link].append(row)
    return [setting for link in topology.links for setting in _settings_of(link, rows_by_link[link.id])]


def _settings_of(link: Link, rows: list[LinkResult]) -> Iterator[RadioSetting]:
    is_dual = sum(row.from_ == link.a for row in rows) > 1
    planes = [[row for row in rows if row.polarization == plane] for plane in ("horizontal", "vertical")]
    ends: tuple[tuple[End, str], ...] = (("a", link.a), ("b", link.b))
    for plane in filter(None, planes if is_dual else [rows]):
        polarization = plane[0].polarization
        for end, site in ends:
            sent = next((row for row in plane if row.from_ == site), None)
            yield RadioSetting(
                link.id,
                end,
                *radio_address(link, end, polarization if is_dual else None),
                tx_mhz=sent.frequency_mhz if sent else None,
                rx_mhz=next((row.frequency_mhz for row in plane if row.to == site), None),
                bandwidth_mhz=(sent or plane[0]).bandwidth_mhz,
                polarization=polarization,
                retuned=any(row.retuned is not False for row in plane),
            )


def _in_khz(leaves_mhz: dict[str, float | None]) -> Document:
    return {leaf: round(value * 1000) for leaf, value in leaves_mhz.items() if value is not None}


def rfc8561_merge(
    interface: str,
    *,
    tx_mhz: float | None = None,
    rx_mhz: float | None = None,
    bandwidth_mhz: float | None = None,
    polarization: str | None = None,
) -> Document:
    """A merge for one carrier termination, with only the leaves that are given."""
    return _rfc8561_document([_carrier_termination(interface, tx_mhz, rx_mhz, bandwidth_mhz, polarization)])


def _carrier_termination(
    interface: str, tx_mhz: float | None, rx_mhz: float | None, bandwidth_mhz: float | None, polarization: str | None
) -> Document:
    leaves = _in_khz({"tx-frequency": tx_mhz, "rx-frequency": rx_mhz, "channel-separation": bandwidth_mhz})
    if polarization is not None:
        leaves["polarization"] = polarization
    prefixed = {f"ietf-microwave-radio-link:{leaf}": value for leaf, value in leaves.items()}
    return {"name": interface, **prefixed}


def _rfc8561_document(interfaces: list[Document]) -> Document:
    return {"ietf-interfaces:interfaces": {"interface": interfaces} if interfaces else {}}


def onf_keys(interface: str) -> tuple[str, str]:
    """The termination point's `uuid` and the layer protocol's `local-id`, from `uuid|local-id` or a bare `uuid`."""
    uuid, _, local_id = interface.rpartition("|")
    return (uuid, local_id) if uuid and local_id else (interface, "1")


def onf_merge(interface: str, *, tx_mhz: float | None = None, rx_mhz: float | None = None) -> Document:
    """A merge for one air interface, with only the leaves that are given."""
    return _onf_document([(interface, tx_mhz, rx_mhz)])


def _onf_document(radios: Iterable[tuple[str, float | None, float | None]]) -> Document:
    protocols: dict[str, list[Document]] = defaultdict(list)
    for interface, tx_mhz, rx_mhz in radios:
        uuid, local_id = onf_keys(interface)
        configuration = _in_khz({"tx-frequency": tx_mhz, "rx-frequency": rx_mhz})
        protocols[uuid].append(
            {
                "local-id": local_id,
                "air-interface-2-0:air-interface-pac": {"air-interface-configuration": configuration},
            }
        )
    points = [{"uuid": uuid, "layer-protocol": layers} for uuid, layers in protocols.items()]
    return {"core-model-1-4:control-construct": {"logical-termination-point": points} if points else {}}


def retune_document(plan: Plan, topology: Topology, model: RetuneFormat, options: RetuneOptions) -> Document:
    """The merge for one device, one for each device, or one for the network with names of the form `device:name`."""
    radios = radio_settings(plan, topology)
    if options.device is not None:
        radios = [radio for radio in radios if radio.device == options.device]
        if not radios:
            raise InvalidInputError([Fault("/device", f"no link of this plan ends on a device {options.device!r}")])
    if options.changed_only:
        radios = [radio for radio in radios if radio.retuned]
    if options.by_device:
        by_device: dict[str, list[RadioSetting]] = defaultdict(list)
        for radio in radios:
            by_device[radio.device].append(radio)
        return {device: _document(own, model) for device, own in by_device.items()}
    if options.device is None:
        radios = [replace(radio, interface=f"{radio.device}:{radio.interface}") for radio in radios]
    return _document(radios, model)


def _document(radios: list[RadioSetting], model: RetuneFormat) -> Document:
    _refuse_shared_interfaces(radios)
    if model == "onf":
        return _onf_document((radio.interface, radio.tx_mhz, radio.rx_mhz) for radio in radios)
    return _rfc8561_document(
        [
            _carrier_termination(radio.interface, radio.tx_mhz, radio.rx_mhz, radio.bandwidth_mhz, radio.polarization)
            for radio in radios
        ]
    )


def _refuse_shared_interfaces(radios: list[RadioSetting]) -> None:
    first: dict[str, RadioSetting] = {}
    faults = [
        Fault("", f"links {other.link!r} and {radio.link!r} both use interface {radio.interface!r}: give each its own")
        for radio in radios
        if (other := first.setdefault(radio.interface, radio)) is not radio
    ]
    if faults:
        raise InvalidInputError(faults)
