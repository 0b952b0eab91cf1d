import socket

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairhaul.jobs.limits import check_topology_size
from tests.service_harness import chain, running_server

LIMITS = {"max_body_mb": 0.5, "max_links": 10, "max_link_carriers": 100, "max_time_limit_s": 60, "max_queued_plans": 2}
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["links", "sites", "bidirectional"]), inner)
    ),
)


@pytest.fixture(scope="module")
def limited(tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("limited"), solvers=0, **LIMITS) as server:
        yield server


def refusal(server, status, path="/v1/plans?wait=0", **body):
    response = server.client.post(path, **body)
    assert response.status_code == status, response.text
    return response.json()["detail"]


def test_a_body_that_announces_too_much_is_refused_before_it_is_sent(limited):
    with socket.create_connection((limited.client.base_url.host, limited.client.base_url.port), timeout=30) as link:
        link.sendall(b"POST /v1/plans HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9000000000\r\n\r\n")
        assert link.recv(100).startswith(b"HTTP/1.1 413")


@pytest.mark.parametrize("path", ["/v1/plans", "/v1/topologies", "/v1/topologies/import"])
def test_a_chunked_body_is_cut_off_at_the_limit(limited, path):
    assert "FAIRHAUL_MAX_BODY_MB" in refusal(limited, 413, path, content=(b" " * 50_000 for _ in range(12)))


def test_a_body_of_countless_empty_objects_is_refused_before_parsing(limited):
    assert "objects and arrays" in refusal(limited, 413, content=b"[" + b"{}," * 100_000 + b"{}]")


@pytest.mark.parametrize(
    "path", ["/v1/plans", "/v1/studies", "/v1/topologies", "/v1/topologies/import", "/v1/rollouts"]
)
def test_a_refusal_lists_no_more_than_a_thousand_faults(limited, path):
    topology = chain(1) | {f"x{n}": 0 for n in range(10_000)}
    errors = limited.client.post(path, json=topology).json()["errors"]
    assert (len(errors), "Checking stopped here" in errors[-1]["detail"]) == (1000, True)


def test_deep_nesting_is_refused(limited):
    assert "nest" in refusal(limited, 422, content=b"[" * 50_000 + b"]" * 50_000)


def test_links_are_limited_by_direction(limited):
    assert "12 directed links exceed the limit of 10" in refusal(limited, 422, json={"topology": chain(6)})
    assert "FAIRHAUL_MAX_LINKS" in refusal(limited, 422, "/v1/topologies", json=chain(6))
    one_way = chain(6) | {"links": [link | {"bidirectional": False} for link in chain(6)["links"]]}
    assert limited.client.post("/v1/topologies", json=one_way).status_code == 201


@pytest.mark.parametrize("parameters", [{"carriers": {"count": 12}}, {"target": {"sinr_db": 20, "max_carriers": 12}}])
def test_links_times_carriers_are_limited(limited, parameters):
    assert "is 108, over the limit of 100" in refusal(
        limited, 422, json={"topology": chain(4), "parameters": parameters}
    )


def test_links_that_stay_in_their_band_count_the_channels_that_they_get(limited):
    def request(hops, **parameters):
        network = chain(hops) | {"satellite_terminals": []}
        for number, link in enumerate(network["links"]):
            link["current"] = {"a_to_b_mhz": 22_022.0 + 28 * number, "b_to_a_mhz": 23_030.0 + 28 * number}
        return {"topology": network, "parameters": {"profile": "live"} | parameters}

    on_five_held = request(5, carriers={"count": 17})  # Those 17 lie in another band.
    limited.client.delete(f"/v1/plans/{limited.submit(on_five_held)}").raise_for_status()
    on_a_whole_raster = request(5)
    on_a_whole_raster["topology"]["links"][4] |= {"current": None, "band": "38ghz"}
    assert "is 112, over the limit" in refusal(limited, 422, json=on_a_whole_raster)  # 8 x 4 held, and 2 x 40


def test_a_stated_time_limit_is_refused_and_the_default_is_lowered(limited):
    assert "61 s exceeds" in refusal(limited, 422, json={"topology": chain(1), "parameters": {"time_limit_s": 61}})
    path = f"/v1/plans/{limited.submit({'topology': chain(1)})}"
    assert limited.get(path)["parameters"]["time_limit_s"] == 60
    limited.client.delete(path).raise_for_status()


def test_a_full_queue_gives_429_but_still_answers_a_repeated_request(limited):
    request = {"topology": chain(1)}
    plan_ids = [limited.submit(request, **{"Idempotency-Key": key}) for key in "ab"]
    response = limited.client.post("/v1/plans", json=request)
    assert (response.status_code, int(response.headers["Retry-After"]) > 0) == (429, True)
    assert limited.submit(request, **{"Idempotency-Key": "a"}) == plan_ids[0]
    limited.client.delete(f"/v1/plans/{plan_ids.pop()}")
    for plan_id in [*plan_ids, limited.submit(request)]:
        limited.client.delete(f"/v1/plans/{plan_id}").raise_for_status()


def test_without_a_worker_the_service_is_alive_but_not_ready(limited):
    assert [limited.client.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 503]


@pytest.mark.parametrize(
    "body",
    [b"", b"\xff\xfe\x00", b"null", b'{"\\ud800": 1}', b'{"base_plan_id": "\\u0000"}', b'{"base_plan_id": "\\ud800"}'],
)
def test_a_malformed_body_is_a_422(service, body):
    assert refusal(service, 422, content=body)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(JSON_VALUES)
def test_counting_raw_json_refuses_nothing_small_whatever_its_shape(value):
    assert check_topology_size(value) is None
