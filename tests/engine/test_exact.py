"""The later steps on small networks, against a brute force."""

import random

import numpy as np
import pytest

from fairhaul import plan
from fairhaul.engine.algorithms import fair
from fairhaul.engine.steps import exact
from tests.engine import checks, networks
from tests.engine.options import tiny
from tests.engine.reference.brute_force import BruteForce
from tests.engine.reference.network import Network
from tests.engine.test_fair import check
from tests.engine.test_live_brute_force import check as check_live
from tests.engine.test_live_brute_force import live


@pytest.fixture
def no_local_search(monkeypatch):
    for step in ("lift_worst_tenth", "raise_sum_rate", "lower_degradation"):
        monkeypatch.setattr(fair, step, lambda *_: pytest.fail("the exact step did not finish"))


@pytest.mark.parametrize("seed", range(8))
def test_the_second_worst_receiver_and_the_sum_are_the_best(seed, no_local_search):
    data = networks.medium(seed, hops=6, count=2, terminals=0, profile="operator", tolerance_db=0)
    data["parameters"] |= {"polarization": {"mode": "ignore"}, "rates": {"links": "shannon"}}
    result = plan(data)
    if result.status == "succeeded":
        checks.check_later_steps(BruteForce(Network(data)), data, result)


@pytest.mark.parametrize("seed", range(4))
def test_the_sum_of_degradation_is_the_least(seed, no_local_search):
    check_live(live(seed, ("duplex", "max_retunes", "waivers"), tdd=True))


@pytest.mark.parametrize("seed", range(4))
def test_the_local_search_takes_over_when_the_work_runs_out(seed, monkeypatch):
    monkeypatch.setattr(exact, "_WORK", 1)
    check(tiny(seed, ("duplex", "ladders"), 5000))
    check_live(live(seed, ("duplex",), tdd=False))


def scattered(hops):
    """Lone hops all over a town, and one narrow fan that sets the level."""
    rng, sites, links = random.Random(0), [networks.site("hub", 0, 0)], []
    for index in range(hops):
        ends = [(rng.uniform(-4000, 4000), rng.uniform(-4000, 4000)) for _ in "ab"]
        sites += [networks.site(f"{name}{index}", *end) for name, end in zip("ab", ends, strict=True)]
        links.append(networks.link(f"a{index}", f"b{index}"))
    sites += [networks.site(f"fan{index}", 2000, 10 * index) for index in range(5)]
    links += [networks.link("hub", f"fan{index}") for index in range(5)]
    return networks.request(sites, links, profile="operator", carriers={"count": 4}, effort=0.3)


def test_among_plans_of_equal_rate_the_less_degraded_is_taken(monkeypatch):
    data = scattered(80)
    polished = plan(data).summary
    monkeypatch.setattr(fair, "lower_degradation_at_equal_rates", lambda *_: None)
    plain = plan(data).summary
    assert polished.excess_degradation_db < plain.excess_degradation_db
    assert polished.sum_rate_mbps >= plain.sum_rate_mbps - 0.001
    assert np.isclose(polished.fair_level_db, plain.fair_level_db, atol=0.011)
