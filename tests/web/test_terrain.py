"""A plan over terrain: the relief under its map, and the profiles of a hop and its interferers."""

import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser import LAPTOP
from tests.service_harness import running_server, until
from tests.terrain.hill_country import write_ridge
from tests.terrain.test_planning import either_side
from tests.web.visitor import Visitor, number


@pytest.fixture(scope="module")
def user(browser, tmp_path_factory):
    tiles = write_ridge(tmp_path_factory.mktemp("tiles"))
    service = running_server(tmp_path_factory.mktemp("terrain"), solvers=1, terrain_dir=tiles)
    with service as server, browser.new_context(**LAPTOP) as context:
        yield Visitor(context, server)


def test_the_map_is_shaded_and_each_path_has_its_profile(user):
    plan, page = user.server.plan(either_side()), user.page
    with user:
        with page.expect_response("**/v1/relief?*"):
            user.open_plan(plan)
        canvas = page.locator(".map canvas")

        def darkest_column():
            shot = np.array(Image.open(io.BytesIO(canvas.screenshot())).convert("L"))
            brightness = np.median(shot, axis=0)
            return brightness.argmin() / len(brightness) if np.ptp(brightness) > 40 else None

        assert 0.5 < until(darkest_column, "the ridge's shadow", 30) < 0.54

        canvas.press("n")
        own = user.section("Path profile")
        expect(own.get_by_role("img")).to_be_visible()
        expect(own).to_contain_text("Fresnel radii")
        first = user.section("Strongest interferers").locator("li").first
        with page.expect_response("**/profile?*interferer=*") as asked:
            first.get_by_text("Path profile").click()
        expect(first).to_contain_text("Blocked by the ground")
        shown = first.locator(".facts > div", has_text="Path loss").locator("dd").inner_text()
        assert number(shown) == round(asked.value.json()["loss_db"], 1)
