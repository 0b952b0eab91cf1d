"""Wishes on a network that is on the air: another channel, a pin and a new hop. None of them changes today."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser import PHONE, settle
from tests.web.valley import SHEET, WAITING, asked, audit_of, mend, shown_plan, today_of
from tests.web.visitor import Visitor, number, star


def candidates(user):
    rows = user.section("Channels, best first").locator("li")
    rows.first.wait_for()
    return rows


def use(user, candidate):
    """Takes a candidate. Returns its frequency from site a, its promised degradation, and the plan that follows."""
    frequency_mhz = number(candidate.locator("b").text_content())
    degradation_db = number(candidate.locator("small").first.text_content().removeprefix("Degraded "))
    return frequency_mhz, degradation_db, asked(user, candidate.get_by_role("button").click)[1]


def stored_ids(user):
    return [item["id"] for kind in ("plans", "topologies") for item in user.server.get(f"/v1/{kind}")["items"]]


def click_site(user, east_deg=0.0, north_deg=0.0):
    """Clicks a place, given from Hub, by the map's own scale bar."""
    bar = user.page.locator(".scale-bar")
    text = bar.text_content()
    px_per_degree = 111_320 * bar.bounding_box()["width"] / (number(text) * (1000 if text.endswith("km") else 1))
    user.page.mouse.click(*user.map_point(east_deg * px_per_degree * 0.643, -north_deg * px_per_degree))


def test_a_used_channel_is_work_from_today_and_can_be_taken_back(user, audit):
    user.open(f"/plans/{audit['id']}?link=E2")
    user.button("Find another channel").click()
    rows = candidates(user)
    user.section("Channels, best first").get_by_role("button", name="Show more").click()
    items = user.server.get(f"/v1/plans/{audit['id']}/candidates", link="E2")["items"]
    assert sorted(map(number, rows.locator("b").all_text_contents())) == sorted(item["a_to_b_mhz"] for item in items)
    reasons = [f"Not legal: {item['broken_rule']}" for item in items if not item["legal"]]
    assert reasons and sorted(rows.locator(".broken").all_text_contents()) == sorted(reasons)
    expect(rows.filter(has_text="in use")).to_contain_text(re.compile(r"adds \d+\.\d.dB to E1"))
    expect(rows.first).to_contain_text("remote")

    frequency_mhz, degradation_db, plan = use(user, rows.first)
    (item,) = plan["work"]
    assert (item["link"], item["needs"], item["wanted"]) == ("E2", "remote", True)
    assert (item["before"]["a_to_b_mhz"], item["after"]["a_to_b_mhz"]) == (22022, frequency_mhz)
    assert item["after"]["degradation_db"] == pytest.approx(degradation_db, abs=0.051)
    assert today_of(user, plan) == today_of(user, audit)
    expect(user.section("Remote work: 1")).to_contain_text("Wanted")
    expect(user.field("Most retunes")).to_have_value("")

    _, again = asked(user, user.button("Take back").click)
    assert (again["parameters"]["algorithm"], again["links"]) == ("as_is", audit["links"])
    expect(user.section("Wanted")).to_have_count(0)


def test_pins_on_a_mend_hold_the_planned_channels_and_leave_today_alone(user, audit):
    user.open_plan(audit)
    _, first = mend(user, retunes="1")
    (moved,) = first["work"]
    for link in (moved["link"], "W"):
        user.page.get_by_role("searchbox").fill(link)
        user.page.get_by_role("grid").get_by_role("gridcell", name=re.compile(f"^{link}( ?retuned)?$")).first.click()
        user.button("Pin").click()
    _, second = mend(user, "Replan with 2 changes", retunes="0")
    assert second["work"] == [moved | {"wanted": True}]
    assert today_of(user, second) == today_of(user, audit)
    links = user.server.get(f"/v1/plans/{second['id']}/topology")["links"]
    assert [link["id"] for link in links if link.get("pinned")] == ["W"]

    _, third = asked(user, user.button("Take back").click)
    assert third["parameters"]["profile"] == "mend" and third["work"] == []


def test_a_hop_is_tried_with_two_clicks_and_nothing_is_stored_until_it_is_used(user, audit):
    user.open_plan(audit)
    mend(user, retunes="1")
    before = stored_ids(user)
    user.button("Add a hop").click()
    click_site(user, east_deg=-0.04)
    expect(user.page.locator(".map-prompt")).to_have_text("Click the second site")
    click_site(user, north_deg=-0.015)
    expect(user.field("First site")).to_have_value("West")
    expect(user.field("Second site")).to_have_value("South")
    user.field("Band").select_option("23ghz")
    user.field("First height, m").fill("42")
    user.button("Find channels").click()
    first = candidates(user).first
    expect(user.section("Channels, best first")).to_contain_text("Antenna height: 30 m")
    assert stored_ids(user) == before

    frequency_mhz, _, plan = use(user, first)
    assert plan["summary"]["work"] == {"remote": 1, "visit": 0, "purchase": 1}
    assert plan["work"][-1]["after"]["a_to_b_mhz"] == frequency_mhz
    assert today_of(user, plan) == today_of(user, audit) | {"New 1": None}
    assert user.server.get(f"/v1/plans/{plan['id']}/topology")["links"][-1]["a_height_m"] == 42
    expect(user.section("Purchases: 1")).to_contain_text("New 1")

    _, without = asked(user, user.button("Take back").click)
    assert today_of(user, without) == today_of(user, audit)
    expect(user.section("No frequency yet").get_by_role("button")).to_have_text(["New 1"])


def test_the_keyboard_adds_a_hop_and_is_told_when_no_channel_is_legal(user):
    topology = star()
    topology["links"] = topology["links"][:2]
    for link, pair in zip(topology["links"], [(22022, 23030), (23030, 22022)], strict=True):
        link["current"] = dict(zip(("a_to_b_mhz", "b_to_a_mhz"), pair, strict=True))
    topology["links"][0]["a_height_m"] = 45
    user.upload("one pair.json", topology)
    shown_plan(user)
    user.button("Add a hop").press("Enter")
    user.page.keyboard.type("Hub")
    user.page.keyboard.press("Tab")
    user.page.keyboard.type("Nowhere\n")
    assert "no site" in user.field("Second site").evaluate("(input) => input.validationMessage")
    expect(user.field("First height, m")).to_have_value("45")
    user.field("Second site").fill("West")
    user.page.keyboard.press("Enter")
    expect(user.page.get_by_role("alert")).to_contain_text("No legal channel exists")
    expect(candidates(user).locator(".broken")).to_have_text([re.compile("Site Hub would transmit and receive")] * 4)


def test_hops_without_a_frequency_are_kept_by_every_copy_and_can_be_given_one(user):
    plan = audit_of(user, SHEET + WAITING + WAITING.replace("Late", "Later"))
    assert len(plan["links"]) == 12
    user.open(f"/networks/{plan['topology_id']}")
    shown_plan(user)
    expect(user.section("No frequency yet")).to_contain_text("leave out 2 hops")
    user.button("Late").click()
    user.field("Band").select_option("38ghz")
    user.button("Find channels").click()
    frequency_mhz, degradation_db, wished = use(user, candidates(user).first)
    (item,) = wished["work"]
    assert item["after"]["a_to_b_mhz"] == frequency_mhz > 37_000
    assert item["after"]["degradation_db"] == pytest.approx(degradation_db, abs=0.051)

    _, mended = mend(user, retunes="1")
    assert mended["summary"]["work"] == {"remote": 1, "visit": 0, "purchase": 1}
    expect(user.section("No frequency yet").get_by_role("button")).to_have_text(["Later"])


def test_an_audit_and_a_new_hop_fit_a_phone(browser, service, audit):
    with browser.new_context(**PHONE) as phone, Visitor(phone, service) as user:
        user.open_plan(audit)
        user.button("Add a hop").tap()
        settle(user.page)
        user.page.touchscreen.tap(*user.map_point())
        expect(user.field("First site")).to_have_value("Hub")
        assert user.page.evaluate("document.documentElement.scrollWidth") == PHONE["viewport"]["width"]
