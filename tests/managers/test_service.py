"""Pull, rollout and webhooks as a user meets them: a real service, and real HTTP on both sides of it."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import cached_property

import pytest

from fairhaul.managers.simulator.controller import failure
from fairhaul.managers.simulator.loopback import Reply
from fairhaul.store.database import connect, writing
from fairhaul.store.keys import create_key
from tests.managers.support import (
    CONTROLLER_TOKEN,
    NETBOX_TOKEN,
    WEBHOOK_SECRET,
    Controller,
    Gate,
    NetBox,
    Receiver,
    chain_document,
    pair,
    running,
)
from tests.service_harness import DATABASES, PATIENCE_S, deployment, until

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

    def serve(self):
        self.server = self.deployment.serve()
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


@pytest.fixture(scope="module", params=DATABASES[-1:])
def shared_world(request, tmp_path_factory):
    with ExitStack() as stack:
        yield World(stack, tmp_path_factory.mktemp("managers"), request.param)


@pytest.fixture
def world(shared_world):
    shared_world.controller.reset()
    shared_world.netbox.reset()
    return shared_world


def test_managers_are_listed_by_name_and_kind_alone(world):
    assert {"name": "inventory", "kind": "netbox"} in world.get("/managers")["items"]


@pytest.mark.parametrize("manager", ["core", "inventory"])
def test_a_pull_makes_a_topology_and_then_revisions_that_keep_the_planners_additions(world, manager):
    first = world.post(f"/managers/{manager}/pull")
    edited = world.get(f"/topologies/{first['id']}") | {"satellite_terminals": [{"id": "T", "site": "A"}]}
    edited["links"][0]["pinned"] = True
    world.call("PUT", f"/topologies/{first['id']}", edited).raise_for_status()
    third = world.post(f"/managers/{manager}/pull", {"topology_id": first["id"]})
    assert (first["revision"], third["revision"], third["id"]) == (1, 3, first["id"])
    assert (third["satellite_terminals"], third["links"]) == (edited["satellite_terminals"], edited["links"])


def test_a_pull_that_the_manager_refuses_stores_nothing(world):
    before = world.get("/topologies")
    response = world.call("POST", "/managers/wrong-token/pull")
    assert (response.status_code, world.get("/topologies")) == (502, before)
    assert "HTTP 401: the token is wrong" in response.json()["detail"]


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
        return failure(409, "in-use", "busy") if b"radio A/G" in request.body else world.controller.respond(request)

    world.controller.on_patch["A"] = refuse


def test_a_refusal_rolls_the_finished_hops_back_nearest_first(world):
    refuse_hop_ga(world)
    rollout = world.roll_out(world.shared_plan)
    assert statuses(rollout) == ("rolled_back", ["rolled_back", "rolled_back", "pending"])
    assert world.controller.patched_devices == "CBBA" + "A" + "BACB"
    assert world.controller.pairs() == world.scored_pairs(rollout) == [1, 1, 1]
    assert "interface 'radio A/G' of 'A' refused the change (HTTP 409: busy)" in rollout["error"]["detail"]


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


def test_no_secret_is_in_any_response_or_log(world):
    world.call("POST", "/managers/wrong-token/pull")
    world.delivery(world.roll_out(world.shared_plan, write_back="inventory"), "delivered")
    world.get("/webhook-deliveries", limit=1000)
    logs = [path.read_text() for server in world.servers for path in (server.log_path, server.output_path)]
    text = "\n".join(world.responses + logs)
    assert "rollout finished" in text
    secrets = [CONTROLLER_TOKEN, NETBOX_TOKEN, WEBHOOK_SECRET.removeprefix("whsec_"), HOOK_PATH, "expired-token-90b"]
    assert [secret for secret in secrets if secret in text] == []
