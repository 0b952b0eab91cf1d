import csv
import io

import pytest

from fairhaul import examples
from tests.service_harness import PATIENCE_S, running_server

REQUEST = examples.load("paper") | {"carrier_counts": [2, 4], "algorithms": ["fair", "paper"]}
REQUEST["parameters"]["effort"] = 0.1
SMALL = examples.load("tiny") | {"carrier_counts": [3, 4], "algorithms": ["paper"]}


@pytest.fixture(scope="module")
def idle(tmp_path_factory):
    """A service that solves nothing."""
    with running_server(tmp_path_factory.mktemp("idle"), solvers=0, max_queued_plans=3, max_study_plans=2) as server:
        yield server


@pytest.fixture(scope="module")
def study(service):
    response = service.client.post(f"/v1/studies?wait={PATIENCE_S}", json=REQUEST)
    assert response.status_code == 201, response.text
    assert response.headers["Location"] == f"/v1/studies/{response.json()['id']}"
    return response.json()


def stored(server):
    return [server.deployment.sql(f"SELECT count(*) FROM {table}") for table in ("studies", "plans", "topologies")]


def test_an_infeasible_count_is_a_row_and_the_current_plan_is_the_benchmark(study):
    assert study["status"] == "succeeded"
    assert [(row["algorithm"], row["carriers"], row["status"]) for row in study["rows"]] == [
        ("fair", 2, "infeasible"),
        ("fair", 4, "succeeded"),
        ("paper", 2, "infeasible"),
        ("paper", 4, "succeeded"),
        ("as_is", 8, "succeeded"),
    ]
    assert study["rows"][0]["error"]["least_carriers"] == 3


def test_each_row_is_a_stored_plan_of_one_topology(service, study):
    plans = [service.finished(row["plan_id"]) for row in study["rows"]]
    assert [plan["summary"] for plan in plans] == [row["summary"] for row in study["rows"]]
    assert [plan["warnings"] for plan in plans] == [row["warnings"] for row in study["rows"]]
    assert {plan["topology_id"] for plan in plans} == {study["topology_id"]}
    assert [len(plan["satellite_links"]) for plan in plans] == [0, 2, 0, 2, 0]
    listed = service.client.get("/v1/studies", params={"topology_id": study["topology_id"]}).json()
    assert listed == {"items": [study], "next": None}


def test_the_table_is_the_same_in_json_and_csv(service, study):
    url = f"/v1/studies/{study['id']}/table"
    rows = service.client.get(url).json()["rows"]
    lines = list(csv.DictReader(io.StringIO(service.client.get(url, params={"format": "csv"}).text)))
    fair, benchmark = (study["rows"][index]["summary"]["spectral_efficiency"]["total"] for index in (1, -1))
    assert rows[1]["total_over_benchmark"] == pytest.approx(fair / benchmark)
    assert rows[1]["sum_rate_over_benchmark"] == pytest.approx(fair / benchmark * 4 / 8, abs=1e-3)
    assert [list(line) for line in lines] == [list(row) for row in rows]
    assert (lines[0]["total_bps_hz"], float(lines[1]["total_bps_hz"])) == ("", pytest.approx(fair, abs=1e-4))


def test_every_listed_figure_is_served(service, study):
    assert study["figures"] == ["link_rates", "sum_rate", "fair_level", "map"]
    for name in study["figures"]:
        response = service.client.get(f"/v1/studies/{study['id']}/figures/{name}?format=svg")
        assert response.headers["Content-Type"] == "image/svg+xml"
        assert "Look-alike of the paper" in response.text


def test_a_plan_has_a_map_only_if_it_succeeded(service, study):
    infeasible, solved = (service.client.get(f"/v1/plans/{row['plan_id']}/map") for row in study["rows"][:2])
    assert infeasible.status_code == 409
    assert (solved.headers["Content-Type"], solved.content[:4]) == ("image/png", b"\x89PNG")


def test_a_figure_of_a_count_without_plans_names_those_there_are(service, study):
    response = service.client.get(f"/v1/studies/{study['id']}/figures/link_rates?carriers=2")
    assert response.status_code == 409
    assert "only on 4" in response.json()["detail"]


def test_a_study_over_the_size_limit_stores_nothing(idle):
    before = stored(idle)
    response = idle.client.post("/v1/studies", json=examples.load("tiny"))
    assert response.status_code == 422
    assert "18 plans, over the limit of 2 (FAIRHAUL_MAX_STUDY_PLANS)" in response.json()["detail"]
    assert stored(idle) == before


def test_options_are_checked_against_a_stored_topology(service):
    topology = examples.load("operator")["topology"]
    topology_id = service.client.post("/v1/topologies", json=topology).json()["id"]
    response = service.client.post("/v1/studies", json={"topology_id": topology_id, "algorithms": ["paper"]})
    assert [fault["pointer"] for fault in response.json()["errors"]] == [
        "/topology/links/0/polarization",
        "/topology/external_stations/0/rx_frequency_mhz",
    ]


def test_deleting_a_plan_is_noted_and_deleting_the_study_takes_the_rest(service):
    made = service.client.post(f"/v1/studies?wait={PATIENCE_S}", json=SMALL).json()
    url, (first, second) = f"/v1/studies/{made['id']}", (f"/v1/plans/{row['plan_id']}" for row in made["rows"])
    assert service.client.post(f"{url}/cancel").status_code == 409
    service.client.delete(first).raise_for_status()
    left = service.client.get(url).json()
    assert (left["rows"], left["warnings"]) == (made["rows"][1:], ["1 of this study's 2 plans have been deleted."])
    assert service.client.delete(url).status_code == 204
    assert [service.client.get(gone).status_code for gone in (url, second)] == [404, 404]


def test_a_waiting_study_is_made_once_fills_the_queue_whole_or_not_at_all_and_can_be_cancelled(idle):
    first, again = (idle.client.post("/v1/studies?wait=0", json=SMALL, headers={"Idempotency-Key": "k"}) for _ in "12")
    assert (first.status_code, first.json()["status"], again.json()) == (202, "queued", first.json())
    assert idle.client.get(f"{first.headers['Location']}/figures/map").status_code == 409
    before = stored(idle)
    assert idle.client.post("/v1/studies?wait=0", json=SMALL).status_code == 429
    assert stored(idle) == before
    cancelled = idle.client.post(f"{first.headers['Location']}/cancel").json()
    assert [cancelled["status"], *(row["status"] for row in cancelled["rows"])] == ["cancelled"] * 3


def test_a_base_plan_is_the_benchmark_with_its_terminals(service, study):
    base = study["rows"][1]
    request = {"base_plan_id": base["plan_id"], "algorithms": ["as_is"], "parameters": {"carriers": {"count": 4}}}
    response = service.client.post(f"/v1/studies?wait={PATIENCE_S}", json=request)
    (row,) = response.json()["rows"]
    assert row["summary"]["spectral_efficiency"] == base["summary"]["spectral_efficiency"]
    service.client.delete(response.headers["Location"]).raise_for_status()
