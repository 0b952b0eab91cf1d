import pytest

from fairhaul import examples
from tests.service_harness import PATIENCE_S, chain

LIVE = examples.load("live")
LIVE["parameters"] |= {"algorithm": "fair", "max_retunes": 1}
TINY = examples.load("tiny")


def ask(server, plan_id, wait=PATIENCE_S, **options):
    return server.client.post(f"/v1/plans/{plan_id}/advice", params={"wait": wait}, **options)


def status_of(server, path):
    return server.client.get(f"/v1{path}").status_code


@pytest.fixture(scope="module")
def plan(service):
    return service.plan(TINY)


@pytest.fixture(scope="module")
def advice(service, plan):
    response = ask(service, plan["id"])
    assert (response.status_code, response.json()["status"]) == (201, "succeeded"), response.text
    assert service.get(response.headers["Location"]) == response.json()
    return response.json()


def test_each_option_is_a_stored_plan_of_its_own_network_and_the_users_stays(service, plan, advice):
    assert advice["options"] and advice["summary"] == plan["summary"]
    assert service.get(f"/v1/plans/{plan['id']}/advice") == {"items": [advice], "next": None}
    assert service.get(f"/v1/topologies/{plan['topology_id']}")["revision"] == 1
    for option in advice["options"]:
        path = f"/v1/plans/{option['plan_id']}"
        stored = service.get(path)
        assert stored["summary"] == option["summary"] and len(stored["links"]) == len(plan["links"])
        assert stored["topology_id"] != plan["topology_id"] and stored["topology_name"].endswith(" (advice)")
        assert service.get(f"{path}/topology")["supposed_changes"] == [one["description"] for one in option["changes"]]
        row = min(stored["links"], key=lambda row: row["sinr_db"])
        budget = service.get(f"{path}/budget", link=row["link"], **{"from": row["from"]})
        assert budget["sinr_db"] == pytest.approx(row["sinr_db"], abs=1e-3)
        assert service.get(f"/v1/plans/{plan['id']}/diff/{option['plan_id']}")["after"] == option["summary"]
        assert service.client.get(f"{path}/export").status_code == 200
        refused = service.client.get(f"{path}/export?format=rfc8561")
        assert refused.status_code == 422 and "supposes changes" in refused.json()["detail"]


def test_advice_on_an_option_gives_the_next_step(service, advice):
    first = next(option for option in advice["options"] if option["fair_level_db"] is not None)
    following = ask(service, first["plan_id"]).json()
    second = following["options"][0]
    assert following["summary"] == first["summary"]
    supposed = service.get(f"/v1/plans/{second['plan_id']}/topology")["supposed_changes"]
    assert supposed == [one["description"] for one in (*first["changes"], *second["changes"])]


def test_more_retunes_stay_on_the_users_network_which_outlives_the_advice(service):
    mend = service.plan(LIVE)
    advice = ask(service, mend["id"]).json()
    option = next(option for option in advice["options"] if option["kind"] == "retunes")
    stored = service.get(f"/v1/plans/{option['plan_id']}")
    assert stored["topology_id"] == mend["topology_id"] and stored["parameters"]["max_retunes"] > 1
    assert status_of(service, f"/plans/{stored['id']}/export?format=rfc8561") == 200
    assert service.client.delete(f"/v1/advice/{advice['id']}").status_code == 204
    assert (status_of(service, f"/plans/{stored['id']}"), status_of(service, f"/topologies/{mend['topology_id']}")) == (
        404,
        200,
    )


def test_deleting_takes_what_belongs_to_it_and_frees_its_key(service):
    plan, key = service.plan(TINY), {"Idempotency-Key": "advice once"}
    advice = ask(service, plan["id"], headers=key).json()
    assert ask(service, plan["id"], wait=0, headers=key).json() == advice
    gone, replanned, other = (service.get(f"/v1/plans/{option['plan_id']}") for option in advice["options"][:3])
    assert ask(service, gone["id"], headers=key).status_code == 422
    service.client.delete(f"/v1/plans/{gone['id']}").raise_for_status()
    assert service.get(f"/v1/advice/{advice['id']}")["options"][0]["plan_id"] is None
    later = service.plan({"topology_id": replanned["topology_id"]})
    assert any("supposes changes" in warning for warning in later["warnings"])

    service.client.delete(f"/v1/advice/{advice['id']}").raise_for_status()
    paths = [f"/advice/{advice['id']}", f"/plans/{other['id']}", f"/topologies/{other['topology_id']}"]
    assert [status_of(service, path) for path in (*paths, f"/plans/{later['id']}")] == [404, 404, 404, 200]

    again = ask(service, plan["id"], headers=key).json()
    service.client.delete(f"/v1/topologies/{plan['topology_id']}?delete_plans=true").raise_for_status()
    assert status_of(service, f"/advice/{again['id']}") == 404
    assert status_of(service, f"/plans/{again['options'][0]['plan_id']}") == 200
    assert not service.deployment.sql("SELECT 1 FROM idempotency_keys WHERE resource_id = :id", id=again["id"])


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"carriers": {"count": 1}}, "'infeasible'"),
        ({"algorithm": "sum_rate"}, "Plan with 'fair'"),
        ({"target": {"sinr_db": 5}}, "without the target"),
    ],
)
def test_a_plan_that_cannot_be_advised_on_gets_a_409_with_the_cause(service, parameters, cause):
    refused = ask(service, service.plan({"topology": chain(3), "parameters": parameters})["id"])
    assert refused.status_code == 409 and cause in refused.json()["detail"]


def test_an_unknown_plan_a_body_and_a_late_cancel_are_refused(service, plan, advice):
    assert ask(service, "nothing").status_code == status_of(service, "/plans/nothing/advice") == 404
    assert ask(service, plan["id"], json={"effort": 2}).status_code == 422
    assert service.client.post(f"/v1/advice/{advice['id']}/cancel").status_code == 409
