"""A network on the air: its audit, its mend, and a channel for one more hop."""

import csv
import io
import re

import pytest
from playwright.sync_api import expect

from fairhaul.radio.rasters import rasters
from tests.browser import PHONE, settle
from tests.web.visitor import Visitor, number, star

OVER_10_DB, RETUNED, INTERFERENCE = "#5a0b3c", "#9fd4ff", "#b3243b"
AUDIT = {"profile": "live", "algorithm": "as_is"}

# Hub lies in the middle of the map. E1 and E2 leave it almost side by side on one channel, so they jam each other.
# Mill sends both high and low. S is in another band.
SHEET = """Link,Site A,Lat A,Lon A,Site B,Lat B,Lon B,Freq A-B (MHz),Freq B-A (MHz),Pol
E1,Hub,50,8,East,50,8.04,22022,23030,V
E2,Hub,50,8,Farm,50.0008,8.03,22022,23030,V
W,Hub,50,8,West,50,7.96,22078,23086,V
N,Hub,50,8,Mill,50.015,8,22134,23142,V
M,Mill,50.015,8,Pond,50.012,7.97,22190,23198,V
S,Hub,50,8,South,49.985,8,37072,38332,H
"""
WAITING = "Late,South,49.985,8,East,50,8.04,,,\n"


def shown_plan(user):
    user.page.locator(".verdict").wait_for()
    settle(user.page)
    return user.server.get(f"/v1/plans/{user.plan_id}")


def asked(user, action):
    """Does something that starts a plan. Returns the parameters that were sent, and the plan."""
    with user.page.expect_request("**/v1/plans?wait=0") as sent:
        user.changing_view(action)
    return sent.value.post_data_json["parameters"], shown_plan(user)


def audit_of(user, sheet=SHEET):
    user.upload("valley.csv", sheet)
    return shown_plan(user)


def mend(user, limit, name="Mend"):
    user.field("Most retunes of the mend").fill(limit)
    return asked(user, user.button(name).click)


def tunings(plan):
    return {(row["link"], row["from"]): (row["frequency_mhz"], row["polarization"]) for row in plan["links"]}


def candidates(user):
    rows = user.section("Channels, best first").locator("li")
    rows.first.wait_for()
    return rows


def use(user, candidate):
    """Takes a candidate. Returns its frequency from site a, its promised degradation, and the audit that follows."""
    frequency_mhz = number(candidate.locator("b").text_content())
    degradation_db = number(candidate.locator("small").first.text_content().removeprefix("Degraded "))
    parameters, audit = asked(user, candidate.get_by_role("button").click)
    assert parameters == AUDIT
    return frequency_mhz, degradation_db, audit


def worst_db(plan, link):
    return max(row["degradation_db"] for row in plan["links"] if row["link"] == link)


def click_site(user, east_deg=0.0, north_deg=0.0):
    """Clicks a place, given from Hub, by the map's own scale bar."""
    bar = user.page.locator(".scale-bar")
    text = bar.text_content()
    px_per_degree = 111_320 * bar.bounding_box()["width"] / (number(text) * (1000 if text.endswith("km") else 1))
    user.page.mouse.click(*user.map_point(east_deg * px_per_degree * 0.643, -north_deg * px_per_degree))


@pytest.fixture(scope="module")
def audit(tab):
    with tab:
        return audit_of(tab)


def test_a_file_with_frequencies_opens_on_its_audit(user):
    with user.page.expect_request("**/v1/plans?wait=0") as sent:
        plan = audit_of(user)
    assert sent.value.post_data_json["parameters"] == AUDIT
    summary = plan["summary"]
    expect(user.page.locator(".verdict.bad")).to_contain_text(f"{summary['not_clear']} of 12 receivers are degraded")
    assert number(user.fact("Worst degradation")) == pytest.approx(summary["worst_degradation_db"], abs=0.051)
    rows = sorted(plan["links"], key=lambda row: -row["degradation_db"])
    expected_db = [row["degradation_db"] for row in rows]
    assert list(map(number, user.column("Degraded")))[:4] == pytest.approx(expected_db[:4], abs=0.051)
    first = user.section("Degraded, worst first").locator("li").first
    expect(first).to_contain_text(f"{rows[0]['link']} {rows[0]['from']} → {rows[0]['to']}")
    expect(first).to_contain_text(f"mostly by {rows[0]['worst_interferer']['link']}")
    assert len(user.where(OVER_10_DB)[0]) > 100
    expect(user.field("Profile")).to_have_value("live")
    expect(user.page.locator(".heading")).to_contain_text("23 GHz, 38 GHz")

    user.page.get_by_text("How the file was read").click()
    user.field("Read Pol as").select_option("ignore")
    _, again = asked(user, user.button("Read the file again").click)
    assert {row["polarization"] for row in again["links"]} == {None}


def test_an_example_and_a_stored_network_open_on_their_audit_and_back_leaves_it(user, audit):
    for route in ("/examples/live-network", f"/networks/{audit['topology_id']}"):
        user.open("/plans")
        user.open(route)
        parameters = shown_plan(user)["parameters"]
        assert (parameters["profile"], parameters["algorithm"]) == ("live", "as_is")
        user.changing_view(user.page.go_back)
        expect(user.page.locator("h1")).to_have_text("Stored plans")


def test_a_receiver_shows_its_worst_interferer_and_a_finding_its_place(user, audit):
    user.open_plan(audit)
    user.section("Degraded, worst first").get_by_role("button").first.click()
    worst = max(audit["links"], key=lambda row: row["degradation_db"])["worst_interferer"]
    expect(user.page.locator(".culprit")).to_contain_text(f"link {worst['link']} from {worst['from']}")
    assert len(user.where(INTERFERENCE)[0]) > 40
    user.page.keyboard.press("Escape")

    finding = next(each for each in audit["findings"] if each["code"] == "mixed_site")
    assert len(user.where(INTERFERENCE)[0]) == 0
    user.page.get_by_text("High/low clash").click()
    user.button(finding["detail"]).click()
    assert len(user.where(INTERFERENCE)[0]) > 10 and len(user.where(OVER_10_DB)[0]) == 0
    user.page.locator(".findings").get_by_role("button", name="M", exact=True).click()
    expect(user.page.locator(".chosen h3")).to_have_text("M")


def test_forty_assumptions_take_a_line_for_each_field(user, audit):
    fields = ("tx_power_dbw", "antenna_gain_dbi")
    many = [
        {"field": field, "value": value, "count": 1, "basis": "usual"} for field in fields for value in range(-20, 0)
    ]
    user.page.route(f"**/v1/plans/{audit['id']}", lambda route: route.fulfill(json=audit | {"assumptions": many}))
    user.open_plan(audit)
    section = user.section("Assumptions")
    expect(section.locator("summary")).to_have_text(["Transmit power10 to 29 dBm", "Antenna gain−20 to −1 dBi"])
    section.get_by_text("Transmit power").click()
    expect(section.locator("li:visible")).to_have_count(20)


def test_a_mend_shows_before_and_after_lists_its_retunes_and_exports(user, audit):
    user.open_plan(audit)
    parameters, plan = mend(user, "1")
    assert parameters == {"profile": "live", "max_retunes": 1}
    (retune,), summary = plan["retunes"], plan["summary"]
    cells = user.section("Before and after").get_by_role("row", name="Worst").get_by_role("cell").all_text_contents()
    expected_db = [state["worst_degradation_db"] for state in (audit["summary"], summary)]
    assert list(map(number, cells[1:])) == pytest.approx(expected_db, abs=0.051)
    assert len(user.where(RETUNED)[0]) > 200
    listed = user.section("1 retune").locator("li")
    assert number(listed.locator("small b").text_content().removeprefix("→ ")) == retune["after"]["a_to_b_mhz"]
    listed.get_by_role("button").click()
    expect(user.page.locator(".chosen h3")).to_have_text(retune["link"])

    user.button("Export").click()
    _, content = user.download(user.page.locator(".menu button:has(b:text-is('CSV'))").click)
    row = next(row for row in csv.reader(io.StringIO(content.decode())) if retune["link"] in row)
    assert any(cell.startswith(f"{retune['after']['a_to_b_mhz']:g}") for cell in row)
    assert mend(user, "", "Mend again")[0] == {"profile": "live"}

    user.open("/plans")
    expect(user.page.locator(f"main tr:has(a[href$='{plan['id']}'])")).to_contain_text("Mend, 1 retune–")
    user.open(f"/plans/{audit['id']}/compare/{plan['id']}")
    expect(user.section("Figures")).to_contain_text("Worst degradation")
    expect(user.section("Figures")).not_to_contain_text("Fair level")


def test_a_proof_does_not_hide_a_bad_network(user, audit):
    user.open_plan(audit)
    _, plan = mend(user, "0")
    assert plan["summary"]["optimal"]
    verdict = user.page.locator(".verdict.bad")
    expect(verdict).to_contain_text(re.compile("With no retune, . of 12 receivers are degraded.*Proved: no plan"))
    expect(verdict).not_to_contain_text("−")

    gap = {"optimal": False, "fair_level_db": -12.04, "worst_degradation_db": 12.04, "upper_bound_db": -11.93}
    unproved = plan | {"summary": plan["summary"] | gap}
    user.page.route(f"**/v1/plans/{plan['id']}", lambda route: route.fulfill(json=unproved))
    user.open_plan(plan)
    expect(verdict).to_contain_text(re.compile(r"12\.0.dB.*brings the worst down to 11\.9.dB. A better plan"))


def test_the_planner_sends_only_what_was_set_and_has_the_paper_one_step_away(user, audit):
    user.open_plan(audit)
    user.page.route("**/v1/plans?wait=0", lambda route: route.fulfill(json=audit))
    plan = user.button("Plan").click
    assert asked(user, plan)[0] == {"profile": "live", "algorithm": "fair"}

    presets = [preset for band in user.server.get("/v1/catalogue")["bands"] for preset in band["presets"]]
    labels = user.field("Channels").locator("optgroup option").all_text_contents()
    assert [(label.split(":")[0], "unverified" not in label) for label in labels] == [
        (preset["name"], preset["verified"]) for preset in presets
    ]
    user.field("Channels").select_option("u6ghz-30")
    expect(user.section("Plan")).to_contain_text("was not checked")
    assert asked(user, plan)[0] == {"profile": "live", "algorithm": "fair", "carriers": {"preset": "u6ghz-30"}}

    user.field("Profile").select_option("paper")
    expected = {"profile": "paper", "algorithm": "fair", "carriers": {"count": 8}, "fewest_retunes": False}
    assert asked(user, plan)[0] == expected


def test_a_hop_is_added_with_two_clicks_on_top_of_a_mend(user, audit):
    user.open_plan(audit)
    _, mended = mend(user, "1")
    user.button("Add a hop").click()
    click_site(user, east_deg=-0.04)
    expect(user.page.locator(".map-prompt")).to_have_text("Click the second site")
    click_site(user, north_deg=-0.015)
    expect(user.field("First site")).to_have_value("West")
    expect(user.field("Second site")).to_have_value("South")
    user.field("Band").select_option("23ghz")
    with user.page.expect_response(lambda response: response.request.method == "DELETE") as deleted:
        user.button("Find channels").click()
    assert deleted.value.status == 204
    frequency_mhz, degradation_db, after = use(user, candidates(user).first)

    assert tunings(after)["New 1", "West"][0] == frequency_mhz
    assert worst_db(after, "New 1") == pytest.approx(degradation_db, abs=0.051)
    assert tunings(mended).items() < tunings(after).items()
    assert "current.bandwidth_mhz" in {assumption["field"] for assumption in after["assumptions"]}
    expect(user.page.locator(".chosen h3")).to_have_text("New 1")


def test_the_keyboard_adds_a_hop_and_is_told_when_no_channel_is_legal(user):
    topology = star()
    topology["links"] = topology["links"][:2]
    for link, pair in zip(topology["links"], [(22022, 23030), (23030, 22022)], strict=True):
        link["current"] = dict(zip(("a_to_b_mhz", "b_to_a_mhz"), pair, strict=True))
    user.upload("one pair.json", topology)
    shown_plan(user)
    user.button("Add a hop").press("Enter")
    user.page.keyboard.type("Hub")
    user.page.keyboard.press("Tab")
    user.page.keyboard.type("Nowhere\n")
    assert "no site" in user.field("Second site").evaluate("(input) => input.validationMessage")
    user.field("Second site").fill("West")
    user.page.keyboard.press("Enter")
    expect(user.page.get_by_role("alert")).to_contain_text("No legal channel exists")
    expect(candidates(user).locator(".broken")).to_have_text([re.compile("Site Hub would transmit and receive")] * 4)


def test_a_link_of_the_network_lists_its_channels_and_moves_to_one(user, audit):
    user.open(f"/plans/{audit['id']}?link=E2")
    user.button("Find another channel").click()
    rows = candidates(user)
    user.section("Channels, best first").get_by_role("button", name="Show more").click()
    items = user.server.get(f"/v1/plans/{audit['id']}/candidates", link="E2")["items"]
    assert list(map(number, rows.locator("b").all_text_contents())) == [item["a_to_b_mhz"] for item in items]
    reasons = [f"Not legal: {item['broken_rule']}" for item in items if not item["legal"]]
    assert reasons and rows.locator(".broken").all_text_contents() == reasons
    expect(rows.filter(has_text="in use")).to_contain_text(re.compile(r"adds \d+\.\d.dB to E1"))
    _, degradation_db, after = use(user, rows.first)
    assert worst_db(after, "E2") == pytest.approx(degradation_db, abs=0.051)
    assert degradation_db < worst_db(audit, "E2") - 3


def test_hops_without_a_frequency_are_left_out_and_can_be_given_one(user):
    plan = audit_of(user, SHEET + WAITING + WAITING.replace("Late", "Later"))
    assert len(plan["links"]) == 12
    mend(user, "1")
    user.page.reload()
    expect(user.section("No frequency yet")).to_contain_text("leave out 2 hops")
    user.button("Late").click()
    user.field("Band").select_option("38ghz")
    user.button("Find channels").click()
    *_, after = use(user, candidates(user).first)
    assert tunings(after)["Late", "South"][0] > 37_000
    user.page.keyboard.press("Escape")
    expect(user.section("No frequency yet").get_by_role("button")).to_have_text(["Later"])


def test_a_network_that_cannot_be_audited_is_shown_with_the_cause(user, audit):
    user.refusals.add(429)
    user.page.route("**/v1/plans?wait=0", lambda route: route.fulfill(status=429, json={"detail": "no room"}))
    user.open(f"/networks/{audit['topology_id']}")
    expect(user.page.get_by_role("alert")).to_contain_text("no room")
    expect(user.field("Profile")).to_have_value("live")
    user.page.unroute_all()
    assert asked(user, user.button("Audit").click)[0] == AUDIT


def test_an_audit_and_a_new_hop_fit_a_phone(browser, service, audit):
    with browser.new_context(**PHONE) as phone, Visitor(phone, service) as user:
        user.open_plan(audit)
        user.button("Add a hop").tap()
        settle(user.page)
        user.page.touchscreen.tap(*user.map_point())
        expect(user.field("First site")).to_have_value("Hub")
        assert user.page.evaluate("document.documentElement.scrollWidth") == PHONE["viewport"]["width"]


def test_the_catalogue_gives_every_preset_in_its_band(service):
    catalogue = service.get("/v1/catalogue")
    listed = {preset["name"]: band["name"] for band in catalogue["bands"] for preset in band["presets"]}
    assert listed == {name: raster.band.name for name, raster in rasters().items()}
    assert catalogue["profiles"]["live"]["channels"] == "held"


def test_a_record_that_is_left_out_is_named_but_not_drawn(user):
    plan = audit_of(user, SHEET + "Twice,Hub,50,8,West,50,7.96,22078,23086,V\n")
    assert "Twice" not in {row["link"] for row in plan["links"]}
    user.page.get_by_text("Left out: listed twice").click()
    expect(user.page.get_by_text("Link Twice is left out as a repeat")).to_be_visible()
