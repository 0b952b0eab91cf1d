"""Generated networks whose trouble is spread evenly."""

import numpy as np

from benchmarks.regions import site_at

_GRID_STEP_KM, _HUB_STEP_KM = 1.0, 25.0
_FIRST_CENTRE_MHZ, _STEP_MHZ, _DUPLEX_MHZ, _CHANNELS_IN_USE = 17_755, 55, 1010, 4


def hub(hops, even, seed=0):
    """One site with hops all round: of one length at equal angles, or of 1 to 5 km at any angle."""
    random = np.random.default_rng(seed)
    turns = np.arange(hops) / hops if even else random.random(hops)
    return _star("H", np.zeros(2), turns, np.full(hops, 2.0) if even else random.uniform(1, 5, hops), random)


def even_grid(directed_links, seed=0):
    """Sites on a slightly shaken square grid. Each hangs on the site to its west or to its south."""
    random, count = np.random.default_rng(seed), directed_links // 2 + 1
    side = int(np.ceil(np.sqrt(count)))
    cells = np.array([divmod(index, side)[::-1] for index in range(count)])
    points_km = (cells + random.uniform(-0.25, 0.25, cells.shape)) * _GRID_STEP_KM
    west = (cells[:, 1] == 0) | ((cells[:, 0] > 0) & (random.random(count) < 0.5))
    return {
        "sites": [site_at(f"G{index}", point_km, random) for index, point_km in enumerate(points_km)],
        "links": [{"id": f"L{n}", "a": f"G{n}", "b": f"G{n - (1 if west[n] else side)}"} for n in range(1, count)],
    }


def untidy_hubs(hubs, seed=0):
    """Hubs of 6 to 10 hops in one narrow sector each, on the air on channels that were picked at random."""
    random, sites, links = np.random.default_rng(seed), [], []
    for number in range(hubs):
        hops, centre_km = random.integers(6, 11), np.array(divmod(number, 6)) * _HUB_STEP_KM
        turns = random.random() + random.uniform(0, 0.1, hops)
        star = _star(f"H{number}", centre_km, turns, random.uniform(2, 10, hops), random)
        sites, links = sites + star["sites"], links + star["links"]
    for link in links:
        low_mhz = _FIRST_CENTRE_MHZ + _STEP_MHZ * int(random.integers(_CHANNELS_IN_USE))
        link["current"] = {"a_to_b_mhz": low_mhz, "b_to_a_mhz": low_mhz + _DUPLEX_MHZ, "bandwidth_mhz": _STEP_MHZ}
        link["current"]["polarization"] = "vertical"
    return {"sites": sites, "links": links}


def _star(name, centre_km, turns, lengths_km, random):
    points_km = centre_km + lengths_km[:, None] * np.column_stack(
        [np.sin(2 * np.pi * turns), np.cos(2 * np.pi * turns)]
    )
    ends = [site_at(f"{name}R{index}", point_km, random) for index, point_km in enumerate(points_km)]
    links = [{"id": f"{name}L{index}", "a": name, "b": end["id"]} for index, end in enumerate(ends)]
    return {"sites": [site_at(name, centre_km, random), *ends], "links": links}
