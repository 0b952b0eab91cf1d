"""The degradation objective, TDD and a `current` that breaks rules, against a brute force over tiny networks."""

import math
import random
from itertools import islice

import numpy as np
import pytest

from fairhaul import plan
from tests.engine import checks, networks
from tests.engine.options import apply
from tests.engine.reference.network import Network

RETUNE_PRICE_DB = 0.5
MOST_PLANS = 15_000
ENOUGH = 2
MIXES = [
    (),
    ("duplex",),
    ("duplex", "filters", "optimize"),
    ("optimize", "one_way"),
    ("duplex", "max_retunes", "waivers"),
    ("operator", "duplex", "pins", "parallel", "dual"),
    ("max_retunes", "interferers", "path_losses", "no_tolerance"),
]


def live(seed, options, tdd):
    """Links take random channels, so many of them clash. Some are new."""
    rng = random.Random(f"{seed} {options} {tdd}")
    data = apply(
        rng, networks.grown(rng, rng.randint(3, 6), rng.randint(0, 2), rng.choice([2, 2, 3])), [*options, "current"]
    )
    parameters, topology = data["parameters"], data["topology"]
    parameters |= {"objective": "degradation", "current_is_legal": True}
    parameters.setdefault("tolerance_db", 1)
    parameters.setdefault("duplex", {})["tdd_synchronised"] = rng.random() < 0.5
    for link in topology["links"]:
        if tdd and rng.random() < 0.6:
            link["duplex"] = "tdd"
            if "b_to_a_mhz" in link.get("current", {}):
                link["current"]["b_to_a_mhz"] = link["current"]["a_to_b_mhz"]
    while math.prod(len(item.settings()) for item in Network(data).tunables) > MOST_PLANS:
        (topology["satellite_terminals"] or topology["links"]).pop()
    return data


def check(data):
    """Whether the case had a finite level."""
    result = plan(data)
    brute = checks.check_against_brute_force(data, result)
    if all("current" in item for item in data["topology"]["links"] + data["topology"]["satellite_terminals"]):
        assert (result.summary.fair_level_db or math.inf) >= (result.summary.before.fair_level_db or math.inf) - 1e-4
    if brute is None:
        return False
    summary, tolerance_db = result.summary, data["parameters"]["tolerance_db"]
    priced_db = np.maximum(brute.quality.degradation_db - tolerance_db, 0).sum(axis=1) + RETUNE_PRICE_DB * brute.retunes
    as_fair = brute.wanted & (brute.levels_db >= brute.levels_db[brute.wanted].max() - 1e-6)
    assert summary.excess_degradation_db + RETUNE_PRICE_DB * (summary.retunes or 0) <= priced_db[as_fair].min() + 0.1
    return summary.fair_level_db is not None


@pytest.mark.parametrize("tdd", [False, True], ids=["fdd", "tdd"])
@pytest.mark.parametrize("options", MIXES, ids="+".join)
def test_the_level_its_bound_and_the_sum_are_the_best_there_are(options, tdd):
    """Networks with no plan, or with every receiver clear, are checked too but do not count."""
    contended = (seed for seed in range(20) if check(live(seed, options, tdd)))
    assert len(list(islice(contended, ENOUGH))) == ENOUGH
