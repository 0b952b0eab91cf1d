"""Plans that change a hop's band, its duplex spacing or its kind of duplex, and TDD hops."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from fairhaul.managers.aftermath import take_stock
from fairhaul.managers.hops import Hop
from fairhaul.managers.preparation import drift, prepare
from fairhaul.schema.topology import CurrentLink
from tests.managers.support import chain, pair, plan_on

LOW, HIGH = pair(1)
JOURNAL = SimpleNamespace(save_step=lambda step: None, check_still_mine=lambda: None)
LEFT, SENT = "so the rollout leaves this link as it is", "so the rollout sends it"


def case(controller, today_mhz, planned_mhz, model="rfc8561", duplex=None, **radios):
    """Hop BC goes from one pair of frequencies to another, beside an ordinary retune of GA."""
    topology = chain()
    topology.links[2].duplex = duplex
    topology.links[2].current = CurrentLink(a_to_b_mhz=today_mhz[0], b_to_a_mhz=today_mhz[1], bandwidth_mhz=55.0)
    controller.reset(topology)
    controller.change_radios(**radios)
    plan = plan_on(topology, [2, 1, 1])
    plan.links[4].frequency_mhz, plan.links[5].frequency_mhz = planned_mhz
    return controller.client(radio_model=model), plan, topology


def roll_out(client, plan, topology, goal="after"):
    found = prepare(client, plan, topology)
    assert found.mismatches == []
    assert all(Hop(client, step, JOURNAL).tune_to(goal) for step in found.steps)
    return found


def left_on_mhz(controller):
    return tuple(controller.network.radios[end].tx_khz / 1000 for end in (("B", "radio B/C"), ("C", "radio C/B")))


@pytest.mark.parametrize("model", ["rfc8561", "onf"])
@pytest.mark.parametrize("radios", [{}, {"limits_khz": None}], ids=["limits stated", "no limits stated"])
@pytest.mark.parametrize(("today_mhz", "band"), [((72_125.0, 82_125.0), "80ghz"), ((14_515.0, 15_243.0), "15ghz")])
def test_a_change_of_band_is_manual_and_the_rest_of_the_plan_can_go_on(controller, model, radios, today_mhz, band):
    client, plan, topology = case(controller, today_mhz, pair(3), model, **radios)
    found = roll_out(client, plan, topology)
    (change,) = found.manual_changes
    assert f"On link 'BC', change the band from {band} to 18ghz" in change and LEFT in change
    assert (controller.patched_devices, left_on_mhz(controller)) == ("AG", today_mhz)
    assert drift(client, plan, topology, found.steps) == []
    left = take_stock(client, plan, topology, found.steps).recorded_in(topology)
    assert left.links[2].current == topology.links[2].current


def test_a_change_of_band_is_sent_to_radios_that_cover_both_and_is_still_listed(controller):
    found = roll_out(*case(controller, (21_300.0, 22_310.0), pair(3), limits_khz=(17_700_000, 23_600_000)))
    assert (SENT in found.manual_changes[0], left_on_mhz(controller)) == (True, pair(3))


@pytest.mark.parametrize(
    ("model", "radios", "verdict"),
    [
        ("rfc8561", {}, SENT),
        ("rfc8561", {"by_distance": True}, SENT),
        ("rfc8561", {"limits_khz": None}, LEFT),
        ("onf", {"limits_khz": None}, SENT),
        ("onf", {"by_distance": True}, LEFT),
    ],
)
def test_another_duplex_spacing_is_manual_and_sent_only_to_radios_that_allow_it(controller, model, radios, verdict):
    (change,) = roll_out(*case(controller, (LOW, HIGH), (LOW + 55, HIGH), model, **radios)).manual_changes
    assert "the duplex spacing from 1010 to 955 MHz" in change and verdict in change
    assert left_on_mhz(controller) == (LOW + 55 * (verdict == SENT), HIGH)


def test_high_and_low_are_swapped_only_on_radios_that_cover_both_halves(controller):
    assert roll_out(*case(controller, (LOW, HIGH), (HIGH, LOW))).manual_changes == []
    assert left_on_mhz(controller) == (HIGH, LOW)
    assert LEFT in roll_out(*case(controller, (LOW, HIGH), (HIGH, LOW), limits_khz=None)).manual_changes[0]
    assert left_on_mhz(controller) == (LOW, HIGH)


@pytest.mark.parametrize(("model", "radios"), [("rfc8561", {}), ("onf", {}), ("onf", {"reports_rx": False})])
@pytest.mark.parametrize("today_mhz", [(5500.0, 5500.0), (5500.0, None)])
def test_a_tdd_hop_moves_on_its_one_frequency_and_back(controller, model, radios, today_mhz):
    client, plan, topology = case(controller, today_mhz, (5620.0, 5620.0), model, "tdd")
    for address in (("B", "radio B/C"), ("C", "radio C/B")):
        controller.network.radios[address] = replace(controller.network.radios[address], **radios)
    found = roll_out(client, plan, topology)
    assert (found.manual_changes, left_on_mhz(controller)) == ([], (5620, 5620))
    assert b"rx-frequency" not in controller.patches[0].body
    assert take_stock(client, plan, topology, found.steps).outcome.broken_links == []
    assert Hop(client, found.steps[0], JOURNAL).tune_to("before")
    assert left_on_mhz(controller) == (5500, 5500)


def test_a_tdd_hop_is_never_sent_a_pair_nor_a_paired_hop_one_frequency(controller):
    assert "from TDD to FDD" in roll_out(*case(controller, (LOW, LOW), pair(3), duplex="tdd")).manual_changes[0]
    assert controller.patched_devices == "AG"
    assert "from FDD to TDD" in roll_out(*case(controller, (LOW, HIGH), (LOW, LOW))).manual_changes[0]
    assert controller.patched_devices == "AG"
