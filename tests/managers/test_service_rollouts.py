"""Rollouts as a user meets them: a real service, and real HTTP on both sides of it."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from fairhaul.managers.simulator.controller import failure
from fairhaul.managers.simulator.loopback import Reply
from fairhaul.schema.topology import Topology
from tests.managers.support import (
    Gate,
    chain_document,
    pair,
)
from tests.managers.world import WAIT, statuses
from tests.service_harness import PATIENCE_S


def test_a_dry_run_shows_the_very_merges_that_the_rollout_then_sends(world):
    plan = world.plan((1, 3, 4))
    dry_run = world.roll_out(plan, dry_run=True)
    assert (dry_run["status"], dry_run["outcome"], world.controller.patches) == ("succeeded", None, [])
    world.roll_out(plan)
    shown = [radio["merge"] for step in dry_run["steps"] for radio in step["radios"]]
    assert [json.loads(patch.body) for patch in world.controller.patches] == shown
    assert world.controller.pairs() == [1, 3, 4]


def test_a_rollout_is_recorded_scored_written_back_and_announced(world):
    plan = world.plan()
    rollout = world.roll_out(plan, write_back="inventory")
    assert statuses(rollout) == ("succeeded", ["done"] * 3)
    assert (rollout["started_by"], world.controller.patched_devices) == ("night-shift", "CBBAAG")
    assert world.controller.pairs() == world.scored_pairs(rollout) == [2, 3, 4]
    score = world.get(f"/plans/{rollout['outcome']['score_plan_id']}")
    assert [row["sinr_db"] for row in score["links"]] == pytest.approx([row["sinr_db"] for row in plan["links"]])

    latest = world.get(f"/topologies/{plan['topology_id']}")
    assert latest["revision"] == rollout["outcome"]["topology_revision"] == score["topology_revision"] == 2
    recorded = [link["current"][way] for link in latest["links"] for way in ("a_to_b_mhz", "b_to_a_mhz")]
    assert recorded == world.netbox.frequencies()
    assert sorted(recorded) == sorted([*pair(2), *pair(3), *pair(4)])

    for subject, kind in ((plan, "plan.finished"), (rollout, "rollout.finished")):
        payload = world.delivery(subject, "delivered")["payload"]
        assert (payload["type"], payload["data"]["status"]) == (kind, "succeeded")
        assert payload in world.receiver.events


def test_a_network_that_is_not_as_the_plan_assumed_is_sent_nothing(world):
    world.controller.set_pair("GA", 6)
    rollout = world.roll_out(world.shared_plan)
    assert (rollout["status"], rollout["error"]["code"], world.controller.patches) == ("failed", "live_mismatch", [])
    assert {mismatch["link"] for mismatch in rollout["mismatches"]} == {"GA"}


def test_a_terminals_retune_must_be_accepted_and_is_not_scored_as_done(world):
    only = {"centres_mhz": [pair(6)[0]], "bandwidth_mhz": 55}
    terminal = {"id": "T", "site": "A", "carriers": only, "current": {"frequency_mhz": pair(7)[0]}}
    plan = world.plan(document=chain_document() | {"satellite_terminals": [terminal]})
    refused = world.roll_out(plan)
    assert (refused["error"]["code"], world.controller.patches) == ("manual_changes", [])
    assert refused["manual_changes"] == ["Retune terminal 'T' from 18085 to 18030 MHz."]
    score_id = world.roll_out(plan, accept_manual_changes=True)["outcome"]["score_plan_id"]
    assert world.get(f"/plans/{score_id}", **WAIT)["satellite_links"][0]["frequency_mhz"] == pair(7)[0]


def refuse_hop_ga(world):
    def refuse(request):
        return (
            failure(400, "invalid-value", "no") if b"radio A/G" in request.body else world.controller.respond(request)
        )

    world.controller.on_patch["A"] = refuse


def test_a_refusal_rolls_the_finished_hops_back_nearest_first(world):
    refuse_hop_ga(world)
    rollout = world.roll_out(world.shared_plan)
    assert statuses(rollout) == ("rolled_back", ["rolled_back", "rolled_back", "pending"])
    assert world.controller.patched_devices == "CBBA" + "A" + "BACB"
    assert world.controller.pairs() == world.scored_pairs(rollout) == [1, 1, 1]
    assert "interface 'radio A/G' of 'A' refused the change (HTTP 400: no)" in rollout["error"]["detail"]


def test_a_halted_rollout_is_scored_as_it_stands_and_resumes_unless_the_network_has_drifted(world):
    refuse_hop_ga(world)
    rollout = world.roll_out(world.shared_plan, on_failure="halt")
    assert statuses(rollout) == ("halted", ["done", "done", "pending"])
    assert world.scored_pairs(rollout) == [1, 3, 4]

    world.controller.on_patch.clear()
    world.controller.set_pair("BC", 8)
    drifted = world.post(f"/rollouts/{rollout['id']}/resume")
    assert (drifted["status"], drifted["error"]["code"]) == ("halted", "live_mismatch")
    assert world.controller.pairs() == world.scored_pairs(drifted) == [1, 3, 8]

    world.controller.set_pair("BC", 1)
    resumed = world.post(f"/rollouts/{rollout['id']}/resume")
    assert (resumed["status"], resumed["error"], world.controller.pairs()) == ("succeeded", None, [2, 3, 4])
    assert [event["action"] for event in resumed["history"]] == ["start", "resume", "resume"]


def test_a_stranded_hop_halts_the_rollout_and_only_what_was_read_is_written_back(world):
    world.controller.locked_devices.add("G")
    rollout = world.roll_out(world.shared_plan, write_back="inventory")
    assert statuses(rollout) == ("halted", ["done", "done", "stranded"])
    assert rollout["outcome"]["broken_links"] == ["GA"]
    assert [radio["device"] for radio in rollout["outcome"]["radios"] if radio["confirmed"]] == ["G"]
    assert (rollout["write_back"]["updated_interfaces"], len(rollout["write_back"]["skipped"])) == (0, 5)

    world.controller.locked_devices.clear()
    assert world.post(f"/rollouts/{rollout['id']}/roll-back")["status"] == "rolled_back"
    assert world.controller.pairs() == [1, 1, 1]


def test_a_controller_that_stalls_on_a_change_is_rolled_back(world):
    gate = Gate()
    world.controller.on_patch["C"] = lambda request: gate.hold() or Reply(504)
    rollout = world.roll_out(world.shared_plan, manager="impatient")
    gate.opened.set()
    assert (rollout["status"], world.controller.pairs()) == ("rolled_back", [1, 1, 1])
    assert "no answer within 1 s" in rollout["error"]["detail"]


def test_a_rollout_outlives_its_plan_and_netbox_follows_it_back(world):
    plan = world.plan()
    path = f"/rollouts/{world.roll_out(plan)['id']}"
    world.netbox.is_read_only = True
    assert world.post(f"{path}/write-back", {"manager": "inventory"})["write_back"]["status"] == "failed"
    world.netbox.is_read_only = False
    assert world.post(f"{path}/write-back", {"manager": "inventory"})["write_back"]["updated_interfaces"] == 6

    world.call("DELETE", f"/topologies/{plan['topology_id']}", delete_plans=True).raise_for_status()
    assert world.scored_pairs(world.post(f"{path}/roll-back")) == world.controller.pairs() == [1, 1, 1]
    assert world.netbox.frequencies() == [*pair(1)] * 3


def test_an_older_rollout_cannot_be_undone_under_a_newer_one(world):
    older = world.roll_out(world.plan((1, 1, 4)))
    latest = world.get(f"/topologies/{older['topology_id']}")
    newer = world.roll_out(world.plan((2, 1, 4), {field: latest[field] for field in ("sites", "links")}))
    refusal = world.call("POST", f"/rollouts/{older['id']}/roll-back")
    assert (refusal.status_code, newer["id"] in refusal.text) == (409, True)
    for rollout in (newer, older):
        world.post(f"/rollouts/{rollout['id']}/roll-back")
    assert world.controller.pairs() == [1, 1, 1]


def test_of_rollouts_that_start_together_one_gets_the_network_until_it_is_cancelled(world):
    orders = [{"plan_id": world.shared_plan["id"], "manager": manager} for manager in ("core", "same-core")] * 3
    gate = world.hold_after_patch("C")
    with ThreadPoolExecutor(len(orders)) as pool:
        responses = list(pool.map(lambda order: world.call("POST", "/rollouts", order, wait=0), orders))
    assert sorted(response.status_code for response in responses) == [202] + [409] * 5
    assert gate.reached.wait(PATIENCE_S)
    assert world.call("POST", "/managers/core/pull").status_code == 409

    (rollout,) = [response.json() for response in responses if response.is_success]
    world.post(f"/rollouts/{rollout['id']}/cancel", wait=0)
    gate.opened.set()
    assert statuses(world.ended(rollout)) == ("halted", ["done", "pending", "pending"])
    assert world.controller.pairs() == [1, 1, 4]


def test_a_repeated_request_with_one_idempotency_key_is_one_rollout(world):
    order, key = {"plan_id": world.plan()["id"], "manager": "core"}, {"Idempotency-Key": "change-window-7"}
    first, second = (world.call("POST", "/rollouts", order, key, **WAIT).json() for _ in range(2))
    assert first == second
    assert [item["id"] for item in world.get("/rollouts", plan_id=order["plan_id"])["items"]] == [first["id"]]


def pulled_with_last_hop(world, **fields):
    """The id of a pulled chain whose last hop differs, on radios that would store any frequency."""
    document = chain_document()
    document["links"][2] |= fields
    world.controller.reset(Topology.model_validate(document))
    world.controller.change_radios(limits_khz=None)
    return world.post("/managers/core/pull")["id"]


def test_a_pulled_hop_is_never_sent_to_another_band(world):
    topology_id = pulled_with_last_hop(
        world, current={"a_to_b_mhz": 72_125, "b_to_a_mhz": 82_125, "bandwidth_mhz": 250}
    )
    plan = world.post("/plans", {"topology_id": topology_id, "parameters": {"carriers": {"preset": "18ghz-55"}}})
    assert max(row["frequency_mhz"] for row in plan["links"]) < 20_000
    assert world.roll_out(plan)["error"]["code"] == "manual_changes"
    accepted = world.roll_out(plan, accept_manual_changes=True)
    assert "the band from 80ghz to 18ghz" in str(accepted["manual_changes"])
    assert (accepted["status"], "C" in world.controller.patched_devices) == ("succeeded", False)
    score = world.get(f"/plans/{accepted['outcome']['score_plan_id']}", **WAIT)
    assert max(row["frequency_mhz"] for row in score["links"]) == 82_125


def test_a_pulled_tdd_hop_is_planned_rolled_out_and_scored_on_one_frequency(world):
    topology_id = pulled_with_last_hop(world, duplex="tdd", current={"a_to_b_mhz": 5500, "bandwidth_mhz": 20})
    edited = world.get(f"/topologies/{topology_id}")
    (tdd,) = [link for link in edited["links"] if "C" in (link["a"], link["b"])]
    tdd["carriers"] = {"centres_mhz": [5620], "bandwidth_mhz": 20}
    world.call("PUT", f"/topologies/{topology_id}", edited).raise_for_status()
    rollout = world.roll_out(
        world.post("/plans", {"topology_id": topology_id, "parameters": {"profile": "live", "current_is_legal": False}})
    )
    assert (rollout["status"], rollout["outcome"]["broken_links"]) == ("succeeded", [])
    score = world.get(f"/plans/{rollout['outcome']['score_plan_id']}", **WAIT)
    assert [row["frequency_mhz"] for row in score["links"] if row["link"] == tdd["id"]] == [5620, 5620]


def test_a_plan_that_supposes_changes_is_not_rolled_out(world):
    plan = world.plan(document=chain_document() | {"supposed_changes": ["Replace the dish of link GA at site G."]})
    refused = world.call("POST", "/rollouts", {"plan_id": plan["id"], "manager": "core"})
    assert refused.status_code == 422 and "Replace the dish of link GA" in refused.json()["detail"]
    assert world.controller.patches == []
