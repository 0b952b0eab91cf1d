import json
import time
from types import SimpleNamespace

import pytest

from fairhaul.managers.aftermath import take_stock
from fairhaul.managers.hops import Hop
from fairhaul.managers.preparation import prepare
from fairhaul.managers.settings import RestconfManager
from fairhaul.managers.simulator.controller import failure
from fairhaul.managers.simulator.loopback import Reply
from tests.managers.support import Gate, chain, device_of, pair, plan_on, yanglint_faults
from tests.service_harness import until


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
    controller.change_radios(type="acme:acme-carrier")
    tune(*last_hop(controller))
    assert {radio.type for radio in controller.network.radios.values()} == {"acme:acme-carrier"}
    (entry,) = json.loads(controller.patches[0].body)["ietf-interfaces:interfaces"]["interface"]
    assert entry == {
        "name": "radio C/B",
        "ietf-microwave-radio-link:tx-frequency": 18_875_000,
        "ietf-microwave-radio-link:rx-frequency": 17_865_000,
    }


@pytest.mark.parametrize("model", ["rfc8561", "onf"])
def test_a_radio_set_by_duplex_distance_is_sent_its_transmit_frequency_alone(controller, model):
    controller.change_radios(by_distance=True)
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
    assert (step.status, set(controller.patched_devices), controller.pairs()) == ("pending", {"C"}, [1, 1, 1])
    assert "HTTP 409: the device's configuration is locked" in step.detail


LOCKED, IN_USE = failure(409, "lock-denied", "locked"), failure(409, "in-use", "busy")
LONE_ERROR = Reply.of(412, {"ietf-restconf:errors": {"error": {"error-tag": "lock-denied"}}})
FAILED = failure(500, "operation-failed", "commit failed")


@pytest.mark.parametrize("reply", [LOCKED, IN_USE, LONE_ERROR, Reply(429)])
@pytest.mark.parametrize(("device", "sent"), [("C", "CCCCB"), ("B", "CBBBB")])
def test_a_passing_refusal_is_tried_again_at_either_end(controller, reply, device, sent):
    controller.fail_patches(device, *[reply] * 3)
    assert tune(*last_hop(controller, retry_s=3))
    assert (controller.patched_devices, controller.pairs()) == (sent, [1, 1, 3])


def test_the_pauses_grow_and_the_default_outlasts_a_lock_of_half_a_minute(controller, monkeypatch):
    pauses_s = []
    clock = SimpleNamespace(monotonic=lambda: sum(pauses_s), sleep=pauses_s.append)
    monkeypatch.setattr("fairhaul.managers.patience.time", clock)
    client, step = last_hop(controller, retry_s=RestconfManager.model_fields["retry_s"].default)
    controller.on_patch["B"] = lambda request: LOCKED if sum(pauses_s) < 29 else controller.respond(request)
    assert tune(client, step)
    assert pauses_s[:6] == pytest.approx([0.1, 0.2, 0.4, 0.8, 1, 1])


@pytest.mark.parametrize("reply", [failure(400, "invalid-value", "no"), FAILED, Reply(504)])
def test_any_failure_of_the_near_end_is_tried_again_since_the_hop_is_down(controller, reply):
    controller.fail_patches("B", reply, reply)
    assert tune(*last_hop(controller, retry_s=3))
    assert (controller.patched_devices, controller.pairs()) == ("CBBB", [1, 1, 3])


def test_a_near_end_that_gives_in_only_after_the_wait_fetches_the_far_end_back(controller):
    client, step = last_hop(controller)
    controller.on_patch["B"] = lambda request: controller.respond(request) if step.detail else IN_USE
    assert not tune(client, step)
    assert (step.status, controller.patched_devices[-3:], controller.pairs()) == ("rolled_back", "BCB", [1, 1, 1])


def test_an_error_document_from_a_far_end_that_is_unchanged_is_a_refusal_and_is_not_waited_out(controller):
    client, step = last_hop(controller, settle_s=3600, retry_s=3600)
    controller.fail_patches("C", FAILED)
    assert not tune(client, step)
    assert (step.status, controller.patched_devices) == ("pending", "C")
    assert step.detail == "interface 'radio C/B' of 'C' refused the change (HTTP 500: commit failed)"


def test_an_error_document_from_a_far_end_that_has_cut_itself_off_still_brings_the_near_end(controller):
    controller.hang_s = 0.01
    assert tune(*last_hop(controller))
    assert (controller.patched_devices, controller.pairs()) == ("CB", [1, 1, 3])


def test_the_near_end_follows_while_the_controller_still_waits_for_the_far_end(controller):
    client, step = last_hop(controller, follow_s=0.3, timeout_s=3600)
    controller.hang_s = 3600
    assert tune(client, step)
    assert (controller.patched_devices, controller.pairs()) == ("CB", [1, 1, 3])


def test_the_near_end_waits_for_a_far_end_that_is_only_slow(controller):
    client, step = last_hop(controller, follow_s=1)

    def apply_after_a_look(request):
        until(lambda: controller.requests[-1] is not request)
        time.sleep(0.2)  # A near end that did not wait would have moved by now.
        return controller.respond(request)

    controller.on_patch["C"] = apply_after_a_look
    assert tune(client, step)
    assert (controller.patched_devices, controller.pairs()) == ("CB", [1, 1, 3])


def test_a_refusal_that_comes_after_the_near_end_has_followed_brings_it_back_without_settling(controller):
    client, step = last_hop(controller, follow_s=0.3, settle_s=300)
    respond = controller.respond

    def refuse_once_the_near_end_has_moved(request):
        controller.respond = lambda other: Reply(504) if device_of(other) == "C" else respond(other)
        until(lambda: controller.pairs()[2] is None)
        controller.respond = respond
        return failure(400, "invalid-value", "no")

    controller.on_patch["C"] = refuse_once_the_near_end_has_moved
    assert not tune(client, step)
    assert (step.status, controller.patched_devices, controller.pairs()) == ("rolled_back", "CBB", [1, 1, 1])


def test_a_stored_step_that_changes_the_band_is_not_sent(controller):
    client, step = last_hop(controller)
    controller.change_radios(limits_khz=None)
    for radio in step.radios:
        radio.after.tx_mhz, radio.after.rx_mhz = radio.after.tx_mhz + 3600, radio.after.rx_mhz + 3600
    assert not tune(client, step)
    assert (controller.patches, "the band from 18ghz to 23ghz" in step.detail) == ([], True)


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


@pytest.mark.parametrize("reply", [Reply(204), Reply(502)])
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
