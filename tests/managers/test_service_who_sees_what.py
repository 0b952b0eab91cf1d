"""Who may reach a manager through the service, and what they get to see."""

from tests.managers.mock_netbox import NETBOX_TOKEN
from tests.managers.support import (
    CONTROLLER_TOKEN,
    WEBHOOK_SECRET,
)
from tests.managers.world import HOOK_PATH


def test_a_request_cannot_bring_its_own_url(world, bystander):
    order = {"plan_id": world.plan()["id"], "manager": "core"}
    refusals = [
        world.call("POST", "/managers/core/pull", {"url": bystander.url}),
        world.call("POST", "/rollouts", order | {"manager": bystander.url}),
        world.call("POST", "/rollouts", order | {"write_back": bystander.url}),
        world.call("POST", "/rollouts", order | {"manager": "inventory"}),
    ]
    assert [response.status_code for response in refusals] == [422] * 4
    assert (bystander.requests, world.controller.requests) == ([], [])


def test_only_the_rollout_scope_may_touch_a_rollout(world):
    paths = ["/rollouts", *(f"/rollouts/any/{action}" for action in ("cancel", "resume", "roll-back", "write-back"))]
    assert [world.call("POST", path, {}, world.planner).status_code for path in paths] == [403] * 5


def test_no_secret_is_in_any_response_or_log(world):
    world.call("POST", "/managers/wrong-token/pull")
    world.delivery(world.roll_out(world.shared_plan, write_back="inventory"), "delivered")
    world.get("/webhook-deliveries", limit=1000)
    logs = [path.read_text() for server in world.servers for path in (server.log_path, server.output_path)]
    text = "\n".join(world.responses + logs)
    assert "rollout finished" in text
    secrets = [CONTROLLER_TOKEN, NETBOX_TOKEN, WEBHOOK_SECRET.removeprefix("whsec_"), HOOK_PATH, "expired-token-90b"]
    assert [secret for secret in secrets if secret in text] == []
