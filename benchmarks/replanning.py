"""Real networks on their real frequencies: the deployed plan, and replans on the channels that it already uses.

The files give no gains, heights or widths. Every end has the default 38 dBi, power and height, and every channel is taken
as 28 MHz wide. The physics is the operator profile's, but polarisations stay as deployed, since turning an antenna is a
site visit. So a gain here is a gain under this model, not a field result.
"""

import fairhaul
from benchmarks.support import REAL, header, network_file, row
from fairhaul.formats import ImportOptions, read_topology

_MODEL = {"profile": "operator", "polarization": {"mode": "fixed"}}
_CASES = {
    "Deployed": {"algorithm": "as_is"},
    "All retunes allowed": {},
    "Fewest retunes": {"fewest_retunes": True},
    "At most 10": {"max_retunes": 10},
}


def main():
    header(
        "Network", "Plan", "Retunes", "Level, dB", "Gain, dB", "Bound, dB", "5th percentile, dB", "Gbit/s", "Solve, s"
    )
    for network in REAL:
        options = ImportOptions(held_channels=True, assumed_bandwidth_mhz=28.0)
        topology = read_topology(network_file(f"{network}-links.csv").read_bytes(), options).topology
        deployed_db = None
        for name, parameters in _CASES.items():
            plan = fairhaul.plan(topology, _MODEL | parameters)
            if (summary := plan.summary) is None:
                row(network, name, f"{plan.status}: {plan.error.detail}", *[""] * 6)
                continue
            deployed_db = summary.fair_level_db if deployed_db is None else deployed_db
            row(
                *(network, name, summary.retunes, f"{summary.fair_level_db:.2f}"),
                *(f"{summary.fair_level_db - deployed_db:+.2f}", summary.upper_bound_db or ""),
                *(f"{summary.p5_sinr_db:.2f}", f"{summary.sum_rate_mbps / 1000:.1f}", f"{summary.solve_time_s:.2f}"),
            )


if __name__ == "__main__":
    main()
