"""The mend of a network on the air: its limits, its work, and the verdict."""

import csv
import io
import re

import pytest
from playwright.sync_api import expect

from tests.web.valley import asked, mend, today_of
from tests.web.visitor import number

TO_BE_CHANGED = "#9fd4ff"
MEND = {"profile": "mend", "algorithm": "fair"}


def show(user, plan):
    """Opens a stored plan as if the service had answered with this one."""
    user.page.route(f"**/v1/plans/{plan['id']}", lambda route: route.fulfill(json=plan))
    user.open_plan(plan)


def test_a_mend_needs_no_visit_by_default_and_shows_its_work_verdict_and_files(user, audit):
    user.open_plan(audit)
    user.field("Most retunes").fill("1")
    parameters, plan = asked(user, user.button("Mend this network").click)
    assert parameters == MEND | {"max_retunes": 1}
    (item,), summary = plan["work"], plan["summary"]
    verdict = plan["verdict"]
    expect(user.page.locator(".verdict p")).to_contain_text(verdict["headline"] + " ".join(verdict["details"][:4]))
    assert (user.fact("Remote"), user.fact("Visits")) == ("1", "0")
    cells = user.section("Before and after").get_by_role("row", name="Worst").get_by_role("cell").all_text_contents()
    expected_db = [state["worst_degradation_db"] for state in (audit["summary"], summary)]
    assert list(map(number, cells[1:])) == pytest.approx(expected_db, abs=0.051)
    assert len(user.where(TO_BE_CHANGED)[0]) > 200
    listed = user.section("Remote work: 1").locator("li")
    assert number(listed.locator("small b").text_content().removeprefix("→ ")) == item["after"]["a_to_b_mhz"]
    listed.get_by_role("button").click()
    expect(user.page.locator(".chosen h3")).to_have_text(item["link"])

    user.button("Export").click()
    _, content = user.download(user.page.locator(".menu button:has(b:text-is('CSV'))").click)
    row = next(row for row in csv.reader(io.StringIO(content.decode())) if item["link"] in row)
    assert any(cell.startswith(f"{item['after']['a_to_b_mhz']:g}") for cell in row)
    name, content = user.download(user.button("Work order").click)
    assert "work-order" in name and content.startswith(b"PK")

    user.open("/plans")
    expect(user.page.locator(f"main tr:has(a[href$='{plan['id']}'])")).to_contain_text("Mend, 1 remote–")
    user.open(f"/plans/{audit['id']}/compare/{plan['id']}")
    expect(user.section("Figures")).to_contain_text("Worst degradation")
    expect(user.section("Figures")).not_to_contain_text("Fair level")


def test_a_mend_takes_the_sidebars_settings_and_keeps_them_for_the_next(user, audit):
    user.open_plan(audit)
    user.field("Profile").select_option("live")
    user.page.get_by_text("More settings").click()
    user.field("Tolerance, dB").fill("2")
    user.field("Rain, mm/h").fill("30")
    user.field("Vacate, MHz").fill("22100-22060, 30000 to 30100.5")
    ranges = [{"from_mhz": 22060, "to_mhz": 22100}, {"from_mhz": 30000, "to_mhz": 30100.5}]
    expected = MEND | {"tolerance_db": 2, "propagation": {"rain_rate_mm_h": 30}, "vacate": ranges}
    parameters, plan = asked(user, user.button("Mend this network").click)
    assert parameters == expected
    assert "W" in {item["link"] for item in plan["work"]}
    user.page.get_by_role("grid").press("ArrowDown")
    expect(user.page.locator(".inspector")).to_contain_text(f"Availability at {plan['links'][0]['availability_mode']}")

    user.page.route("**/v1/plans?wait=0", lambda route: route.fulfill(json=plan))
    user.field("Powers may be turned down").uncheck()
    for typed, max_visits in (("", None), ("2", 2)):
        sent = mend(user, "Mend again", visits=typed)[0]
        assert (sent["max_visits"], sent["vacate"], sent["tolerance_db"]) == (max_visits, ranges, 2)
        assert sent.get("power") == ("stated" if max_visits is None else None)


def test_wider_carriers_on_offer_leave_todays_width_alone(user, audit):
    user.open_plan(audit)
    user.field("Channels").select_option("23ghz-56-1008")
    _, plan = mend(user)
    widths_mhz = {row["link"]: row["bandwidth_mhz"] for row in audit["links"]}
    assert plan["work"] and today_of(user, plan) == today_of(user, audit)
    for item in plan["work"]:
        assert item["before"]["bandwidth_mhz"] == widths_mhz[item["link"]] != item["after"]["bandwidth_mhz"]


def test_powers_visits_bands_and_stuck_receivers_are_shown_apart(user, audit):
    today = {"a_to_b_mhz": 22022, "b_to_a_mhz": 23030, "bandwidth_mhz": 56, "polarization": "vertical"}
    today |= {"degradation_db": 9.0, "a_tx_power_dbw": -10.0, "b_tx_power_dbw": -10.0}
    quieter = {"link": "E1", "a": "Hub", "b": "East", "kinds": ["power"], "needs": "remote", "needs_licence": False}
    turned = {"link": "E2", "a": "Hub", "b": "Farm", "kinds": ["polarization"], "needs": "visit", "needs_licence": True}
    band = {"band": "23ghz", "before_worst_degradation_db": 9.0, "worst_degradation_db": 4.0, "bound_db": 3.96}
    show(
        user,
        audit
        | {
            "parameters": audit["parameters"] | MEND,
            "summary": audit["summary"] | {"bands": [band]},
            "work": [
                quieter | {"before": today, "after": today | {"b_tx_power_dbw": -16.0}},
                turned | {"before": today, "after": today | {"polarization": "horizontal"}},
            ],
            "stuck": [{"link": "E2", "from": "Farm", "to": "Hub", "degradation_db": 4.0, "remedy": "Fit a dish."}],
        },
    )
    remote, visits = user.section("Remote work: 1"), user.section("Site visits: 1")
    expect(remote.locator(".move")).to_have_text(["Power at East: 20 → 14 dBm"])
    expect(remote).to_contain_text(re.compile("No licence changes.*A rollout sends channels only"))
    expect(visits).to_contain_text(re.compile("1 licence must change.*Turn both feeds · Licence change"))
    expect(user.section("Worst in each band, dB").get_by_role("cell")).to_have_text(["23 GHz", "9.0", "4.0", "3.9"])
    expect(user.section("Stuck").locator("li")).to_have_text(["E2 Farm → Hub4.0 dBFit a dish."])
    user.changing_view(user.page.get_by_role("link", name="Roll out").click)
    expect(user.page.locator("main")).to_contain_text("set the powers yourself")


def test_a_proof_does_not_hide_a_bad_network(user, audit):
    user.open_plan(audit)
    _, plan = mend(user, retunes="0")
    assert plan["summary"]["optimal"]
    expect(user.page.locator(".verdict.bad strong")).to_have_text(plan["verdict"]["headline"])


def test_a_long_verdict_is_folded(user, audit):
    details = [f"Sentence {index}." for index in range(7)]
    show(user, audit | {"verdict": {"headline": "Head", "details": details}})
    expect(user.page.locator(".verdict p")).to_have_text(f"Head{' '.join(details[:4])} Read on")
    user.button("Read on").click()
    expect(user.page.locator(".verdict p")).to_have_text(f"Head{' '.join(details)} Less")


def test_the_exported_map_of_an_audit_shows_the_degradation(user, audit):
    user.open_plan(audit)
    user.page.route("**/map?*", lambda route: route.fulfill(body="<svg/>"))
    user.button("Export").click()
    with user.page.expect_request("**/map?*") as sent:
        user.download(user.page.locator(".menu button:has(b:text-is('SVG'))").click)
    assert sent.value.url.endswith("/map?format=svg&color=degradation")
