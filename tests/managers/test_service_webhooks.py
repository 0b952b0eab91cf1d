"""Webhook deliveries, from a real service to a real receiver."""

from datetime import datetime, timedelta

from fairhaul.managers.simulator.loopback import Reply
from tests.service_harness import until


def test_a_failed_delivery_is_retried_under_one_id_until_its_schedule_ends(world):
    world.wait_for_deliveries()
    world.receiver.reset([Reply(500), Reply(503)])
    delivery = world.delivery(world.plan(), "failed")
    assert [attempt["http_status"] for attempt in delivery["attempts"]] == [500, 503]
    world.post(f"/webhook-deliveries/{delivery['id']}/retry")
    until(lambda: world.receiver.events)
    assert [request.headers["webhook-id"] for request in world.receiver.requests] == [delivery["id"]] * 3


def test_a_target_that_is_gone_gets_no_events_until_a_retry(world):
    world.wait_for_deliveries()
    world.receiver.reset([Reply(410)])
    gone = world.delivery(world.plan(), "gone")
    assert "410" in world.delivery(world.plan(), "failed")["attempts"][0]["error"]
    assert len(world.receiver.requests) == 1
    world.post(f"/webhook-deliveries/{gone['id']}/retry")
    assert world.delivery(world.plan(), "delivered")["attempts"][0]["http_status"] == 204


def test_a_target_that_asks_for_time_gets_it(world):
    world.wait_for_deliveries()
    world.receiver.reset([Reply(429, headers={"Retry-After": "600"})])
    path = f"/webhook-deliveries/{world.delivery(world.plan(), 'pending')['id']}"
    next_at = datetime.fromisoformat(until(lambda: world.get(path)["next_attempt_at"]))
    assert next_at - datetime.fromisoformat(world.get(path)["attempts"][0]["at"]) >= timedelta(seconds=600)
    world.post(f"{path}/retry")
