"""A topology from NetBox, and a rollout's result back into it.

NetBox has one frequency for each interface, which is taken as the one that it transmits on. What NetBox has no field
for is read from custom fields that bear fairhaul's own names.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from fairhaul.errors import Fault
from fairhaul.managers.http import ManagerError
from fairhaul.managers.netbox_client import Device, Interface, NetBoxClient, Place, Site, T, WirelessLink
from fairhaul.managers.settings import NetBoxManager
from fairhaul.radio.frequencies import same_mhz
from fairhaul.schema.manager import Coordinates
from fairhaul.schema.rollout import RadioState, WriteBack
from fairhaul.schema.validation import refuse

_SITE_FIELDS = ("ground_m", "antenna_height_m")
_END_FIELDS = ("antenna_gain_dbi", "antenna_diameter_m", "antenna_pattern", "feeder_loss_db")
_DBM_OVER_DBW = 30


class _End(NamedTuple):
    interface: Interface
    device: Device
    site: Site


def read_netbox(settings: NetBoxManager, coordinates: Mapping[str, Coordinates]) -> tuple[dict[str, Any], list[str]]:
    """The topology as an unchecked document, and warnings. `coordinates` serve sites that have none."""
    hops = _join(NetBoxClient(settings))
    names = _site_names({end.site.id: end.site for _, ends in hops for end in ends}.values())
    links, ends_by_site, warnings = [], dict[str, list[_End]](), []
    for link, (a, b) in hops:
        if link.status.value != "connected" and "status" not in settings.link_filter:
            warnings.append(f"Wireless link {link.id} is left out: its status is {link.status.value!r}.")
        elif a.site.id == b.site.id:
            warnings.append(f"Wireless link {link.id} is left out: both its ends are at site {a.site.name!r}.")
        else:
            links.append(_link(link, a, b, names))
            for end in (a, b):
                ends_by_site.setdefault(names[end.site.id], []).append(end)
    sites = [_site(name, ends, coordinates.get(name)) for name, ends in ends_by_site.items()]
    advice = "has no coordinates: give them in NetBox, or under `coordinates`"
    refuse(Fault("/coordinates", f"site {site['id']!r} {advice}") for site in sites if "lat" not in site)
    return {"sites": sites, "links": links}, warnings


def _join(client: NetBoxClient) -> list[tuple[WirelessLink, list[_End]]]:
    """Links, then their interfaces, then those interfaces' devices, then those devices' sites."""
    links = sorted(client.all(WirelessLink, client.settings.link_filter).values(), key=lambda link: link.id)
    interfaces = _each(client, Interface, [end.id for link in links for end in (link.interface_a, link.interface_b)])
    devices = _each(client, Device, [interface.device.id for interface in interfaces.values()])
    sites = _each(client, Site, [device.site.id for device in devices.values()])

    def end(interface_id: int) -> _End:
        device = devices[interfaces[interface_id].device.id]
        return _End(interfaces[interface_id], device, sites[device.site.id])

    return [(link, [end(link.interface_a.id), end(link.interface_b.id)]) for link in links]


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


def write_back(name: str, settings: NetBoxManager, radios: list[RadioState]) -> WriteBack:
    """Put the frequencies that were read from the radios on their interfaces. A failure is reported, not raised."""
    client = NetBoxClient(settings)
    try:
        devices = client.matching(Device, "name", [radio.device for radio in radios])
        changes, skipped = _interface_changes(radios, client.matching(Interface, "device_id", devices).values())
        if changes:
            client.update_interfaces(changes)
    except ManagerError as error:
        return WriteBack(manager=name, status="failed", detail=str(error))
    return WriteBack(manager=name, status="succeeded", updated_interfaces=len(changes), skipped=skipped)


def _interface_changes(
    radios: list[RadioState], interfaces: Iterable[Interface]
) -> tuple[list[dict[str, Any]], list[str]]:
    by_address: dict[tuple[str | None, str], list[Interface]] = {}
    for interface in interfaces:
        by_address.setdefault((interface.device.name, interface.name), []).append(interface)
    changes, skipped = [], []
    for radio in radios:
        matches = by_address.get(radio.address, [])
        if not radio.confirmed:
            skipped.append(f"{radio.label}: the radio could not be read")
        elif len(matches) != 1:
            skipped.append(f"{radio.label}: NetBox has {len(matches) or 'no'} such interfaces")
        elif change := _interface_change(radio, matches[0]):
            changes.append({"id": matches[0].id, **change})
    return changes, skipped


def _interface_change(radio: RadioState, interface: Interface) -> dict[str, Any]:
    tx_mhz, width_mhz = radio.tuning.tx_mhz, radio.tuning.bandwidth_mhz or interface.rf_channel_width
    if tx_mhz is None:
        return {}
    if same_mhz(tx_mhz, interface.rf_channel_frequency) and same_mhz(width_mhz, interface.rf_channel_width):
        return {}
    # NetBox refuses a frequency that disagrees with a named channel.
    channel = {"rf_channel": None} if interface.rf_channel else {}
    return {"rf_channel_frequency": tx_mhz, "rf_channel_width": width_mhz, **channel}
