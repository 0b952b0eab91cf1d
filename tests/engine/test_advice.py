"""Advice lists only real gains, from changes that a planner can make and that touch nothing else."""

import copy
import math
import random

import pytest

from fairhaul import InvalidInputError, advise, plan
from fairhaul.engine.advice.advise import advise as advise_on
from fairhaul.engine.advice.edits import Edit, edited
from fairhaul.engine.advice.equipment import equipment
from fairhaul.engine.advice.freedoms import freedoms
from fairhaul.engine.advice.standing import Standing
from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.engine.inspection.link_budget import link_budget
from fairhaul.engine.model.problem import problem_of
from fairhaul.engine.scene.mounts import AntennaType
from fairhaul.engine.scene.patterns import Catalogue
from fairhaul.engine.scene.upgrades import better_class, larger_dish
from fairhaul.formats import export_plan
from fairhaul.network.network import resolve
from fairhaul.radio.rasters import rasters
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.more_carriers import with_one_more
from fairhaul.schema.validation import parse_request
from tests.engine import checks, options
from tests.engine.networks import grown, link, medium, request, site, tuned
from tests.terrain.hill_country import scattered, write_hills

ONE_PAIR = {"profile": "operator", "carriers": {"count": 1}, "polarization": {"mode": "ignore"}}


def fork(prefix="", east_m=0, north_m=900, **fields):
    """Two hops that leave a site side by side."""
    a, b, c = (prefix + name for name in "ABC")
    sites = [site(a, east_m, 0), site(b, east_m + 2000, 0), site(c, east_m + 2500, north_m)]
    return sites, [link(a, b, **copy.deepcopy(fields)), link(a, c, **copy.deepcopy(fields))]


def on_the_air(north_m=900, **parameters):
    return request(
        *fork(north_m=north_m, current=tuned(22_022, 23_030, polarization="v")), profile="live", **parameters
    )


def level_db(found):
    return math.inf if found.fair_level_db is None else found.fair_level_db


def of_kind(advice, kind):
    return next(option for option in advice.options if option.kind == kind)


def considered(advice, kind):
    return [one for one in (*advice.options, *advice.tried) if one.kind == kind]


def as_data(option):
    return option.request.model_dump(mode="json", exclude_unset=True, exclude_none=True)


@pytest.mark.parametrize(
    "parameters",
    [
        {},
        {"demand_mbps": 400},
        {"objective": "degradation"},
        {"objective": "availability", "propagation": {"rain_rate_mm_h": 30}},
        {"objective": "availability", "propagation": {"rain_rate_mm_h": 30}, "power": "least"},
    ],
)
def test_under_each_objective_the_options_gain_what_a_fresh_plan_of_their_request_gains(parameters):
    data = request(*fork(north_m=400), **ONE_PAIR, **parameters)
    given, advice = copy.deepcopy(data), advise(data)
    levels_db = [level_db(option) for option in advice.options]
    assert levels_db and levels_db == sorted(levels_db, reverse=True) and data == given
    for option in advice.options:
        fresh = plan(as_data(option))
        assert level_db(fresh.summary) == pytest.approx(level_db(option), abs=0.1) and option.gain_proved
        gain_db = level_db(option) - advice.summary.fair_level_db
        assert gain_db >= 0.1 and (option.gain_db or math.inf) == pytest.approx(gain_db, abs=1e-3)


@pytest.mark.parametrize("seed", [0, 3])
def test_the_reference_model_agrees_with_the_plan_of_each_option(seed):
    data = options.tiny(seed, ["duplex", "pins"])
    data["topology"]["satellite_terminals"] = []
    advice = advise(data)
    assert advice.options
    for option in advice.options:
        checks.check_legal_and_true(as_data(option), option.plan)


def test_a_change_of_equipment_reaches_one_link_and_names_its_end_and_both_values():
    data = on_the_air(north_m=500)
    advice, before = advise(data), problem_of(resolve(parse_request(data)))
    for option in (option for option in advice.options if option.kind != "carrier"):
        after = problem_of(resolve(option.request))
        mounts = [old for old, new in zip(before.scene.mounts, after.scene.mounts, strict=True) if old != new]
        changed = {new.owner.id for old, new in zip(before.paths, after.paths, strict=True) if old.tx != new.tx}
        changed |= {n.owner.id for o, n in zip(before.paths, after.paths, strict=True) if o.power_dbw != n.power_dbw}
        assert len(changed) == 1 and len(mounts) == (option.kind != "less_power")
        assert f"link {changed.pop()} at site {mounts[0].place if mounts else ''}" in option.description
    assert "ETSI-4 in place of ETSI-3 (assumed)" in of_kind(advice, "antenna_class").description
    assert "from 14.9 dBm (assumed) to " in considered(advice, "less_power")[0].description
    dish = of_kind(advice, "larger_dish")
    assert "0.6 m (40.3 dBi) in place of about 0.3 m (35.3 dBi, assumed)" in dish.description
    received_dbm = [[row.received_level_dbm for row in found.links] for found in (advice.plan, dish.plan)]
    assert received_dbm[1] == pytest.approx(received_dbm[0], abs=0.01)


def test_a_live_network_gets_a_channel_of_its_raster_and_still_says_that_its_width_is_a_guess():
    option = of_kind(advise(on_the_air()), "carrier")
    (moved,) = option.plan.retunes
    new_mhz = sorted([moved.after.a_to_b_mhz, moved.after.b_to_a_mhz])
    assert rasters()["23ghz-28-1008"].partner_mhz(new_mhz[0]) == new_mhz[1]
    assert f"{new_mhz[0]:g} / {new_mhz[1]:g} MHz" in option.description
    assert [one.value for one in option.plan.assumptions if one.field == "current.bandwidth_mhz"] == [28]


@pytest.mark.parametrize(
    ("carriers", "in_use", "added_mhz"),
    [
        ({"preset": "18ghz-55", "count": 3}, [], 17_920),
        ({"preset": "18ghz-55"}, [], None),
        ({"count": 34}, [], 19_632),
        ({"count": 35}, [], None),
        ({"centres_mhz": [24_556], "bandwidth_mhz": 14, "duplex_spacing_mhz": 1008}, [], 24_570),
        ({"centres_mhz": [24_556], "bandwidth_mhz": 14, "duplex_spacing_mhz": 1008}, [(24_577, 56)], 24_640),
        ({"centres_mhz": [25_571], "bandwidth_mhz": 28}, [], 25_599),
        ({"centres_mhz": [28_206.5], "bandwidth_mhz": 28, "duplex_spacing_mhz": 1007}, [], None),
        ({"centres_mhz": [5500], "bandwidth_mhz": 20}, [], None),
    ],
)
def test_one_more_carrier_lies_on_the_raster_and_in_the_band(carriers, in_use, added_mhz):
    old = Carriers.model_validate(carriers)
    more = with_one_more(old, in_use)
    assert (more and more.centres()) == (added_mhz and [*old.centres(), added_mhz])


@pytest.mark.parametrize(
    ("pattern", "frequency_mhz", "better"),
    [
        ("ETSI-2", 23_000, "ETSI-3"),
        ("F.699", 18_000, "ETSI-4"),
        ("FCC-B", 18_000, "FCC-A"),
        ("ETSI-4", 18_000, None),
        ("F.1245", 18_000, None),
        ("ETSI-3", 60_000, None),
    ],
)
def test_a_better_class_is_worse_in_no_direction(pattern, frequency_mhz, better):
    found = better_class(Catalogue((), 30, 5), AntennaType(pattern, 38, None), (frequency_mhz,))
    assert (found and found.pattern) == better


def test_dishes_grow_by_real_sizes_as_far_as_the_band_allows():
    dish, sizes_m = AntennaType("ETSI-3", 35, 0.3), []
    while dish := larger_dish(Catalogue((), 30, 5), dish, 23_000):
        sizes_m.append(dish.diameter_m)
        assert dish.gain_dbi == pytest.approx(35 + 20 * math.log10(dish.diameter_m / 0.3), abs=0.15)
    assert sizes_m == [0.6, 0.9, 1.2, 1.8]


def test_power_is_not_taken_from_a_hop_that_needs_it():
    wet = on_the_air(propagation={"rain_rate_mm_h": 150}, availability_percent=99.999)
    assert {one.outcome for one in considered(advise(wet), "less_power")} == {"unavailable"}


def test_a_lone_dual_hop_needs_xpic_and_each_step_leads_to_the_next():
    data = request([site("A", 0, 0), site("B", 1200, 0)], [link("A", "B", polarization="dual")], profile="operator")
    first = advise(data).options[0]
    second = advise(first.request).options[0]
    assert (first.kind, second.kind) == ("xpic", "xpic") and second.fair_level_db > first.fair_level_db + 3
    assert second.request.topology.supposed_changes == [first.description, second.description]
    assert [one.outcome for one in considered(advise(second.request), "xpic")] == ["unavailable"]


def test_two_bottlenecks_that_tie_are_mended_together():
    (west, west_links), (east, east_links) = fork("W"), fork("E", east_m=300_000)
    for hop in (*west_links, *east_links):
        hop["current"] = tuned(5500, 5500)
    advice = advise(request(west + east, west_links + east_links, profile="live", duplex={"tdd_synchronised": True}))
    assert [option.kind for option in advice.options] == ["together"] and "bottlenecks tie" in advice.explanation
    assert {change.description.partition("link ")[2][0] for change in advice.options[0].changes} == {"W", "E"}
    assert any(one.outcome == "no_gain" for one in advice.tried)


def test_pins_and_a_cap_on_retunes_are_lifted_and_such_plans_may_go_to_the_radios():
    current = tuned(17_755, 18_765, polarization="v")
    pinned = request(*fork(north_m=300, current=current, pinned=True), profile="operator")
    capped = request(*fork(north_m=300, current=current), profile="operator", max_retunes=0)
    for data, kind in ((pinned, "unpin"), (capped, "retunes")):
        option = advise(data).options[0]
        assert (option.kind, option.summary.retunes > 0) == (kind, True)
        assert export_plan(option.plan, option.request.topology, "rfc8561")


def test_a_plan_that_supposes_new_equipment_warns_and_gives_no_retune_document():
    option = of_kind(advise(on_the_air()), "antenna_class")
    again = plan(option.request)
    assert any(option.description in warning for warning in again.warnings)
    with pytest.raises(InvalidInputError, match="supposes changes"):
        export_plan(again, option.request.topology, "onf")


def test_a_waiver_is_tried_where_the_high_low_rule_binds():
    sites = [site(name, *spot) for name, spot in zip("ABCD", [(0, 45), (420, 0), (3900, 35), (6950, -25)], strict=True)]
    data = request(sites, [link("A", "B"), link("B", "C"), link("C", "D")], **ONE_PAIR | {"carriers": {"count": 3}})
    option = of_kind(advise(data), "allow_mixed")
    assert [mixed.site for mixed in option.plan.mixed_sites] == [
        s.id for s in option.request.topology.sites if s.allow_mixed
    ]


def test_a_shield_takes_its_loss_from_one_terminal_alone():
    terminals = [{"id": "T1", "site": "B"}, {"id": "T2", "site": "B", "beam": "other", "height_m": 2}]
    data = request([site("A", 0, -1500), site("B", 0, 0)], [link("A", "B")], terminals, **ONE_PAIR)
    data["topology"]["links"][0] |= {"current": tuned(17_755, 18_765), "tx_power_dbw": 10}
    data["parameters"]["algorithm"] = "as_is"
    for terminal in terminals:
        terminal["current"] = {"frequency_mhz": 17_755}
    advice = advise(data)
    option = of_kind(advice, "shield")
    before, after = Deployment.of(parse_request(data), advice.plan), Deployment.of(option.request, option.plan)
    for terminal in option.request.topology.satellite_terminals:
        old, new = (link_budget(deployed, terminal=terminal.id) for deployed in (before, after))
        shield_db = 10 * (f"terminal {terminal.id} " in option.description)
        assert (new.signal_dbw, new.interference_dbw) == pytest.approx(
            (old.signal_dbw, old.interference_dbw - shield_db)
        )
        assert new.interferers[0].extra_loss_db == old.interferers[0].extra_loss_db + shield_db


def test_an_audit_is_told_to_mend_and_its_equipment_is_tried_with_no_retune():
    data = on_the_air(algorithm="as_is")
    advice = advise(data)
    assert of_kind(advice, "retunes").plan.parameters.max_retunes == 1
    assert of_kind(advice, "antenna_class").summary.retunes == 0


def test_what_a_second_search_finds_with_no_change_is_no_gain():
    """The plan passes for a fair one that found no bound, but was made for the sum of rates."""
    data = medium(1, 9, count=4, terminals=0)
    best_db, poor = plan(data).summary.fair_level_db, plan(data, {"algorithm": "sum_rate"})
    assert poor.summary.fair_level_db < best_db - 1
    advice = advise_on(parse_request(data), poor)
    assert (
        advice.unchanged_level_db == pytest.approx(best_db, abs=0.5) and "More searching gained" in advice.explanation
    )
    assert advice.options
    for option in advice.options:
        assert not option.gain_proved and level_db(option) > best_db
        assert option.gain_db in (None, pytest.approx(level_db(option) - advice.unchanged_level_db, abs=1e-3))


def test_a_clear_network_needs_no_advice_and_an_impossible_one_gets_its_error():
    clear = advise(request(*fork(), profile="operator"))
    assert (clear.status, clear.options, clear.summary.fair_level_db) == ("succeeded", [], None)
    impossible = advise(request(*fork(), carriers={"count": 1}))
    assert (impossible.status, impossible.error.least_carriers) == ("failed", 2)


@pytest.mark.parametrize("parameters", [{"algorithm": "paper"}, {"algorithm": "sum_rate"}, {"target": {"sinr_db": 30}}])
def test_plans_that_do_not_aim_at_the_level_are_refused(parameters):
    with pytest.raises(InvalidInputError, match="ask for advice on that plan"):
        advise(request(*fork(), **parameters))


def test_advice_stops_when_it_is_cancelled_or_out_of_time():
    checked = parse_request(on_the_air())
    planned = plan(checked)
    assert advise_on(checked, planned, cancelled=lambda: True).status == "cancelled"
    late = advise_on(checked, planned, most_s=1e-9)
    assert (late.status, late.time_limit_hit, late.options) == ("succeeded", True, [])
    assert {one.outcome for one in late.tried} <= {"not_planned", "unavailable"} and "gains" not in late.explanation


def test_options_stand_on_the_same_terrain(tmp_path):
    data = scattered(1, 5, reach_m=2500, **ONE_PAIR)
    advice = advise(data, terrain=write_hills(tmp_path))
    assert advice.options
    for option in advice.options:
        assert option.plan.terrain.fingerprint == advice.plan.terrain.fingerprint
        assert level_db(plan(option.request, terrain=tmp_path).summary) == pytest.approx(level_db(option), abs=0.1)


_REMEDIES = {
    "side lobes": {"antenna_class"},
    "add a carrier": {"carrier"},
    "unpin": {"unpin"},
    "more retunes": {"retunes"},
    "shield": {"shield"},
}


def test_the_remedies_that_a_bottleneck_names_gain_when_they_are_tried():
    named = set()
    for seed in range(24):
        rng = random.Random(seed)
        chosen = [["operator"], ["operator", "pins"], ["operator", "max_retunes"]][seed % 3]
        data = options.apply(rng, grown(rng, rng.randint(3, 5), seed % 2, rng.choice([2, 3])), chosen)
        planned = plan(data)
        if planned.bottleneck is None:
            continue
        remedies = planned.bottleneck.explanation.partition("It may help to")[2]
        for words, kinds in _REMEDIES.items():
            if words in remedies:
                named.add(words)
                assert _gains(parse_request(data), planned, kinds), (seed, remedies)
    assert named >= {"side lobes", "add a carrier", "more retunes"}


def _gains(checked, planned, kinds):
    """Whether a change of these kinds that advice proposes raises the level of the whole network, by itself."""
    base = Standing(checked, planned)
    edits = [one for one in (*freedoms(base), *equipment(base)) if isinstance(one, Edit) and one.kind in kinds]
    return any(level_db(plan(edited(checked, [edit])).summary) >= base.level_db + 0.1 for edit in edits)
