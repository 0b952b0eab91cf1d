"""Whole rollouts, with a fault at each of their requests in turn, and then with many faults at random.

The rollout's own code and database are real. The controller is called without a socket, and a kill is an exception
that nothing catches, after which a new run starts from the database alone.
"""

import random
import threading
import time
from contextlib import suppress

import pytest

from fairhaul.jobs import rollout_run, rollouts
from fairhaul.jobs.rollout_journal import RolloutJournal
from fairhaul.managers import http
from fairhaul.managers.settings import Integrations
from fairhaul.managers.simulator.controller import failure
from fairhaul.managers.simulator.loopback import Request
from fairhaul.schema.request import PlanRequest
from fairhaul.store import plans
from fairhaul.store import rollouts as stored
from fairhaul.store.base import new_id, now
from fairhaul.store.database import reading, writing
from fairhaul.store.migrate import open_database
from tests.managers.support import Controller, chain, pair, plan_on

OLD, NEW = [1, 1, 1], [2, 3, 4]
RADIOS = 6
REQUESTS = RADIOS + 3 * 6 + RADIOS
"""In a rollout without faults: the check, then two reads, two merges and two reads for each hop, then the stock."""
FAULTS = ("lock", "refusal", "error", "hang before", "hang after", "kill before", "kill after")
HANG_S = 0.02


class Killed(BaseException):
    pass


class FaultyController(Controller):
    """`faults` holds a fault by the number of the request that meets it. A lock lasts for three requests."""

    url = "http://controller.invalid"

    def arm(self, faults):
        self.reset()
        self.faults, self.count, self.is_killed, self._counting = dict(faults), 0, False, threading.Lock()

    def exchange(self, endpoint, method, url, headers, body=None):
        with self._counting:
            if self.is_killed:
                raise Killed
            fault, self.count = self.faults.pop(self.count, None), self.count + 1
            if fault in ("lock", "lock goes on"):
                self.faults.setdefault(self.count, "lock goes on" if fault == "lock" else "lock ends")
            self.is_killed = fault in ("kill before", "kill after")
        sent = {name.lower(): value for name, value in headers.items()} | {"authorization": endpoint.authorization()}
        reply = self._reply(fault, Request(method, url.raw_path.decode(), sent, body))
        if fault in ("kill before", "kill after"):
            raise Killed
        if fault in ("hang before", "hang after"):
            time.sleep(min(HANG_S, endpoint.timeout_s))
            raise http.NoAnswerError("no answer")
        return http.Answer(reply.status, {}, b"".join(reply.chunks))

    def _reply(self, fault, request):
        match fault:
            case "lock" | "lock goes on" | "lock ends":
                return failure(409, "lock-denied", "locked")
            case "refusal":
                return failure(400, "invalid-value", "no")
            case "error":
                return failure(500, "operation-failed", "it failed")
            case "hang before" | "kill before":
                return None
        return self.answer(request)


@pytest.fixture
def faulty(tmp_path, monkeypatch):
    controller = FaultyController()
    settings = controller.settings(settle_s=0.5, retry_s=0.5, follow_s=HANG_S / 4)
    running = threading.Event()
    running.set()
    monkeypatch.setattr(http, "exchange", controller.exchange)
    monkeypatch.setattr(rollout_run, "get_integrations", lambda: Integrations(managers={"core": settings}))
    monkeypatch.setattr(rollout_run, "launched", running)
    monkeypatch.setattr(rollout_run, "choose_order", lambda *_: None)  # a chain has only one order
    engine = open_database(f"sqlite:///{tmp_path / 'faults.sqlite'}")
    yield controller
    engine.dispose()


def start(on_failure):
    request = PlanRequest(topology=chain(), parameters={"carriers": {"preset": "18ghz-55"}})
    plan = plan_on(chain(), NEW).model_copy(update={"parameters": request.parameters})
    row = stored.RolloutRow(
        id=new_id(),
        plan_id="plan",
        topology_id="chain",
        manager="core",
        controller="core",
        dry_run=False,
        on_failure=on_failure,
        accept_manual_changes=False,
        created_at=now(),
        history=[],
        manual_changes=[],
        warnings=[],
        plan_document=plan.model_dump_json(),
        request_document=request.model_dump_json(exclude_unset=True),
    )
    with writing() as session:
        return rollouts.start_rollout(session, row)


def run_to_the_end(controller, rollout_id):
    while True:
        journal = RolloutJournal(rollout_id)
        journal.claim()
        controller.is_killed = False
        with suppress(Killed):
            rollout_run.RolloutRun(journal).run()
            with reading() as session:
                return stored.load_rollout(session, rollout_id)


def check(controller, faults, on_failure="roll_back"):
    controller.arm(faults)
    rollout = run_to_the_end(controller, start(on_failure))
    left, story = controller.pairs(), (faults, rollout.status, rollout.error, [step.status for step in rollout.steps])
    assert None not in left and "stranded" not in story[-1], story
    assert left == {"succeeded": NEW, "rolled_back": OLD, "failed": OLD, "halted": left}[rollout.status], story
    if rollout.status != "failed":
        with reading() as session:
            scored = plans.load_request(session, rollout.outcome.score_plan_id).topology
        scored_mhz = [(link.current.a_to_b_mhz, link.current.b_to_a_mhz) for link in scored.links]
        assert (scored_mhz, rollout.outcome.broken_links) == ([pair(number) for number in left], []), story
    return rollout.status


@pytest.mark.parametrize("fault", FAULTS)
def test_one_passing_fault_at_any_request_leaves_every_hop_whole_and_truly_scored(faulty, fault):
    endings = set()
    for number in range(REQUESTS):
        endings.add(check(faulty, {number: fault}))
        assert number not in faulty.faults
    assert endings == {"succeeded"} if fault.startswith(("lock", "kill")) else "halted" not in endings


def test_many_passing_faults_leave_every_hop_whole_and_truly_scored(faulty):
    endings = set()
    for seed in range(16):
        draw = random.Random(seed)
        faults = {number: draw.choice(FAULTS) for number in draw.sample(range(RADIOS, 2 * REQUESTS), 12)}
        endings.add(check(faulty, faults, draw.choice(["roll_back", "halt"])))
    assert len(endings) > 1
