import re

import pytest
from playwright.sync_api import expect

from fairhaul import examples
from fairhaul.schema.parameters import Parameters
from tests.service_harness import endless_request
from tests.web.visitor import number, row_of, star, star_request

BOTTLENECK_WASH = "#f9d5d9"


@pytest.fixture(scope="module")
def plan(service):
    return service.plan(star_request())


def sent_parameters(request):
    return Parameters.model_validate(request.post_data_json["parameters"])


def parameters_of_a_new_plan(user, plan):
    """What "Plan again" asks for. The answer is the old plan, which spares a solve."""
    user.page.route("**/v1/plans?wait=0", lambda route: route.fulfill(json=plan))
    with user.page.expect_request("**/v1/plans?wait=0") as asked:
        user.press("Plan again")
    assert asked.value.post_data_json["topology_id"] == plan["topology_id"]
    return sent_parameters(asked.value)


def pin(user, carrier):
    user.field("Carrier to pin to").select_option(index=carrier - 1)
    user.button("Pin").click()


def test_an_example_is_planned_and_its_proof_and_bottleneck_are_spelt_out(user):
    user.open()
    user.changing_view(user.page.locator(".cards a[href$='/paper']").click)
    plan = user.plan("Plan this network")
    summary = plan["summary"]
    assert plan["parameters"]["carriers"]["count"] == examples.load("paper")["parameters"]["carriers"]["count"]
    assert number(user.fact("Fair level")) == pytest.approx(summary["fair_level_db"], abs=0.006)
    expect(user.page.locator(".verdict strong")).to_have_text(plan["verdict"]["headline"])
    expect(user.page.locator(".verdict")).to_contain_text(plan["verdict"]["details"][0])
    expect(user.section("Bottleneck")).to_contain_text(plan["bottleneck"]["explanation"])
    assert len(user.where(BOTTLENECK_WASH)[0]) > 500
    bars = user.section("Rate distribution").locator("rect.links title").all_text_contents()
    assert sum(int(title.split(": ")[1]) for title in bars) == len(plan["links"])


@pytest.mark.parametrize("nulled", [True, False])
def test_a_plan_of_release_1_0_opens_without_the_later_fields(user, plan, nulled):
    def without(part, *names):
        kept = {name: value for name, value in part.items() if name not in names}
        return dict.fromkeys(names) | kept if nulled else kept

    counts = ("not_clear", "degraded_over_3_db", "worst_degradation_db", "excess_degradation_db", "before")
    lists = ("retunes", "work", "stuck", "findings", "assumptions")
    old = without(plan, *lists) | {
        "summary": without(plan["summary"], *counts),
        "links": [without(row, "worst_interferer", "tx_power_dbw") for row in plan["links"]],
    }
    old |= {name: [] for name in lists if nulled}
    user.page.route(f"**/v1/plans/{plan['id']}", lambda route: route.fulfill(json=old))
    user.open_plan(plan)
    assert number(user.fact("Fair level")) == pytest.approx(plan["summary"]["fair_level_db"], abs=0.006)
    expect(user.section("Bottleneck")).to_be_visible()
    expect(user.page.locator("main")).not_to_contain_text(re.compile("NaN|undefined|null"))
    user.page.get_by_role("grid").press("ArrowDown")
    expect(user.section("Link budget")).to_be_visible()


def test_a_running_plan_shows_its_progress_outlasts_an_outage_and_can_be_cancelled(user):
    plan_id = user.server.submit(endless_request())
    user.open(f"/plans/{plan_id}")
    expect(user.page.get_by_role("progressbar")).to_have_attribute("value", re.compile(r"\d"))
    user.refusals.add("net::ERR_FAILED")
    user.page.route("**/v1/**", lambda route: route.abort())
    expect(user.page.locator("main")).to_contain_text("The page keeps trying")
    user.page.unroute("**/v1/**")
    user.press("Cancel")
    expect(user.page.get_by_role("alert")).to_contain_text("Planning was cancelled")
    assert user.server.get(f"/v1/plans/{plan_id}")["status"] == "cancelled"


def test_an_infeasible_plan_gives_the_cause_and_offers_enough_carriers(user):
    refused = user.server.plan(star_request(1))
    user.open_plan(refused)
    expect(user.page.get_by_role("alert")).to_contain_text(refused["error"]["detail"])
    plan = user.plan("Plan with 2 carriers")
    assert (plan["status"], plan["parameters"]["carriers"]["count"]) == ("succeeded", 2)


def test_refused_settings_are_listed_and_kept(user):
    user.refusals.add(422)
    user.open("/examples/tiny")
    user.field("Channels").select_option("raster")
    user.field("First centre, MHz").fill("18.1")
    user.field("Carriers").fill("999")
    user.button("Plan").click()
    expect(user.page.get_by_role("alert")).to_contain_text("18.1")
    expect(user.page.get_by_role("alert")).to_contain_text("999")
    expect(user.field("Carriers")).to_have_value("999")


def test_another_profile_replaces_the_values_that_the_last_plan_echoed(user, plan):
    user.open_plan(plan)
    user.field("Profile").select_option("operator")
    expected = star_request(profile="operator", fewest_retunes=False)["parameters"]
    assert parameters_of_a_new_plan(user, plan) == Parameters.model_validate(expected)


@pytest.mark.parametrize("name", ["operator", "live-network"])
def test_the_settings_pass_an_example_on_unchanged(user, name):
    user.open(f"/examples/{name}?audit=no")
    with user.page.expect_request("**/v1/plans?wait=0") as first:
        plan = user.plan()
    given = Parameters.model_validate(examples.load(name)["parameters"])
    assert sent_parameters(first.value) == given.model_copy(update={"fewest_retunes": bool(given.fewest_retunes)})
    assert parameters_of_a_new_plan(user, plan) == Parameters.model_validate(plan["parameters"])


def test_a_pin_is_kept_by_the_replan_and_the_comparison_lists_the_retunes(user, plan):
    old = row_of(plan, "to East", "Hub")
    carrier = old["carrier"] % 3 + 1
    carrier = carrier if carrier != row_of(plan, "to East", "East")["carrier"] else carrier % 3 + 1
    user.open(f"/plans/{plan['id']}?link=to+East&from=Hub")
    pin(user, carrier)
    replanned = user.plan("Replan with 1 change")
    assert (replanned["base_plan_id"], replanned["parameters"]["fewest_retunes"]) == (plan["id"], True)
    assert row_of(replanned, "to East", "Hub")["carrier"] == carrier
    assert row_of(replanned, "to East", "East")["carrier"] == row_of(plan, "to East", "East")["carrier"]
    expect(user.page.get_by_role("grid").get_by_role("img", name="pinned")).to_have_count(2)

    user.changing_view(user.page.get_by_role("link", name="What changed").click)
    diff = user.server.get(f"/v1/plans/{plan['id']}/diff/{replanned['id']}")
    expect(user.page.locator("h1")).to_have_text(re.compile(rf"^{diff['retunes']} retunes?$"))
    listed = zip(user.column("Direction"), user.column("Before"), user.column("After"), strict=True)
    retunes = {direction: (number(before), number(after)) for direction, before, after in listed}
    assert len(retunes) == len(diff["links"]) + len(diff["satellite_links"])
    assert retunes["Hub → East"] == (old["frequency_mhz"], row_of(replanned, "to East", "Hub")["frequency_mhz"])


def test_a_pin_moves_both_halves_of_a_pair_and_can_be_released(user):
    request = star_request(profile="operator")
    request["topology"]["links"][0]["polarization"] = "dual"
    plan = user.server.plan(request)
    carrier = row_of(plan, "to East", "East")["carrier"] % 3 + 1
    user.open(f"/plans/{plan['id']}?link=to+East&from=East&polarization=vertical")
    expect(user.section("Link budget")).to_be_visible()
    pin(user, carrier)
    pinned = user.plan("Replan with 1 change")
    assert [row["carrier"] for row in pinned["links"] if row["link"] == "to East"] == [carrier] * 4

    user.open(f"/plans/{pinned['id']}?link=to+East")
    user.button("Unpin").click()
    released = user.server.get(f"/v1/plans/{user.plan('Replan with 1 change')['id']}/topology")
    assert not any(link.get("pinned") or link.get("wanted") for link in released["links"])


def test_a_pin_on_a_tuned_network_is_work_from_today_under_any_profile(user):
    request = star_request(fewest_retunes=True, max_retunes=0)
    del request["topology"]["satellite_terminals"]
    today = {"a_to_b_mhz": 17728, "b_to_a_mhz": 17784}
    for link in request["topology"]["links"]:
        link["current"] = today
    user.open(f"/plans/{user.server.plan(request)['id']}?link=to+East&from=Hub")
    pin(user, 3)
    (item,) = user.plan("Replan with 1 change")["work"]
    assert (item["before"]["a_to_b_mhz"], item["after"]["a_to_b_mhz"], item["wanted"]) == (17728, 17840, True)


def test_the_least_spectrum_counts_pinned_channels_beside_its_carriers(user):
    topology = star()
    topology["links"][0]["wanted"] = {"a_to_b_mhz": 17952, "b_to_a_mhz": 18008}
    user.open_plan(user.server.plan({"topology": topology, "parameters": {"target": {"sinr_db": 20}}}))
    assert (user.fact("Carriers needed"), user.fact("Pinned channels besides")) == ("2", "2")


def test_a_terminal_can_be_pinned(user, plan):
    carrier = plan["satellite_links"][0]["carrier"] % 3 + 1
    user.open(f"/plans/{plan['id']}?terminal=Dish")
    expect(user.section("Link budget")).to_contain_text("Other beams")
    pin(user, carrier)
    assert user.plan("Replan with 1 change")["satellite_links"][0]["carrier"] == carrier


def test_stored_plans_are_compared_and_deleted_from_their_list(user):
    first, second = (user.server.plan(star_request(count, algorithm="paper")) for count in (2, 4))
    user.open("/plans")
    rows = {plan["id"]: user.page.locator(f"main tr:has(a[href='#/plans/{plan['id']}'])") for plan in (first, second)}
    expect(user.button("Compare")).to_be_disabled()
    for row in rows.values():
        row.get_by_role("checkbox").check()
    user.press("Compare")
    assert user.page.url.endswith(f"#/plans/{first['id']}/compare/{second['id']}")
    expect(user.page.get_by_role("row", name="Spectrum").get_by_role("cell")).to_have_text(
        ["Spectrum, MHz", "112", "224", "+112"]
    )

    user.changing_view(user.page.go_back)
    user.page.once("dialog", lambda dialog: dialog.accept())
    rows[first["id"]].get_by_role("button").click()
    expect(rows[first["id"]]).to_have_count(0)
    assert user.server.client.get(f"/v1/plans/{first['id']}").status_code == 404


def test_a_study_shows_its_charts_and_keeps_an_infeasible_count_as_a_row(user, plan):
    user.open_plan(plan)
    user.page.locator("summary", has_text="Study").click()
    user.field("Carrier counts").fill("1-2")
    user.field("Highest sum of rates").check()
    user.press("Run the study")
    rows = user.section("Plans").locator("tbody tr")
    expect(rows).to_have_count(4)
    assert rows.locator("td:nth-child(2)").all_text_contents() == ["1", "2"] * 2
    expect(rows.filter(has_text="Infeasible")).to_have_count(2)
    charts = user.page.locator(".charts img[src]")
    expect(charts).to_have_count(4)
    assert all(charts.evaluate_all("(all) => Promise.all(all.map((one) => one.decode().then(() => one.naturalWidth)))"))
    name, content = user.download(user.button("Download Sum of rates as PNG").click)
    assert name.endswith(".png") and content.startswith(b"\x89PNG")

    address = user.page.url
    user.open("/plans")
    user.changing_view(user.section("Latest studies").get_by_role("link").first.click)
    assert user.page.url == address


def test_an_unknown_plan_and_a_lost_service_are_explained(user, plan):
    user.refusals |= {404, "net::ERR_FAILED"}
    user.open("/plans/nothing")
    expect(user.page.get_by_role("alert")).to_contain_text("nothing")
    user.page.route("**/v1/**", lambda route: route.abort())
    user.open_plan(plan)
    expect(user.page.get_by_role("alert")).to_contain_text("The service cannot be reached")
    user.page.unroute("**/v1/**")
    user.press("Try again")
    expect(user.page.locator(".verdict")).to_be_visible()
