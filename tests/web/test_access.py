import io
import math
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser import LAPTOP, settle
from tests.service_harness import running_server
from tests.web.visitor import Visitor, star

MARKUP = '<img src=x onerror="alert(1)">&amp;'
CREDIT = '© Tiles "<b>$here</b>"'


class Tiles(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers.get("Authorization")))
        image = io.BytesIO()
        Image.new("RGB", (256, 256), "lime").save(image, "png")
        self.send_response(200)
        self.end_headers()
        self.wfile.write(image.getvalue())

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def tiles():
    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as server:
        server.requests, server.origin = [], f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def guarded(browser, tiles, tmp_path_factory):
    """A service with keys and tiles. It has no solver, so its plans stay queued."""
    settings = {"solvers": 0, "tile_url": f"{tiles.origin}/{{z}}/{{x}}/{{y}}.png", "tile_attribution": CREDIT}
    with running_server(tmp_path_factory.mktemp("guarded"), **settings) as server:
        server.key = server.deployment.create_key("viewer", "read")["Authorization"].removeprefix("Bearer ")
        yield server


@pytest.fixture
def stranger(browser, guarded, tiles):
    with browser.new_context(**LAPTOP) as context, Visitor(context, guarded, [tiles.origin]) as visitor:
        visitor.refusals.add(401)
        yield visitor


def give_key(user, key):
    user.field("Key").fill(key)
    user.button("Use this key").click()


def test_the_page_asks_for_the_key_and_carries_on_where_it_was(stranger, guarded):
    stranger.page.goto(f"{guarded.url}/#/plans")
    expect(stranger.page.get_by_role("dialog")).to_contain_text("This service needs an API key")
    give_key(stranger, "wrong")
    expect(stranger.page.get_by_role("dialog")).to_contain_text("did not accept this key")
    give_key(stranger, f" {guarded.key} ")
    expect(stranger.page.locator("main")).to_contain_text("No plans yet")
    assert stranger.page.evaluate("localStorage.length") == 0

    stranger.page.reload()
    expect(stranger.page.locator("main")).to_contain_text("No plans yet")
    stranger.button("API key").click()
    stranger.button("Forget the key").click()
    expect(stranger.page.get_by_role("dialog")).to_contain_text("This service needs an API key")
    stranger.button("Close").click()
    expect(stranger.page.get_by_role("alert")).to_contain_text("An API key is needed")


def test_a_key_without_the_scope_is_told_so(stranger, guarded):
    stranger.refusals.add(403)
    stranger.open("/examples/tiny")
    give_key(stranger, guarded.key)
    stranger.button("Plan").click()
    expect(stranger.page.get_by_role("alert")).to_contain_text("needs the scope 'plan'")


def test_tiles_lie_under_the_network_with_their_credit_and_never_see_the_key(stranger, guarded, tiles):
    stranger.page.goto(f"{guarded.url}/#/plans")
    give_key(stranger, guarded.key)
    tiles.requests.clear()
    stranger.changing_view(lambda: stranger.page.goto(f"{guarded.url}/#/examples/tiny"))
    stranger.page.wait_for_load_state("networkidle")
    expect(stranger.page.locator(".attribution")).to_have_text(CREDIT)
    stranger.page.mouse.move(*stranger.map_point())
    settle(stranger.page)
    red, green, _ = stranger.map_pixels().reshape(-1, 3).mean(axis=0)
    assert green - red > 100
    assert {key for _, key in tiles.requests} == {None}
    site = guarded.get("/v1/examples/tiny")["topology"]["sites"][0]
    zoom = int(re.findall(r"\d+", tiles.requests[0][0])[0])
    assert tile_of(site, zoom) in {path for path, _ in tiles.requests}


def tile_of(site, zoom):
    north = math.log(math.tan(math.radians(45 + site["lat"] / 2))) / math.pi
    return f"/{zoom}/{int((site['lon'] + 180) / 360 * 2**zoom)}/{int((1 - north) / 2 * 2**zoom)}.png"


def test_names_that_look_like_markup_stay_text(user):
    topology = star(name=MARKUP, hub=f"{MARKUP}?#/")
    topology["links"][0]["id"] = f"{MARKUP}%2F&link=x"
    user.upload(f"{MARKUP}.json", {"topology": topology, "parameters": {"carriers": {"count": 2}}})
    plan = user.plan()
    expect(user.page.locator("h1")).to_have_text(MARKUP)
    expect(user.section("Bottleneck")).to_contain_text(MARKUP)
    user.page.mouse.click(*user.map_point(240))
    expect(user.page.locator(".tooltip")).to_contain_text(topology["links"][0]["id"])
    expect(user.section("Link budget")).to_be_visible()
    user.page.reload()
    expect(user.page.locator(".chosen h3")).to_have_text(topology["links"][0]["id"])
    assert user.page.locator("img").count() == 1
    for route in ("/plans", f"/plans/{plan['id']}/compare/{plan['id']}"):
        user.open(route)
        expect(user.page.locator("main").get_by_role("link", name=MARKUP).first).to_be_visible()
        assert user.page.locator("img").count() == 1


def test_the_policy_refuses_markup_from_a_string(user):
    user.refusals |= {"CSP: require-trusted-types-for", "TrustedHTML"}
    user.open()
    attempt = "(text) => { try { document.body.innerHTML = text } catch (error) { return error.name } }"
    assert user.page.evaluate(attempt, MARKUP) == "TypeError"
