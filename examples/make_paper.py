"""Writes paper.json: a network with the paper's published dimensions, and a conventional plan for it.

The paper gives counts and ranges but no coordinates, so the network is drawn at random within them, from the first
seed tried. The plan is made as licences are granted: hop by hop, on duplex pairs, and blind to the terminals.

    python examples/make_paper.py
"""

import json
import random
from collections.abc import Iterator
from functools import partial
from itertools import combinations, product
from pathlib import Path
from typing import Any

from pyproj import Geod

import fairhaul
from fairhaul.schema.carriers import Carriers

SITES, HOPS, TERMINALS = 15, 22, 2
SHORTEST_M, LONGEST_M = 427, 1750
LOWEST_M, HIGHEST_M = 10, 48
FIRST_SITE = (25.04, 60.29)  # Vantaa, Finland: longitude, latitude.
CENTRES_MHZ = Carriers(count=8).centres()
WAYS = ("a_to_b_mhz", "b_to_a_mhz")
WGS84 = Geod(ellps="WGS84")

Place = tuple[float, float]
Entry = dict[str, Any]


def distance_m(a: Place, b: Place) -> float:
    return float(WGS84.inv(*a, *b)[2])


def grow_tree(draw: random.Random) -> tuple[list[Place], list[tuple[int, int]]]:
    """Each new site hangs on a random earlier one. The first two hops have the published extreme lengths."""
    places, hops = [FIRST_SITE], []
    while len(places) < SITES:
        parent = draw.randrange(len(places))
        length_m = {1: LONGEST_M - 0.2, 2: SHORTEST_M + 0.2}.get(len(places)) or draw.uniform(SHORTEST_M, LONGEST_M)
        lon, lat, _ = WGS84.fwd(*places[parent], draw.uniform(0, 360), length_m)
        place = round(lon, 6), round(lat, 6)
        if all(distance_m(place, other) >= SHORTEST_M for other in places):
            hops.append((parent, len(places)))
            places.append(place)
    return places, hops


def close_rings(draw: random.Random, places: list[Place], tree: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Random further hops within range. They keep a 3-colouring of the sites, which three carriers need."""
    colours = [0]
    for parent, _ in tree:
        colours.append((colours[parent] + draw.choice((1, 2))) % 3)
    candidates = [
        (a, b)
        for a, b in combinations(range(SITES), 2)
        if (a, b) not in tree and colours[a] != colours[b] and distance_m(places[a], places[b]) <= LONGEST_M
    ]
    return draw.sample(candidates, HOPS - len(tree))


def draw_topology() -> Entry:
    draw = random.Random(0)
    places, tree = grow_tree(draw)
    hops = tree + close_rings(draw, places, tree)
    heights_m = [HIGHEST_M, LOWEST_M, *(draw.randint(LOWEST_M, HIGHEST_M) for _ in range(SITES - 2))]
    names = [f"S{number}" for number in range(1, SITES + 1)]
    return {
        "name": "Look-alike of the paper's network",
        "sites": [
            {"id": name, "lat": lat, "lon": lon, "antenna_height_m": height_m}
            for name, (lon, lat), height_m in zip(names, places, heights_m, strict=True)
        ],
        "links": [{"id": f"{names[a]}-{names[b]}", "a": names[a], "b": names[b]} for a, b in hops],
        "satellite_terminals": [
            {"id": f"T{n}", "site": site} for n, site in enumerate(draw.sample(names, TERMINALS), 1)
        ],
    }


def is_legal(links: list[Entry]) -> bool:
    """No site sends and receives on one carrier."""
    sent = {(link[end], link["current"][way]) for link in links for end, way in zip("ab", WAYS, strict=True)}
    return not any(
        (link[end], link["current"][way]) in sent for link in links for end, way in zip("ba", WAYS, strict=True)
    )


def harm(sites: list[Entry], links: list[Entry]) -> tuple[int, float, float]:
    """What a coordinator avoids, in order: sites that send in both halves of the band, the worst threshold
    degradation, and the sum of degradations."""
    rows = fairhaul.plan({"sites": sites, "links": links}, {"algorithm": "as_is"}).links
    halves = {(row.from_, row.frequency_mhz in CENTRES_MHZ[:4]) for row in rows}
    degradations_db = [row.degradation_db for row in rows]
    return len(halves), round(max(degradations_db), 2), round(sum(degradations_db), 2)


def license_hops(sites: list[Entry], licensed: list[Entry], waiting: list[Entry]) -> Iterator[list[Entry]]:
    """Legal plans. In the first, each hop in turn has the duplex pair and high end that did least harm so far, and an
    earlier hop was moved only if a later one had no legal choice."""
    if not waiting:
        yield licensed
        return
    pairs = zip(CENTRES_MHZ[:4], CENTRES_MHZ[4:], strict=True)
    tunings = [dict(zip(WAYS, pair[::way], strict=True)) for pair, way in product(pairs, (1, -1))]
    trials = filter(is_legal, ([*licensed, waiting[0] | {"current": tuning}] for tuning in tunings))
    for trial in sorted(trials, key=partial(harm, sites)):
        yield from license_hops(sites, trial, waiting[1:])


def as_text(topology: Entry) -> str:
    """JSON with one line for each site, link and terminal."""

    def member(key: str, value: object) -> str:
        if not isinstance(value, list):
            return f'    "{key}": {json.dumps(value)}'
        return f'    "{key}": [\n' + ",\n".join(f"      {json.dumps(entry)}" for entry in value) + "\n    ]"

    members = ",\n".join(member(key, value) for key, value in topology.items())
    return f'{{\n  "topology": {{\n{members}\n  }},\n  "parameters": {{"carriers": {{"count": 4}}}}\n}}\n'


def paper_request() -> str:
    topology = draw_topology()
    return as_text(topology | {"links": next(license_hops(topology["sites"], [], topology["links"]))})


if __name__ == "__main__":
    Path(__file__).with_name("paper.json").write_text(paper_request())
