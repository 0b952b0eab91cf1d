"""Cases small enough to work out on paper."""

import pytest
from pytest import approx

from fairhaul import plan
from tests.engine.networks import link, request, site, star, tuned

SITES = [site("A", 0, 0), site("B", 0, 8000)]


def side_by_side(*currents, **parameters):
    """One-way links on one path, where each receiver hears the others as loudly as its own transmitter."""
    links = [link("A", "B", id=f"L{n}", bidirectional=False, current=current) for n, current in enumerate(currents)]
    return plan(request(SITES, links, algorithm="as_is", radio={"tx_power_dbw": 50}, **parameters))


def test_a_28_mhz_carrier_inside_a_56_mhz_one_interferes_both_ways():
    wide, narrow = side_by_side({"a_to_b_mhz": 17_728}, {"a_to_b_mhz": 17_742, "bandwidth_mhz": 28}).links
    assert (wide.sinr_db, narrow.sinr_db) == approx((0, 3.01), abs=0.01)


@pytest.mark.parametrize(("offset_mhz", "sinr_db"), [(28, 3.01), (56, 30), (112, 50)])
def test_a_neighbour_leaks_by_the_filter_discrimination(offset_mhz, sinr_db):
    currents = {"a_to_b_mhz": 17_728}, {"a_to_b_mhz": 17_728 + offset_mhz}
    assert side_by_side(*currents, filter_discrimination_db=[30, 50]).links[0].sinr_db == approx(sinr_db, abs=0.06)


@pytest.mark.parametrize(("offset_mhz", "filters"), [(56, []), (168, [30, 50])])
def test_nothing_leaks_beyond_the_last_step(offset_mhz, filters):
    result = side_by_side({"a_to_b_mhz": 17_728}, {"a_to_b_mhz": 17_728 + offset_mhz}, filter_discrimination_db=filters)
    assert [row.degradation_db for row in result.links] == [0, 0]


def test_two_polarisations_on_one_path_stay_two_links_27_db_apart():
    currents = [{"a_to_b_mhz": 17_728, "polarization": letter} for letter in "HV"]
    rows = side_by_side(*currents, polarization={"mode": "fixed"}).links
    assert [(row.link, row.polarization) for row in rows] == [("L0", "horizontal"), ("L1", "vertical")]
    assert [row.sinr_db for row in rows] == approx([26.99] * 2, abs=0.01)


def test_a_dual_hop_has_a_row_for_each_polarisation_and_gains_its_xpic():
    rows = side_by_side({"a_to_b_mhz": 17_728, "polarization": "dual"}).links
    assert [(row.link, row.polarization) for row in rows] == [("L0", "horizontal"), ("L0", "vertical")]
    assert [row.sinr_db for row in rows] == approx([46.99] * 2, abs=0.01)


def test_parallel_hops_on_one_pair_are_given_opposite_polarisations():
    links = [link("A", "B"), link("B", "A")]
    rows = plan(request(SITES, links, profile="operator", carriers={"count": 1})).links
    assert rows[0].polarization == rows[1].polarization != rows[2].polarization == rows[3].polarization
    assert rows[0].half == rows[3].half != rows[1].half == rows[2].half


def test_a_path_loss_between_the_ends_lowers_the_wanted_signal():
    data = request(SITES, [link("A", "B", current=tuned(17_728, 17_784))], algorithm="as_is")
    free = plan(data).links
    data["topology"]["path_losses"] = [{"a": "B", "b": "A", "loss_db": 12}]
    assert [row.sinr_db + 12 for row in plan(data).links] == approx([row.sinr_db for row in free], abs=0.001)


def test_rain_costs_horizontal_more_than_vertical_and_more_as_it_grows():
    def availability(polarization, rate_mm_h):
        hop = link("A", "B", polarization=polarization)
        return plan(request(SITES, [hop], propagation={"rain_rate_mm_h": rate_mm_h})).links[0].availability_percent

    assert 99 < availability("H", 90) < availability("V", 90) < availability("V", 60) < 99.999


def test_availability_beyond_the_rain_model_is_marked():
    dry, hopeless = (
        plan(request(SITES, [link("A", "B", tx_power_dbw=power_dbw)], propagation={"rain_rate_mm_h": rate})).links[0]
        for power_dbw, rate in [(-20, 0), (-70, 30)]
    )
    assert (dry.availability_percent, dry.availability_bound) == (99.999, "at_least")
    assert (hopeless.availability_percent, hopeless.availability_bound) == (99, "at_most")


def test_as_is_warns_of_a_broken_rule_and_names_the_site():
    data = star(2, algorithm="as_is")
    for hop, current in zip(data["topology"]["links"], [tuned(17_728, 17_784), tuned(17_784, 17_840)], strict=True):
        hop["current"] = current
    result = plan(data)
    assert result.status == "succeeded"
    assert any("hub" in warning for warning in result.warnings)


def test_the_plan_echoes_what_was_left_to_defaults():
    hops = [link("A", "B", polarization="V", demand_mbps=300), link("B", "A", demand_mbps=120)]
    echo = plan(request(SITES, hops, max_retunes=1)).parameters
    assert (echo.polarization.mode, echo.demand_mbps, echo.fewest_retunes) == ("fixed", 120, True)


@pytest.mark.parametrize(
    "fields", [{"current": tuned(18_884, 17_874)}, {"current": {"a_to_b_mhz": 18_875}, "bidirectional": False}], ids=str
)
def test_a_site_mixed_today_by_an_off_list_or_one_way_link_may_stay_mixed(fields):
    """Two parallel hops that oppose each other are clear of each other, and mix both their sites."""
    links = [link("A", "B", current=tuned(17_755, 18_765), pinned=True), link("A", "B", id="twin", **fields)]
    data = request(
        SITES, links, carriers={"preset": "18ghz-55", "count": 3}, filter_discrimination_db=[0, 0], max_retunes=1
    )
    data["topology"]["path_losses"] = [{"a": name, "b": name, "loss_db": 100} for name in "AB"]
    result = plan(data)
    assert (result.summary.fair_level_db, {mixed.site for mixed in result.mixed_sites}) == (None, {"A", "B"})
