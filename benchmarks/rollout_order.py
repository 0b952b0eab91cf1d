"""The states on the way to a mended network: the order that a rollout chooses, against the deepest hops first."""

import time

import fairhaul
from benchmarks.live import AUDIT, LIVE, on_the_air
from benchmarks.regions import region
from benchmarks.support import header, network_file, row
from fairhaul.engine.inspection.way import TwoSided, best_way
from fairhaul.formats import read_topology
from fairhaul.managers.aftermath import scoring_parameters
from fairhaul.managers.ordering import Routes
from fairhaul.managers.reach import hops_from_gateways
from fairhaul.network.setting import Setting
from fairhaul.network.way import Way

FIXED_FEEDS = {"polarization": {"mode": "fixed"}}
MENDS = {"At most 10": {"max_retunes": 10}, "At most 50": {"max_retunes": 50}, "Any number": {}}
MENDS |= {"Any number, no feed turned": FIXED_FEEDS}


def way_to(plan, topology):
    """As a rollout sends it: frequencies and widths, and no polarisation."""
    channel_fields = {"a_to_b_mhz", "b_to_a_mhz", "bandwidth_mhz"}
    retunes = {
        retune.link: Setting(**after)
        for retune in plan.retunes
        if (after := retune.after.model_dump(include=channel_fields))
        != retune.before.model_dump(include=channel_fields)
    }
    routes = Routes(topology, hops_from_gateways(topology, [])[0])
    order = routes.deepest_first(retunes)
    today = fairhaul.PlanRequest(topology=topology, parameters=scoring_parameters(plan))
    return Way(today, {link: retunes[link] for link in order}, routes.waits_for(order), set(routes.last_served(order)))


def figures(steps):
    worst_db = [step.worst_receiver.degradation_db for step in steps]
    return f"{max(worst_db):.1f}", f"{sum(worst_db) / len(steps):.1f}", sum(len(step.takes_down) for step in steps)


def compare(name, topology, parameters):
    plan = fairhaul.plan(fairhaul.PlanRequest(topology=topology, parameters=LIVE | parameters))
    way, started = way_to(plan, topology), time.perf_counter()
    chosen = best_way(way)
    share = (time.perf_counter() - started) / plan.summary.solve_time_s
    deepest = TwoSided(way).scored(list(way.retunes))[1]
    ends = f"{plan.summary.before.worst_degradation_db:.1f} → {chosen[-1].worst_receiver.degradation_db:.1f}"
    pairs = (f"{one} / {other}" for one, other in zip(figures(deepest), figures(chosen), strict=True))
    row(name, len(chosen), ends, *pairs, f"{share:.2f}")


def main():
    gothenburg = read_topology(network_file("gothenburg-links.csv").read_bytes()).topology
    fairhaul.plan(gothenburg, LIVE | AUDIT)  # loads the kernels
    print("Each pair is deepest first / chosen.\n")
    header(
        "Mend", "Steps", "Start → end, dB", "Worst state, dB", "Mean state, dB", "Taken down", "Time over the plan's"
    )
    for name, parameters in MENDS.items():
        compare(name, gothenburg, parameters)
    compare("10,000 directed links", fairhaul.Topology.model_validate(on_the_air(region(10_000))), FIXED_FEEDS)


if __name__ == "__main__":
    main()
