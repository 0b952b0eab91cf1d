"""Advice on the page: ask, read the options, open one, and go on from there."""

from playwright.sync_api import expect

from fairhaul import examples
from tests.web.visitor import number, star_request


def ask(user):
    user.button("Ask for advice").click()
    options = user.section("Advice").locator("ol.options > li")
    options.first.wait_for()
    return options, user.server.get(f"/v1/plans/{user.plan_id}/advice")["items"][0]


def test_an_option_opens_as_a_plan_that_cannot_be_rolled_out_and_leads_to_the_next_step(user):
    request = examples.load("tiny")
    request["topology"]["links"][0]["id"] = "<b>east</b>"
    plan = user.server.plan(request)
    user.open_plan(plan)
    expect(user.page.get_by_role("link", name="Roll out")).to_be_visible()
    shown, advice = ask(user)
    expect(shown).to_have_count(len(advice["options"]))
    for option in advice["options"]:
        item = shown.filter(has=user.page.locator(f"a[href$='{option['plan_id']}']"))
        expect(item).to_contain_text(option["changes"][0]["description"])
        assert abs(number(item.locator("b").text_content().removeprefix("Gains ")) - option["gain_db"]) <= 0.05
    user.section("Advice").get_by_text("No gain on the limiting links").click()
    screened = next(one for one in advice["tried"] if one["outcome"] == "no_gain_at_bottleneck")
    expect(user.section("Advice").get_by_text(screened["description"])).to_be_visible()

    user.changing_view(shown.locator(f"a[href$='{advice['options'][0]['plan_id']}']").click)
    assert user.plan_id == advice["options"][0]["plan_id"]
    expect(user.section("Supposed changes")).to_contain_text(advice["options"][0]["changes"][0]["description"])
    expect(user.page.get_by_role("link", name="Roll out")).to_have_count(0)
    assert ask(user)[1]["summary"] == advice["options"][0]["summary"]

    user.open_plan(plan)
    expect(shown).to_have_count(len(advice["options"]))


def test_options_are_grouped_by_what_they_need_with_the_least_effort_first(user):
    plan = user.server.plan(star_request())

    def option(description, kind, visits=0):
        summary = plan["summary"] | {"work": {"remote": 1, "visit": visits, "purchase": 0}}
        return {"description": description, "changes": [{"kind": kind}], "gain_db": 1, "summary": summary}

    options = [option("Dish", "larger_dish"), option("Climb", "retunes", visits=2), option("Retune", "retunes")]
    advice = {"id": "done", "status": "succeeded", "summary": plan["summary"], "options": options, "tried": []}
    user.page.route("**/v1/plans/*/advice?*", lambda route: route.fulfill(json={"items": [advice]}))
    user.page.route("**/v1/advice/done", lambda route: route.fulfill(json=advice))
    user.open_plan(plan)
    expect(user.section("Advice").locator("h3, li > p")).to_have_text(
        ["From the operations centre", "Retune", "With site visits", "Climb", "With new equipment", "Dish"]
    )


def test_advice_shows_its_progress_and_can_be_cancelled(user):
    plan = user.server.plan(star_request())
    state = {"id": "waiting", "status": "running", "progress": {"stage": "trying changes", "fraction": 0.25}}

    def answer(route):
        if route.request.url.endswith("/cancel"):
            state.update(status="cancelled", progress=None)
        route.fulfill(json=state)

    user.open_plan(plan)
    user.page.route("**/v1/plans/*/advice?wait=0", answer)
    user.page.route("**/v1/advice/**", answer)
    user.button("Ask for advice").click()
    expect(user.section("Advice").get_by_role("status")).to_have_text("Trying changes")
    user.section("Advice").get_by_role("button", name="Cancel").click()
    expect(user.section("Advice")).to_contain_text("The advice was cancelled.")
    expect(user.button("Ask for advice")).to_be_enabled()
