import pytest

from fairhaul.errors import InvalidInputError
from fairhaul.managers.preparation import drift, prepare
from fairhaul.managers.reach import hops_from_gateways
from fairhaul.managers.restconf import RestconfClient
from fairhaul.managers.settings import RestconfManager
from fairhaul.managers.simulator.controller import failure
from fairhaul.managers.simulator.loopback import Reply, serving
from fairhaul.schema.rollout import HopRadio
from tests.managers.support import chain, pair, plan_on, yanglint_faults


def prepared(controller, pairs, topology=None, **plan):
    topology = topology or chain()
    return prepare(controller.client(), plan_on(topology, pairs, **plan), topology)


def test_the_deepest_hop_and_its_far_end_come_first_and_nothing_is_sent(controller):
    result = prepared(controller, [2, 3, 4])
    assert [[radio.device for radio in step.radios] for step in result.steps] == [["C", "B"], ["B", "A"], ["A", "G"]]
    assert (result.mismatches, result.warnings, controller.patches) == ([], [], [])


def test_a_hop_that_stays_has_no_step(controller):
    assert [step.link for step in prepared(controller, [1, 3, 1]).steps] == ["BA"]


def test_a_hop_that_is_already_on_the_plan_has_no_step(controller):
    controller.set_pair("BA", 3)
    result = prepared(controller, [1, 3, 1])
    assert (result.steps, result.mismatches) == ([], [])


@pytest.mark.parametrize("link", ["GA", "BA"])
def test_a_live_frequency_that_the_plan_did_not_assume_is_named_even_on_a_hop_that_stays(controller, link):
    controller.set_pair(link, 7)
    mismatches = prepared(controller, [1, 3, 1]).mismatches
    assert {(found.link, min(found.live.tx_mhz, found.live.rx_mhz)) for found in mismatches} == {(link, pair(7)[0])}
    assert "tx 18085 MHz" in str(mismatches)


def test_a_width_that_the_plan_only_assumed_is_checked_and_not_silently_changed(controller):
    topology = chain()
    for link in topology.links:
        link.current.bandwidth_mhz = None
    assert len(prepared(controller, [1, 1, 1], topology, bandwidth_mhz=56.0).mismatches) == 6


def test_links_without_current_start_from_their_live_frequencies_with_a_warning(controller):
    topology = chain()
    topology.links[0].current = None
    result = prepared(controller, [2, 1, 1], topology)
    assert result.steps[0].radios[0].before.rx_mhz == pair(1)[0]
    assert "no `current`" in result.warnings[0]


def test_a_silent_radio_stops_the_rollout_only_if_it_is_to_be_retuned(controller):
    topology = chain()
    topology.links[2].b_end.interface = "misspelt"
    staying, moving = prepared(controller, [2, 1, 1], topology), prepared(controller, [1, 1, 2], topology)
    assert (staying.mismatches, len(staying.warnings)) == ([], 1)
    assert [found.detail for found in moving.mismatches] == [
        "interface 'misspelt' of 'C' cannot be read (HTTP 404: there is no such interface)"
    ]


def test_a_frequency_beyond_a_radios_range_is_found_before_anything_is_sent(controller):
    details = [found.detail for found in prepared(controller, [1, 1, 19]).mismatches]
    assert "interface 'radio C/B' of 'C' cannot transmit on 19755 MHz: its highest frequency is 19700 MHz" in details


def test_a_new_polarisation_is_a_manual_change_and_is_never_sent(controller):
    topology = chain()
    topology.links[0].current.polarization = "vertical"
    result = prepared(controller, [2, 1, 1], topology, polarization="horizontal")
    assert result.manual_changes == ["Turn the feeds of link 'GA' from vertical to horizontal."]
    assert "polarization" not in str(result.steps[0].radios[0].merge)


def test_a_new_width_is_sent_in_rfc_8561_and_is_a_manual_change_in_onf(controller):
    plan = plan_on(chain(), [1, 1, 1], bandwidth_mhz=27.5)
    assert "channel-separation': 27500" in str(prepare(controller.client(), plan, chain()).steps[0].radios[0].merge)
    onf = prepare(controller.client(radio_model="onf"), plan, chain())
    assert (onf.steps, len(onf.manual_changes)) == ([], 3)


def test_two_link_ends_on_one_radio_are_refused(controller):
    topology = chain()
    topology.links[2].a_end.interface = "radio B/A"
    with pytest.raises(InvalidInputError, match="link 'BC' uses interface 'radio B/A' of 'B'"):
        prepared(controller, [1, 1, 1], topology)


def test_drift_allows_the_old_and_the_planned_channel_and_no_other(controller):
    plan = plan_on(chain(), [1, 3, 4])
    steps = prepare(controller.client(), plan, chain()).steps
    controller.set_pair("BC", 4)
    assert drift(controller.client(), plan, chain(), steps) == []
    controller.set_pair("GA", 4)
    assert {found.link for found in drift(controller.client(), plan, chain(), steps)} == {"GA"}


def test_a_gateway_may_be_named_by_its_device():
    topology = chain()
    topology.links[2].b_end.device = "c-1"
    assert hops_from_gateways(topology, ["c-1"]) == ({"C": 0, "B": 1, "A": 2, "G": 3}, [])


def test_without_a_gateway_the_busiest_site_is_assumed_with_a_warning():
    distance, warnings = hops_from_gateways(chain(), ["Nowhere"])
    assert distance == {"A": 0, "G": 1, "B": 1, "C": 2}
    assert "'Nowhere'" in warnings[0] and "through 'A'" in warnings[1]


@pytest.mark.parametrize(("reply", "count"), [(Reply(503), 32), (failure(500, "operation-failed", "no route"), 100)])
def test_a_silent_controller_is_not_asked_for_every_radio_but_one_that_reports_errors_is(reply, count):
    asked = []
    radios = [HopRadio(link="L", site="S", device="D", interface=str(number)) for number in range(100)]
    with serving(lambda request: asked.append(request) or reply) as url:
        survey = RestconfClient(RestconfManager(kind="restconf", url=url)).survey(radios)
    assert (len(survey), len(asked)) == (100, count)


@pytest.mark.parametrize("device", ["..", "a/b?c#d", "50%,x=y", "Å{device}"])
def test_a_device_name_stays_one_segment_of_the_path(controller, device):
    topology = chain()
    topology.links[2].b_end.device = topology.links[2].b_end.interface = device
    controller.reset(topology)
    result = prepared(controller, [1, 1, 2], topology)
    assert (result.mismatches, result.steps[0].radios[0].device) == ([], device)


def test_yanglint_accepts_the_simulators_topology(controller, tmp_path):
    assert yanglint_faults("topology", "data", controller.client().networks(), tmp_path) == ""
