import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from starlette.datastructures import Headers

from fairhaul.api.access import foreign_header
from tests.service_harness import chain, deployment, running_server

OPEN_PATHS = {"/healthz", "/readyz", "/v1/catalogue", "/v1/examples", "/v1/examples/{name}"}


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("guarded"), solvers=0) as server:
        server.keys = {scope: server.deployment.create_key(f"may {scope}", scope) for scope in ("read", "plan")}
        yield server


def operations(server):
    paths = server.get("/openapi.json")["paths"]
    return [(method, path) for path, methods in paths.items() for method in methods if path not in OPEN_PATHS]


def call(server, method, path, headers=None):
    return server.client.request(method, re.sub(r"\{[^}]*\}", "x", path), headers=headers)


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "planner.example"},
        {"Host": "127.0.0.1.example:8000"},
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_without_keys_a_foreign_host_or_origin_is_refused(service, headers):
    response = service.client.post("/v1/topologies", json=chain(1), headers=headers)
    assert (response.status_code, next(iter(headers.values())) in response.json()["detail"]) == (403, True)


@pytest.mark.parametrize("host", ["localhost:8000", "LOCALHOST", "127.0.0.1", "[::1]:8000", "[::1]"])
def test_without_keys_the_services_own_page_is_answered(service, host):
    assert service.client.get("/v1/plans", headers={"Host": host, "Origin": f"http://{host}"}).status_code == 200


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.text("localhst127.0:[]@/ ", max_size=20), st.sampled_from(["{}.example", "{}.example:80", "example{}"]))
def test_no_host_with_a_foreign_name_in_it_passes_for_loopback(part, template):
    assert foreign_header(Headers({"host": template.format(part)}))


def test_without_keys_the_service_refuses_to_listen_beyond_loopback(tmp_path):
    with deployment(tmp_path) as empty:
        refused = empty.run("serve", "--host", "0.0.0.0", "--port", "0")
    assert (refused.returncode, "fairhaul keys create" in refused.stderr) == (1, True)


def test_once_a_key_exists_every_route_with_data_needs_one(guarded):
    for headers in (None, {"Authorization": "Bearer fh_wrong"}):
        answers = {operation: call(guarded, *operation, headers).status_code for operation in operations(guarded)}
        assert {operation: status for operation, status in answers.items() if status != 401} == {}
    assert guarded.client.get("/v1/plans").headers["WWW-Authenticate"] == "Bearer"
    assert [guarded.client.get(path).status_code for path in ("/healthz", "/docs", "/")] == [200, 200, 200]


def test_a_read_key_changes_nothing(guarded):
    writes = [(method, path) for method, path in operations(guarded) if method != "get"]
    assert [write for write in writes if call(guarded, *write, guarded.keys["read"]).status_code != 403] == []
    assert guarded.client.get("/v1/plans", headers=guarded.keys["read"]).status_code == 200


def test_a_plan_records_the_name_of_its_key_and_keys_do_not_share_idempotency(guarded):
    once, other = {"Idempotency-Key": "1"}, guarded.deployment.create_key("other")
    plan_ids = [guarded.submit({"topology": chain(1)}, **key, **once) for key in (other, guarded.keys["plan"])]
    items = guarded.client.get("/v1/plans?limit=2", headers=other).json()["items"]
    assert [(item["id"], item["created_by"]) for item in items] == [(plan_ids[1], "may plan"), (plan_ids[0], "other")]


def test_with_a_key_any_host_name_is_answered(guarded):
    assert (
        guarded.client.get("/v1/plans", headers=guarded.keys["read"] | {"Host": "planner.example"}).status_code == 200
    )


def test_a_key_is_neither_stored_nor_logged_nor_listed(guarded):
    secret = guarded.keys["read"]["Authorization"].removeprefix("Bearer ")
    guarded.client.get("/v1/plans", headers=guarded.keys["read"]).raise_for_status()
    listing = guarded.deployment.run("keys", "list").stdout
    assert ("may read" in listing, secret in listing) == (True, False)
    assert [path for path in guarded.deployment.directory.iterdir() if secret.encode() in path.read_bytes()] == []


def test_revoking_the_last_key_locks_the_service_and_does_not_open_it(tmp_path):
    with running_server(tmp_path, solvers=0) as server:
        key = server.deployment.create_key("only")
        assert server.client.get("/v1/plans", headers=key).status_code == 200
        assert server.deployment.run("keys", "revoke", "only").returncode == 0
        assert [server.client.get("/v1/plans", headers=headers).status_code for headers in (key, None)] == [401, 401]
