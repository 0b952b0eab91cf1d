"""Rollouts whose process is killed, stopped or replaced."""

import signal

import pytest

from tests.managers.test_service_way import SHIFT, links_of, planned
from tests.managers.world import statuses
from tests.service_harness import PATIENCE_S, until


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


def held_while_scoring(world, plan, **options):
    """Starts a rollout whose solver is frozen. Returns it and the solvers, once its way is with one of them."""
    world.wait_for_deliveries()
    solvers, earlier = world.server.solvers(), len(world.server.logs("scoring the way"))
    for solver in solvers:
        solver.suspend()
    rollout = world.roll_out(plan, wait=0, **options)
    until(lambda: len(world.server.logs("scoring the way")) > earlier, "the scoring to begin")
    return rollout, solvers


def kill_the_service(world, _solvers):
    world.server.kill()
    assert world.controller.patches == []
    world.serve()


def stop_the_service_in_a_hurry(world, _solvers):
    world.server.popen.send_signal(signal.SIGTERM)
    world.server.wait_for_log("draining")
    assert (world.server.stop(), world.controller.patches) == (0, [])
    world.serve()


def kill_the_solvers(_world, solvers):
    for solver in solvers:
        solver.kill()


@pytest.mark.parametrize("crash", [kill_the_service, stop_the_service_in_a_hurry, kill_the_solvers])
def test_a_crash_while_the_way_is_scored_costs_neither_the_rollout_nor_its_safe_order(world, crash):
    rollout, solvers = held_while_scoring(world, planned(world, SHIFT, polarization={"mode": "fixed"}))
    crash(world, solvers)
    rollout = world.ended(rollout)
    assert (rollout["status"], links_of(rollout), rollout["warnings"]) == ("succeeded", ["GB", "GA"], [])
    assert all(step["worst_receiver"] for step in rollout["steps"])
    assert (world.controller.patched_devices, world.controller.pairs()) == ("BGAG", list(SHIFT))


def test_a_live_plan_whose_way_cannot_be_scored_is_not_sent_until_outages_are_accepted(world):
    plan = planned(world, SHIFT, polarization={"mode": "fixed"})
    world.server.kill()
    world.serve(max_attempts=1)

    def unscored(**options):
        world.server.wait_until_ready()
        rollout, solvers = held_while_scoring(world, plan, **options)
        kill_the_solvers(world, solvers)
        rollout = world.ended(rollout)
        assert "could not be scored" in rollout["warnings"][0] and "signal 9" in rollout["warnings"][0]
        assert [step["worst_receiver"] for step in rollout["steps"]] == [None, None]
        return rollout

    try:
        refused = unscored()
        assert (refused["status"], refused["error"]["code"], world.controller.patches) == ("failed", "outages", [])
        assert "could not be scored" in refused["error"]["detail"]
        until(lambda: len(world.server.logs("a solver process is ready")) > 1, "another solver")
        assert (unscored(accept_outages=True)["status"], world.controller.pairs()) == ("succeeded", list(SHIFT))
    finally:
        world.server.kill()
        world.serve()
