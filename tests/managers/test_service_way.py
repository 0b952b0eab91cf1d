"""The order and the scores of a rollout's steps, and the stop before an outage, over HTTP."""

import json

import pytest

from fairhaul.schema.topology import Topology
from tests.managers.support import fork_document
from tests.managers.world import WAIT, statuses

LIVE = {"profile": "live", "current_is_legal": False}
"""So that each hop must take the one pair that it is offered."""
SHIFT, SWAP = (3, 7), (3, 1)


def planned(world, pairs, **parameters):
    document = fork_document(pairs)
    world.controller.reset(Topology.model_validate(document))
    return world.post("/plans", {"topology": document, "parameters": LIVE | parameters})


def links_of(rollout):
    return [step["link"] for step in rollout["steps"]]


def test_a_hop_leaves_its_channel_before_its_neighbour_takes_it(world):
    plan = planned(world, SHIFT, polarization={"mode": "fixed"})
    dry_run, rollout = world.roll_out(plan, dry_run=True), world.roll_out(plan)
    assert (links_of(rollout), rollout["status"], rollout["warnings"]) == (["GB", "GA"], "succeeded", [])
    assert world.controller.patched_devices == "BGAG"
    worst = [step["worst_receiver"] for step in dry_run["steps"]]
    assert worst == [step["worst_receiver"] for step in rollout["steps"]]
    rows = world.get(f"/plans/{rollout['outcome']['score_plan_id']}", **WAIT)["links"]
    assert worst[-1]["degradation_db"] == pytest.approx(max(row["degradation_db"] for row in rows), abs=0.01)


def test_an_outage_that_no_order_avoids_stops_a_live_plan_until_it_is_accepted(world):
    plan = planned(world, SWAP)
    for refused in (world.roll_out(plan, dry_run=True), world.roll_out(plan, accept_manual_changes=True)):
        assert (refused["status"], refused["error"]["code"], world.controller.patches) == ("failed", "outages", [])
    first, second = refused["steps"]
    assert ({victim["link"] for victim in first["takes_down"]}, second["takes_down"]) == ({"GA", "GB"}, [])
    (warning,) = [text for text in refused["warnings"] if f"would take down link {second['link']!r}" in text]
    assert warning.endswith(f"may then not reach the far end of link {second['link']!r}, in step 2.")

    accepted = world.roll_out(plan, accept_outages=True)
    assert (accepted["status"], world.controller.pairs()) == ("succeeded", [3, 1])
    assert (accepted["history"][0]["action"], accepted["history"][0]["by"]) == ("accept_outages", "night-shift")


def test_a_plan_of_another_profile_is_only_warned_of(world):
    rollout = world.roll_out(planned(world, SWAP, profile="operator"))
    assert rollout["status"] == "succeeded" and "would take down" in rollout["warnings"][0]


def test_a_hop_that_is_left_to_people_stays_on_its_old_channel_in_every_state(world):
    document = fork_document(SHIFT)
    document["links"][1]["carriers"]["duplex_spacing_mhz"] = 1008
    world.controller.reset(Topology.model_validate(document))
    world.controller.change_radios(limits_khz=None)
    plan = world.post("/plans", {"topology": document, "parameters": LIVE})
    refused = world.roll_out(plan, accept_manual_changes=True)
    assert (links_of(refused), refused["error"]["code"]) == (["GA"], "outages")
    assert {victim["link"] for victim in refused["steps"][0]["takes_down"]} == {"GA", "GB"}


def test_links_without_current_are_scored_from_what_their_radios_say(world):
    document = fork_document(SHIFT)
    world.controller.reset(Topology.model_validate(document))
    for link in document["links"]:
        del link["current"]
    plan = world.post("/plans", {"topology": document, "parameters": {"profile": "operator"}})
    steps = world.roll_out(plan, dry_run=True, accept_manual_changes=True)["steps"]
    assert len(steps) == 2 and all(step["worst_receiver"] for step in steps)


def test_least_power_is_a_manual_change_and_is_not_scored_as_done(world):
    plan = planned(world, SHIFT, power="least", propagation={"rain_rate_mm_h": 20})
    refused = world.roll_out(plan)
    assert refused["error"]["code"] == "manual_changes" and "tx_power_dbw" in refused["manual_changes"][0]
    score_id = world.roll_out(plan, accept_manual_changes=True)["outcome"]["score_plan_id"]
    assert world.get(f"/plans/{score_id}", **WAIT)["links"][0]["tx_power_dbw"] > plan["links"][0]["tx_power_dbw"]


@pytest.mark.parametrize("is_from_1_0", [False, True])
def test_a_halted_rollout_resumes_in_its_stored_order_also_without_scores(world, is_from_1_0):
    plan = planned(world, SHIFT)
    world.controller.locked_devices.add("A")
    halted = world.roll_out(plan, on_failure="halt")
    assert (halted["status"], world.controller.pairs()) == ("halted", [1, 7])
    for step in halted["steps"] if is_from_1_0 else []:
        del step["worst_receiver"], step["takes_down"]
        change = "UPDATE rollout_steps SET document = :document WHERE rollout_id = :id AND link = :link"
        world.deployment.sql(change, document=json.dumps(step), id=halted["id"], link=step["link"])
    world.controller.locked_devices.clear()
    resumed = world.post(f"/rollouts/{halted['id']}/resume")
    assert (statuses(resumed), links_of(resumed)) == (("succeeded", ["done"] * 2), ["GB", "GA"])
    assert [step["worst_receiver"] for step in resumed["steps"]] == [s.get("worst_receiver") for s in halted["steps"]]
    assert world.controller.pairs() == list(SHIFT)
