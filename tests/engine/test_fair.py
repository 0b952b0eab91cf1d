"""`fair` against a brute force over every legal plan of tiny networks."""

import pytest

from fairhaul import plan
from tests.engine import checks
from tests.engine.options import OPTIONS, mixture, tiny

COMBINATIONS = [
    ("duplex", "optimize"),
    ("duplex", "bands", "filters"),
    ("duplex", "one_way", "pins"),
    ("duplex", "max_retunes"),
    ("strict", "waivers"),
    ("demand", "ladders"),
    ("demand", "bands"),
    ("dual", "no_tolerance"),
    ("optimize", "fewest_retunes"),
    ("target", "demand", "ladders"),
]
ENOUGH = 2


def check(data):
    """Whether the case had a finite level."""
    result = plan(data)
    brute = checks.check_against_brute_force(data, result)
    if brute is not None:
        checks.check_later_steps(brute, data, result)
    return brute is not None and result.summary.fair_level_db is not None


@pytest.mark.parametrize("options", [(), *((option,) for option in OPTIONS), *COMBINATIONS], ids="+".join)
def test_fair_is_the_best_plan_with_an_option(options):
    """Networks with no plan, or with every receiver clear, are checked too but do not count."""
    contended = (seed for seed in range(40) if check(tiny(seed, options)))
    assert len(list(zip(range(ENOUGH), contended, strict=False))) == ENOUGH


@pytest.mark.parametrize("left_out", [{"target", "strict", "no_tolerance"}, {"wide_tolerance"}], ids=["most", "all"])
def test_fair_is_the_best_plan_with_all_options_together(left_out):
    assert any([check(tiny(seed, set(OPTIONS) - left_out)) for seed in range(12)])  # noqa: C419 (every seed must run)


@pytest.mark.parametrize("seed", range(40))
def test_fair_is_the_best_plan_with_a_mixture_of_options(seed):
    check(tiny(seed, mixture(seed)))
