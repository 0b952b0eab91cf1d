"""An upgrade from release 1.0.0 in the middle of its work: nothing may be lost.

The old service is killed with one plan running, more queued, one hop retuned and the next hop between its two ends.
This checkout then takes over its database. It runs on SQLite, and on PostgreSQL if FAIRHAUL_TEST_DATABASE_URL is set.
The old release comes from this repository's history, and compiles its kernels first. It exits with 1 if a check fails.
"""

import json
import os
import sys
import tempfile
from unittest import mock

from benchmarks.support import check_out_release, header, row
from tests.managers.support import WEBHOOK_SECRET, Controller, Gate, Receiver, chain_document, pair, running
from tests.managers.world import pairs_of
from tests.service_harness import DATABASES, PATIENCE_S, chain, deployment, until
from tests.store.test_released_data import without_additions

QUEUED_PLANS = 8
NEW_PAIRS = [2, 3, 4]


def leave_work_half_done(old, controller):
    """Returns the finished plan, the unfinished plans' ids and the rollout's id."""
    document = chain_document()
    for link, number in zip(document["links"], NEW_PAIRS, strict=True):
        link["carriers"] = {"centres_mhz": [pair(number)[0]], "bandwidth_mhz": 55, "duplex_spacing_mhz": 1010}
    plan = old.plan({"topology": document, "parameters": {"carriers": {"preset": "18ghz-55"}}})

    gate = Gate()
    controller.on_patch["A"] = lambda request: gate.hold() or controller.respond(request)
    rollout = old.client.post("/v1/rollouts?wait=0", json={"plan_id": plan["id"], "manager": "core"}).json()
    assert gate.reached.wait(PATIENCE_S)
    for solver in old.solvers():
        solver.suspend()
    unfinished = [old.running(old.submit({"topology": chain(2)}))]
    unfinished += [old.submit({"topology": chain(2)}) for _ in range(QUEUED_PLANS)]
    old.kill()
    controller.on_patch.clear()
    assert controller.pairs() == [1, None, 4]
    return plan, unfinished, rollout["id"]


def upgrade(release_folder, folder, kind):
    with running(Controller()) as controller, running(Receiver()) as receiver:
        known = {name: controller.settings()[name] for name in ("kind", "url", "token", "gateways")}
        webhooks = {"desk": {"url": receiver.url, "secret": WEBHOOK_SECRET}}
        settings = {"solvers": 1, "managers": json.dumps({"core": known}), "webhooks": json.dumps(webhooks)}
        with deployment(folder, kind, **settings) as cluster:
            with mock.patch.dict(os.environ, PYTHONPATH=f"{release_folder}/app"):
                old = cluster.serve()
            plan, unfinished, rollout_id = leave_work_half_done(old, controller)
            old_schema = cluster.sql("SELECT version_num FROM alembic_version")

            new = cluster.serve()
            statuses = [new.finished(plan_id)["status"] for plan_id in unfinished]
            rollout = new.get(f"/v1/rollouts/{rollout_id}", wait=PATIENCE_S)
            scored_pairs = pairs_of(new.finished(rollout["outcome"]["score_plan_id"]))
            is_rolled_out = rollout["status"] == "succeeded" and controller.pairs() == scored_pairs == NEW_PAIRS
            until(lambda: not cluster.sql("SELECT id FROM jobs"), "every job to end")
            announced = {event["data"]["id"] for event in receiver.events}
            undone = new.client.post(f"/v1/rollouts/{rollout_id}/roll-back?wait={PATIENCE_S}").json()
            return {
                "Left by 1.0.0": old_schema == [("0003",)],
                "Finished plan unchanged": without_additions(new.get(f"/v1/plans/{plan['id']}"), plan) == plan,
                "Unfinished plans succeeded": set(statuses) == {"succeeded"},
                "Rollout finished": is_rolled_out,
                "Every event delivered": announced >= {plan["id"], rollout_id, *unfinished},
                "Rollout can be undone": (undone["status"], controller.pairs()) == ("rolled_back", [1, 1, 1]),
            }


def main():
    results = {}
    with tempfile.TemporaryDirectory() as release_folder:
        check_out_release("1.0.0", release_folder)
        for kind in DATABASES:
            with tempfile.TemporaryDirectory() as folder:
                results[kind] = upgrade(release_folder, folder, kind)
    header("Database", *results["sqlite"])
    for kind, checks in results.items():
        row(kind, *("yes" if passed else "NO" for passed in checks.values()))
    sys.exit(not all(passed for checks in results.values() for passed in checks.values()))


if __name__ == "__main__":
    main()
