import re
from urllib.parse import urljoin

import pytest


@pytest.fixture
def client(service):
    return service.client


def test_the_policy_allows_nothing_but_the_service_itself(client):
    directives = dict(part.split(" ", 1) for part in client.get("/").headers["content-security-policy"].split("; "))
    assert directives["default-src"] == directives["frame-ancestors"] == "'none'"
    assert {word for sources in directives.values() for word in sources.split()} == {
        "'none'",
        "'self'",
        "'script'",
        "blob:",
    }


def test_every_file_that_the_page_loads_is_served_with_its_type(client):
    types = {"js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}
    waiting, seen = {f"/{path}" for path in re.findall(r'"(static/[^"]+)"', client.get("/").text)}, set()
    while waiting - seen:
        seen.add(path := (waiting - seen).pop())
        response = client.get(path)
        assert response.headers["content-type"].startswith(types[path.rsplit(".", 1)[1]]), path
        waiting |= {urljoin(path, module) for module in re.findall(r' from "([^"]+)";', response.text)}
    assert "/static/map/map.js" in seen


def test_an_unchanged_file_is_not_sent_twice(client):
    first = client.get("/static/main.js")
    assert first.headers["cache-control"] == "no-cache"
    assert client.get("/static/main.js", headers={"If-None-Match": first.headers["etag"]}).status_code == 304


@pytest.mark.parametrize("path", ["%2e%2e/settings.py", "..%2Fsettings.py", "%2Fmain.js/x", "map", "", "x" * 300])
def test_nothing_but_the_page_s_own_files_is_served(client, path):
    assert client.get(f"/static/{path}").status_code == 404
