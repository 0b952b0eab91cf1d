"""Records that are not radios of their own: repeats, dead licences, carriers of one system and passive repeaters."""

import math
from itertools import pairwise

import pytest
from pytest import approx

from fairhaul import InvalidInputError, plan
from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.engine.inspection.link_budget import link_budget
from fairhaul.network.diff import diff_plans
from fairhaul.network.network import resolve
from fairhaul.network.setting import with_plan_done
from fairhaul.schema.plan import Plan
from fairhaul.schema.validation import parse_request
from tests.engine.checks import check_figures
from tests.engine.networks import request, site, tuned
from tests.formats.support import read

AUDIT = {"algorithm": "as_is"}
SITES = [site("A", 0, 0), site("B", 9000, 0), site("C", 9000, 700), site("A2", 20, 30), site("B2", 9040, -10)]


def hop(name, ends="A B", mhz=22_022, plane="vertical", width=28, spacing=1008, **fields):
    a, b = ends.split()
    current = {"current": tuned(mhz, mhz + spacing, polarization=plane, bandwidth_mhz=width)} if mhz else {}
    return {"id": name, "a": a, "b": b, **current, **fields}


def live(*links, sites=SITES, **parameters):
    return request(sites, links, **{"profile": "live", **parameters})


def found(*links, **parameters):
    """The findings about the records alone."""
    network = resolve(parse_request(live(*links, **AUDIT | parameters)))
    return [(finding.code, *finding.links) for finding in network.findings]


def codes(result):
    return {finding.code for finding in result.findings}


def worst_db(result, *links):
    return max(row.degradation_db for row in result.links if row.link in links)


def channels(result, link):
    return {row.from_: row.frequency_mhz for row in result.links if row.link == link}


@pytest.mark.parametrize(
    "repeat",
    [
        hop("K2"),
        hop("K2", "B2 A2", 23_030, spacing=-1008),
        hop("K2", bidirectional=False),
        hop("K2", plane=None),
        hop("K2", mhz=22_029, width=14),
    ],
    ids=["exact", "resurveyed from the far end", "one direction", "no polarisation", "a part of the channel"],
)
def test_a_repeat_is_left_out(repeat):
    assert found(hop("K1"), repeat) == [("duplicate_record", "K2")]


@pytest.mark.parametrize(
    "other",
    [hop("K2", mhz=22_050), hop("K2", plane="horizontal"), hop("K2", "A C"), hop("K2", a_end={"interface": "2"})],
    ids=["channel", "polarisation", "path", "interface"],
)
def test_a_real_neighbour_is_no_repeat(other):
    assert found(hop("K1", a_end={"interface": "1"}), other) == []


def test_the_fuller_record_stays_and_a_dead_one_repeats_nothing():
    assert found(hop("K1"), hop("K2", plane="dual")) == [("duplicate_record", "K1")]
    assert found(hop("K1", status="ended"), hop("K2")) == [("not_in_service", "K1")]


MIXED = [hop("K1"), hop("K2"), hop("K3", "A C", status="ended"), hop("K4", "B C", 22_134, status="planned")]
ODD = hop("K5", "A2 C", 9300, spacing=200)


def test_an_audit_has_no_row_for_what_is_left_out():
    result = plan(live(*MIXED, ODD, hop("K6", "B C", None, status="ended")), AUDIT)
    assert {row.link for row in result.links} == {"K1"} and result.summary.not_clear == 0
    assert sorted(name for finding in result.findings for name in finding.links) == ["K2", "K3", "K4", "K5", "K6"]


@pytest.mark.parametrize(
    ("parameters", "still_out"),
    [
        ({"records": {"leave_out_duplicates": False}}, {"K3", "K4"}),
        ({"records": {"leave_out_ended": False}}, {"K2", "K4"}),
        ({"records": {"leave_out_planned": False}}, {"K2", "K3"}),
        ({"records": {"keep": ["K2", "K3"]}}, {"K4"}),
        ({"algorithm": "fair"}, {"K2", "K3"}),
        ({"algorithm": "fair", "profile": "mend"}, {"K2", "K3", "K4"}),
        ({"profile": "operator"}, set()),
        ({"profile": "paper"}, set()),
    ],
)
def test_what_is_left_out_depends_on_the_planner_and_the_profile(parameters, still_out):
    assert {name for _, name in found(*MIXED, **parameters)} == still_out


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (live(ODD), "every link is left out, as unknown_band"),
        (live(hop("K1"), ODD, records={"leave_out_unknown_bands": False}), "no known band"),
        (live(hop("K1"), records={"keep": ["K9"]}), "there is no link 'K9'"),
    ],
)
def test_a_refusal_names_its_cause(data, cause):
    with pytest.raises(InvalidInputError, match=cause):
        parse_request(data)


def test_a_repeat_stays_a_repeat_once_its_link_has_moved():
    data = live(hop("K1", wanted=tuned(22_078, 23_086)), hop("K2"))
    done = with_plan_done(parse_request(data).topology, plan(data))
    assert [(link.current.a_to_b_mhz, link.status) for link in done.links] == [(22_078, None), (22_022, "duplicate")]


def test_a_plan_of_an_earlier_release_keeps_its_rows():
    data = live(hop("K1"), hop("K2"), **AUDIT)
    stored = plan(data, {"records": {"leave_out_duplicates": False}}).model_dump()
    del stored["parameters"]["records"]
    old = Plan.model_validate(stored)
    budget = link_budget(Deployment.of(parse_request(data), old), link="K2")
    assert budget.degradation_db == approx(old.links[2].degradation_db) and budget.degradation_db > 20


def test_odd_channels_are_named_and_published_ones_are_not():
    usual = [hop("K1"), hop("K2", "B C", 21_238, spacing=1232), hop("K3", "A2 C", 10_715, width=40, spacing=530)]
    odd = [hop("K4", "A C", 22_050, spacing=1080), hop("K5", "B2 C", 12_210, width=56, spacing=266)]
    assert found(*usual, *odd) == [("odd_duplex_spacing", "K4"), ("over_band_edge", "K5")]
    assert found(*usual, *odd, records={"check_channels": False}) == []


def system(plane="vertical", **fields):
    return [hop(f"K{n}", mhz=22_022 + 28 * n, plane=plane, **fields) for n in range(3)]


@pytest.mark.parametrize(
    "links",
    [system(), system("dual"), [*system(), hop("K9", plane="horizontal")]],
    ids=["3+0", "dual", "a pair of polarisations"],
)
def test_carriers_of_one_system_limit_each_other_s_sinr_but_take_no_margin(links):
    """With nothing typical of the band, the reference evaluator can follow."""
    options = {"objective": "degradation", "records": {"join_carriers": True}, "carriers": {"preset": "23ghz-28-1008"}}
    data = request(SITES, links, profile="operator", radio={"tx_power_dbw": 0}, **options, **AUDIT)
    result = plan(data)
    check_figures(data, result)
    assert result.summary.worst_degradation_db == 0 and max(row.sinr_db for row in result.links) < 47
    assert plan(data, {"records": {}}).summary.worst_degradation_db > 15


def test_carriers_on_other_antennas_or_that_overlap_do_degrade_each_other():
    apart = plan(live(hop("K1", a_height_m=20), hop("K2", mhz=22_050, a_height_m=45)), AUDIT)
    overlapping = plan(live(hop("K1"), hop("K2", mhz=22_036)), AUDIT)
    assert worst_db(apart, "K1") > 3 and "carrier_overlap" not in codes(apart)
    assert worst_db(overlapping, "K1") > 20 and "carrier_overlap" in codes(overlapping)


def test_a_mend_keeps_a_system_apart_and_reports_its_true_sinr():
    spare = hop("K8", "A2 C", 22_162, pinned=True, a_end={"tx_power_dbw": -100}, b_end={"tx_power_dbw": -100})
    data = live(*system(), hop("K7", "A C", 22_022, pinned=True), spare, power="stated", profile="mend")
    result = plan(data)
    centres_mhz = sorted(channels(result, f"K{n}")["A"] for n in range(3))
    assert result.summary.retunes > 0 and all(high - low >= 28 for low, high in pairwise(centres_mhz))
    budget = link_budget(Deployment.of(parse_request(data), result), link="K1")
    assert budget.sinr_db == approx(result.links[2].sinr_db, abs=1e-3)


def test_a_carrier_that_moves_may_stand_next_to_the_others():
    result = plan(live(hop("K1"), hop("K2", mhz=22_162, wanted={"a_to_b_mhz": 22_050}), profile="mend"))
    assert [item.link for item in result.work] == ["K2"] and result.summary.worst_degradation_db == 0
    assert result.findings == []


def test_a_system_needs_no_work_and_hides_no_other_case_from_the_proof():
    rivals = [hop("K7", "A2 C", 22_330, pinned=True), hop("K8", "A2 B2", 22_358, pinned=True)]
    result = plan(live(*system(), *rivals))
    assert (result.summary.retunes, worst_db(result, "K0", "K1", "K2")) == (0, 0)
    assert result.summary.optimal and result.summary.upper_bound_db == approx(-worst_db(result, "K7", "K8"), abs=0.1)


def test_carriers_with_no_width_are_no_wider_than_their_step():
    result = plan(live(hop("K1", mhz=22_036, width=None), hop("K2", mhz=22_064, width=None)), AUDIT)
    assert {row.bandwidth_mhz for row in result.links} == {28} and result.summary.not_clear == 0


def over_knoll(mhz=6004.5, first=None, others=(), **marks):
    sites = [site("A", 0, 0), site("K", 1000, 1000, **marks), site("B", 15_000, -2000), site("C", 15_000, -1500)]
    fields = {"width": 29.65, "spacing": 252.04, "band": "l6ghz"}
    legs = [hop("K1", "A K", mhz, **fields, **first or {}), hop("K2", "K B", mhz, **fields)]
    return live(*legs, *others, sites=sites)


@pytest.mark.parametrize("marks", [{}, {"passive_repeater": True}])
def test_the_legs_over_a_passive_repeater_do_not_disturb_each_other(marks):
    result = plan(over_knoll(**marks), AUDIT)
    (finding,) = result.findings
    assert (finding.code, finding.links, "inferred" in finding.detail) == ("passive_repeater", ["K1", "K2"], not marks)
    assert result.summary.worst_degradation_db == 0 and result.mixed_sites == []


def test_no_loss_is_guessed_for_a_repeater_that_was_only_inferred():
    inferred, radios = (plan(over_knoll(**marks), AUDIT) for marks in ({}, {"passive_repeater": False}))
    assert [row.received_level_dbm for row in inferred.links] == [row.received_level_dbm for row in radios.links]


def test_a_site_with_radios_has_a_real_clash():
    managed = over_knoll(first={"b_end": {"interface": "1/1"}})
    for data in (over_knoll(passive_repeater=False), over_knoll(others=[hop("K3", "K C")]), managed):
        assert {"send_receive_overlap", "mixed_site"} <= codes(plan(data, AUDIT))


def test_the_far_receiver_gets_what_the_reflector_passes_on():
    def free_space_db(length_m):
        return 20 * math.log10(length_m * 6004.5) - 27.55

    first, _, second, _ = plan(over_knoll(reflector_gain_db=100), AUDIT | {"propagation": {"gas": False}}).links
    legs_db = free_space_db(math.hypot(1000, 1000)) + free_space_db(math.hypot(14_000, 3000))
    assert second.received_level_dbm == approx(26.5 + 41 + 100 + 41 - legs_db, abs=0.1)
    assert first.sinr_db == approx(second.sinr_db, abs=0.05)


RIVAL = hop("K3", "A C", 6004.5, width=29.65, spacing=252.04)
SPARE = hop("K4", "B C", 6345.49, width=29.65, spacing=-252.04)


@pytest.mark.parametrize(
    ("data", "moves"),
    [
        (over_knoll(others=[RIVAL, SPARE]), False),
        (over_knoll(first={"wanted": {"a_to_b_mhz": 6123.1}}), True),
        (over_knoll(None, others=[RIVAL, SPARE], passive_repeater=True), True),
    ],
    ids=["on the air", "wanted", "new"],
)
def test_a_plan_gives_both_legs_one_frequency(data, moves):
    result = plan(data)
    first, second = channels(result, "K1"), channels(result, "K2")
    assert (first["A"], first["K"]) == (second["K"], second["B"]) and (first["A"] != 6004.5) == moves


def test_both_legs_leave_a_range_that_is_vacated():
    result = plan(over_knoll(others=[SPARE]), {"vacate": [{"from_mhz": 5990, "to_mhz": 6020}]})
    assert channels(result, "K1")["A"] == channels(result, "K2")["K"] == 6093.45


def test_a_diff_matches_unnamed_links_by_position():
    rows = ["lat_a,lon_a,lat_b,lon_b,a_to_b_mhz,b_to_a_mhz", "45,7,45.05,7,22022,23030", "46,7,46.05,7,22050,23058"]
    earlier, later = (read("\n".join(some)).topology for some in (rows, rows[::2]))
    diff = diff_plans(*(plan(each, {"profile": "live"} | AUDIT) for each in (earlier, later)), later, earlier)
    assert (diff.removed_links, diff.added_links, diff.retunes, diff.work) == (["S1-S2"], [], 0, [])
