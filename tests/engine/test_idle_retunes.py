"""The last check of a mend, given plans in which parallel hops have taken each other's channels."""

import pytest

from fairhaul.engine.model.problem import problem_of
from fairhaul.engine.run import Run
from fairhaul.engine.steps.floors import Floors
from fairhaul.engine.steps.idle_retunes import take_back_idle_retunes
from fairhaul.engine.steps.legal import find_legal
from fairhaul.network.network import resolve
from fairhaul.schema.validation import parse_request
from tests.engine.networks import link, request, site, tuned

SITES = [site("A", 0, 0), site("B", 5000, 0), site("C", 5000, 300)]
CARRIERS = {"centres_mhz": [22_022, 22_134, 22_246, 22_358], "bandwidth_mhz": 28, "duplex_spacing_mhz": 1008}


def on_channel(channel):
    lower_mhz = CARRIERS["centres_mhz"][channel]
    return tuned(lower_mhz, lower_mhz + CARRIERS["duplex_spacing_mhz"], polarization="vertical")


def network(hops, channels):
    links = [
        link("A", far, **fields, current=on_channel(channel)) | {"id": f"L{n}"}
        for n, ((far, fields), channel) in enumerate(zip(hops, channels, strict=True))
    ]
    parameters = {"profile": "live", "carriers": CARRIERS, "polarization": {"mode": "fixed"}}
    return problem_of(resolve(parse_request(request(SITES, links, **parameters))))


def checked(hops, today, planned):
    """The channel of each hop after the check. The level is set so low that only the price can keep a retune."""
    problem, run = network(hops, today), Run(time_limit_s=600)
    start = problem.options_like(network(hops, planned).network.today)
    search = find_legal(problem, run).search
    search.adopt(start)
    floors = Floors(search, level_db=-100.0)
    take_back_idle_retunes(floors, run)
    return (problem.decisions.tuning_carrier[problem.tunings(floors.secured)][::2] - 1).tolist()


@pytest.mark.parametrize(("today", "planned"), [([0, 1], [1, 0]), ([0, 1, 2], [1, 2, 0])], ids=["swap", "ring"])
def test_like_hops_that_trade_channels_stay_where_they_are(today, planned):
    assert checked([("B", {})] * len(today), today, planned) == today


def test_one_hop_moves_where_a_chain_of_two_gains_no_more():
    hops = [("B", {}), ("B", {}), ("C", {})]
    assert checked(hops, today=[0, 1, 0], planned=[1, 2, 0]) == [2, 1, 0]


def test_a_swap_stays_if_it_takes_the_loud_hop_off_a_neighbours_channel():
    hops = [("B", {"tx_power_dbw": 0}), ("B", {"tx_power_dbw": -10}), ("C", {"tx_power_dbw": -10})]
    assert checked(hops, today=[0, 1, 0], planned=[1, 0, 0]) == [1, 0, 0]
