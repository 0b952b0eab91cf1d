"""Terrain through the API, whose solvers are processes of their own."""

import io
from xml.etree import ElementTree

import pytest
from matplotlib.image import imread
from pytest import approx

from tests.service_harness import running_server
from tests.terrain.hill_country import TILE, write_hills, write_ridge
from tests.terrain.test_planning import either_side

A_INTO_D = {"link": "C-D", "from": "C", "interferer": "A-B", "interferer_from": "A"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tiles")


@pytest.fixture(scope="module")
def started(tmp_path_factory, folder):
    with running_server(tmp_path_factory.mktemp("service"), terrain_dir=folder, solvers=1) as server:
        yield server


@pytest.fixture
def server(started, folder):
    write_ridge(folder)
    return started


def profile(server, plan, **query):
    return server.client.get(f"/v1/plans/{plan['id']}/profile", params=query)


def test_a_profile_equals_the_budget_and_can_be_drawn(server):
    plan = server.plan(either_side())
    assert plan["terrain"]["tiles"] == [TILE]
    heard = server.get(f"/v1/plans/{plan['id']}/budget", link="C-D")["interferers"][0]
    found = profile(server, plan, **A_INTO_D).json()
    losses_db = [heard[name] for name in ("free_space_loss_db", "gas_loss_db", "extra_loss_db")]
    assert found["loss_db"] == approx(sum(losses_db), abs=2e-4) and found["clearance"] < 0
    assert (max(found["ground_m"]), found["tx_altitude_m"], found["frequency_mhz"]) == (180, 130, 18_030)
    assert found["distance_m"][-1] == approx(heard["distance_m"], abs=1)
    assert profile(server, plan, link="C-D").json()["clearance"] > 1
    for query in (A_INTO_D, {"link": "C-D", "interferer": "C-D", "interferer_from": "D"}):
        drawn = profile(server, plan, **query, format="svg")
        assert drawn.headers["content-type"] == "image/svg+xml"
        assert " to D" in "".join(ElementTree.fromstring(drawn.content).itertext())


@pytest.mark.parametrize(
    ("query", "status"),
    [({}, 422), ({"link": "C-D", "interferer_from": "A"}, 422), ({"link": "X"}, 404), (A_INTO_D | {"from": "A"}, 404)],
)
def test_a_profile_of_no_path_is_refused(server, query, status):
    assert profile(server, server.plan(either_side()), **query).status_code == status


def test_a_plan_without_terrain_has_a_budget_but_no_profile(server):
    plan = server.plan(either_side(propagation={"terrain": False}))
    assert server.get(f"/v1/plans/{plan['id']}/budget", link="C-D")["sinr_db"] == plan["links"][2]["sinr_db"]
    refused = profile(server, plan, link="C-D")
    assert refused.status_code == 409 and "propagation.terrain" in refused.json()["detail"]


def test_changed_tiles_are_a_conflict_and_damaged_ones_are_refused(server, folder):
    plan = server.plan(either_side())
    write_hills(folder)
    for route in ("budget", "profile", "candidates"):
        refused = server.client.get(f"/v1/plans/{plan['id']}/{route}", params={"link": "C-D"})
        assert refused.status_code == 409 and "tiles have changed" in refused.json()["detail"]
    (folder / TILE).write_bytes(b"\0" * 1000)
    refused = server.client.post("/v1/plans", json=either_side())
    assert refused.status_code == 422 and TILE in refused.json()["detail"]


def test_the_relief_is_lit_from_the_west_and_clear_off_the_tiles(server):
    box = {"south": 50.4, "north": 50.6, "west": 10.25, "east": 11.25}
    opacity = imread(io.BytesIO(server.client.get("/v1/relief", params=box).content))[50, :, 3]
    assert not opacity[905:].any() and opacity[:895].mean() > 0.1
    assert 290 < opacity[:895].argmin() < 300 < opacity.argmax() < 310
    assert server.client.get("/v1/relief", params=box | {"north": 60}).status_code == 422
