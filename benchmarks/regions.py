"""Generated backhaul networks of any size."""

import numpy as np
from scipy.spatial import cKDTree

_SITES_PER_TOWN = 125
_TOWN_SPACING_KM = 30.0
_TOWN_RADIUS_KM = 6.0
_KM_PER_DEGREE = 111.2


def region(directed_links, seed=0):
    """A topology of towns at a constant density, so that a larger network covers a larger area.

    In each town a tenth of the sites are hubs, joined into a tree with a few rings. Every other site hangs on one of
    its three nearest hubs, or in a chain on a nearer site. One satellite terminal stands in every fourth town.
    """
    random = np.random.default_rng(seed)
    hops_wanted = directed_links // 2
    side = int(np.ceil(np.sqrt(hops_wanted / _SITES_PER_TOWN))) + 1
    grid = np.array([(x, y) for x in range(side) for y in range(side)]) - (side - 1) / 2
    sites, links, terminals = [], [], []
    for town, cell in enumerate(grid[np.argsort(np.hypot(*grid.T), kind="stable")]):
        if len(links) >= hops_wanted:
            break
        centre_km = (cell + random.uniform(-0.3, 0.3, 2)) * _TOWN_SPACING_KM
        points_km = centre_km + random.normal(0, _TOWN_RADIUS_KM / 1.5, (_SITES_PER_TOWN, 2))
        names = [f"T{town}S{index}" for index in range(_SITES_PER_TOWN)]
        sites += [site_at(name, point_km, random) for name, point_km in zip(names, points_km, strict=True)]
        links += [{"id": f"{names[a]}-S{b}", "a": names[a], "b": names[b]} for a, b in _hops(points_km, random)]
        if town % 4 == 0:
            terminals.append({"id": f"D{town}", "site": names[-1], "beam": town // 8})
    return {
        "name": f"region-{directed_links}",
        "sites": sites,
        "links": links[:hops_wanted],
        "satellite_terminals": terminals,
    }


def site_at(name, point_km, random):
    lat = 50 + point_km[1] / _KM_PER_DEGREE
    lon = 10 + point_km[0] / _KM_PER_DEGREE / np.cos(np.radians(lat))
    height_m = float(random.integers(15, 50))
    return {"id": name, "lat": round(float(lat), 6), "lon": round(float(lon), 6), "antenna_height_m": height_m}


def _hops(points_km, random):
    hubs = len(points_km) // 10
    hops = set()
    for site in range(1, len(points_km)):
        chained = site > hubs and random.random() < 0.5
        earlier = points_km[: site if chained else min(site, hubs)]
        nearest = np.atleast_1d(cKDTree(earlier).query(points_km[site], k=min(3, len(earlier)))[1])
        hops.add((site, int(nearest[0] if chained or site < hubs else random.choice(nearest, p=[0.7, 0.2, 0.1]))))
        if 2 <= site < hubs and random.random() < 0.25:
            hops.add((site, int(nearest[1])))
    return sorted(hops)
