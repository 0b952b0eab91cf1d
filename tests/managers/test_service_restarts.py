"""Rollouts whose process is killed, stopped or replaced."""

import signal

from tests.managers.world import statuses
from tests.service_harness import PATIENCE_S


def test_a_kill_in_mid_rollback_goes_on_backwards(world):
    rollout = world.roll_out(world.shared_plan)
    gate = world.hold_after_patch("A")
    world.post(f"/rollouts/{rollout['id']}/roll-back", wait=0)
    assert gate.reached.wait(PATIENCE_S)
    world.server.kill()
    gate.opened.set()
    assert world.controller.pairs() == [None, 3, 4]
    world.serve()
    assert (world.ended(rollout)["status"], world.controller.pairs()) == ("rolled_back", [1, 1, 1])


def test_a_stopping_service_finishes_the_hop_in_hand_and_leaves_the_rest_to_the_next(world):
    rollout, gate = world.roll_out_until_held("C")
    world.server.popen.send_signal(signal.SIGTERM)
    world.server.wait_for_log("draining")
    gate.opened.set()
    world.server.popen.wait(PATIENCE_S)
    assert world.controller.pairs() == [1, 1, 4]
    world.serve()
    assert (world.ended(rollout)["status"], world.controller.pairs()) == ("succeeded", [2, 3, 4])


def test_a_worker_that_has_lost_its_rollout_sends_nothing_more(world):
    rollout, gate = world.roll_out_until_held("C")
    where = "WHERE id = :id"
    world.deployment.sql(f"UPDATE rollouts SET run_id = 'successor' {where}", id=rollout["id"])
    gate.opened.set()
    world.server.wait_for_log("the rollout has ended, or is another worker's")
    released = "status = 'halted', held_controller = NULL, held_topology_id = NULL"
    world.deployment.sql(f"UPDATE rollouts SET {released} {where}", id=rollout["id"])
    assert world.controller.patched_devices == "C"


def test_a_kill_between_a_hops_two_ends_is_resumed_and_no_change_is_sent_twice(world):
    rollout, gate = world.roll_out_until_held("C")
    world.server.kill()
    gate.opened.set()
    assert (world.controller.pairs(), world.controller.network.reachable_devices()) == ([1, 1, None], set("GAB"))
    world.serve()
    rollout = world.ended(rollout)
    assert (statuses(rollout), world.controller.patched_devices) == (("succeeded", ["done"] * 3), "CBBAAG")
    assert world.controller.pairs() == world.scored_pairs(rollout) == [2, 3, 4]
    world.delivery(rollout, "delivered")
    assert len(world.get("/webhook-deliveries", subject_id=rollout["id"])["items"]) == 1
