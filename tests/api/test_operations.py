import json
import re
import subprocess
from pathlib import Path

from prometheus_client.parser import text_string_to_metric_families

from tests.service_harness import chain, until

MANUAL = Path(__file__).parents[2] / "docs" / "api.md"


def metric(service, name, **labels):
    samples = (
        sample
        for family in text_string_to_metric_families(service.client.get("/metrics").text)
        for sample in family.samples
    )
    return sum(sample.value for sample in samples if sample.name == name and labels.items() <= sample.labels.items())


def test_the_curl_line_printed_at_start_plans_an_example(service):
    line = re.search(r"^ +(curl .*)$", service.output_path.read_text(), re.MULTILINE)[1]
    answer = subprocess.run(line, shell=True, capture_output=True, check=True, env={"PATH": "/usr/bin:/bin"}).stdout
    assert json.loads(answer)["status"] == "succeeded"


def test_the_example_in_the_openapi_document_plans(service):
    body = service.get("/openapi.json")["paths"]["/v1/plans"]["post"]["requestBody"]
    assert service.plan(body["content"]["application/json"]["example"])["status"] == "succeeded"


def test_every_operation_is_described_and_every_reference_resolves(service):
    document = service.get("/openapi.json")
    operations = [operation for methods in document["paths"].values() for operation in methods.values()]
    assert [operation["operationId"] for operation in operations if not operation.get("description")] == []
    assert len({operation["operationId"] for operation in operations}) == len(operations)
    assert set(re.findall(r'"#/components/schemas/([^"]+)"', json.dumps(document))) <= set(
        document["components"]["schemas"]
    )


def test_the_reference_page_loads_everything_from_the_service(service):
    addresses = re.findall(r'(?:src|href)="([^"]+)"', service.client.get("/docs").text)
    assert len(addresses) >= 2
    assert all(address.startswith("/") and service.client.get(address).is_success for address in addresses)


def test_an_unknown_route_or_method_is_a_problem_document(service):
    for response, status in [(service.client.get("/v1/plan"), 404), (service.client.put("/v1/plans"), 405)]:
        assert (response.headers["Content-Type"], response.json()["status"]) == ("application/problem+json", status)
        assert response.json()["request_id"] == response.headers["X-Request-ID"]


def test_a_405_lists_every_method_of_the_route(service):
    assert service.client.patch("/v1/topologies/any").headers["Allow"] == "DELETE, GET, PUT"


def test_a_nul_in_the_url_never_reaches_the_database(service):
    assert [service.client.get(url).status_code for url in ("/v1/plans/a%00", "/v1/plans?topology_id=%00")] == [
        400,
        400,
    ]


def test_log_lines_tie_a_plan_to_the_request_that_made_it(service):
    plan_id = service.finished(service.submit({"topology": chain(1)}, **{"X-Request-ID": "trace-7"}))["id"]

    def messages():
        return {
            line["message"]
            for line in service.logs()
            if (line.get("request_id"), line.get("plan_id")) == ("trace-7", plan_id)
        }

    until(lambda: messages() == {"request", "plan started", "plan finished"}, "the log lines", timeout_s=30)
    assert all(line.startswith("{") for line in service.log_path.read_text().splitlines())


def test_metrics_count_requests_plans_and_workers(service):
    service.wait_until_ready()
    finished = metric(service, "fairhaul_plans_finished_total", status="infeasible")
    missing = metric(service, "fairhaul_http_requests_total", route="/v1/plans/{plan_id}", status="404")
    service.client.get("/v1/plans/none")
    service.plan({"topology": chain(2), "parameters": {"carriers": {"count": 1}}})
    until(lambda: metric(service, "fairhaul_plans_finished_total", status="infeasible") == finished + 1, timeout_s=30)
    assert metric(service, "fairhaul_http_requests_total", route="/v1/plans/{plan_id}", status="404") == missing + 1
    assert metric(service, "fairhaul_workers_ready") == 1


def test_the_manual_names_every_route_and_no_other(service):
    stated = {
        (method.lower(), "/v1" + re.sub(r"\{\w+\}", "{}", path))
        for methods, path in re.findall(r"`((?:[A-Z]+`, `)*[A-Z]+) (/[^` ]+)`", MANUAL.read_text())
        for method in methods.split("`, `")
    }
    paths = service.get("/openapi.json")["paths"]
    served = {(method, re.sub(r"\{\w+\}", "{}", path)) for path in paths if "/v1/" in path for method in paths[path]}
    assert stated == served


def test_the_manuals_first_request_plans(service):
    request = json.loads(re.search(r"-d '(.*?)'", MANUAL.read_text(), re.DOTALL)[1])
    assert service.plan(request)["status"] == "succeeded"
