"""Audits and mends of Gothenburg's file, tiled to 2,000, 20,000 and 100,000 hops; the time limit; a first run.

The file covers 55 by 73 km, and nine in ten of its antennas stand within 33 by 49 km. Its copies stand 60 km apart
from centre to centre, on a square grid. So their outskirts meet, and neighbouring copies interfere on every channel.

python -m benchmarks.tiled [MOST_HOPS]
"""

import csv
import math
import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import fairhaul
from benchmarks.support import header, network_file, peak_memory_mb, row
from fairhaul.engine.warm import warm_up

SOURCE, CENTRE_LAT, CENTRE_LON = "gothenburg-links.csv", 57.7, 12.0
POWERED = "../field/gothenburg-powered.csv"
STEP_KM, KM_PER_DEGREE = 60, 111.2
NAMES = ("cml_id", "link_id", "site_a", "site_b")
SIZES, LIMITED_SIZE, LIMITS_S = (2000, 20_000, 100_000), 20_000, (5, 30)
MEND, AUDIT = {"profile": "live", "time_limit_s": 3600}, {"profile": "live", "algorithm": "as_is"}


def write_tiled(hops, path, source=SOURCE):
    with network_file(source).open(newline="") as file:
        rows = list(csv.DictReader(file))
    across = math.ceil(math.sqrt(hops / len(rows)))
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0].keys())
        writer.writeheader()
        for number in range(hops):
            tile, index = divmod(number, len(rows))
            south_km, east_km = (STEP_KM * (step - across / 2) for step in divmod(tile, across))
            names = {column: f"{name}-{tile}" for column, name in rows[index].items() if column in NAMES}
            writer.writerow(moved(rows[index], south_km, east_km) | names)
    return path


def moved(hop, south_km, east_km):
    def km_per_degree_east(lat):
        return KM_PER_DEGREE * math.cos(math.radians(lat))

    hop = dict(hop)
    for end in (column.removesuffix("_lat") for column in hop if column.endswith("_lat")):
        lat = float(hop[f"{end}_lat"]) - south_km / KM_PER_DEGREE
        from_centre_km = (float(hop[f"{end}_lon"]) - CENTRE_LON) * km_per_degree_east(CENTRE_LAT) + east_km
        hop[f"{end}_lat"], hop[f"{end}_lon"] = (
            f"{lat:.6f}",
            f"{CENTRE_LON + from_centre_km / km_per_degree_east(lat):.6f}",
        )
    return hop


def _measure(path, parameters):
    warm_up()
    fairhaul.plan(network_file(SOURCE), AUDIT)  # importing the readers would pad the smallest size
    started = time.perf_counter()
    summary = fairhaul.plan(path, parameters).summary
    return summary, time.perf_counter() - started, peak_memory_mb()


def measure(path, parameters):
    """From the file to the plan, in a process of its own so that its peak memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, path, parameters).result()


def growth(files):
    """A step is given for ten times the hops, whatever the ratio of the two sizes."""
    header("Hops", "Task", "Time, s", "Step", "Peak memory, MB", "Step", "Retunes", "Worst, dB", "Over 1 dB")
    for task, parameters in {"Audit": AUDIT, "Mend": MEND}.items():
        before = None
        for hops, path in files.items():
            summary, *costs = measure(path, parameters)
            cells = []
            for index, cost in enumerate(costs, start=1):
                step = before and (cost / before[index]) ** (1 / math.log10(hops / before[0]))
                cells += [f"{cost:,.1f}", f"{step:.1f} ×" if step else ""]
            row(f"{hops:,}", task, *cells, summary.retunes, f"{summary.worst_degradation_db:.1f}", summary.not_clear)
            before = hops, *costs


def limits(path):
    audit, audit_s, _ = measure(path, AUDIT)
    print(
        f"\n{LIMITED_SIZE:,} hops are audited in {audit_s:.1f} s: {audit.excess_degradation_db:,.0f} dB above 1 dB.\n"
    )
    header("Limit, s", "Time, s", "Over limit + audit", "Retunes", "Worst, dB", "Sum above 1 dB")
    for limit_s in LIMITS_S:
        summary, time_s, _ = measure(path, MEND | {"time_limit_s": limit_s})
        figures = summary.retunes, f"{summary.worst_degradation_db:.1f}", f"{summary.excess_degradation_db:,.0f}"
        row(limit_s, f"{time_s:.1f}", f"{time_s / (limit_s + audit_s):.2f} ×", *figures)


def first_run_s(command, *flags):
    with TemporaryDirectory() as cache:
        started, arguments = time.perf_counter(), [command, network_file(SOURCE), *flags]
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        subprocess.run([sys.executable, "-m", "fairhaul", *arguments], env=environment, capture_output=True, check=True)
        return time.perf_counter() - started


def main(most_hops=SIZES[-1]):
    with TemporaryDirectory() as folder:
        files = {hops: write_tiled(hops, Path(folder, f"{hops}.csv")) for hops in SIZES if hops <= int(most_hops)}
        growth(files)
        if LIMITED_SIZE in files:
            limits(files[LIMITED_SIZE])
    audit_s, mend_s = first_run_s("audit"), first_run_s("plan", "--profile", "live")
    print(f"\nWith nothing compiled, Gothenburg's audit takes {audit_s:.0f} s, and its mend {mend_s:.0f} s:", end=" ")
    print(f"a ratio of {audit_s / mend_s:.2f}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
