"""What one plan claims, another does not contradict."""

import copy
import math

import pytest

from fairhaul import plan
from tests.engine import checks
from tests.engine.networks import link, request, site, tuned
from tests.engine.reference.network import Network


def chain(spots, **parameters):
    sites = [site(name, *spot) for name, spot in zip("ABCD", spots, strict=True)]
    links = [link("A", "B"), link("B", "C"), link("C", "D")]
    return request(sites, links, profile="operator", polarization={"mode": "ignore"}, **parameters)


def test_a_target_mixes_no_site_that_the_rules_do_not():
    data = chain([(0, 45), (420, 0), (3900, 35), (6950, -25)], carriers={"count": 3})
    bound_db = plan(data).summary.upper_bound_db
    waived = copy.deepcopy(data)
    waived["topology"]["sites"][1]["allow_mixed"] = True
    assert (plan(waived).summary.fair_level_db or math.inf) > bound_db + 0.1
    data["parameters"]["target"] = {"sinr_db": bound_db + 0.1, "max_carriers": 6}
    result = plan(data)
    assert result.least_spectrum.carriers > 3 and result.mixed_sites == []


def test_a_plan_is_found_under_a_count_that_joins_two_ranges_into_an_odd_ring():
    own = {"centres_mhz": [18_900], "bandwidth_mhz": 55, "duplex_spacing_mhz": 480}
    data = request(
        [site("A", 0, 0), site("B", 2200, 0), site("C", 1100, 1800)],
        [link("A", "B"), link("A", "C"), link("B", "C", carriers=own)],
        profile="operator",
        duplex={"strict": True},
        filter_discrimination_db=[],
        carriers={"count": 3},
    )
    assert plan(data).error.code == "odd_ring"
    data["parameters"]["target"] = {"sinr_db": 55}
    assert plan(data).least_spectrum.carriers == 2


def test_a_bottleneck_names_the_hop_that_ties_it_together():
    data = chain([(0, 0), (900, 0), (2400, 22), (5100, -38)], carriers={"count": 2})
    result = plan(data)
    found = result.bottleneck
    assert (found.links, found.supporting_links, found.rules) == (["A-B", "B-C", "C-D"], ["B-C"], ["high_low"])
    assert "high/low rule" in found.explanation and "through link B-C" in found.explanation
    checks.check_bottleneck(Network(data), result)


def test_extra_mixed_sites_come_with_a_warning_that_more_channels_may_do_worse():
    data = chain([(0, 0), (900, 700), (2400, 0), (5100, 900)], carriers={"count": 4}, max_retunes=0)
    del data["topology"]["links"][1]["id"]
    first, middle, last = data["topology"]["links"]
    first["current"], last["current"], middle["id"] = tuned(17_755, 18_765), tuned(18_875, 17_865), "new"
    result = plan(data)
    assert len(result.mixed_sites) == 1
    assert any("1 more mixed site than odd rings do" in warning for warning in result.warnings)


def lone_hop(**fields):
    return request([site("A", 0, 0), site("B", 1200, 0)], [link("A", "B", **fields)], profile="operator")


def test_a_lone_dual_hop_is_told_of_xpic_and_not_of_power():
    data = lone_hop(polarization="dual")
    result = plan(data)
    assert "XPIC" in result.bottleneck.explanation and "link budget" not in result.bottleneck.explanation
    data["parameters"]["polarization"] = {"xpic_gain_db": result.parameters.polarization.xpic_gain_db + 10}
    assert (plan(data).summary.fair_level_db or math.inf) > result.summary.fair_level_db + 3


def test_a_lone_hop_in_noise_is_told_of_its_link_budget():
    data = lone_hop()
    data["parameters"]["tolerance_db"] = 0
    assert "It may help to improve the link budget. Ask for advice" in plan(data).bottleneck.explanation


@pytest.mark.parametrize(("north_m", "advised"), [(0, False), (900, True)])
def test_side_lobes_are_blamed_only_off_the_main_beam(north_m, advised):
    data = request(
        [site("A", 0, 0), site("B", 2000, 0), site("C", 2500, north_m)],
        [link("A", "B"), link("A", "C")],
        profile="operator",
        carriers={"count": 1},
    )
    assert ("side lobes at A" in plan(data).bottleneck.explanation) == advised
