import io

import openpyxl
import pytest

from fairhaul import examples
from tests.service_harness import chain, endless_request


@pytest.fixture(scope="module")
def two_plans(service):
    first = service.plan(examples.load("paper") | {"parameters": {"carriers": {"count": 4}, "effort": 0.05}})
    parameters = {"carriers": {"count": 4}, "algorithm": "paper"}
    return first, service.plan({"topology_id": first["topology_id"], "parameters": parameters})


def test_a_budget_agrees_with_the_plans_row(service, two_plans):
    plan = two_plans[0]
    link, dish = max(plan["links"], key=lambda row: row["degradation_db"]), plan["satellite_links"][0]
    budget = service.get(f"/v1/plans/{plan['id']}/budget", link=link["link"], limit=2, **{"from": link["from"]})
    assert (budget["sinr_db"], len(budget["interferers"])) == (pytest.approx(link["sinr_db"], abs=0.01), 2)
    budget = service.get(f"/v1/plans/{plan['id']}/budget", terminal=dish["terminal"])
    assert budget["sinr_db"] == pytest.approx(dish["sinr_db"], abs=0.01)


def test_a_budget_needs_a_receiver_of_a_plan_that_succeeded(service, two_plans):
    path = f"/v1/plans/{two_plans[0]['id']}/budget"
    unknown = service.client.get(path, params={"terminal": "nobody"})
    assert (unknown.status_code, "nobody" in unknown.json()["detail"]) == (404, True)
    assert service.client.get(path).status_code == 422
    infeasible = service.plan({"topology": chain(2), "parameters": {"carriers": {"count": 1}}})
    assert service.client.get(f"/v1/plans/{infeasible['id']}/budget?terminal=T1").status_code == 409


@pytest.fixture(scope="module")
def mend(service):
    return service.plan(examples.load("live") | {"parameters": {"profile": "live", "max_retunes": 2}})


def test_a_stored_live_plan_has_its_before_retunes_interferers_findings_and_assumptions(service, mend):
    stored = service.get(f"/v1/plans/{mend['id']}")
    summary = stored["summary"]
    assert (summary["level_basis"], summary["before"]["not_clear"], summary["not_clear"]) == ("degradation", 10, 2)
    assert summary["worst_degradation_db"] == -summary["fair_level_db"] < summary["before"]["worst_degradation_db"]
    assert {retune["link"] for retune in stored["retunes"]} == {
        row["link"] for row in stored["links"] if row["retuned"]
    }
    assert len(stored["retunes"]) == 2
    worst = max(stored["links"], key=lambda row: row["degradation_db"])
    assert (worst["link"], worst["tx_power_dbw"], worst["worst_interferer"]["link"]) == ("L01", -10, "L05")
    assert ("mixed_site", ["Water tower"]) in [(each["code"], each["sites"]) for each in stored["findings"]]
    assert ("antenna_pattern", "ETSI-3", 25) in [(a["field"], a["value"], a["count"]) for a in stored["assumptions"]]


def test_a_stored_live_plan_exports_its_report(service, mend):
    content = service.client.get(f"/v1/plans/{mend['id']}/export?format=xlsx").content
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert [cell.value for cell in book["Retunes"]["A"][3:]] == [retune["link"] for retune in mend["retunes"]]
    assert [cell.value for cell in book["Degraded receivers"]["I"][3:]] == ["L05", "L01"]


def test_candidates_come_best_first_and_the_planned_one_has_the_plans_figure(service, mend):
    items = service.get(f"/v1/plans/{mend['id']}/candidates", link="L01")["items"]
    ranks = [(not item["legal"], max(item["degradation_db"], item["harm_db"])) for item in items]
    assert len(ranks) > 2 and ranks == sorted(ranks)
    (planned,) = (item for item in items if item["planned"])
    assert planned["degradation_db"] == pytest.approx(mend["summary"]["worst_degradation_db"], abs=0.001)
    assert planned["harmed_link"] == "L05"


def test_candidates_need_a_link_of_the_plan(service, mend):
    unknown = service.client.get(f"/v1/plans/{mend['id']}/candidates", params={"link": "nobody"})
    assert (unknown.status_code, "nobody" in unknown.json()["detail"]) == (404, True)
    assert service.client.get(f"/v1/plans/{mend['id']}/candidates").status_code == 422


def test_an_unfinished_plan_has_no_candidates(service):
    request = endless_request()
    path = f"/v1/plans/{service.submit(request)}"
    try:
        response = service.client.get(f"{path}/candidates", params={"link": request["topology"]["links"][0]["id"]})
    finally:
        service.client.delete(path).raise_for_status()
    assert response.status_code == 409


@pytest.mark.parametrize(
    ("fields", "place", "remedy"),
    [
        ({"current": {"a_to_b_mhz": 20_300.0, "b_to_a_mhz": 20_500.0}}, "current", "no known band"),
        ({}, "band", "Give it a band"),
    ],
)
def test_a_link_whose_band_cannot_be_told_is_a_422_that_names_it(service, fields, place, remedy):
    request = examples.load("live")
    request["topology"]["links"].append({"id": "odd one", "a": "Farm", "b": "Depot"} | fields)
    request["parameters"]["records"] = {"leave_out_unknown_bands": False}
    response = service.client.post("/v1/plans", json=request)
    (error,) = response.json()["errors"]
    assert (response.status_code, error["pointer"]) == (422, f"/topology/links/25/{place}")
    assert "'odd one'" in error["detail"] and remedy in error["detail"]


def test_the_diff_lists_the_directions_that_moved(service, two_plans):
    before, after = two_plans
    pairs = zip(before["links"], after["links"], strict=True)
    moved = [(old["link"], old["from"]) for old, new in pairs if old["carrier"] != new["carrier"]]
    diff = service.get(f"/v1/plans/{before['id']}/diff/{after['id']}")
    assert moved
    assert [(change["link"], change["from"]) for change in diff["links"]] == moved


def test_assignments_tell_which_plans_put_a_link_on_which_carrier(service, two_plans):
    link, query = two_plans[0]["links"][0]["link"], {"topology_id": two_plans[0]["topology_id"]}
    expected = [(plan["id"], row) for plan in reversed(two_plans) for row in plan["links"] if row["link"] == link]
    page = service.get("/v1/assignments", link=link, limit=3, **query)
    last = service.get("/v1/assignments", link=link, limit=3, cursor=page["next"], **query)
    found = [
        (item["plan_id"], {field: item[field] for field in expected[0][1]}) for item in page["items"] + last["items"]
    ]
    assert (found, last["next"]) == (expected, None)

    carrier = expected[0][1]["carrier"]
    on_carrier = service.get("/v1/assignments", link=link, carrier=carrier, **query)["items"]
    assert [item["plan_id"] for item in on_carrier] == [
        plan_id for plan_id, row in expected if row["carrier"] == carrier
    ]


def test_assignments_cover_terminals(service, two_plans):
    terminal = two_plans[0]["satellite_links"][0]["terminal"]
    items = service.get("/v1/assignments", terminal=terminal, topology_id=two_plans[0]["topology_id"])["items"]
    assert [item["carrier"] for item in items] == [
        plan["satellite_links"][0]["carrier"] for plan in reversed(two_plans)
    ]
