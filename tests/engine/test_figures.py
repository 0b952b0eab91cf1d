"""On networks too large for a brute force, plans are legal and their figures are those of a plain evaluation."""

import random

import pytest

from fairhaul import plan
from tests.engine import checks
from tests.engine.networks import medium, star
from tests.engine.options import OPTIONS, apply

RADIO_OPTIONS = set(OPTIONS) - {"strict", "victims", "pins", "max_retunes", "target", "wide_tolerance"}


@pytest.mark.parametrize(
    ("hops", "algorithm"), [(15, "fair"), (60, "fair"), (200, "fair"), (40, "paper"), (40, "sum_rate")]
)
def test_the_papers_model_is_reported_truly(hops, algorithm):
    data = medium(hops, hops, algorithm=algorithm, effort=0.1)
    checks.check_legal_and_true(data, plan(data))


@pytest.mark.parametrize(
    ("hops", "options"),
    [
        (40, {"operator"}),
        (30, {"duplex", "max_retunes", "filters"}),
        (30, {"dual", "optimize", "demand", "vendor"}),
        (20, RADIO_OPTIONS),
        (20, RADIO_OPTIONS - {"operator", "duplex", "waivers", "no_tolerance"}),
    ],
)
def test_real_radios_are_reported_truly(hops, options):
    data = apply(random.Random(hops), medium(hops, hops, count=8, effort=0.1), options)
    if "max_retunes" in options:
        data["parameters"]["max_retunes"] = 20
    checks.check_legal_and_true(data, plan(data))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("left_out", [set(), {"operator", "duplex", "waivers"}], ids=["paired", "unpaired"])
def test_as_is_scores_any_current_plan_even_an_illegal_one(seed, left_out):
    data = apply(
        random.Random(seed), medium(seed, 15, algorithm="as_is"), RADIO_OPTIONS - left_out - {"fewest_retunes"}
    )
    topology = apply(random.Random(seed), data, {"victims"})["topology"]
    for name in ("links", "satellite_terminals"):
        topology[name] = [item for item in topology[name] if "current" in item]
    result = plan(data)
    assert result.status == "succeeded"
    checks.check_figures(data, result)
    assert (result.summary.retunes, result.summary.upper_bound_db, result.summary.optimal) == (0, None, False)


def test_a_hub_of_17_hops_is_planned_near_its_bound():
    data = star(17, carriers={"count": 4})
    result = plan(data)
    checks.check_legal_and_true(data, result)
    assert 0 < result.summary.upper_bound_db - result.summary.fair_level_db <= 1
    assert result.bottleneck.sites[0] == "hub"
