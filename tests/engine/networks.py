"""Requests for tests: small ones by hand, and seeded random ones in which receivers really compete."""

import math
import random
from itertools import combinations

HELSINKI = (60.17, 24.94)


def site(name, east_m, north_m, origin=HELSINKI, **fields):
    lat = origin[0] + north_m / 111_200
    lon = origin[1] + east_m / 111_200 / math.cos(math.radians(origin[0]))
    return {"id": name, "lat": round(lat, 7), "lon": round((lon + 180) % 360 - 180, 7), **fields}


def link(a, b, **fields):
    return {"id": f"{a}-{b}", "a": a, "b": b, **fields}


def request(sites, links=(), terminals=(), **parameters):
    topology = {"sites": list(sites), "links": list(links), "satellite_terminals": list(terminals)}
    return {"topology": topology, "parameters": parameters}


def circle(count, radius_m=1500, origin=HELSINKI):
    turns = [2 * math.pi * index / count for index in range(count)]
    return [site(f"S{n}", radius_m * math.cos(at), radius_m * math.sin(at), origin) for n, at in enumerate(turns)]


def ring(count, **parameters):
    links = [link(f"S{index}", f"S{(index + 1) % count}") for index in range(count)]
    return request(circle(count, 300 * count), links, **parameters)


def complete_graph(count, **parameters):
    return request(circle(count), [link(f"S{a}", f"S{b}") for a, b in combinations(range(count), 2)], **parameters)


def star(count, origin=HELSINKI, **parameters):
    links = [link("hub", f"S{index}") for index in range(count)]
    return request([site("hub", 0, 0, origin), *circle(count, origin=origin)], links, **parameters)


def tuned(a_to_b_mhz, b_to_a_mhz, **fields):
    return {"a_to_b_mhz": a_to_b_mhz, "b_to_a_mhz": b_to_a_mhz, **fields}


def grown(rng, hops, terminals, count, ring_share=0.35):
    """Sites are added near a common bearing, mostly to the first few, and some hops close rings."""
    bearing = rng.choice([0.2, rng.uniform(0, math.pi)])  # The first is the line of sight to the satellite.
    spread, reach_m = rng.choice([0.1, 0.4, 3.0]), rng.choice([800, 3000, 12_000])
    spots, pairs = [(0.0, 0.0)], []
    while len(pairs) < hops:
        open_rings = [(a, b) for a, b in combinations(range(len(spots))[-6:], 2) if (a, b) not in pairs]
        if open_rings and rng.random() < ring_share:
            pairs.append(rng.choice(open_rings))
            continue
        parent = int(len(spots) * rng.random() ** 2)
        angle = bearing + rng.gauss(0, spread) + rng.choice([0, 0, math.pi])
        length_m = reach_m * rng.uniform(0.2, 1)
        spots.append((spots[parent][0] + length_m * math.sin(angle), spots[parent][1] + length_m * math.cos(angle)))
        pairs.append((parent, len(spots) - 1))
    sites = [site(f"S{index}", *spot, antenna_height_m=rng.randint(8, 60)) for index, spot in enumerate(spots)]
    links = [link(*(f"S{end}" for end in rng.sample(pair, 2))) for pair in pairs]
    dishes = [{"id": f"T{index}", "site": rng.choice(sites)["id"]} for index in range(terminals)]
    return request(sites, links, dishes, carriers={"count": count}, seed=rng.randrange(1000))


def medium(seed, hops, count=6, terminals=3, **parameters):
    data = grown(random.Random(seed), hops, terminals, count, ring_share=0.12)
    data["parameters"].update(parameters)
    return data
