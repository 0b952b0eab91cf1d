"""The `live` profile, as a planner meets it."""

import random

import pytest
from pytest import approx

from fairhaul import InvalidInputError, plan
from fairhaul.engine.inspection.candidates import candidates
from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.network.diff import diff_plans
from fairhaul.network.setting import with_plan_done
from fairhaul.radio.bands import band_of
from fairhaul.schema.validation import parse_request
from tests.engine.networks import circle, grown, link, request, site, tuned

AUDIT = {"algorithm": "as_is"}
PAIRS_MHZ = [(22_022, 23_030), (22_050, 23_058), (22_078, 23_086), (37_072, 38_332), (37_100, 38_360)]


def live(links, sites=None, **parameters):
    return request(sites or [site("hub", 0, 0), *circle(24)], links, profile="live", **parameters)


def spoke(number, *frequencies_mhz, polarization="vertical", **fields):
    current = {"current": tuned(*frequencies_mhz, polarization=polarization)} if frequencies_mhz else {}
    return link("hub", f"S{number}", **current, **fields)


def deployed(seed, hops=30, **parameters):
    """Two bands, tuned at random, so that it breaks every rule somewhere."""
    rng = random.Random(seed)
    data = grown(rng, hops, 0, 1, ring_share=0.1)
    for hop in data["topology"]["links"]:
        hop["current"] = tuned(*rng.sample(rng.choice(PAIRS_MHZ), 2), polarization=rng.choice(["h", "v"]))
    return data | {"parameters": {"profile": "live", "effort": 0.2, **parameters}}


def assumed(result, field):
    return {entry.value: entry.links for entry in result.assumptions if entry.field == field}


def broken_rules(result):
    return [finding for finding in result.findings if finding.code != "no_modulation"]


def as_planned(data, result):
    topology = with_plan_done(parse_request(data).topology, result)
    return {"topology": topology.model_dump(exclude_defaults=True), "parameters": data["parameters"]}


@pytest.mark.parametrize("cap", [0, 3, None])
@pytest.mark.parametrize("seed", range(2))
def test_a_mend_keeps_each_band_and_is_never_worse_than_today(seed, cap):
    data = deployed(seed, hops=60)
    audit, mended = plan(data, AUDIT), plan(data, {"max_retunes": cap})
    assert {"send_receive_overlap", "mixed_site"} <= {finding.code for finding in audit.findings}
    before, after = mended.summary.before, mended.summary
    assert before == audit.summary.before and before.not_clear == audit.summary.not_clear
    assert after.fair_level_db >= before.fair_level_db and (after.fair_level_db > before.fair_level_db) == (cap != 0)
    assert after.retunes == len(mended.retunes) == diff_plans(audit, mended).retunes <= (60 if cap is None else cap)
    for old, new in zip(audit.links, mended.links, strict=True):
        assert band_of(new.frequency_mhz) is band_of(old.frequency_mhz)
        assert any(new.frequency_mhz in pair for pair in PAIRS_MHZ)
    assert len(mended.warnings) <= 5


def test_each_retune_earns_half_a_decibel_or_holds_the_level():
    data = deployed(3, hops=14)
    mended = plan(data)
    assert mended.retunes
    for retune in mended.retunes:
        undone = as_planned(data, mended)
        hop = next(hop for hop in undone["topology"]["links"] if hop["id"] == retune.link)
        hop["current"] = retune.before.model_dump(exclude={"degradation_db"})
        without = plan(undone, AUDIT)
        level_falls = (without.summary.fair_level_db or 0) < (mended.summary.fair_level_db or 0) - 1e-3
        earned_db = without.summary.excess_degradation_db - mended.summary.excess_degradation_db
        assert level_falls or earned_db >= 0.5 or len(broken_rules(without)) > len(broken_rules(mended))


def test_a_station_that_is_disturbed_today_is_a_finding_and_gets_no_worse():
    data = live([spoke(0, 22_022, 23_030), spoke(12, 22_022, 23_030), spoke(6, 22_050, 23_058)])
    station = site("X", 3000, 0, azimuth_deg=270, rx_frequency_mhz=22_022, bandwidth_mhz=28)
    data["topology"]["external_stations"] = [station]
    audit, kept = plan(data, AUDIT), plan(data, {"max_retunes": 0})
    assert [(one.code, one.links) for one in kept.findings] == [("protection_limit", ["hub-S0"])]
    assert not kept.external_stations[0].protected
    today_db = audit.external_stations[0].interference_to_noise_db
    assert plan(data).external_stations[0].interference_to_noise_db <= today_db


def test_missing_values_are_typical_of_the_band_and_listed():
    dish = {"antenna_diameter_m": 1.8}
    links = [spoke(0, 5945.2, 6197.24), spoke(6, 17_755, 18_765, a_end=dish, b_end=dish, tx_power_dbw=-10)]
    result = plan(live(links), AUDIT)
    assert assumed(result, "antenna_gain_dbi") == {41.0: ["hub-S0"], 48.2: ["hub-S6"]}
    assert assumed(result, "tx_power_dbw") == {-3.5: ["hub-S0"]}
    assert assumed(result, "current.bandwidth_mhz") == {29.65: ["hub-S0"], 55.0: ["hub-S6"]}
    assert assumed(result, "antenna_pattern") == {"ETSI-3": ["hub-S0", "hub-S6"]}
    assert [row.tx_power_dbw for row in result.links] == [-3.5, -3.5, -10, -10]
    given = plan(live(links, radio={"tx_power_dbw": -7}), AUDIT)
    assert given.links[0].tx_power_dbw == -7 and not assumed(given, "tx_power_dbw")


def test_every_profile_lists_its_assumptions_and_names_live():
    links = [spoke(0, 5945.2, 6197.24, tx_power_dbw=2), spoke(1, 5974.85, 6226.89)]
    result = plan(live(links), AUDIT | {"profile": "operator"})
    assert assumed(result, "tx_power_dbw") == {-20.65: ["hub-S1"]}
    assert assumed(result, "current.bandwidth_mhz") == {29.65: ["hub-S0", "hub-S1"]}
    assert any('"live"' in warning for warning in result.warnings)


def test_a_refusal_names_live_too_and_says_what_it_assumed():
    result = plan(live([spoke(0, 5945.2, 6197.24)]), {"profile": "operator", "max_retunes": 0})
    assert result.status == "infeasible" and '"live"' in result.warnings[0]
    assert assumed(result, "current.bandwidth_mhz") == {29.65: ["hub-S0"]}


def test_echoed_parameters_mean_the_same():
    data = deployed(1, hops=8)
    first = plan(data)
    assert plan(data, first.parameters.model_dump()).links == first.links


def test_a_band_without_a_class_envelope_falls_back_to_f699_and_says_so():
    result = plan(live([spoke(0, 944.5, None, bidirectional=False, antenna_gain_dbi=9)]), AUDIT)
    assert assumed(result, "antenna_pattern") == {"F.699": ["hub-S0"]}


def test_neighbours_on_the_us_6_ghz_raster_are_adjacent_channels():
    def degradation_db(width_mhz):
        links = [spoke(0, 5945.2, 6197.24), spoke(1, 5974.85, 6226.89), spoke(2, 6004.5, 6256.54)]
        for hop in links:
            hop["current"]["bandwidth_mhz"] = width_mhz
        return [row.degradation_db for row in plan(live(links), AUDIT).links]

    assert degradation_db(30) == approx(degradation_db(29.65), abs=0.06)
    assert max(degradation_db(32)) > max(degradation_db(30)) + 3


def test_carriers_of_the_request_go_to_the_links_of_their_band_only():
    links = [spoke(0, 22_022, 23_030), spoke(1, 22_022, 23_030), spoke(2, 37_072, 38_332), spoke(3, 37_072, 38_332)]
    close = [site("hub", 0, 0), *(site(f"S{n}", 2000, 20 * n) for n in range(4))]
    held, offered = plan(live(links, close)), plan(live(links, close, carriers={"preset": "23ghz-28-1008"}))
    assert len({row.frequency_mhz for row in held.links}) == 4
    assert len({row.frequency_mhz for row in offered.links if row.frequency_mhz < 30_000}) == 4
    assert {row.frequency_mhz for row in offered.links[4:]} == {37_072, 38_332}


@pytest.mark.parametrize("current", [tuned(5500, 5500), {"a_to_b_mhz": 60_480}], ids=["twice", "once"])
def test_one_frequency_means_tdd_which_does_not_jam_itself(current):
    result = plan(live([link("hub", "S0", current=current)]))
    assert [(row.frequency_mhz, row.clear) for row in result.links] == [(current["a_to_b_mhz"], True)] * 2
    assert assumed(result, "duplex") == {"tdd": ["hub-S0"]} and broken_rules(result) == []


def test_tdd_radios_of_a_site_disturb_each_other_unless_synchronised():
    links = [spoke(0, 5500, 5500), spoke(12, 5500, 5500)]
    loose, together = plan(live(links), AUDIT), plan(live(links, duplex={"tdd_synchronised": True}), AUDIT)
    assert {finding.code for finding in broken_rules(loose)} == {"send_receive_overlap"} and not broken_rules(together)
    assert (loose.links[1].worst_interferer.from_, together.links[1].worst_interferer.from_) == ("hub", "S12")


def test_a_dual_hop_s_own_other_polarisation_lowers_its_sinr_but_takes_no_fade_margin():
    single, dual = (plan(live([spoke(0, 22_022, 23_030, polarization=each)])).links[0] for each in ("h", "dual"))
    assert dual.clear and dual.degradation_db == 0 and dual.sinr_db < single.sinr_db - 3
    assert dual.fade_margin_db == approx(single.fade_margin_db, abs=0.01)


def test_a_new_link_takes_the_channels_of_its_band():
    only = plan(live([spoke(0, 22_022, 23_030), spoke(9, 22_050, 23_058), spoke(1)]))
    assert only.links[-2].frequency_mhz == 22_050 and assumed(only, "band") == {"23ghz": ["hub-S1"]}
    assert only.summary.retunes == 0 and only.summary.before is None
    unused = plan(live([spoke(0, 22_022, 23_030), spoke(1, band="38 GHz")]))
    assert band_of(unused.links[-1].frequency_mhz).name == "38ghz" and "38ghz-28" in assumed(unused, "carriers")


def test_a_two_way_hop_with_one_frequency_gets_a_pair_that_keeps_it():
    result = plan(live([spoke(0, 22_022, 23_030), spoke(9, 22_050, 23_058), spoke(15, 22_050, None)], max_retunes=0))
    assert [row.frequency_mhz for row in result.links[-2:]] == [22_050, 23_058]


@pytest.mark.parametrize(
    ("links", "words"),
    [
        ([spoke(0, 9100, 9400)], ["hub-S0", "no known band", "own carriers"]),
        ([spoke(0, 22_022, 23_030), spoke(1, 37_072, 38_332), spoke(2)], ["hub-S2", "23ghz, 38ghz", "Give it a band"]),
        ([spoke(0)], ["hub-S0", "Give it a band"]),
        ([spoke(0, band="60ghz")], ["hub-S0", "own carriers"]),
        ([spoke(0, band="19ghz")], ["unknown band", "18ghz"]),
        ([spoke(0, 22_022, 23_030, band="38ghz")], ["hub-S0", "not in the band"]),
        ([spoke(0, 22_022, 23_030, duplex="tdd")], ["hub-S0", "one frequency"]),
    ],
)
def test_a_link_whose_band_cannot_be_told_is_refused_with_the_remedy(links, words):
    with pytest.raises(InvalidInputError) as refusal:
        plan(live(links))
    assert all(word in str(refusal.value) for word in words), refusal.value


@pytest.mark.parametrize("kind", [{}, {"duplex": "tdd"}, {"bidirectional": False}], ids=["paired", "tdd", "one-way"])
def test_a_candidate_s_figures_are_those_of_the_network_with_the_link_tuned_so(kind):
    data = deployed(2, hops=12, max_retunes=0)
    topology = data["topology"]
    topology["sites"].append(site("new", 900, 2500))
    new = link("S1", "new", band="23ghz", **kind)
    before = plan(data, AUDIT)
    without = {(row.link, row.from_): row.degradation_db for row in before.links}
    topology["links"].append(new)
    found = candidates(Deployment.of(parse_request(data), plan(data)), new["id"]).items
    assert len(found) == 12 and [item.legal for item in found if item.planned] == [True]
    assert found == sorted(found, key=lambda item: (not item.legal, max(item.degradation_db, item.harm_db)))
    for item in found:
        new["current"] = item.model_dump(include={"a_to_b_mhz", "b_to_a_mhz", "polarization", "bandwidth_mhz"})
        new["carriers"] = {"preset": "23ghz-28-1008"}
        audit = plan(data, AUDIT)
        own = [row.degradation_db for row in audit.links if row.link == new["id"]]
        harm_db = {row.link: 0.0 for row in audit.links}
        for row in audit.links[: -len(own)]:
            harm_db[row.link] = max(harm_db[row.link], row.degradation_db - without[row.link, row.from_])
        assert (item.degradation_db, item.harm_db) == approx((max(own), max(harm_db.values())), abs=3e-4)
        assert item.harmed_link is None or harm_db[item.harmed_link] == approx(item.harm_db, abs=3e-4)
        assert item.legal == (len(broken_rules(audit)) == len(broken_rules(before))), item
