from tests.formats.support import NSMA
from tests.service_harness import chain


def test_a_pattern_is_uploaded_listed_read_replaced_and_deleted(service):
    client, url = service.client, "/v1/antennas/Acme%20D%2F60"
    created = client.put(url, content=NSMA)
    assert (created.status_code, created.headers["Location"], created.json()["name"]) == (201, url, "Acme D/60")
    assert client.get(url).json() == created.json()
    assert client.put(f"{url}?gain_dbi=41", files={"file": ("d.adf", NSMA)}).status_code == 200
    (listed,) = (item for item in client.get("/v1/antennas").json()["items"] if item["name"] == "Acme D/60")
    assert (listed["gain_dbi"], listed["description"], listed["has_cross_polar"]) == (41, "Acme D-60", True)
    assert [client.delete(url).status_code, client.get(url).status_code, client.delete(url).status_code] == [
        204,
        404,
        404,
    ]


def test_a_plan_uses_an_uploaded_pattern_by_name(service):
    def received_dbm(radio):
        return service.plan({"topology": chain(1), "parameters": {"radio": radio}})["links"][0]["received_level_dbm"]

    service.client.put("/v1/antennas/d60", content=NSMA).raise_for_status()
    gained_db = received_dbm({"antenna_pattern": "d60"}) - received_dbm({})
    service.client.delete("/v1/antennas/d60")
    assert abs(gained_db - 2 * (40.5 - 38)) < 0.3


def test_a_faulty_file_or_a_built_in_name_stores_nothing(service):
    faulty = service.client.put("/v1/antennas/bad", content=NSMA.replace("10,-30", "10,loud"))
    assert (faulty.status_code, faulty.json()["errors"][0]["row"]) == (422, 15)
    assert service.client.get("/v1/antennas/bad").status_code == 404
    assert "built-in" in service.client.put("/v1/antennas/F.699", content=NSMA).json()["detail"]
