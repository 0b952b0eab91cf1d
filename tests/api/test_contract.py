"""Schemathesis over every route. Most of its requests name real records, so that they get past the 404."""

import json
import subprocess
import sys

from tests.service_harness import DATABASES, chain, running_server

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"


def stored_ids(server):
    plan = server.plan({"topology": chain(2)})
    infeasible = server.plan({"topology": chain(2), "parameters": {"carriers": {"count": 1}}})
    study = {"topology_id": plan["topology_id"], "carrier_counts": [1, 3], "algorithms": ["paper"]}
    plan_ids = [plan["id"], infeasible["id"]]
    return {
        "path.plan_id": plan_ids,
        "path.other_id": plan_ids,
        "path.topology_id": [plan["topology_id"]],
        "path.study_id": [server.client.post("/v1/studies?wait=200", json=study).json()["id"]],
        "path.advice_id": [server.client.post(f"/v1/plans/{plan['id']}/advice?wait=200").json()["id"]],
        "query.link": ["L0"],
        "query.from": ["S0"],
        "query.terminal": ["T1"],
    }


def configuration(ids):
    dictionaries = [f"d{number} = {{ values = {json.dumps(values)} }}" for number, values in enumerate(ids.values())]
    uses = [f'"{name}" = {{ dictionary = "d{number}", probability = 0.8 }}' for number, name in enumerate(ids)]
    return "\n".join(["[dictionaries]", *dictionaries, "[parameters]", *uses])


def test_no_generated_request_gets_a_5xx_a_hang_or_an_undeclared_answer(tmp_path):
    # PostgreSQL where there is one: it is stricter than SQLite about what a value may hold.
    with running_server(tmp_path, DATABASES[-1], max_time_limit_s=2, max_study_plans=4) as server:
        (tmp_path / "schemathesis.toml").write_text(configuration(stored_ids(server.wait_until_ready())))
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json", f"--checks={CHECKS}"]
        options = ["--phases=examples,fuzzing", "--max-examples=5", "--seed=1", "--request-timeout=60"]
        options += ["--suppress-health-check=all", "--generation-database=none", "--no-shrink"]
        # Deleting comes last, so that the other routes find the records.
        for selection in ("--exclude-method=DELETE", "--include-method=DELETE"):
            run = subprocess.run([*command, *options, selection], cwd=tmp_path, capture_output=True, text=True)
            assert run.returncode == 0, run.stdout + run.stderr
        assert [line for line in server.logs() if line["level"] == "error"] == []
        assert sum(line.get("status") == 200 and "/export" in line["path"] for line in server.logs("request"))
