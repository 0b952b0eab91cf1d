"""What terrain costs on a large network, and what it changes on a real one. Times are those of the processor.

python -m benchmarks.terrain [DIRECTED_LINKS]
"""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

import fairhaul
from benchmarks.regions import region
from benchmarks.support import NETWORKS, header, network_file, row
from fairhaul.engine.scene.propagation import over_terrain
from fairhaul.engine.scene.scene import build_scene
from fairhaul.engine.warm import warm_terrain_kernels, warm_up
from fairhaul.formats import read_topology
from fairhaul.network.setting import with_plan_done

TILES = NETWORKS.parent / "coordination" / "elevation"
BOXES_DEG = {"pyrenees": ((42.02, 42.98), (1.02, 1.98)), "auckland": ((-36.98, -36.02), (174.02, 175.98))}
PROFILES = {"live": {"profile": "live", "carriers": {"count": 8}}, "operator": {"profile": "operator"}}
GOTHENBURG_RAIN_MM_H = 27.0
"""About what ITU-R P.837 gives there."""


def region_on(tiles, directed_links):
    """The generated region, stretched to fill the tiles."""
    topology = region(directed_links)
    for field, span_deg in zip(("lat", "lon"), BOXES_DEG[tiles], strict=True):
        values = np.array([site[field] for site in topology["sites"]])
        for site, value in zip(
            topology["sites"], np.interp(values, [values.min(), values.max()], span_deg), strict=True
        ):
            site[field] = round(float(value), 6)
    for site in topology["sites"]:  # with heights given, most of these random hops would be dead
        del site["antenna_height_m"]
    return topology | {"satellite_terminals": []}


def timed(*arguments, **options):
    started_s = time.process_time()
    return fairhaul.plan(*arguments, **options), time.process_time() - started_s


def cost(tiles, profile, directed_links):
    warm_up()
    warm_terrain_kernels()
    topology, parameters = region_on(tiles, directed_links), PROFILES[profile]
    _, smooth_s = timed(topology, parameters | {"propagation": {"terrain": False}})
    (plan, first_s), (_, cached_s) = (timed(topology, parameters, terrain=TILES / tiles) for _ in range(2))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    ratios = (f"{each_s / smooth_s:.1f} ×" for each_s in (first_s, cached_s))
    return (
        f"{plan.terrain.paths_traced:,}",
        f"{plan.terrain.skipped_effect_db:.2f}",
        f"{smooth_s:.1f}",
        *ratios,
        f"{peak_mb:.0f}",
    )


def costs(directed_links):
    header(
        "Tiles",
        "Profile",
        "Paths traced",
        "The rest, at most dB",
        "Without terrain, s",
        "With",
        "Scene cached",
        "Peak memory, MB",
    )
    for tiles, profile in (("pyrenees", "live"), ("auckland", "live"), ("pyrenees", "operator")):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            row(tiles, profile, *pool.submit(cost, tiles, profile, directed_links).result())


def skipping(directed_links=3000):
    header("Tiles", "Paths traced", "Of", "Largest change of a SINR, dB")
    for tiles in BOXES_DEG:
        topology = fairhaul.Topology.model_validate(region_on(tiles, directed_links))
        thinned = fairhaul.plan(topology, PROFILES["live"] | {"effort": 0.1}, terrain=TILES / tiles)
        usual, over_terrain.ALWAYS_TRACED = over_terrain.ALWAYS_TRACED, directed_links**2
        build_scene.cache_clear()
        audit = PROFILES["live"] | {"algorithm": "as_is"}
        whole = fairhaul.plan(with_plan_done(topology, thinned), audit, terrain=TILES / tiles)
        over_terrain.ALWAYS_TRACED = usual
        change_db = max(abs(one.sinr_db - other.sinr_db) for one, other in zip(thinned.links, whole.links, strict=True))
        row(tiles, f"{thinned.terrain.paths_traced:,}", f"{whole.terrain.paths_traced:,}", f"{change_db:.4f}")


def western_gothenburg():
    topology = read_topology(network_file("gothenburg-links.csv").read_bytes()).topology
    sites = {site.id: site for site in topology.sites if site.lon < 12}
    links = [link for link in topology.links if link.a in sites and link.b in sites]
    used = [sites[name] for name in sorted({end for link in links for end in (link.a, link.b)})]
    return topology.model_copy(update={"sites": used, "links": links})


def gothenburg():
    """The least spectrum is that of all hops built anew on the 18 GHz raster of 27.5 MHz, for an SINR of 40 dB."""
    on_air = western_gothenburg()
    bare = [{"id": link.id, "a": link.a, "b": link.b} for link in on_air.links]
    anew = {"sites": [site.model_dump() for site in on_air.sites], "links": bare}
    target = {"carriers": {"preset": "18ghz-27.5"}, "target": {"sinr_db": 40}}
    header(
        f"{len(bare)} hops", "Not clear", "Over 3 dB", "Worst degradation, dB", "Least channel pairs", "Proved least"
    )
    for terrain, power in ((False, "stated"), (True, "stated"), (False, "least"), (True, "least")):
        weather = {"terrain": terrain, "rain_rate_mm_h": GOTHENBURG_RAIN_MM_H}
        given = {"profile": "live", "power": power, "propagation": weather}
        audit = fairhaul.plan(on_air, given | {"algorithm": "as_is"}, terrain=TILES / "gothenburg").summary
        least = fairhaul.plan(anew, given | target, terrain=TILES / "gothenburg").least_spectrum
        counts = audit.not_clear, audit.degraded_over_3_db, f"{audit.worst_degradation_db:.1f}"
        name = f"{'Terrain' if terrain else 'Smooth Earth'}, {power} power"
        row(name, *counts, least.carriers, "yes" if least.fewer_impossible else "no")


def main(directed_links=10_000):
    if not TILES.exists():
        print("Skipped: the reference tiles in ../shared/coordination/elevation are absent.")
        return
    for table in (lambda: costs(int(directed_links)), skipping, gothenburg):
        table()
        print()


if __name__ == "__main__":
    main(*sys.argv[1:])
