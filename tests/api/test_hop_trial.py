"""A new hop, tried on a stored plan."""

import pytest

from fairhaul import examples

HOP = {"id": "new", "a": "Harbour", "b": "Water tower", "band": "18ghz", "a_height_m": 25}


@pytest.fixture(scope="module")
def mend(service):
    return service.plan(examples.load("live") | {"parameters": {"profile": "live", "max_retunes": 2}})


def tried(service, plan_id, link):
    return service.client.post(f"/v1/plans/{plan_id}/candidates", json=link)


def test_a_trial_stores_nothing_and_promises_what_a_plan_with_the_hop_gives(service, mend):
    lists = [service.get(f"/v1/{kind}") for kind in ("plans", "topologies")]
    found = tried(service, mend["id"], HOP).json()
    assert [service.get(f"/v1/{kind}") for kind in ("plans", "topologies")] == lists
    assert "tx_power_dbw" in {each["field"] for each in found["assumptions"]}
    assert {(item["needs"], item["planned"]) for item in found["items"]} == {("purchase", False)}

    worst = max((item for item in found["items"] if item["legal"]), key=lambda item: item["degradation_db"])
    wanted = {field: worst[field] for field in ("a_to_b_mhz", "b_to_a_mhz", "bandwidth_mhz", "polarization")}
    topology = examples.load("live")["topology"]
    topology["links"].append(HOP | {"wanted": wanted})
    parameters = {"profile": "live", "max_retunes": 0}
    (item,) = service.plan({"topology": topology, "base_plan_id": mend["id"], "parameters": parameters})["work"]
    assert item["after"]["degradation_db"] == pytest.approx(worst["degradation_db"], abs=0.01)
    assert worst["degradation_db"] > 0.1


@pytest.mark.parametrize(
    ("change", "pointer", "words"), [({"b": "Nowhere"}, "/b", "Nowhere"), ({"band": "19ghz"}, "/band", "19ghz")]
)
def test_a_fault_points_into_the_body(service, mend, change, pointer, words):
    response = tried(service, mend["id"], HOP | change)
    (fault,) = response.json()["errors"]
    assert (response.status_code, fault["pointer"], words in fault["detail"]) == (422, pointer, True)


def test_a_trial_needs_a_plan(service):
    assert tried(service, "nothing", HOP).status_code == 404


def test_a_links_candidates_say_what_each_needs_from_today(service, mend):
    link = examples.load("live")["topology"]["links"][0]
    today = link["current"]
    for item in service.get(f"/v1/plans/{mend['id']}/candidates", link=link["id"])["items"]:
        swaps = (item["a_to_b_mhz"] > item["b_to_a_mhz"]) != (today["a_to_b_mhz"] > today["b_to_a_mhz"])
        remote = "remote" if item["a_to_b_mhz"] != today["a_to_b_mhz"] else None
        assert item["needs"] == ("visit" if swaps or item["polarization"] != today["polarization"] else remote)
