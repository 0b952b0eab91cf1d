"""A network on the air: its audit, and the ways on from there."""

import pytest
from playwright.sync_api import expect

from fairhaul.radio.rasters import rasters
from tests.web.valley import SHEET, asked, audit_of, shown_plan
from tests.web.visitor import number

OVER_10_DB, INTERFERENCE = "#5a0b3c", "#b3243b"
AUDIT = {"profile": "live", "algorithm": "as_is"}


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
    expect(user.field("Profile")).to_have_value("mend")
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


def test_the_planner_sends_only_what_was_set_and_has_the_paper_one_step_away(user, audit):
    user.open_plan(audit)
    user.page.route("**/v1/plans?wait=0", lambda route: route.fulfill(json=audit))
    assert asked(user, user.button("Mend").click)[0] == {"profile": "mend", "algorithm": "fair"}
    plan = user.button("Plan").click
    user.field("Profile").select_option("live")
    assert asked(user, plan)[0] == {"profile": "live", "algorithm": "fair"}

    presets = [preset for band in user.server.get("/v1/catalogue")["bands"] for preset in band["presets"]]
    labels = user.field("Channels").locator("optgroup option").all_text_contents()
    assert [(label.split(":")[0], "unverified" not in label) for label in labels] == [
        (preset["name"], preset["verified"]) for preset in presets
    ]
    user.field("Channels").select_option("u6ghz-30")
    expect(user.section("Plan")).to_contain_text("was not checked")
    user.field("Profile").select_option("live")
    assert asked(user, plan)[0] == {"profile": "live", "algorithm": "fair", "carriers": {"preset": "u6ghz-30"}}

    user.field("Profile").select_option("paper")
    expected = {"profile": "paper", "algorithm": "fair", "carriers": {"count": 8}, "fewest_retunes": False}
    assert asked(user, plan)[0] == expected


def test_a_network_that_cannot_be_audited_is_shown_with_the_cause(user, audit):
    user.refusals.add(429)
    user.page.route("**/v1/plans?wait=0", lambda route: route.fulfill(status=429, json={"detail": "no room"}))
    user.open(f"/networks/{audit['topology_id']}")
    expect(user.page.get_by_role("alert")).to_contain_text("no room")
    expect(user.field("Profile")).to_have_value("mend")
    user.page.unroute_all()
    assert asked(user, user.button("Audit").click)[0] == AUDIT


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
