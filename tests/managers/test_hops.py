import json
from dataclasses import replace
from types import SimpleNamespace

import pytest

from fairhaul.managers.aftermath import take_stock
from fairhaul.managers.hops import Hop
from fairhaul.managers.preparation import prepare
from fairhaul.managers.simulator.controller import failure
from fairhaul.managers.simulator.loopback import Reply
from tests.managers.support import Gate, chain, pair, plan_on, yanglint_faults


class CrashError(Exception):
    pass


def last_hop(controller, topology=None, **settings):
    """The step that takes hop B-C to pair 3. C is its far end."""
    topology = topology or chain()
    client = controller.client(**settings)
    (step,) = prepare(client, plan_on(topology, [1, 1, 3]), topology).steps
    return client, step


def journal(save_step=lambda step: None):
    return SimpleNamespace(save_step=save_step, check_still_mine=lambda: None)


def tune(client, step, goal="after"):
    return Hop(client, step, journal()).tune_to(goal)


@pytest.mark.parametrize("model", ["rfc8561", "onf"])
def test_the_far_end_goes_first_and_yanglint_accepts_each_merge(controller, model, tmp_path):
    client, step = last_hop(controller, radio_model=model)
    assert tune(client, step)
    assert (step.status, controller.patched_devices, controller.pairs()) == ("done", "CB", [1, 1, 3])
    assert [json.loads(patch.body) for patch in controller.patches] == [radio.merge for radio in step.radios]
    assert [yanglint_faults(model, "edit", patch.body, tmp_path) for patch in controller.patches] == ["", ""]


def test_the_near_end_first_would_have_cut_off_the_far_end(controller):
    client, step = last_hop(controller)
    for radio in step.radios:
        radio.end = "near" if radio.end == "far" else "far"
    assert not tune(client, step)
    assert "no route to C" in step.detail


def test_a_merge_holds_only_the_leaves_that_change(controller):
    tune(*last_hop(controller))
    (entry,) = json.loads(controller.patches[0].body)["ietf-interfaces:interfaces"]["interface"]
    assert entry == {
        "name": "radio C/B",
        "type": "iana-if-type:microwaveCarrierTermination",
        "ietf-microwave-radio-link:tx-frequency": 18_875_000,
        "ietf-microwave-radio-link:rx-frequency": 17_865_000,
    }


@pytest.mark.parametrize("model", ["rfc8561", "onf"])
def test_a_radio_set_by_duplex_distance_is_sent_its_transmit_frequency_alone(controller, model):
    radios = controller.network.radios
    radios |= {address: replace(radio, by_distance=True) for address, radio in radios.items()}
    assert tune(*last_hop(controller, radio_model=model))
    assert controller.pairs() == [1, 1, 3]
    assert not any(b"rx-frequency" in patch.body for patch in controller.patches)


def test_both_radios_of_a_dual_polarised_end_move_before_the_near_end(controller):
    topology = chain()
    topology.links[2].polarization = "dual"
    controller.reset(topology)
    assert tune(*last_hop(controller, topology))
    assert (controller.patched_devices, controller.pairs()) == ("CCBB", [1, 1, 3, 3])


def test_a_one_way_link_moves_one_transmitter_and_one_receiver(controller):
    topology = chain()
    topology.links[2].bidirectional = False
    assert tune(*last_hop(controller, topology))
    b, c = controller.network.radios["B", "radio B/C"], controller.network.radios["C", "radio C/B"]
    assert (b.tx_khz, c.rx_khz, b.rx_khz, c.tx_khz) == (17_865_000, 17_865_000, 18_765_000, 18_765_000)


def test_a_refusal_by_the_far_end_leaves_the_near_end_alone(controller):
    client, step = last_hop(controller)
    controller.locked_devices.add("C")
    assert not tune(client, step)
    assert (step.status, controller.patched_devices, controller.pairs()) == ("pending", "C", [1, 1, 1])
    assert "HTTP 409: the device's configuration is locked" in step.detail


def test_after_one_refusal_by_the_near_end_the_far_end_is_fetched_back(controller):
    client, step = last_hop(controller)

    def refuse_once(request):
        del controller.on_patch["B"]
        return failure(409, "in-use", "busy")

    controller.on_patch["B"] = refuse_once
    assert not tune(client, step)
    assert (step.status, controller.patched_devices, controller.pairs()) == ("rolled_back", "CBBCB", [1, 1, 1])


@pytest.mark.parametrize(("goal", "number"), [("after", 3), ("before", 1)])
def test_a_stranded_hop_is_recorded_as_broken_and_can_be_mended_either_way(controller, goal, number):
    client, step = last_hop(controller)
    controller.locked_devices.add("B")
    assert not tune(client, step)
    outcome = take_stock(client, plan_on(chain(), [1, 1, 3]), chain(), [step]).outcome
    (silent,) = [radio for radio in outcome.radios if not radio.confirmed]
    assert (step.status, outcome.broken_links, controller.pairs()) == ("stranded", ["BC"], [1, 1, None])
    assert (silent.device, silent.tuning.tx_mhz) == ("C", pair(3)[1])

    controller.locked_devices.clear()
    assert tune(client, step, goal)
    assert controller.pairs() == [1, 1, number]


@pytest.mark.parametrize("reply", [Reply(204), failure(500, "operation-failed", "oops")])
def test_a_far_end_that_does_not_take_the_change_is_found_out_by_reading_back(controller, reply):
    client, step = last_hop(controller)
    controller.on_patch["C"] = lambda request: reply
    assert not tune(client, step)
    assert (step.status, controller.pairs()) == ("rolled_back", [1, 1, 1])


def test_a_far_end_whose_answer_is_cut_off_by_its_own_retune_still_gets_its_near_end(controller):
    _, step = last_hop(controller)
    gate = Gate()

    def apply_then_stall(request):
        reply = controller.respond(request)
        gate.hold()
        return reply

    controller.on_patch["C"] = apply_then_stall
    assert tune(controller.client(timeout_s=1), step)
    gate.opened.set()
    assert (controller.patched_devices, controller.pairs()) == ("CB", [1, 1, 3])


def test_a_hop_that_somebody_else_has_retuned_is_not_overwritten(controller):
    client, step = last_hop(controller)
    controller.set_pair("BC", 5)
    assert not tune(client, step)
    assert (controller.patches, controller.pairs()) == ([], [1, 1, 5])
    assert "somebody else" in step.detail


@pytest.mark.parametrize("writes_before_the_crash", [0, 1, 2])
@pytest.mark.parametrize(("goal", "number"), [("after", 3), ("before", 1)])
def test_what_was_saved_is_enough_to_go_on_from_any_crash(controller, writes_before_the_crash, goal, number):
    client, step = last_hop(controller)
    saved = []

    def save_then_crash(step):
        saved.append(step.model_copy(deep=True))
        raise CrashError

    with pytest.raises(CrashError):
        Hop(client, step, journal(save_then_crash)).tune_to("after")
    assert controller.patches == []
    for radio in step.radios[:writes_before_the_crash]:
        client.merge(radio, radio.after)

    assert tune(client, saved[0], goal)
    assert controller.pairs() == [1, 1, number]


def test_a_finished_hop_that_was_changed_afterwards_is_not_reported_as_done(controller):
    client, step = last_hop(controller)
    tune(client, step)
    controller.set_pair("BC", 5)
    aftermath = take_stock(client, plan_on(chain(), [1, 1, 3]), chain(), [step])
    assert aftermath.steps[0].status == "stranded"
    assert aftermath.recorded_in(chain()).links[2].current.a_to_b_mhz == pair(5)[0]
