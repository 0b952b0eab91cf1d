import pytest

from fairhaul import plan
from tests.engine import checks
from tests.engine.networks import complete_graph, link, request, ring, site, star, tuned

PAIRS = {"preset": "18ghz-55", "count": 3}


def refusal(data, code):
    result = plan(data)
    assert (result.status, result.error.code) == ("infeasible", code)
    assert (result.summary, result.links, result.satellite_links) == (None, [], [])
    return result.error


@pytest.mark.parametrize(
    ("sites", "count", "least"), [(2, 1, 2), (3, 2, 3), (4, 3, 4), (7, 4, 5), (11, 5, 6), (11, 2, 6)]
)
def test_a_complete_graph_needs_a_colour_for_each_site(sites, count, least):
    error = refusal(complete_graph(sites, carriers={"count": count}), "too_few_carriers")
    assert error.least_carriers == least
    assert f"{least} carriers" in error.detail
    assert error.sites and error.links


@pytest.mark.parametrize(("sites", "count"), [(3, 3), (6, 4), (7, 5), (10, 5)])
def test_a_complete_graph_is_planned_on_just_enough_carriers(sites, count):
    data = complete_graph(sites, carriers={"count": count}, effort=0.02)
    checks.check_legal_and_true(data, plan(data))


def test_a_long_odd_ring_needs_a_third_carrier():
    error = refusal(ring(101, carriers={"count": 2}), "too_few_carriers")
    assert (error.least_carriers, len(error.links)) == (3, 101)


def test_a_long_odd_ring_on_pairs_has_one_mixed_site_and_names_the_ring():
    data = ring(101, carriers=PAIRS, effort=0.1)
    result = plan(data)
    checks.check_legal_and_true(data, result)
    (mixed,) = result.mixed_sites
    assert len(mixed.ring) == 101
    assert any(mixed.site in warning and "odd" in warning for warning in result.warnings)


def test_strict_duplex_refuses_an_odd_ring_until_a_site_is_waived():
    data = ring(5, carriers=PAIRS, duplex={"strict": True})
    assert sorted(refusal(data, "odd_ring").sites) == ["S0", "S1", "S2", "S3", "S4"]
    data["topology"]["sites"][3]["allow_mixed"] = True
    assert [mixed.site for mixed in plan(data).mixed_sites] == ["S3"]


def test_the_guard_at_a_mixed_site_needs_a_pair_between():
    assert refusal(ring(3, carriers=PAIRS | {"count": 2}), "too_few_carriers").least_carriers == 3


@pytest.mark.parametrize(("carriers", "least"), [({"count": 4}, 9), (PAIRS, 5)])
def test_more_terminals_in_a_beam_than_channels(carriers, least):
    terminals = [{"id": f"T{index}", "site": "A"} for index in range(9)] + [{"id": "other", "site": "A", "beam": 2}]
    error = refusal(request([site("A", 0, 0)], [], terminals, carriers=carriers), "too_many_terminals")
    assert error.least_carriers == least
    assert error.terminals and "other" not in error.terminals


def test_contradictory_link_pins_are_named():
    data = star(4)
    currents = [tuned(17_728, 17_784), tuned(17_952, 18_008), tuned(17_840, 17_728)]
    for hop, current in zip(data["topology"]["links"], currents, strict=False):
        hop |= {"current": current, "pinned": True}
    error = refusal(data, "pins_conflict")
    assert (sorted(error.links), error.sites[0], error.least_carriers) == (["hub-S0", "hub-S2"], "hub", None)
    assert "hub-S0" in error.detail and "hub-S2" in error.detail


def test_contradictory_terminal_pins_are_named():
    terminals = [
        {"id": name, "site": "A", "pinned": True, "current": {"frequency_mhz": frequency_mhz}}
        for name, frequency_mhz in [("T0", 17_728), ("T1", 17_900), ("T2", 17_750)]
    ]
    assert sorted(refusal(request([site("A", 0, 0)], [], terminals), "pins_conflict").terminals) == ["T0", "T2"]


def test_a_pin_is_not_blamed_when_there_is_no_plan_without_it():
    data = star(2, carriers={"count": 2})
    pinned, wide = data["topology"]["links"]
    pinned |= {"current": tuned(17_784, 17_728), "pinned": True}
    wide["carriers"] = {"first_centre_mhz": 17_755, "bandwidth_mhz": 112, "count": 2}
    refusal(data, "too_few_carriers")


def test_a_pinned_one_way_link_obeys_the_high_low_rule():
    data = star(2, carriers=PAIRS, duplex={"strict": True})
    for hop, frequency_mhz in zip(data["topology"]["links"], (17_755, 18_875), strict=True):
        hop |= {"bidirectional": False, "current": {"a_to_b_mhz": frequency_mhz}, "pinned": True}
    assert plan(data).status == "infeasible"
    result = plan(data, {"duplex": {"strict": False}})
    assert [row.half for row in result.links] == ["lower", "upper"]
    assert [mixed.site for mixed in result.mixed_sites] == ["hub"]


def test_a_station_that_cannot_be_protected_is_named():
    data = request([site("A", 0, 0), site("B", 0, 1000)], [link("A", "B")], carriers={"count": 2})
    station = site("X", 0, 2000, azimuth_deg=180, rx_frequency_mhz=17_756, bandwidth_mhz=112)
    data["topology"]["external_stations"] = [station]
    error = refusal(data, "protection_limit")
    assert (error.external_stations, error.links, error.least_carriers) == (["X"], ["A-B"], 4)


def test_frequencies_off_the_list_need_their_retunes():
    data = star(2, max_retunes=3)
    for hop in data["topology"]["links"]:
        hop["current"] = tuned(19_000, 19_100)
    refusal(data, "too_few_retunes")
    assert plan(data, {"max_retunes": 4}).summary.retunes == 4


def test_a_target_above_the_noise_is_unreachable_only_when_strict():
    refusal(star(2, target={"sinr_db": 90, "strict": True}), "target_unreachable")
    assert sorted(plan(star(2, target={"sinr_db": 90})).least_spectrum.excused_links) == ["hub-S0", "hub-S1"]


@pytest.mark.parametrize("algorithm", ["paper", "sum_rate"])
def test_no_algorithm_passes_off_an_illegal_plan(algorithm):
    assert refusal(ring(5, carriers={"count": 2}, algorithm=algorithm), "too_few_carriers").least_carriers == 3
