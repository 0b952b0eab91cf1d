"""Real networks on their real frequencies: the deployed plan, and replans on the channels that it already uses.

The files give no gains, heights or widths, and do not say which end of a hop is the high one. So:
- every end has the default 38 dBi, power and height, and channels are as wide as the network's usual raster;
- hops are turned so that sites keep the high/low rule, and a hop filed with one frequency for both directions gets the
  duplex spacing of its nearest neighbour in frequency. Otherwise the filing would be scored, and not the network;
- the physics is the operator profile's, with no guard at mixed sites, and polarisations stay as deployed.
A gain here is a gain under this model, not a field result.
"""

import math
from collections import defaultdict

import fairhaul
from benchmarks.support import header, network_file, row
from fairhaul.formats import ImportOptions, read_topology

_WIDTH_MHZ = {"emilia": 7.0, "gothenburg": 28.0}
_MODEL = {"profile": "operator", "polarization": {"mode": "fixed"}, "duplex": {"mixed_site_guard_mhz": 0}}
_CASES = {
    "Deployed": {"algorithm": "as_is"},
    "All retunes allowed": {},
    "The same, with the fewest": {"fewest_retunes": True},
    "At most 10": {"max_retunes": 10},
}


def deployed(network):
    options = ImportOptions(held_channels=True, assumed_bandwidth_mhz=_WIDTH_MHZ[network])
    topology = read_topology(network_file(f"{network}-links.csv").read_bytes(), options).topology
    _pair_up(topology.links)
    _turn(topology.links)
    return topology


def _pair_up(links):
    paired = [link for link in links if link.carriers.duplex_spacing_mhz]
    for link in [link for link in links if not link.carriers.duplex_spacing_mhz]:
        filed_mhz = link.current.a_to_b_mhz
        directions = [(other, *pair) for other in paired for pair in (_pair(other), _pair(other)[::-1])]
        like, its_mhz, partner_mhz = min(directions, key=lambda direction: abs(direction[1] - filed_mhz))
        link.carriers, link.current.b_to_a_mhz = like.carriers, filed_mhz + partner_mhz - its_mhz


def _pair(link):
    return sorted((link.current.a_to_b_mhz, link.current.b_to_a_mhz))


def _turn(links):
    """Spreads high and low from site to site within each band."""
    hops, sends_high = defaultdict(list), {}
    ends = {link.id: [(site, _pair(link)[0] // 3000) for site in (link.a, link.b)] for link in links}
    for a, b in ends.values():
        hops[a].append(b)
        hops[b].append(a)
    for root in hops:
        queue = [(root, False)]
        for node, high in queue:
            if node not in sends_high:
                sends_high[node] = high
                queue += [(other, not high) for other in hops[node]]
    for link in links:
        link.current.a_to_b_mhz, link.current.b_to_a_mhz = _pair(link)[:: -1 if sends_high[ends[link.id][0]] else 1]


def main():
    header(
        "Network", "Plan", "Retunes", "Level, dB", "Bound, dB", "Not clear", "5th percentile, dB", "Gbit/s", "Solve, s"
    )
    for network in _WIDTH_MHZ:
        topology = deployed(network)
        for name, parameters in _CASES.items():
            plan = fairhaul.plan(topology, _MODEL | parameters)
            if (summary := plan.summary) is None:
                row(network, name, f"{plan.status}: {plan.error.detail}", *[""] * 6)
                continue
            level_db = math.inf if summary.fair_level_db is None else summary.fair_level_db
            row(
                *(network, name, summary.retunes, "all clear" if math.isinf(level_db) else f"{level_db:.2f}"),
                *(summary.upper_bound_db or "", sum(not link.clear for link in plan.links)),
                *(f"{summary.p5_sinr_db:.2f}", f"{summary.sum_rate_mbps / 1000:.1f}", f"{summary.solve_time_s:.2f}"),
            )


if __name__ == "__main__":
    main()
