"""A topology from NetBox.

NetBox has one frequency for each interface, which is taken as the one that it transmits on. What NetBox has no field
for is read from custom fields that bear fairhaul's own names.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.managers.http import ManagerError
from fairhaul.managers.netbox_client import Device, Interface, NetBoxClient, Place, Site, T, WirelessLink
from fairhaul.managers.netbox_filters import ignored_filters
from fairhaul.managers.settings import NetBoxManager
from fairhaul.schema.manager import Coordinates
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation import parse_topology, refuse

_SITE_FIELDS = ("ground_m", "antenna_height_m")
_END_FIELDS = ("antenna_gain_dbi", "antenna_diameter_m", "antenna_pattern", "feeder_loss_db")
_DBM_OVER_DBW = 30


class _End(NamedTuple):
    interface: Interface
    device: Device
    site: Site


class _Hop(NamedTuple):
    link: WirelessLink
    a: _End
    b: _End


def read_netbox(settings: NetBoxManager, coordinates: Mapping[str, Coordinates]) -> tuple[Topology, list[str]]:
    """The checked topology, and warnings. `coordinates` serve sites that have none."""
    client = NetBoxClient(settings)
    ignored = [
        f"NetBox ignores {name!r} in the manager's link_filter, so links that it should leave out were read too."
        for name in ignored_filters(client)
    ]
    hops, warnings = _wanted(_join(client), settings)
    try:
        return _topology(hops, coordinates), ignored + warnings
    except InvalidInputError as error:
        raise InvalidInputError([*(Fault("", text) for text in ignored), *error.faults]) from None


def _wanted(hops: list[_Hop], settings: NetBoxManager) -> tuple[list[_Hop], list[str]]:
    kept, warnings = [], []
    for link, a, b in hops:
        if link.status.value != "connected" and "status" not in settings.link_filter:
            warnings.append(f"Wireless link {link.id} is left out: its status is {link.status.value!r}.")
        elif a.site.id == b.site.id:
            warnings.append(f"Wireless link {link.id} is left out: both its ends are at site {a.site.name!r}.")
        else:
            kept.append(_Hop(link, a, b))
    return kept, warnings


def _topology(hops: list[_Hop], coordinates: Mapping[str, Coordinates]) -> Topology:
    ends = [end for hop in hops for end in (hop.a, hop.b)]
    names = _site_names({end.site.id: end.site for end in ends}.values())
    ends_by_site: dict[str, list[_End]] = {}
    for end in ends:
        ends_by_site.setdefault(names[end.site.id], []).append(end)
    sites = [_site(name, there, coordinates.get(name)) for name, there in ends_by_site.items()]
    advice = "has no coordinates: give them in NetBox, or under `coordinates`"
    refuse(Fault("/coordinates", f"site {site['id']!r} {advice}") for site in sites if "lat" not in site)
    try:
        return parse_topology({"sites": sites, "links": [_link(*hop, names) for hop in hops]})
    except InvalidInputError as error:
        places = [there[0].site for there in ends_by_site.values()]
        raise InvalidInputError(
            Fault(fault.pointer, _origin(fault.pointer, places, hops) + fault.detail) for fault in error.faults
        ) from None


def _origin(pointer: str, sites: list[Site], hops: list[_Hop]) -> str:
    """The NetBox object that a place in the topology came from, as the start of a message."""
    match pointer.split("/")[1:]:
        case ["sites", index, *_]:
            return f"NetBox site {sites[int(index)].id} ({sites[int(index)].name!r}): "
        case ["links", index, "current", field, *_] | ["links", index, field, *_] if field[:2] in ("a_", "b_"):
            interface, device, _ = hops[int(index)].a if field.startswith("a_") else hops[int(index)].b
            return f"NetBox interface {interface.id} ({interface.name!r} of {device.name!r}): "
        case ["links", index, *_]:
            link, a, b = hops[int(index)]
            return f"NetBox wireless link {link.id} (interfaces {a.interface.id} and {b.interface.id}): "
    return ""


def _join(client: NetBoxClient) -> list[_Hop]:
    """Links, then their interfaces, then those interfaces' devices, then those devices' sites."""
    links = sorted(client.all(WirelessLink, client.settings.link_filter).values(), key=lambda link: link.id)
    interfaces = _each(client, Interface, [end.id for link in links for end in (link.interface_a, link.interface_b)])
    devices = _each(client, Device, [interface.device.id for interface in interfaces.values()])
    sites = _each(client, Site, [device.site.id for device in devices.values()])

    def end(interface_id: int) -> _End:
        device = devices[interfaces[interface_id].device.id]
        return _End(interfaces[interface_id], device, sites[device.site.id])

    return [_Hop(link, end(link.interface_a.id), end(link.interface_b.id)) for link in links]


def _each(client: NetBoxClient, kind: type[T], ids: list[int]) -> dict[int, T]:
    found = client.matching(kind, "id", ids)
    if missing := sorted(set(ids) - found.keys()):
        raise ManagerError(f"it did not return {kind.__name__.lower()} {missing[0]}: may the token view it?")
    return {record_id: found[record_id] for record_id in ids}


def _site_names(sites: Iterable[Site]) -> dict[int, str]:
    names = {site.id: site.name for site in sites}
    uses = Counter(names.values())
    return {site_id: name if uses[name] == 1 else f"{name} #{site_id}" for site_id, name in names.items()}


def _site(name: str, ends: list[_End], supplied: Coordinates | None) -> dict[str, Any]:
    site = ends[0].site
    places: list[Place] = [site, *(end.device for end in ends)]
    placed = next((place for place in places if None not in (place.latitude, place.longitude)), None)
    position = (
        {"lat": placed.latitude, "lon": placed.longitude} if placed else supplied.model_dump() if supplied else {}
    )
    return {"id": name, **position, **_stated({field: site.custom_fields.get(field) for field in _SITE_FIELDS})}


def _link(link: WirelessLink, a: _End, b: _End, site_names: dict[int, str]) -> dict[str, Any]:
    a_custom, b_custom = a.interface.custom_fields, b.interface.custom_fields
    current = {
        "a_to_b_mhz": a.interface.rf_channel_frequency,
        "b_to_a_mhz": b.interface.rf_channel_frequency,
        "bandwidth_mhz": a.interface.rf_channel_width or b.interface.rf_channel_width,
        "polarization": _choice(a_custom.get("polarization") or b_custom.get("polarization")),
    }
    return _stated(
        {
            "id": f"{a.site.name[:90]}-{b.site.name[:90]}-{link.id}",
            "a": site_names[a.site.id],
            "b": site_names[b.site.id],
            "a_height_m": a_custom.get("antenna_height_m"),
            "b_height_m": b_custom.get("antenna_height_m"),
            "a_end": _link_end(a),
            "b_end": _link_end(b),
            "current": _stated(current) or None,
        }
    )


def _link_end(end: _End) -> dict[str, Any]:
    power_dbm = end.interface.tx_power
    return _stated(
        {
            "device": end.device.name,
            "interface": end.interface.name,
            "tx_power_dbw": None if power_dbm is None else power_dbm - _DBM_OVER_DBW,
            **{field: _choice(end.interface.custom_fields.get(field)) for field in _END_FIELDS},
        }
    )


def _choice(value: object) -> object:
    """A selection's value, whether it comes bare or with its label."""
    return value.get("value") if isinstance(value, dict) else value


def _stated(values: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value not in (None, "")}
