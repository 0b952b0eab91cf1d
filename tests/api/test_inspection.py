import pytest

from fairhaul import examples
from tests.service_harness import chain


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
