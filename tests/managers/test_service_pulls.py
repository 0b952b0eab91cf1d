"""Managers and pulls, through a real service."""

import pytest


def test_managers_are_listed_by_name_and_kind_alone(world):
    assert {"name": "inventory", "kind": "netbox"} in world.get("/managers")["items"]


@pytest.mark.parametrize("manager", ["core", "inventory"])
def test_a_pull_makes_a_topology_and_then_revisions_that_keep_the_planners_additions(world, manager):
    first = world.post(f"/managers/{manager}/pull")
    edited = world.get(f"/topologies/{first['id']}") | {"satellite_terminals": [{"id": "T", "site": "A"}]}
    edited["links"][0]["pinned"] = True
    if manager == "inventory":
        edited["links"][0]["a_end"]["interface"] = "as the controller calls it"
    world.call("PUT", f"/topologies/{first['id']}", edited).raise_for_status()
    third = world.post(f"/managers/{manager}/pull", {"topology_id": first["id"]})
    assert (first["revision"], third["revision"], third["id"]) == (1, 3, first["id"])
    assert (third["satellite_terminals"], third["links"]) == (edited["satellite_terminals"], edited["links"])


def test_a_pull_that_the_manager_refuses_stores_nothing(world):
    before = world.get("/topologies")
    response = world.call("POST", "/managers/wrong-token/pull")
    assert (response.status_code, world.get("/topologies")) == (502, before)
    assert "HTTP 401: the token is wrong" in response.json()["detail"]
