import json

from tests.formats.support import CLEAN, EVERYTHING, HEADER, ROWS, delimited, workbook, zipped
from tests.service_harness import running_server

URL = "/v1/topologies/import"
TEXT = delimited([HEADER, *ROWS])


def newest(service):
    return [item["id"] for item in service.client.get("/v1/topologies?limit=1").json()["items"]]


def test_a_raw_body_is_stored_whatever_its_content_type_and_comes_with_its_report(service):
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    response = service.client.post(f"{URL}?name=West", content=TEXT.encode("cp1252"), headers=headers)
    assert response.status_code == 201, response.text
    answer, stored = response.json(), service.client.get(response.headers["Location"]).json()
    assert (stored["name"], stored["revision"], stored["links"]) == ("West", 1, answer["links"])
    assert [site["id"] for site in stored["sites"]] == [site["id"] for site in CLEAN["sites"]]
    assert (answer["format"], answer["encoding"], len(answer["warnings"])) == ("csv", "cp1252", 1)
    assert [column["field"] for column in answer["tables"][0]["columns"]] == HEADER


def test_a_form_carries_the_file_a_sites_file_and_options(service):
    files = {
        "file": ("a.bin", workbook(Links=[["von", "nach"], ["Hill", "Mill"]])),
        "sites": ("s", b"name,x,y\nHill,500000,0\n"),
    }
    form = {"columns": '{"von": "a_site", "nach": "b_site"}', "crs": "EPSG:32633", "coordinates": '{"Mill": [0.1, 15]}'}
    response = service.client.post(URL, files=files, data=form)
    assert response.status_code == 201, response.text
    assert [(site["id"], site["lat"], site["lon"]) for site in response.json()["sites"]] == [
        ("Hill", 0, 15),
        ("Mill", 0.1, 15),
    ]


def test_a_dry_run_answers_in_full_and_stores_nothing(service):
    before = newest(service)
    response = service.client.post(f"{URL}?dry_run=true&held_channels=1&assumed_bandwidth_mhz=14", content=TEXT)
    assert (response.status_code, response.json()["id"]) == (200, None)
    assert response.json()["links"][0]["carriers"]["centres_mhz"] == [17755, 17810.5]
    assert newest(service) == before


def test_a_faulty_file_stores_nothing_unless_its_faulty_rows_are_skipped(service):
    before, text = newest(service), TEXT.replace("57.62", "north")
    response = service.client.post(URL, content=text)
    problem = response.json()
    assert (response.status_code, response.headers["content-type"]) == (422, "application/problem+json")
    assert [(error["row"], error["column"]) for error in problem["errors"]] == [(3, "b_lat")]
    assert problem["tables"][0]["columns"][0]["header"] == "id" and "a_lat" in problem["fields"]
    assert newest(service) == before
    answer = service.client.post(f"{URL}?skip_faulty_rows=true", content=text).json()
    assert (len(answer["links"]), [fault["row"] for fault in answer["skipped"]]) == (1, [3])


def test_wrong_options_are_all_named(service):
    form = {"dry_rum": "true", "merge_within_m": "-1", "rows": "lines", "skip_faulty_rows": "perhaps"}
    errors = service.client.post(URL, files={"file": ("f", TEXT)}, data=form).json()["errors"]
    assert {error["pointer"] for error in errors} == {f"/{name}" for name in form}
    assert any("did you mean 'dry_run'" in error["detail"] for error in errors)


def test_a_form_without_one_file_or_with_a_broken_boundary_is_a_400(service):
    assert service.client.post(URL, files={"sites": ("s", b"x")}).status_code == 400
    headers = {"Content-Type": "multipart/form-data; boundary=x"}
    assert service.client.post(URL, content=b"no parts", headers=headers).status_code == 400


def test_a_plan_request_gives_its_parameters_back_and_an_answer_imports_again(service):
    request = {"topology": EVERYTHING, "parameters": {"seed": 3}}
    first = service.client.post(URL, json=request).json()
    second = service.client.post(URL, content=json.dumps(first)).json()
    assert first["parameters"] == {"seed": 3}
    assert second["links"] == first["links"] and second["id"] != first["id"]


def test_an_idempotency_key_stores_a_file_once(service):
    answers = [
        service.client.post(URL, files={"file": ("f", TEXT)}, headers={"Idempotency-Key": "import-1"}) for _ in "12"
    ]
    assert answers[0].json()["id"] == answers[1].json()["id"]


def test_the_unpacked_size_limit_is_the_services_setting(tmp_path):
    with running_server(tmp_path, solvers=0, max_unpacked_mb=1) as server:
        response = server.client.post(URL, content=zipped({"doc.kml": b" " * 2**21}))
    assert response.status_code == 422 and "the limit is 1,048,576" in response.text


def test_the_mapping_of_an_answer_reads_the_next_file_as_a_parameter_or_a_file(service):
    options = {"columns": json.dumps(dict(enumerate(HEADER, 1))), "header_row": 0, "name": "May", "dry_run": True}
    mapping = service.client.post(URL, params=options, content=delimited(ROWS)).json()["mapping"]
    assert mapping.keys() == {"columns", "header_row"}
    text, saved = delimited(ROWS[1:]), json.dumps(mapping)
    by_query = service.client.post(URL, params={"mapping": saved, "dry_run": True}, content=text)
    by_form = service.client.post(
        URL, files={"file": ("a", text.encode()), "mapping": ("m", saved.encode("utf-8-sig"))}
    )
    assert (
        [link["id"] for link in by_query.json()["links"]] == [link["id"] for link in by_form.json()["links"]] == ["L2"]
    )
    refused = service.client.post(URL, params={"mapping": '{"rows": "all"}'}, content=text)
    assert (refused.status_code, refused.json()["errors"][0]["pointer"]) == (422, "/mapping/rows")


def test_a_file_imported_as_a_revision_keeps_the_ids_of_unnamed_sites(service):
    rows = ["lat_a,lon_a,lat_b,lon_b", "45,7,45.05,7", "46,7,46.05,7"]
    first = service.client.post(f"{URL}?name=Alps", content="\n".join(rows)).json()
    for _ in range(2):
        answer = service.client.post(
            f"{URL}?topology_id={first['id']}", content="\n".join(rows[::2]), headers={"Idempotency-Key": first["id"]}
        ).json()
        assert (answer["id"], answer["revision"], answer["name"]) == (first["id"], 2, "Alps")
        assert answer["links"] == first["links"][1:]
    assert service.client.post(f"{URL}?topology_id=none", content="\n".join(rows)).status_code == 404
