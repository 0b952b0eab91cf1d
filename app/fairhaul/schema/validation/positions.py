"""Geometry that cannot be planned: hops without length, and dishes that cannot see the satellite."""

from collections.abc import Iterator

import numpy as np

from fairhaul.errors import Fault
from fairhaul.radio.geometry import ecef_m, look_angles
from fairhaul.schema.ends import dish_height_m, ground_m, mast_height_m
from fairhaul.schema.parameters import Parameters, Radio
from fairhaul.schema.topology import Link, Site, Terminal, Topology
from fairhaul.schema.validation.partial import UnreadableError, entries, readable
from fairhaul.schema.validation.references import keyed
from fairhaul.schema.validation.wording import shown

_SHORTEST_HOP_M = 1.0
_UNDECIDED = Radio.model_construct(ground_m=1e4, antenna_height_m=1e5)
"""Defaults beyond any stated height: ends coincide under them only if they coincide under all parameters."""

_Position = tuple[float, float, float]


def position_faults(topology: Topology, parameters: Parameters | None) -> Iterator[Fault]:
    sites = {name: site for _, name, site in reversed(list(keyed(topology, "sites")))}
    yield from _short_hops(topology, sites, _height_defaults(parameters))
    if parameters is not None:
        yield from _hidden_satellite(topology, sites, parameters)


def _height_defaults(parameters: Parameters | None) -> Radio:
    if parameters is None or readable(lambda: parameters.radio.ground_m + parameters.radio.antenna_height_m) is None:
        return _UNDECIDED
    return parameters.radio


def _position(site: Site, height_m: float | None, radio: Radio) -> _Position:
    return site.lat, site.lon, ground_m(site, radio)[0] + mast_height_m(height_m, site, radio)[0]


def _short_hops(topology: Topology, sites: dict[str, Site], radio: Radio) -> Iterator[Fault]:
    links: list[Link] = entries(topology, "links")
    ends: dict[int, tuple[float, ...]] = {}
    for index, link in enumerate(links):
        try:
            if link.a != link.b and link.a in sites and link.b in sites:
                a, b = sites[link.a], sites[link.b]
                ends[index] = _position(a, link.a_height_m, radio) + _position(b, link.b_height_m, radio)
        except UnreadableError:
            continue
    table = np.array(list(ends.values())).reshape(-1, 6).T
    lengths_m = np.linalg.norm(ecef_m(*table[:3]) - ecef_m(*table[3:]), axis=-1)
    for index, length_m in zip(ends, lengths_m.tolist(), strict=True):
        if length_m < _SHORTEST_HOP_M:
            between = f"the antennas at {shown(links[index].a)} and {shown(links[index].b)}"
            yield Fault(f"/links/{index}", f"the hop has zero length: {between} are {length_m:.2f} m apart")


def _dish_position(terminal: Terminal, site: Site, parameters: Parameters) -> _Position:
    return _position(site, dish_height_m(terminal, site, parameters)[0], parameters.radio)


def _hidden_satellite(topology: Topology, sites: dict[str, Site], parameters: Parameters) -> Iterator[Fault]:
    satellite_lon_deg = readable(lambda: parameters.satellite.longitude_deg)
    if satellite_lon_deg is None:
        return
    dishes: dict[tuple[int, str], _Position] = {}
    for index, site_id, terminal in keyed(topology, "satellite_terminals", "site"):
        if site_id in sites and (position := _best_known_position(terminal, sites[site_id], parameters)):
            dishes[index, site_id] = position
    lat_deg, lon_deg, height_m = np.array(list(dishes.values())).reshape(-1, 3).T
    _, elevations_deg, _ = look_angles(lat_deg, lon_deg, height_m, satellite_lon_deg)
    for (index, site_id), elevation_deg in zip(dishes, elevations_deg.tolist(), strict=True):
        if elevation_deg <= 0:
            where = f"{-elevation_deg:.1f}° below the horizon at site {shown(site_id)}"
            detail = f"the satellite at {satellite_lon_deg:g}° E is {where}; see parameters.satellite.longitude_deg"
            yield Fault(f"/satellite_terminals/{index}", detail)


def _best_known_position(terminal: Terminal, site: Site, parameters: Parameters) -> _Position | None:
    """Height hardly moves the satellite, so a faulty one need not hide this fault."""
    return readable(lambda: _dish_position(terminal, site, parameters)) or readable(lambda: (site.lat, site.lon, 0.0))
