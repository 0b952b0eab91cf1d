"""Records this release's databases with data in every table: `python -m tests.store.released.record`.

Run it once for each release that changes the schema. A recorded release is never recorded again.
"""

import hashlib
import json
import sqlite3
import tempfile
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from tests.managers.support import WEBHOOK_SECRET, Controller, Receiver, chain_document, pair, running
from tests.service_harness import chain, deployment, until

PATTERN = {"name": "dish", "gain_dbi": 38.0, "angles_deg": [0, 5, 180], "co_polar_db": [0, -30, -60]}
LISTS = ("plans", "topologies", "studies", "rollouts", "webhook-deliveries")


def post(server, path, body, **headers):
    return server.client.post(f"/v1/{path}?wait=250", json=body, headers=headers).raise_for_status().json()


def fan():
    """Three hops that leave one site close together, on one channel, and a terminal there. Advice has work to do."""
    sites = [{"id": f"F{number}", "lat": 57.75, "lon": 12.0 + number / 500} for number in range(3)]
    current = dict(zip(("a_to_b_mhz", "b_to_a_mhz"), pair(1), strict=True))
    return {
        "sites": [{"id": "Hub", "lat": 57.7, "lon": 12.0}, *sites],
        "links": [{"id": site["id"], "a": "Hub", "b": site["id"], "current": current} for site in sites],
        "satellite_terminals": [{"id": "T", "site": "Hub", "shielding_db": 10}],
    }


def fill(server):
    server.client.put("/v1/antennas/dish", json=PATTERN).raise_for_status()
    request = {"topology": chain(1, name="Göteborg"), "parameters": {"radio": {"antenna_pattern": "dish"}}}
    first = post(server, "plans", request, **{"Idempotency-Key": "first"})
    server.client.put(f"/v1/topologies/{first['topology_id']}", json=chain(2)).raise_for_status()
    post(server, "plans", {"base_plan_id": first["id"], "parameters": {"algorithm": "as_is"}})
    post(server, "studies", {"topology_id": first["topology_id"], "carrier_counts": [1], "algorithms": ["fair"]})

    network = chain_document()
    for link, number in zip(network["links"], (1, 1, 2), strict=True):
        link["carriers"] = {"centres_mhz": [pair(number)[0]], "bandwidth_mhz": 55, "duplex_spacing_mhz": 1010}
    plan = post(server, "plans", {"topology": network, "parameters": {"carriers": {"preset": "18ghz-55"}}})
    post(server, "rollouts", {"plan_id": plan["id"], "manager": "core"})

    crowded = post(server, "plans", {"topology": fan(), "parameters": {"profile": "live"}})
    assert post(server, f"plans/{crowded['id']}/advice", None)["options"]
    until(lambda: not server.deployment.sql("SELECT id FROM jobs"), "the jobs to end")


def read_everything(server):
    paths = [f"/v1/{kind}/{item['id']}" for kind in LISTS for item in server.get(f"/v1/{kind}")["items"]]
    paths += [f"{path}/{part}" for path in paths if path.startswith("/v1/plans/") for part in ("topology", "advice")]
    return {path: server.get(path) for path in (*paths, "/v1/antennas/dish", "/v1/assignments?link=GA")}


def leave_jobs_behind(server):
    """A running plan and a queued one, as kill -9 leaves them."""
    for solver in server.solvers():
        solver.suspend()
    plan_ids = [server.running(server.submit({"topology": chain(1)})), server.submit({"topology": chain(1)})]
    server.kill()
    return plan_ids


def dump(path, destination):
    with closing(sqlite3.connect(path)) as connection:
        destination.write_text("\n".join(connection.iterdump()) + "\n", encoding="utf-8")


def main():
    target = Path(__file__).parent / version("fairhaul")
    target.mkdir()
    with tempfile.TemporaryDirectory() as folder, running(Controller()) as controller, running(Receiver()) as receiver:
        hook = {"url": receiver.url, "secret": WEBHOOK_SECRET, "events": ["rollout.finished"]}
        peers = {"managers": json.dumps({"core": controller.settings()}), "webhooks": json.dumps({"desk": hook})}
        with deployment(folder, solvers=1, **peers) as cluster:
            cluster.create_key("recorder", "plan", "rollout")
            cluster.sql("UPDATE api_keys SET digest = :digest", digest=hashlib.sha256(b"not-a-secret").hexdigest())
            key = {"Authorization": "Bearer not-a-secret"}
            server = cluster.serve()
            server.client.headers.update(key)
            fill(server)
            expected = {"headers": key, "answers": read_everything(server), "unfinished": leave_jobs_behind(server)}
            cluster.sql("UPDATE workers SET host = 'recorder', pid_namespace = NULL")
            path = cluster.database_url.removeprefix("sqlite:///")
            dump(path, target / "database.sql")
            dump(f"{path}-workflows", target / "workflows.sql")
    (target / "expected.json").write_text(json.dumps(expected, separators=(",", ":")) + "\n")


if __name__ == "__main__":
    main()
