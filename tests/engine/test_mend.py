"""The mend as a planner meets it: work, wishes, ranges to vacate, bands, and the receivers that stay stuck."""

import copy

import pytest

from fairhaul import InvalidInputError, advise, plan
from fairhaul.network.diff import diff_plans
from tests.engine.networks import link, request, site, tuned

FIRST, SECOND, THIRD = ((17_727.5 + 55 * n, 18_737.5 + 55 * n) for n in range(3))
AT_23 = 22_022.0, 23_030.0


def hop(a, b, channel, power_dbw=None, **fields):
    current = tuned(*channel, polarization="vertical", bandwidth_mhz=28 if channel == AT_23 else 55)
    return link(a, b, current=current, **fields) | ({} if power_dbw is None else {"tx_power_dbw": power_dbw})


def hub(*links, **parameters):
    """Hops from H to A and to B leave it 4° apart. Those from G to C and to D do likewise, far away."""
    sites = [site("H", 0, 0), site("A", 0, 3000), site("B", 210, 3000)]
    sites += [site("G", 400_000, 0), site("C", 400_000, 3000), site("D", 400_210, 3000)]
    return request(sites, links, **{"profile": "mend"} | parameters)


def jammed(power_dbw=None, **parameters):
    """Two hops on one channel. A third, far away, shows that the network holds another."""
    return hub(hop("H", "A", FIRST, power_dbw), hop("H", "B", FIRST, power_dbw), hop("G", "C", THIRD), **parameters)


def with_fields(data, number, **fields):
    data["topology"]["links"][number] |= fields
    return data


def audit(data):
    return plan(data["topology"], {"profile": "live", "algorithm": "as_is"})


def refusal(data):
    with pytest.raises(InvalidInputError) as raised:
        plan(data)
    (fault,) = raised.value.faults
    return fault


def test_a_mend_moves_a_channel_from_the_operations_centre():
    result = plan(jammed())
    (item,) = result.work
    assert (item.kinds, item.needs, item.needs_licence) == (["channel"], "remote", True)
    assert (item.after.a_to_b_mhz, item.after.b_to_a_mhz, item.after.polarization) == (*THIRD, "vertical")
    assert item.after.fade_margin_db > item.before.fade_margin_db + 10
    assert result.summary.work.model_dump() == {"remote": 1, "visit": 0, "purchase": 0}
    assert (result.summary.not_clear, result.stuck) == (0, [])
    assert "tx_range_mhz" in {assumption.field for assumption in result.assumptions}


def test_a_visit_that_is_allowed_is_not_used_where_remote_work_does_as_well():
    assert [item.needs for item in plan(jammed(max_visits=None)).work] == ["remote"]


def test_a_diplexer_keeps_a_link_in_its_range_and_stuck_names_the_visit_that_would_help():
    data = jammed()
    for number in (0, 1):
        with_fields(data, number, a_end={"tx_range_mhz": [17_700, 17_800]})
    result = plan(data)
    assert result.work == [] and result.summary.optimal
    assert {(one.link, one.from_) for one in result.stuck} == {("H-A", "H"), ("H-A", "A"), ("H-B", "H"), ("H-B", "B")}
    assert result.stuck[0].needs == "visit" and "to horizontal" in result.stuck[0].remedy

    data["parameters"]["max_visits"] = 1
    visited = plan(data)
    assert [(item.kinds, item.needs) for item in visited.work] == [(["polarization"], "visit")]
    assert visited.summary.worst_degradation_db < result.summary.worst_degradation_db - 5


def test_advice_on_a_mend_tries_visits():
    advice = advise(hub(hop("H", "A", FIRST), hop("H", "B", FIRST)))
    (option, *_) = (option for option in advice.options if option.kind == "visits")
    assert option.gain_db > 5 and option.plan.summary.work.visit == 1


def loud_beside_quiet(**parameters):
    return hub(hop("H", "A", FIRST, 0), hop("H", "B", FIRST, -25, pinned=True), demand_mbps=50, **parameters)


def test_power_is_turned_down_only_where_it_was_stated_and_margin_is_spare():
    data = loud_beside_quiet(radio={"power_range_db": 60})
    result, today = plan(data), audit(data)
    assert [(item.link, item.kinds, item.needs_licence) for item in result.work] == [("H-A", ["power"], False)]
    spare_db = today.links[0].fade_margin_db // 1 - 30
    assert result.summary.worst_degradation_db == pytest.approx(today.summary.worst_degradation_db - spare_db, abs=0.01)
    assert all(30 <= row.fade_margin_db < 31 and row.tx_power_dbw % 1 == 0 for row in result.links[:2])
    assert [row.tx_power_dbw for row in plan(loud_beside_quiet(radio={"power_range_db": 4})).links[:2]] == [-4, -4]
    assert plan(loud_beside_quiet(max_power_changes=0)).work == []
    del data["topology"]["links"][0]["tx_power_dbw"]
    data["parameters"]["radio"]["tx_power_dbw"] = 0
    assert plan(data).work == []


def test_with_a_climate_a_link_is_turned_down_as_far_as_its_availability_allows():
    data = loud_beside_quiet(propagation={"rain_rate_mm_h": 60}, radio={"power_range_db": 60})
    result = plan(data)
    assert all(99.99 <= row.availability_percent < 99.993 and row.tx_power_dbw < 0 for row in result.links[:2])
    assert "min_fade_margin_db" not in {assumption.field for assumption in result.assumptions}


def test_the_work_written_into_the_network_by_hand_gives_the_plan():
    data = hub(
        *(hop("H", far, FIRST, -10) for far in "AB"),
        *(hop("G", far, SECOND, -10) for far in "CD"),
        max_retunes=1,
        demand_mbps=50,
    )
    result, done = plan(data), copy.deepcopy(data)
    assert {kind for item in result.work for kind in item.kinds} == {"channel", "power"}
    for item in result.work:
        changed = next(each for each in done["topology"]["links"] if each["id"] == item.link)
        changed["current"] = item.after.model_dump(include=set(changed["current"]))
        changed |= {f"{end}_end": {"tx_power_dbw": getattr(item.after, f"{end}_tx_power_dbw")} for end in "ab"}
    for row, audited in zip(result.links, audit(done).links, strict=True):
        assert (row.degradation_db, row.sinr_db) == pytest.approx((audited.degradation_db, audited.sinr_db), abs=0.01)
    in_diff = diff_plans(audit(data), result).work
    assert [item.model_dump() for item in in_diff] == [item.model_dump() for item in result.work]


def test_a_hopeless_band_does_not_hide_another():
    hopeless = [hop("G", far, AT_23, pinned=True) for far in "CD"]
    carriers = {"centres_mhz": [FIRST[0], SECOND[0]], "bandwidth_mhz": 55, "duplex_spacing_mhz": 1010}
    result = plan(hub(hop("H", "A", FIRST, -25, carriers=carriers), hop("H", "B", FIRST, -25), *hopeless))
    lower, upper = result.summary.bands
    assert (lower.band, upper.band) == ("18ghz", "23ghz") and lower.optimal and upper.optimal
    assert lower.worst_degradation_db < lower.before_worst_degradation_db - 10
    assert upper.worst_degradation_db == upper.before_worst_degradation_db == result.summary.worst_degradation_db
    assert upper.worst_degradation_db - 0.1 <= upper.bound_db < upper.worst_degradation_db
    assert result.stuck[0].band == "23ghz" and result.stuck[0].remedy.startswith("Unpin link G-")


@pytest.mark.parametrize("profile", ["mend", "live"])
@pytest.mark.parametrize(
    ("wanted", "kinds", "needs"),
    [
        ({"a_to_b_mhz": SECOND[0]}, ["channel"], "remote"),
        (tuned(*THIRD[::-1]), ["sides"], "visit"),
        ({"polarization": "h"}, ["polarization"], "visit"),
        ({"bandwidth_mhz": 27.5}, ["width"], "remote"),
        ({"polarization": "dual"}, ["second_polarization"], "purchase"),
        (tuned(THIRD[0], THIRD[1] + 55), ["spacing"], "purchase"),
    ],
)
def test_a_wish_is_work_from_today_and_counts_against_no_cap(profile, wanted, kinds, needs):
    data = with_fields(jammed(profile=profile, max_retunes=1, max_visits=0), 2, wanted=wanted)
    result = plan(data)
    (item,) = (item for item in result.work if item.link == "G-C")
    assert (item.kinds, item.needs, item.wanted) == (kinds, needs, True)
    assert (item.before.a_to_b_mhz, item.before.b_to_a_mhz, item.before.bandwidth_mhz) == (*THIRD, 55)
    assert (result.summary.retunes, len(result.retunes), result.summary.not_clear) == (2, 2, 0)
    assert audit(data).work == []


def test_a_wish_moves_a_pinned_link_and_places_a_new_one():
    data = with_fields(jammed(), 0, pinned=True, wanted={"b_to_a_mhz": SECOND[1]})
    data["topology"]["links"].append(link("G", "D", wanted=tuned(*FIRST)))
    settings = {item.link: (item.kinds, item.after.a_to_b_mhz) for item in plan(data).work}
    assert (settings["H-A"], settings["G-D"]) == ((["channel"], SECOND[0]), (["new_link"], FIRST[0]))


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"wanted": tuned(*AT_23)}, "outside its band, 18ghz"),
        ({"wanted": tuned(*THIRD), "b_end": {"tx_range_mhz": [18_700, 18_800]}}, "only on 18700-18800 MHz at 'A'"),
        ({"wanted": {"polarization": "h"}, "polarization": "v"}, "Leave out one"),
    ],
)
def test_a_wish_that_cannot_be_granted_names_the_link_and_the_remedy(fields, words):
    fault = refusal(with_fields(jammed(), 0, **fields))
    assert fault.pointer.startswith("/topology/links/0/wanted") and "'H-A'" in fault.detail and words in fault.detail


def test_a_range_is_vacated_in_either_half():
    vacate = [{"from_mhz": THIRD[1] + 27, "to_mhz": 19_700}]
    (item,) = (item for item in plan(jammed(vacate=vacate)).work)
    assert (item.link, item.after.a_to_b_mhz) == ("G-C", FIRST[0])
    assert plan(jammed(vacate=vacate, max_retunes=0)).error.code == "too_few_retunes"
    assert "Unpin it" in refusal(with_fields(jammed(vacate=vacate), 2, pinned=True)).detail
    narrow = with_fields(jammed(vacate=vacate), 2, a_end={"tx_range_mhz": [17_800, 17_900]})
    assert "outside its tx_range_mhz" in refusal(narrow).detail


def test_a_whole_band_is_vacated_onto_the_carriers_that_are_offered():
    data = hub(hop("H", "A", FIRST), vacate=[{"from_mhz": 17_700, "to_mhz": 19_700}])
    assert "leaves link 'H-A' no channel. Give it carriers outside" in refusal(data).detail
    (item,) = plan(with_fields(data, 0, carriers={"preset": "23ghz-28-1008"})).work
    assert ("band" in item.kinds, item.needs) == (True, "purchase")


@pytest.mark.parametrize("own", [False, True], ids=["request", "link"])
def test_offering_wider_carriers_leaves_the_width_of_today(own):
    data = hub(link("H", "A", current=tuned(*AT_23)), link("H", "B", current=tuned(*AT_23)), profile="live")
    wide = {"first_centre_mhz": AT_23[0] + 14 * own, "step_mhz": 56, "count": 4, "duplex_spacing_mhz": 1008}
    today_db = audit(data).summary.worst_degradation_db
    for owner in data["topology"]["links"] if own else [data["parameters"]]:
        owner["carriers"] = wide
    result = plan(data)
    assert result.summary.before.worst_degradation_db == today_db
    assert [(item.before.bandwidth_mhz, item.after.bandwidth_mhz, "width" in item.kinds) for item in result.work] == [
        (28, 56, True)
    ]


def test_least_power_is_listed_as_work():
    result = plan(jammed(0, profile="live", power="least", propagation={"rain_rate_mm_h": 20}))
    assert all("power" in item.kinds and item.after.a_tx_power_dbw < item.before.a_tx_power_dbw for item in result.work)
    assert len(result.work) == 3


def test_less_power_may_be_what_protects_a_station_from_a_new_link():
    data = hub(hop("H", "A", FIRST, -10), link("H", "B", wanted=tuned(*FIRST), tx_power_dbw=-30), demand_mbps=50)
    data["parameters"]["radio"] = {"min_fade_margin_db": 10}
    station = site("X", 3000, 0) | {"azimuth_deg": 270, "rx_frequency_mhz": FIRST[0], "bandwidth_mhz": 55}
    data["topology"]["external_stations"] = [station]
    (protected,) = plan(data).external_stations
    on_air = copy.deepcopy(data)
    on_air["topology"]["links"].pop()
    assert protected.interference_to_noise_db <= audit(on_air).external_stations[0].interference_to_noise_db
    data["parameters"]["power"] = "stated"
    assert plan(data).error.code == "protection_limit"


@pytest.mark.parametrize(
    ("parameters", "pointer"),
    [
        ({"objective": "sinr"}, "/parameters/power"),
        ({"power": "stated", "max_power_changes": 2}, "/parameters/max_power_changes"),
        ({"vacate": [{"from_mhz": 18_000, "to_mhz": 17_000}]}, "/parameters/vacate/0"),
    ],
)
def test_options_that_contradict_each_other_are_refused(parameters, pointer):
    assert refusal(jammed(**parameters)).pointer == pointer
