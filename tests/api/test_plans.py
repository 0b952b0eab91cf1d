import secrets
from concurrent.futures import ThreadPoolExecutor

import psutil

import fairhaul
from tests.service_harness import chain, endless_request, until
from tests.shared_data import shared_json

SERVICE_FIELDS = ("id", "topology_id", "topology_revision", "topology_name", "created_at", "finished_at")


def result_of(answer):
    timeless = answer["summary"] | {"solve_time_s": None, "proof_time_s": None}
    return {field: value for field, value in answer.items() if field not in SERVICE_FIELDS} | {"summary": timeless}


def count_rows(service, table):
    return service.deployment.sql(f"SELECT count(*) FROM {table}")[0][0]


def test_a_plan_that_ends_in_time_is_a_201_and_can_be_read_from_its_location(service):
    response = service.client.post("/v1/plans?wait=280", json={"topology": chain(3)})
    answer = response.json()
    assert (response.status_code, answer["status"], len(answer["links"])) == (201, "succeeded", 6)
    assert (answer["topology_revision"], answer["topology_name"], answer["progress"]) == (1, "chain", None)
    assert service.get(response.headers["Location"]) == answer


def test_every_example_is_stored_exactly_as_the_library_plans_it(service):
    for listed in service.get("/v1/examples")["items"]:
        request = service.get(f"/v1/examples/{listed['name']}")
        request["parameters"] = request.get("parameters", {}) | {"effort": 0.01}
        assert result_of(service.plan(request)) == result_of(fairhaul.plan(request).model_dump(mode="json")), listed


def test_the_gothenburg_network_is_planned(service):
    answer = service.plan({"topology": shared_json("networks/gothenburg.json")})
    assert (answer["status"], len(answer["links"])) == ("succeeded", 726)


def test_an_infeasible_network_is_a_stored_answer(service):
    answer = service.plan({"topology": chain(3), "parameters": {"carriers": {"count": 1}}})
    assert (answer["status"], answer["links"]) == ("infeasible", [])
    assert answer["error"]["least_carriers"] > 1


def test_a_long_plan_shows_progress_lets_small_ones_pass_and_stops_when_cancelled(service):
    response = service.client.post("/v1/plans?wait=0.05", json=endless_request())
    assert (response.status_code, response.json()["summary"]) == (202, None)
    location = response.headers["Location"]
    until(lambda: (service.get(location)["progress"] or {}).get("fraction"), "progress")
    behind = service.submit(endless_request())

    assert service.plan({"topology": chain(2)})["status"] == "succeeded"
    assert [service.get(path)["status"] for path in (location, f"/v1/plans/{behind}")] == ["running", "queued"]

    for path in (f"/v1/plans/{behind}", location, location):
        assert service.client.post(f"{path}/cancel").json()["status"] == "cancelled"
    until(lambda: is_idle(service), "the solver to stop", timeout_s=60)
    assert service.get(location)["links"] == []


def is_idle(service):
    try:
        return all(solver.cpu_percent(interval=0.2) == 0 for solver in service.solvers())
    except psutil.NoSuchProcess:
        return False


def test_deleting_a_running_plan_stops_its_solver(service):
    plan_id = service.running(service.submit(endless_request()))
    assert service.client.delete(f"/v1/plans/{plan_id}").status_code == 204
    until(lambda: is_idle(service), "the solver to stop", timeout_s=60)
    assert service.client.get(f"/v1/plans/{plan_id}").status_code == 404


def test_a_finished_plan_cannot_be_cancelled(service):
    plan_id = service.plan({"topology": chain(1)})["id"]
    response = service.client.post(f"/v1/plans/{plan_id}/cancel")
    assert response.status_code == 409
    assert service.get(f"/v1/plans/{plan_id}")["status"] == "succeeded"


def test_deleting_a_plan_deletes_its_rows_and_keeps_its_topology(service):
    answer = service.plan({"topology": chain(2)})
    service.client.delete(f"/v1/plans/{answer['id']}").raise_for_status()
    for table in ("plan_links", "plan_terminals", "plan_requests"):
        assert not service.deployment.sql(f"SELECT 1 FROM {table} WHERE plan_id = :id", id=answer["id"])
    assert service.get(f"/v1/topologies/{answer['topology_id']}")["name"] == "chain"


def test_bad_input_lists_every_fault_and_stores_nothing(service):
    before = count_rows(service, "plans"), count_rows(service, "topologies")
    topology = chain(2)
    topology["sites"][0]["lat"] = 91
    topology["links"][1]["b"] = "nowhere"
    response = service.client.post("/v1/plans", json={"topology": topology, "parameters": {"sead": 1}})
    assert (response.status_code, response.headers["Content-Type"]) == (422, "application/problem+json")
    details = {fault["pointer"]: fault["detail"] for fault in response.json()["errors"]}
    assert "91" in details["/topology/sites/0/lat"]
    assert "nowhere" in details["/topology/links/1/b"]
    assert "seed" in details["/parameters/sead"]
    assert (count_rows(service, "plans"), count_rows(service, "topologies")) == before


def test_a_reference_to_nothing_is_a_fault_at_its_pointer(service):
    stored = service.client.post("/v1/topologies", json=chain(1)).json()["id"]
    infeasible = service.plan({"topology": chain(2), "parameters": {"carriers": {"count": 1}}})["id"]
    for request, pointer in [
        ({"topology_id": "none"}, "/topology_id"),
        ({"topology_id": stored, "topology_revision": 2}, "/topology_revision"),
        ({"base_plan_id": "none"}, "/base_plan_id"),
        ({"base_plan_id": infeasible}, "/base_plan_id"),
    ]:
        assert [fault["pointer"] for fault in service.client.post("/v1/plans", json=request).json()["errors"]] == [
            pointer
        ]


def test_a_replan_starts_from_its_base_plan_and_outlives_it(service):
    base = service.plan({"topology": chain(4)})
    replan = service.plan({"base_plan_id": base["id"], "parameters": base["parameters"] | {"algorithm": "as_is"}})
    assert (replan["base_plan_id"], replan["topology_id"]) == (base["id"], base["topology_id"])
    assert [row["frequency_mhz"] for row in replan["links"]] == [row["frequency_mhz"] for row in base["links"]]

    service.client.delete(f"/v1/plans/{base['id']}").raise_for_status()
    as_planned = service.get(f"/v1/plans/{replan['id']}/topology")
    assert as_planned["links"][0]["current"]["a_to_b_mhz"] == base["links"][0]["frequency_mhz"]
    assert "current" not in service.get(f"/v1/topologies/{base['topology_id']}")["links"][0]


def test_a_plan_keeps_the_uploaded_pattern_that_it_was_made_with(service):
    name = secrets.token_hex(4)
    pattern = {"name": name, "gain_dbi": 31.0, "angles_deg": [0, 5, 180], "co_polar_db": [0, -30, -60]}
    service.client.put(f"/v1/antennas/{name}", json=pattern).raise_for_status()
    request = {"topology": chain(2), "parameters": {"radio": {"antenna_pattern": name}}}
    plan_id = service.plan(request)["id"]

    service.client.delete(f"/v1/antennas/{name}").raise_for_status()
    assert service.get(f"/v1/plans/{plan_id}/budget", link="L0", **{"from": "S0"})["tx_gain_dbi"] == 31
    assert service.plan({"base_plan_id": plan_id, "parameters": request["parameters"]})["status"] == "succeeded"
    assert service.client.post("/v1/plans", json=request).status_code == 422


def test_requests_with_one_idempotency_key_make_one_plan_even_at_once(service):
    key, request = {"Idempotency-Key": secrets.token_hex()}, {"topology": chain(2)}
    before = count_rows(service, "plans"), count_rows(service, "topologies")
    with ThreadPoolExecutor(6) as threads:
        plan_ids = set(threads.map(lambda _: service.submit(request, **key), range(6)))
    assert len(plan_ids) == 1
    assert (count_rows(service, "plans"), count_rows(service, "topologies")) == (before[0] + 1, before[1] + 1)


def test_an_idempotency_key_refuses_another_request_until_its_plan_is_deleted(service):
    key = {"Idempotency-Key": secrets.token_hex()}
    first = service.submit({"topology": chain(1)}, **key)
    refused = service.client.post("/v1/plans", json={"topology": chain(2)}, headers=key)
    assert (refused.status_code, first in refused.json()["detail"]) == (422, True)
    service.client.delete(f"/v1/plans/{first}").raise_for_status()
    assert service.submit({"topology": chain(2)}, **key) != first


def test_the_list_pages_newest_first_and_filters(service):
    topology_id = service.client.post("/v1/topologies", json=chain(2)).json()["id"]
    choices = [{}, {"algorithm": "paper"}, {"carriers": {"count": 1}}]
    first, second, third = (service.plan({"topology_id": topology_id, "parameters": choice}) for choice in choices)

    def listed(**query):
        return [item["id"] for item in service.get("/v1/plans", topology_id=topology_id, **query)["items"]]

    page = service.get("/v1/plans", topology_id=topology_id, limit=2)
    assert [item["id"] for item in page["items"]] == [third["id"], second["id"]]
    assert (page["items"][1]["summary"], "links" in page["items"][1]) == (second["summary"], False)
    assert listed(cursor=page["next"]) == [first["id"]]
    assert service.get("/v1/plans", topology_id=topology_id, limit=3)["next"] is None
    assert listed(algorithm="paper") == [second["id"]]
    assert listed(status="infeasible") == [third["id"]]
    assert listed(created_after=second["created_at"]) == [third["id"]]
    assert listed(created_before=second["created_at"]) == [first["id"]]
    assert listed(created_after="0001-01-01T00:00:00+14:00", created_before="9999-12-31") == listed()


def test_a_bad_or_misspelt_query_parameter_is_named(service):
    bad = service.client.get("/v1/plans?status=done").json()["errors"]
    assert (bad[0]["parameter"], "'done'" in bad[0]["detail"]) == ("status", True)
    misspelt = service.client.get("/v1/plans?satus=failed").json()["errors"]
    assert (misspelt[0]["parameter"], "'status'" in misspelt[0]["detail"]) == ("satus", True)
