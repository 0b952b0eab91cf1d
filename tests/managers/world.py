"""A real service, with real HTTP on both sides of it."""

import json
from functools import cached_property

from fairhaul.store.database import connect, writing
from fairhaul.store.keys import create_key
from tests.managers.mock_netbox import NetBox
from tests.managers.support import (
    WEBHOOK_SECRET,
    Controller,
    Gate,
    Receiver,
    chain_document,
    pair,
    running,
)
from tests.service_harness import PATIENCE_S, deployment, until

HOOK_PATH = "/hooks/path-secret-31d"
WAIT = {"wait": PATIENCE_S}


class World:
    """The service, its three kinds of server, and a plan that takes the chain from pairs 1, 1, 1 to 2, 3, 4."""

    def __init__(self, stack, directory, kind):
        self.controller = stack.enter_context(running(Controller()))
        self.netbox = stack.enter_context(running(NetBox()))
        self.receiver = stack.enter_context(running(Receiver()))
        managers = {
            "core": self.controller.settings(),
            "same-core": self.controller.settings(),
            "impatient": self.controller.settings(timeout_s=1),
            "wrong-token": self.controller.settings(token="expired-token-90b"),
            "inventory": self.netbox.settings(),
        }
        webhooks = {"desk": {"url": self.receiver.url + HOOK_PATH, "secret": WEBHOOK_SECRET, "retry_delays_s": [0]}}
        settings = {"managers": json.dumps(managers), "webhooks": json.dumps(webhooks), "log_level": "debug"}
        self.deployment = stack.enter_context(deployment(directory, kind, solvers=1, **settings))
        self.responses, self.servers = [], []
        self.serve()
        self.operator, self.planner = self._keys()

    def _keys(self):
        engine = connect(self.deployment.database_url)
        with writing() as session:
            scopes = {"night-shift": ["read", "plan", "rollout"], "planner": ["read", "plan"]}
            secrets = [create_key(session, name, granted) for name, granted in scopes.items()]
        engine.dispose()
        return [{"Authorization": f"Bearer {secret}"} for secret in secrets]

    def serve(self, **settings):
        self.server = self.deployment.serve(**settings)
        self.servers.append(self.server)

    def call(self, method, path, body=None, headers=None, **params):
        response = self.server.client.request(
            method, f"/v1{path}", json=body, params=params, headers=self.operator | (headers or {})
        )
        self.responses.append(response.text)
        return response

    def get(self, path, **params):
        return self.call("GET", path, **params).raise_for_status().json()

    def post(self, path, body=None, **params):
        can_wait = not path.endswith(("pull", "write-back", "retry"))
        response = self.call("POST", path, body, **(WAIT | params if can_wait else params))
        assert response.is_success, response.text
        return response.json()

    def plan(self, pairs=(2, 3, 4), document=None):
        """Each link is allowed one pair only, so the plan is known beforehand."""
        document = document or chain_document()
        for link, number in zip(document["links"], pairs, strict=True):
            link["carriers"] = {"centres_mhz": [pair(number)[0]], "bandwidth_mhz": 55, "duplex_spacing_mhz": 1010}
        plan = self.post("/plans", {"topology": document, "parameters": {"carriers": {"preset": "18ghz-55"}}})
        assert plan["status"] == "succeeded", plan
        return plan

    def roll_out(self, plan, wait=PATIENCE_S, **options):
        return self.post("/rollouts", {"plan_id": plan["id"], "manager": "core"} | options, wait=wait)

    def ended(self, rollout):
        return self.get(f"/rollouts/{rollout['id']}", **WAIT)

    def hold_after_patch(self, device):
        """The device takes its next change, and then the controller's answer waits."""
        gate = Gate()

        def held(request):
            del self.controller.on_patch[device]
            reply = self.controller.respond(request)
            gate.hold()
            return reply

        self.controller.on_patch[device] = held
        return gate

    @cached_property
    def shared_plan(self):
        """For tests that need no plan of their own, and so need not wait for a restarted solver."""
        return self.plan()

    def roll_out_until_held(self, device):
        gate = self.hold_after_patch(device)
        rollout = self.roll_out(self.shared_plan, wait=0)
        assert gate.reached.wait(PATIENCE_S)
        return rollout, gate

    def scored_pairs(self, rollout):
        score = self.get(f"/plans/{rollout['outcome']['score_plan_id']}", **WAIT)
        assert (score["status"], score["parameters"]["algorithm"]) == ("succeeded", "as_is")
        return pairs_of(score)

    def delivery(self, subject, status):
        return until(lambda: self.get("/webhook-deliveries", subject_id=subject["id"], status=status)["items"])[0]

    def wait_for_deliveries(self):
        until(lambda: not self.get("/plans", status="queued")["items"] + self.get("/plans", status="running")["items"])
        until(lambda: not self.get("/webhook-deliveries", status="pending")["items"])


def pairs_of(plan):
    frequencies = {
        link: [r["frequency_mhz"] for r in plan["links"] if r["link"] == link] for link in ("GA", "BA", "BC")
    }
    return [round((min(both_mhz) - 17_700) / 55) for both_mhz in frequencies.values()]


def statuses(rollout):
    return rollout["status"], [step["status"] for step in rollout["steps"]]
