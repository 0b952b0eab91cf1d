import pytest

import fairhaul
from fairhaul import examples
from fairhaul.network.verdict import with_verdict
from fairhaul.schema.plan import BandResult
from fairhaul.schema.work import StuckReceiver


@pytest.fixture(scope="module")
def planned():
    return fairhaul.plan(examples.load("live"), {"max_retunes": 2})


@pytest.fixture
def plan(planned):
    return planned.model_copy(deep=True)


def details(plan):
    return " ".join(with_verdict(plan).verdict.details)


def test_the_gain_comes_first_then_the_work_and_then_what_is_proved(plan):
    assert plan.verdict.headline == "8 fewer receivers are degraded, and the worst degradation goes from 27.5 to 3.8 dB"
    parts = ["2 of 50 receivers are still", "It takes", "2 licences", "proved optimal", "with at most 2 retunes"]
    places = [details(plan).index(part) for part in parts]
    assert places == sorted(places)


def test_an_audit_says_who_is_degraded_and_claims_no_gain():
    verdict = fairhaul.plan(examples.load("live"), {"algorithm": "as_is"}).verdict
    assert verdict.headline == "10 of 50 receivers are degraded by more than 1 dB, the worst by 27.5 dB"


@pytest.mark.parametrize(
    ("not_clear", "headline"),
    [
        (30, "28 fewer receivers are degraded"),
        (1, "1 more receiver is degraded"),
        (2, "The sum of degradation above 1 dB goes from 9.0 to 5.0 dB"),
    ],
)
def test_a_worst_that_stays_is_not_the_headline(plan, not_clear, headline):
    before = plan.summary.before
    before.not_clear, before.worst_degradation_db = not_clear, plan.summary.worst_degradation_db
    before.excess_degradation_db, plan.summary.excess_degradation_db = 9.0, 5.0
    assert with_verdict(plan).verdict.headline == headline


@pytest.mark.parametrize("profile", ["live", "operator"])
def test_a_receiver_with_no_mode_is_down_and_never_clear(profile):
    topology = examples.load("live")["topology"]
    topology["links"] = [topology["links"][0] | {"tx_power_dbw": -90.0, "a_end": None, "b_end": None}]
    verdict = fairhaul.plan(topology, {"profile": profile, "algorithm": "as_is"}).verdict
    assert "2 receivers are down" in verdict.headline and "clear" not in verdict.model_dump_json()


def test_a_plan_of_release_1_1_gets_its_work_from_its_retunes(plan):
    (work,) = (detail for detail in plan.verdict.details if detail.startswith("It takes"))
    plan.work, plan.summary.work = [], None
    assert work in with_verdict(plan).verdict.details


def test_each_band_says_what_is_proved_of_it_and_a_bound_is_rounded_down(plan):
    proofs = {"13ghz": (3.8, True), "18ghz": (2.19, False), "23ghz": (None, False), "38ghz": (None, True)}
    plan.summary.bands = [
        BandResult(band=band, worst_degradation_db=3.84, before_worst_degradation_db=9, bound_db=db, optimal=optimal)
        for band, (db, optimal) in proofs.items()
    ]
    said = details(plan)
    assert "In the 13ghz band, it is proved" in said and "In the 23ghz band, nothing is proved" in said
    assert "none keeps every receiver within 2.1 dB" in said and "38ghz" not in said


def test_what_is_stuck_is_named_with_its_remedy(plan):
    remedy = "A visit to Alder would help."
    plan.stuck = [StuckReceiver(link="L1", to="Alder", band="13ghz", degradation_db=31.7, needs="visit", remedy=remedy)]
    assert f"that helps link L1 at Alder, which loses 31.7 dB. {remedy}" in details(plan)


def test_powers_that_were_only_assumed_are_said_to_stay():
    request = examples.load("live")
    assert "only assumed" not in details(fairhaul.plan(request, {"profile": "mend"}))
    for link in request["topology"]["links"][:3]:
        link |= {"tx_power_dbw": None, "a_end": None, "b_end": None}
    said = details(fairhaul.plan(request, {"profile": "mend"}))
    assert "The powers of 3 links were only assumed" in said and "a_tx_power_dbm" in said
