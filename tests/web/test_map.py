import itertools
import statistics

import numpy as np
import pytest
from PIL import ImageColor
from playwright.sync_api import expect

from tests.browser import PHONE, settle
from tests.service_harness import crowd
from tests.web.visitor import Visitor, number, row_of, star, star_request

ALERT = "#b3243b"

# Machado, Oliveira and Fernandes (2009), at full severity, on linear sRGB.
VISIONS = {
    "protanopia": [[0.152286, 1.052583, -0.204868], [0.114503, 0.786281, 0.099216], [-0.003882, -0.048116, 1.051998]],
    "deuteranopia": [[0.367322, 0.860646, -0.227968], [0.280085, 0.672501, 0.047413], [-0.01182, 0.04294, 0.968881]],
    "tritanopia": [[1.255528, -0.076749, -0.178779], [-0.078411, 0.930809, 0.147602], [0.004733, 0.691367, 0.3039]],
}
SRGB_TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


@pytest.fixture(scope="module")
def plan(service):
    return service.plan(star_request())


def cielab(colour, vision):
    encoded = np.array(ImageColor.getrgb(colour)) / 255
    linear = np.where(encoded <= 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)
    xyz = SRGB_TO_XYZ @ np.clip(vision @ linear, 0, 1) / SRGB_TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def legend(user):
    """The colour of each class, by its label."""
    classes = user.page.locator("button.class")
    colours = classes.locator("path").evaluate_all("(all) => all.map((one) => one.getAttribute('stroke'))")
    return dict(zip(classes.locator("b").all_text_contents(), colours, strict=True))


def colours_of_the_east_hop(user):
    """The commonest colour of the half at the hub, and of the other half."""
    pixels = user.map_pixels()
    hop = pixels[len(pixels) // 2, pixels.shape[1] // 2 :][: round(0.42 * pixels.shape[1])]
    return [statistics.mode(map(tuple, half.tolist())) for half in np.array_split(hop, 2)]


def class_of(classes, value):
    def holds(label):
        if label[0] in "<≥":
            return (value < number(label[2:])) == (label[0] == "<")
        low, high = map(number, label.split(" to "))
        return low <= value < high

    return next(filter(holds, classes))


def metres_per_pixel(user):
    settle(user.page)
    bar = user.page.locator(".scale-bar")
    text = bar.text_content()
    return number(text) * (1000 if text.endswith("km") else 1) / bar.bounding_box()["width"]


def test_each_direction_takes_the_colour_of_its_carrier_sinr_or_rate(user, plan):
    user.open_plan(plan)
    rows = [row_of(plan, "to East", sender) for sender in ("Hub", "East")]
    assert rows[0]["carrier"] != rows[1]["carrier"]
    assert colours_of_the_east_hop(user) == [ImageColor.getrgb(legend(user)[str(row["carrier"])]) for row in rows]
    for name, field in {"SINR": "sinr_db", "Rate": "rate_mbps"}.items():
        user.button(name).click()
        classes = legend(user)
        assert colours_of_the_east_hop(user) == [
            ImageColor.getrgb(classes[class_of(classes, row[field])]) for row in rows
        ]


def test_the_colour_blind_can_tell_the_carriers_and_the_order_of_a_scale(user):
    user.open()
    read = """async () => {
      const { CARRIER_COLOURS, rampColour } = await import("./static/map/palette.js");
      return [CARRIER_COLOURS, Array.from({ length: 9 }, (_, index) => rampColour(index, 9))];
    }"""
    carriers, ramp = user.page.evaluate(read)
    for name, vision in VISIONS.items():
        pairs = itertools.combinations([cielab(colour, vision) for colour in carriers], 2)
        assert min(np.linalg.norm(a - b) for a, b in pairs) > 13, name
        assert np.diff([cielab(colour, vision)[0] for colour in ramp]).min() > 4, name


def test_a_network_on_many_frequencies_is_coloured_by_band(user):
    topology = crowd(16)
    for index, link in enumerate(topology["links"]):
        low_mhz = (15_000, 23_000, 28_000, 38_000)[index % 4] + 28 * (index // 4)
        link["current"] = {"a_to_b_mhz": low_mhz, "b_to_a_mhz": low_mhz + 1000}
    user.open_plan(user.server.plan({"topology": topology, "parameters": {"algorithm": "as_is"}}))
    lowest_mhz = [band + half for band in (15_000, 23_000, 28_000, 38_000) for half in (0, 1000)]
    assert [tuple(map(number, label.split(" to "))) for label in legend(user)] == [
        (low, low + 84) for low in lowest_mhz
    ]


def test_a_class_of_the_legend_can_be_shown_alone(user, plan):
    user.open_plan(plan)
    chosen, other = list(legend(user).values())[:2]
    user.page.locator("button.class").first.click()
    assert len(user.where(chosen)[0]) > 50
    assert len(user.where(other)[0]) == 0


def test_a_click_gives_the_budget_and_draws_the_interferers(user, plan):
    user.open_plan(plan)
    user.page.mouse.click(*user.map_point(240))
    budget = user.server.get(f"/v1/plans/{plan['id']}/budget", link="to East", **{"from": "East"})
    expect(user.section("Link budget")).to_be_visible()
    assert number(user.fact("Signal")) == pytest.approx(budget["signal_dbw"], abs=0.006)
    assert number(user.fact("SINR")) == pytest.approx(budget["sinr_db"], abs=0.006)
    names = [f"{source['from']} → {source['to']}" for source in budget["interferers"]]
    assert names
    expect(user.page.locator(".interferers button")).to_have_text(names)
    assert len(user.where(ALERT)[0]) > 40 * len(names)

    user.page.reload()
    expect(user.page.locator(".chosen [aria-pressed=true]")).to_have_text("East → Hub")


@pytest.mark.parametrize("middle_deg", [8, 180])
def test_the_scale_bar_is_true_and_the_map_pans_and_zooms(user, middle_deg):
    topology = star()
    for site in topology["sites"]:
        site["lon"] = (site["lon"] - 8 + middle_deg + 180) % 360 - 180
    user.open(f"/networks/{user.server.client.post('/v1/topologies', json=topology).json()['id']}")
    columns, rows = user.where("#7d8b99")
    before = metres_per_pixel(user)
    along_the_hops = columns[np.abs(rows - np.median(rows)) < 3]
    assert np.ptp(along_the_hops) * before == pytest.approx(5736, rel=0.04)  # 0.08° of longitude at 50° N

    user.page.mouse.move(*user.map_point(100, 100))
    user.page.mouse.down()
    user.page.mouse.move(*user.map_point(70, 110), steps=3)
    user.page.mouse.up()
    assert np.median(user.where("#7d8b99")[0]) - np.median(columns) == pytest.approx(-30, abs=2)
    user.page.mouse.wheel(0, -300)
    expect(user.page.locator(".scale-bar")).not_to_have_text("1 km")
    assert metres_per_pixel(user) == pytest.approx(before / 2, rel=0.03)
    user.button("Fit").click()
    assert metres_per_pixel(user) == pytest.approx(before, rel=0.01)


def test_a_long_table_sorts_and_searches_with_few_rows_in_the_document(user):
    topology = crowd(1500)
    user.open(f"/networks/{user.server.client.post('/v1/topologies', json=topology).json()['id']}")
    assert user.column("Link")[:6:2] == ["L0", "L1", "L2"]
    assert len(user.column("Link")) < 40
    user.page.locator(".grid-rows").evaluate("(rows) => (rows.scrollTop = 28 * 2000)")
    expect(user.page.get_by_role("gridcell", name="L1000", exact=True).first).to_be_in_viewport()
    user.page.get_by_role("grid").press("End")
    assert user.column("Link")[-1] == "L1499"
    for _ in range(2):
        user.button("Length km").click()
    lengths = list(map(number, user.column("Length")))
    assert lengths == sorted(lengths, reverse=True) and lengths[0] > 6
    user.page.get_by_role("searchbox").fill("s2468 l1234")
    assert sorted(user.column("Direction")) == ["S2468 → S2469", "S2469 → S2468"]
    user.page.get_by_role("searchbox").fill("nowhere")
    expect(user.page.get_by_role("grid")).to_contain_text("Nothing matches")


def test_the_keyboard_alone_plans_explores_and_exports(user):
    keyboard = user.page.keyboard

    def tab_to(locator, key="Tab"):
        for _ in range(80):
            if locator.evaluate("(element) => element === document.activeElement"):
                return
            keyboard.press(key)
        pytest.fail(f"{key} never reaches {locator}")

    user.open()
    tab_to(user.page.locator(".cards a[href$='/tiny']"))
    user.changing_view(lambda: keyboard.press("Enter"))
    tab_to(user.button("Plan this network"))
    keyboard.press("Enter")
    expect(user.page.locator(".verdict")).to_be_visible()

    tab_to(user.page.locator("canvas"))
    before = metres_per_pixel(user)
    keyboard.press("+")
    assert metres_per_pixel(user) < 0.7 * before
    keyboard.press("n")
    expect(user.page.locator(".chosen h3")).to_have_text(user.column("Link")[0])
    tab_to(user.page.get_by_role("grid"))
    keyboard.press("ArrowDown")
    expect(user.page.locator(".chosen [aria-pressed=true]")).to_have_text(user.column("Direction")[1])
    keyboard.press("Escape")
    expect(user.section("Rate distribution")).to_be_visible()

    tab_to(user.button("Export"), "Shift+Tab")
    keyboard.press("Enter")
    keyboard.press("Tab")
    assert user.download(lambda: keyboard.press("Enter"))[0].endswith(".xlsx")


def test_a_phone_needs_no_sideways_scrolling_and_a_tap_picks_a_link(browser, service, plan):
    with browser.new_context(**PHONE) as phone, Visitor(phone, service) as user:
        for route in ("/", "/plans", f"/plans/{plan['id']}/compare/{plan['id']}", f"/plans/{plan['id']}"):
            user.open(route)
            assert user.page.evaluate("document.documentElement.scrollWidth") == PHONE["viewport"]["width"], route
        user.page.touchscreen.tap(*user.map_point(50, 8))
        expect(user.page.locator(".tooltip")).to_contain_text("Hub → East")
        expect(user.section("Link budget")).to_be_visible()
        user.button("Settings").tap()
        expect(user.field("Carriers")).to_be_in_viewport()
