"""`fair` on generated networks, each in a process of its own so that its peak memory is its own.

python -m benchmarks.scale [PROFILE [regions | grids]]
"""

import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor

import fairhaul
from benchmarks.crowded import even_grid
from benchmarks.regions import region
from benchmarks.support import header, peak_memory_mb, row

KINDS = {"regions": (region, {}), "grids": (even_grid, {"carriers": {"count": 6}, "time_limit_s": 3600})}


def measure(directed_links, profile, kind):
    generate, parameters = KINDS[kind]
    summary = fairhaul.plan(generate(directed_links), parameters | {"profile": profile}).summary
    return summary, peak_memory_mb()


def main(profile="paper", kind="regions"):
    header("Directed links", "Level, dB", "Bound, dB", "Level proved, s", "Whole solve, s", "Step", "Peak memory, MB")
    previous_s = None
    for directed_links in (1000, 10_000, 100_000):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            summary, peak_mb = pool.submit(measure, directed_links, profile, kind).result()
        step = f"{summary.solve_time_s / previous_s:.1f} ×" if previous_s else ""
        proof = f"{summary.proof_time_s:.2f}" if summary.optimal else "no"
        previous_s = summary.solve_time_s
        level = f"{summary.fair_level_db:.2f}"
        row(f"{directed_links:,}", level, summary.upper_bound_db, proof, f"{previous_s:.2f}", step, f"{peak_mb:.0f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
