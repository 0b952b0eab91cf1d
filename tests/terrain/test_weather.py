"""Plans in real weather: multipath, modes, the availability objective and least power."""

import numpy as np
import pytest
from pytest import approx

from fairhaul import InvalidInputError, plan
from fairhaul.engine.inspection.candidates import candidates
from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.engine.inspection.link_budget import link_budget
from fairhaul.radio import climate
from fairhaul.radio.multipath import Fading, Hop, occurrence_percent, outage_percent, required_margin_db
from fairhaul.schema.validation import parse_request
from tests.engine.networks import link, request, tuned
from tests.terrain.hill_country import MIDDLE, assert_proved, at, best_level_db, scattered

RAIN, BOTH = {"rain_rate_mm_h": 35}, {"rain_rate_mm_h": 35, "dn1": -300, "roughness_m": 40}
LADDER = [{"name": n, "snr_db": db, "efficiency_bps_hz": bits} for n, db, bits in (("slow", 8, 1), ("fast", 25, 6))]


def one_hop(length_m, mhz, weather, hop=(), **parameters):
    current = tuned(mhz, mhz + 250, bandwidth_mhz=28, polarization="vertical")
    links = [link("A", "B", **{"current": current, "b_height_m": 60} | dict(hop))]
    given = {"profile": "live", "algorithm": "as_is", "propagation": weather, "rates": {"ladder": LADDER}}
    return request([at("A", 0, 0), at("B", length_m, 0)], links, **given | parameters)


def budget_of(data, **receiver):
    return link_budget(Deployment.of(parse_request(data), plan(data)), **receiver or {"link": "A-B"})


def fading_of(budget):
    hop = Hop(budget.frequency_mhz, budget.distance_m, 30, 60, MIDDLE[0])
    return hop, Fading(occurrence_percent(hop, -300, 40), 35, 90)


def test_multipath_is_the_greater_cause_at_6_ghz():
    rain, both = (plan(one_hop(50_000, 6000, weather)).links[0] for weather in (RAIN, BOTH))
    budget = budget_of(one_hop(50_000, 6000, BOTH, {"tx_power_dbw": -20}))
    assert (rain.availability_percent, rain.availability_bound) == (99.999, "at_least")
    assert both.fade_margin_db == rain.fade_margin_db and both.availability_bound is None
    assert [mode.mode for mode in budget.modes] == ["slow", "fast"]
    for mode, snr_db, rate_mbps in zip(budget.modes, (8, 25), (28, 168), strict=True):
        outage = outage_percent(budget.sinr_db - snr_db, *fading_of(budget))
        assert (mode.rate_mbps, mode.availability_percent) == approx((rate_mbps, 100 - outage), abs=1e-4)
    assert budget.modes[1].availability_percent < budget.modes[0].availability_percent < 99.999


def test_modes_without_weather_or_without_margin():
    assert [mode.availability_percent for mode in budget_of(one_hop(5000, 18_000, {})).modes] == [None, None]
    weak = one_hop(5000, 18_000, RAIN, {"tx_power_dbw": -50})
    slow, fast = budget_of(weak).modes
    assert slow.availability_percent == plan(weak).links[0].availability_percent and fast.availability_percent == 0


@pytest.mark.parametrize(
    ("hop", "snr_db", "percent"),
    [({}, 8, 99.99), ({"demand_mbps": 29}, 25, 99.99), ({"availability_percent": 99.9, "demand_mbps": 28}, 8, 99.9)],
)
def test_the_score_is_the_margin_of_the_needed_mode_less_what_the_weather_takes(hop, snr_db, percent):
    data = one_hop(12_000, 18_000, BOTH, hop | {"bidirectional": False}, objective="availability", tolerance_db=0)
    del data["topology"]["links"][0]["current"]["b_to_a_mhz"]
    summary, budget = plan(data).summary, budget_of(data)
    needed_db = required_margin_db(percent, *fading_of(budget))
    assert (summary.level_basis, summary.fair_share) == ("availability", None)
    assert summary.fair_level_db == approx(budget.sinr_db - snr_db - needed_db, abs=1e-3)


def test_one_links_demand_is_not_asked_of_the_others():
    data = scattered(0, 2, objective="availability", propagation=RAIN)
    data["topology"]["links"][0]["demand_mbps"] = 5000
    result = plan(data)
    assert result.parameters.demand_mbps is None
    assert [(each.links, "fastest mode" in each.detail) for each in result.findings] == [(["A0-B0"], True)]


def test_a_missed_target_is_a_finding_with_its_cause():
    def missed(hop, profile):
        findings = plan(one_hop(30_000, 38_000, RAIN, hop, profile=profile)).findings
        return [each.detail for each in findings if each.code == "availability_missed"]

    assert "even with no interference" in missed({}, "live")[0]
    assert len(missed({"availability_percent": 99.99}, "operator")) == 1 and not missed({}, "operator")


@pytest.mark.parametrize("power", ["stated", "least"])
@pytest.mark.parametrize("seed", range(4))
def test_bounds_agree_with_brute_force(seed, power):
    given = {"profile": "operator", "objective": "availability", "propagation": BOTH, "carriers": {"count": 1}}
    data = scattered(seed, 4, 1000, 6000, tolerance_db=0, power=power, **given)
    data["topology"]["links"][0] |= {"demand_mbps": 200, "availability_percent": 99.9}
    data["topology"]["satellite_terminals"] = [{"id": "T", "site": "A1"}][: seed % 2]
    result = plan(data)
    assert_proved(result.summary, best_level_db(data))
    assert "the fade margin that availability needs" in result.bottleneck.explanation
    assert ("least powers" in result.bottleneck.explanation) == (power == "least")


def test_least_power_leaves_just_the_margin_for_interference():
    data = one_hop(9000, 18_000, BOTH, power="least", radio={"power_range_db": 40})
    result, budget = plan(data), budget_of(data)
    spare_db = budget.sinr_db - 8 - required_margin_db(99.99, *fading_of(budget))
    assert 3 <= spare_db < 3.1 and result.links[0].tx_power_dbw == budget.tx_power_dbw < -13 - 5
    assert result.summary.before.sum_rate_mbps == plan(one_hop(9000, 18_000, BOTH)).summary.sum_rate_mbps


@pytest.mark.parametrize(
    ("length_m", "hop", "power_dbw"), [(500, {}, -33), (500, {"pinned": True}, -13), (60_000, {}, -13)]
)
def test_least_power_stays_in_its_range_and_spares_pins(length_m, hop, power_dbw):
    assert [row.tx_power_dbw for row in plan(one_hop(length_m, 18_000, RAIN, hop, power="least")).links] == [
        power_dbw
    ] * 2


def test_both_polarisations_of_a_dual_hop_get_one_power():
    dual = {"current": tuned(18_000, 19_010, polarization="dual")}
    powers_dbw = [row.tx_power_dbw for row in plan(one_hop(9000, 18_000, RAIN, dual, power="least")).links]
    assert powers_dbw[0] == powers_dbw[1] < -13


def test_candidates_hear_the_others_at_their_planned_powers():
    data = scattered(1, 5, 2500, profile="operator", propagation=RAIN, power="least", carriers={"count": 1})
    result = plan(data)
    (planned,) = (
        item for item in candidates(Deployment.of(parse_request(data), result), "A0-B0").items if item.planned
    )
    assert planned.degradation_db == approx(max(row.degradation_db for row in result.links[:2]), abs=2e-4)
    assert planned.degradation_db > 0.01


@pytest.mark.parametrize(
    ("parameters", "remedy"),
    [
        ({"objective": "availability"}, "give propagation.rain_rate_mm_h"),
        ({"power": "least"}, "give propagation.rain_rate_mm_h"),
        ({"propagation": {"roughness_m": 40}}, "needs propagation.dn1"),
        ({"propagation": {"climate": "itu"}}, r"pip install 'fairhaul\[climate\]'"),
    ],
)
def test_a_missing_climate_is_refused_with_its_remedy(parameters, remedy, monkeypatch):
    monkeypatch.setattr(climate, "_maps_folder", lambda: None)
    with pytest.raises(InvalidInputError, match=remedy):
        plan(scattered(0, 1, **parameters))


def test_the_climate_fills_in_only_what_is_not_given(monkeypatch):
    def everywhere(lat_deg, lon_deg):
        return climate.Climate(*(np.full(np.shape(lat_deg), value) for value in (80.0, 4000.0, -300.0, 40.0, 45.0)))

    monkeypatch.setattr(climate, "climate_at", everywhere)
    looked_up = plan(one_hop(30_000, 11_000, RAIN | {"climate": "itu"}))
    assert looked_up.links == plan(one_hop(30_000, 11_000, BOTH)).links
    assumed = {each.field: each.value for each in looked_up.assumptions if each.field.startswith("propagation.")}
    assert assumed == {"propagation.dn1": -300, "propagation.roughness_m": 40}
