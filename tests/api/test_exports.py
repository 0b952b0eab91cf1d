import pytest

from fairhaul import examples
from tests.formats.support import EVERYTHING
from tests.service_harness import chain

# Its external station is left out: protecting it is the engine's business, and not this route's.
NETWORK = EVERYTHING | {"external_stations": [], "path_losses": []}


@pytest.fixture(scope="module")
def plan(service):
    made = service.plan({"topology": NETWORK, "parameters": {"effort": 0.1}})
    assert made["status"] == "succeeded", made["error"]
    return made


def tunings(plan):
    rows = plan["links"] + plan["satellite_links"]
    return [(row.get("link") or row["terminal"], row["frequency_mhz"], round(row["sinr_db"], 2)) for row in rows]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_an_export_imports_again_and_scores_as_the_plan_did(service, plan, file_format):
    response = service.client.get(f"/v1/plans/{plan['id']}/export?format={file_format}")
    assert response.headers["Content-Disposition"] == f'attachment; filename="plan-{plan["id"]}.{file_format}"'
    imported = service.client.post("/v1/topologies/import", content=response.content).json()
    scored = service.plan({"topology_id": imported["id"], "parameters": {"algorithm": "as_is"}})
    assert tunings(scored) == tunings(plan)


@pytest.mark.parametrize(
    ("query", "media_type", "words"),
    [
        ("format=geojson", "application/geo+json", "FeatureCollection"),
        ("format=kml", "application/vnd.google-earth.kml+xml", "<Placemark>"),
        ("format=rfc8561&device=007", "application/yang-data+json", '"name": "dual-h"'),
        ("format=onf&by_device=true", "application/json", '"007": {'),
    ],
)
def test_each_format_has_its_media_type(service, plan, query, media_type, words):
    response = service.client.get(f"/v1/plans/{plan['id']}/export?{query}")
    assert response.headers["content-type"] == media_type and words in response.text


@pytest.mark.parametrize(
    ("query", "words"),
    [("format=pdf", "'pdf'"), ("format=csv&device=007", "not to csv"), ("format=onf&device=nowhere", "'nowhere'")],
)
def test_a_wrong_query_is_a_422_that_names_the_cause(service, plan, query, words):
    response = service.client.get(f"/v1/plans/{plan['id']}/export?{query}")
    assert response.status_code == 422 and words in response.json()["detail"]


def test_a_plan_that_sets_powers_has_a_work_order_and_a_warning_on_its_retune_document(service, plan):
    request = examples.load("live")
    request["parameters"] |= {"power": "least", "propagation": {"rain_rate_mm_h": 30}}
    lowered = service.plan(request)
    order, merge, unchanged = (
        service.client.get(f"/v1/plans/{each['id']}/export?format={name}")
        for each, name in ((lowered, "work-order"), (lowered, "onf"), (plan, "onf"))
    )
    assert order.headers["Content-Disposition"].endswith('.work-order.xlsx"') and order.content.startswith(b"PK")
    assert "holds no powers" in merge.headers["Fairhaul-Warning"] and "Fairhaul-Warning" not in unchanged.headers


def test_only_a_plan_that_succeeded_is_exported(service):
    infeasible = service.plan({"topology": chain(2), "parameters": {"carriers": {"count": 1}}})
    assert service.client.get(f"/v1/plans/{infeasible['id']}/export?format=csv").status_code == 409
    assert service.client.get("/v1/plans/none/export?format=csv").status_code == 404
