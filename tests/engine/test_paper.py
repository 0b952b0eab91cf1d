"""`paper` against a plain transcription of the published algorithms."""

import random

import numpy as np
import pytest

from fairhaul import plan
from tests.engine import checks
from tests.engine.networks import grown, medium
from tests.engine.options import apply
from tests.engine.reference.brute_force import BruteForce
from tests.engine.reference.network import Network, signals_of
from tests.engine.reference.paper import Paper

OPTIONS = [
    "one_way",
    "overrides",
    "filters",
    "patterns",
    "fixed_polarization",
    "no_tolerance",
    "ladders",
    "interferers",
]


def compare(data):
    """Returns the plan, the transcription, and the number of carriers on which they differ."""
    result, network = plan(data), Network(data)
    checks.check_legal_and_true(data, result)
    signals = signals_of(network.settings_of(result))
    paper = Paper(network, signals)
    return result, paper, paper.changes_in(signals)


@pytest.mark.parametrize("weights", [{}, {"w1": 1, "w2": 0}, {"w1": 0.2, "w2": 5}], ids=str)
@pytest.mark.parametrize("seed", range(6))
def test_the_plan_is_that_of_the_published_algorithms(seed, weights):
    rng = random.Random(seed)
    data = medium(seed, 4 + seed, count=6, terminals=seed % 4, algorithm="paper", weights=weights)
    result, _, changes = compare(apply(rng, data, rng.sample(OPTIONS, seed // 2)))
    assert changes == 0
    assert (result.summary.upper_bound_db, result.summary.optimal) == (None, False)


def test_the_weights_change_the_plan():
    selfish, polite = (plan(medium(3, 7, count=3, algorithm="paper", weights={"w2": w2})) for w2 in (0, 100))
    assert polite.links != selfish.links


def test_clashes_are_repaired_with_the_fewest_changes_and_a_warning():
    repaired = 0
    for seed in range(20):
        data = grown(random.Random(seed), 5, seed % 3, 3, ring_share=0.2)
        data["parameters"]["algorithm"] = "paper"
        result, paper, changes = compare(data)
        if paper.legal:
            assert changes == 0
            continue
        brute = BruteForce(paper.network)
        changed = np.array([paper.changes_in([signal]) for signal in brute.signals])
        assert changes == changed[brute.plans].sum(axis=1).min()
        assert any(f"repaired with {changes} change" in warning for warning in result.warnings)
        repaired += 1
    assert repaired >= 3
