"""The `live` profile: real networks' unedited files, audited and mended, and its speed at 10,000 directed links."""

import multiprocessing
import random
import statistics
import time
from concurrent.futures import ProcessPoolExecutor

import fairhaul
from benchmarks.regions import region
from benchmarks.support import header, network_file, peak_memory_mb, row
from fairhaul.engine.inspection.candidates import candidates
from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.engine.model.graphs import breadth_first, colour_greedily, neighbours_of
from fairhaul.schema.carriers import Carriers

LIVE = {"profile": "live"}
AUDIT = {"algorithm": "as_is"}
CASES = {"Today": AUDIT, "At most 10": {"max_retunes": 10}, "At most 50": {"max_retunes": 50}, "Any number": {}}
PRESETS = ("18ghz-55", "23ghz-28-1008", "38ghz-28")
HELD_PAIRS = 6


def mends():
    header("Network", "Plan", "Retunes", "Worst, dB", "Gap, dB", "Over 1 dB", "Over 3 dB", "Sum above 1 dB", "Solve, s")
    for network in ("emilia", "gothenburg", "fcc-2015"):
        for name, parameters in CASES.items():
            summary = fairhaul.plan(network_file(f"{network}-links.csv"), LIVE | parameters).summary
            bound_db = summary.upper_bound_db
            gap = (
                ""
                if parameters is AUDIT
                else "no bound"
                if bound_db is None
                else f"{bound_db - summary.fair_level_db:.2f}"
            )
            row(
                *(network, name, summary.retunes, f"{summary.worst_degradation_db:.1f}", gap, summary.not_clear),
                *(summary.degraded_over_3_db, f"{summary.excess_degradation_db:,.0f}", f"{summary.solve_time_s:.2f}"),
            )


def gothenburg():
    """Medians of five seeds."""

    def median_s(parameters, **options):
        path = network_file("gothenburg-links.csv")
        plans = [fairhaul.plan(path, parameters | {"seed": seed}, **options) for seed in range(5)]
        return statistics.median(plan.summary.solve_time_s for plan in plans)

    operator_s, live_s = median_s({"profile": "operator"}, held_channels=True), median_s(LIVE)
    audit_s = median_s(LIVE | AUDIT)
    print(f"\nGothenburg on its own channels: operator {operator_s:.2f} s, live {live_s:.2f} s", end=" ")
    print(f"({live_s / operator_s:.2f} ×),")
    print(f"audit {audit_s:.2f} s ({audit_s / live_s:.2f} of the plan)")


def on_the_air(topology):
    """Each hop takes a random pair of a few in one of three bands, and keeps the high/low rule where rings allow."""
    rng, number = random.Random(0), {site["id"]: index for index, site in enumerate(topology["sites"])}
    neighbours = neighbours_of(len(number), [(number[link["a"]], number[link["b"]]) for link in topology["links"]])
    colour, rasters = [-1] * len(number), [Carriers(preset=name, count=HELD_PAIRS) for name in PRESETS]
    colour_greedily(neighbours, breadth_first(neighbours), colour)
    for link in topology["links"]:
        carriers = rng.choice(rasters)
        pair_mhz = [low_mhz := rng.choice(carriers.centres()), low_mhz + carriers.duplex_spacing_mhz]
        there_mhz, back_mhz = pair_mhz[:: -1 if colour[number[link["a"]]] else 1]
        link["current"] = {"a_to_b_mhz": there_mhz, "b_to_a_mhz": back_mhz, "polarization": rng.choice("hv")}
    return topology | {"satellite_terminals": []}


def large():
    request = fairhaul.PlanRequest.model_validate({"topology": on_the_air(region(10_000)), "parameters": LIVE})
    audit_s, plan = fairhaul.plan(request, AUDIT).summary.solve_time_s, fairhaul.plan(request)
    started = time.perf_counter()
    summary, deployment, times_s = plan.summary, Deployment.of(request, plan), []
    loading_s = time.perf_counter() - started
    for link in request.topology.links[::1000]:
        started = time.perf_counter()
        candidates(deployment, link.id)
        times_s.append(time.perf_counter() - started)
    plan_s, each_s = summary.solve_time_s, statistics.median(times_s)
    print(f"\n10,000 directed links: plan {plan_s:.1f} s with {summary.retunes} retunes,", end=" ")
    print(f"{summary.before.not_clear} receivers")
    print(f"over 1 dB become {summary.not_clear}; audit {audit_s:.2f} s ({audit_s / plan_s:.2f} of the plan);")
    print(f"candidates {each_s:.2f} s (1/{plan_s / each_s:.0f} of it), and {loading_s:.2f} s more for a plan's first;")
    print(f"peak memory {peak_memory_mb():.0f} MB")


def main():
    mends()
    gothenburg()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:  # so that its peak memory is its own
        pool.submit(large).result()


if __name__ == "__main__":
    main()
