"""Pulls, rollouts and antenna patterns on the page, against the simulated controller."""

import json
import re

import pytest
from playwright.sync_api import expect

from fairhaul.schema.topology import Topology
from tests.browser import LAPTOP
from tests.managers.mock_netbox import NetBox
from tests.managers.support import Controller, Gate, chain_document, fork_document, pair, running
from tests.service_harness import PATIENCE_S, running_server
from tests.web.visitor import Visitor

PATTERN = {"gain_dbi": 38.5, "angles_deg": [0, 2, 10, 180], "co_polar_db": [0, -15, -30, -65]}


@pytest.fixture(scope="module")
def managed(browser, tmp_path_factory):
    with running(Controller()) as controller, running(NetBox()) as netbox:
        managers = json.dumps({"core": controller.settings(), "inventory": netbox.settings()})
        folder = tmp_path_factory.mktemp("managed")
        with running_server(folder, solvers=1, managers=managers) as server, browser.new_context(**LAPTOP) as context:
            visitor = Visitor(context, server)
            visitor.controller, visitor.netbox = controller, netbox
            visitor.page.on("dialog", lambda dialog: dialog.accept() if visitor.agrees else dialog.dismiss())
            yield visitor


@pytest.fixture
def operator(managed):
    managed.agrees = True
    managed.controller.reset()
    managed.netbox.reset()
    with managed:
        yield managed


def dry_run(operator, spacing_mhz=1010):
    """Of a plan that takes the chain to pairs 2, 3 and 4. The last hop gets the given duplex spacing."""
    document = chain_document()
    for link, number, spacing in zip(document["links"], (2, 3, 4), (1010, 1010, spacing_mhz), strict=True):
        link["carriers"] = {"centres_mhz": [pair(number)[0]], "bandwidth_mhz": 55, "duplex_spacing_mhz": spacing}
    operator.open_plan(operator.server.plan({"topology": document, "parameters": {"carriers": {"preset": "18ghz-55"}}}))
    operator.changing_view(operator.page.get_by_role("link", name="Roll out").click)
    operator.press("Dry run")


def expect_state(operator, text, *steps):
    expect(operator.page.locator("main [role=status]")).to_contain_text(text)
    if steps:
        expect(operator.page.get_by_role("table", name="Steps").locator(".tag")).to_have_text(list(steps))


def test_a_network_is_pulled_with_a_position_that_netbox_lacks_and_then_pulled_again(operator):
    operator.refusals.add(422)
    operator.netbox.sites[3] |= {"latitude": None, "longitude": None}
    operator.open()
    operator.changing_view(operator.page.get_by_role("link", name="Managers and rollouts").click)
    operator.field("Manager").select_option("inventory")
    operator.button("Pull").click()
    expect(operator.page.get_by_role("alert")).to_contain_text("site 'C' has no coordinates")

    operator.button("Give a site’s position").click()
    for label, value in {"Site": "C", "Latitude": "60.09", "Longitude": "24.01"}.items():
        operator.field(label).fill(value)
    operator.button("Pull").click()
    expect(operator.section("Pull a network")).to_contain_text("revision 1: 4 sites, 3 hops")
    del operator.netbox.links[0]
    operator.button("Pull").click()
    expect(operator.section("1 warning")).to_contain_text("is gone from the manager")
    operator.changing_view(operator.page.get_by_role("link", name="Open this network").click)
    expect(operator.page.locator(".heading")).to_contain_text("Audit · 2 hops")


def test_a_rollout_is_tried_dry_followed_halted_resumed_and_rolled_back(operator):
    controller, gate = operator.controller, Gate()
    dry_run(operator)
    expect_state(operator, "Would be accepted", *["Not sent"] * 3)
    expect(operator.page.get_by_role("row").nth(1)).to_contain_text("18\u202f930 / 17\u202f920")
    operator.agrees = False
    operator.button("Roll out").click()
    assert [item["dry_run"] for item in operator.server.get("/v1/rollouts", limit=1)["items"]] == [True]

    operator.agrees = True
    controller.on_patch["A"] = lambda request: gate.hold() or controller.respond(request)
    operator.field("Write the result to").select_option("inventory")
    operator.press("Roll out")
    assert gate.reached.wait(PATIENCE_S)
    expect_state(operator, "1 of 3 hops on the plan. Retuning BA.", "Done", "Retuning", "Not sent")
    operator.button("Halt").click()
    expect_state(operator, "halts once this hop is whole")
    gate.opened.set()
    expect_state(operator, "Halted", "Done", "Done", "Not sent")
    assert controller.pairs() == [1, 3, 4]

    operator.press("Resume")
    expect_state(operator, "2 interfaces written to inventory", *["Done"] * 3)
    assert controller.pairs() == [2, 3, 4]
    operator.press("Roll back")
    expect_state(operator, "Rolled back", *["Put back"] * 3)
    assert controller.pairs() == [1, 1, 1]
    operator.open("/managers")
    expect(operator.page.get_by_role("table").locator(".tag").first).to_have_text("Rolled back")


def test_a_dry_run_that_meets_another_network_offers_no_rollout(operator):
    operator.controller.set_pair("GA", 6)
    dry_run(operator)
    expect_state(operator, "Would be refused")
    expect(operator.section("Radios in the way")).to_contain_text("but the plan assumed")
    expect(operator.button("Roll out")).to_have_count(0)


def test_manual_changes_must_be_accepted(operator):
    operator.controller.change_radios(limits_khz=None)
    dry_run(operator, spacing_mhz=1008)
    expect(operator.section("Manual changes")).to_contain_text("the duplex spacing from 1010 to 1008 MHz")
    operator.button("Roll out").click()
    assert operator.page.locator("main input:invalid").count() == 1
    operator.field("I have read the manual changes, and accept them").check()
    operator.press("Roll out")
    expect_state(operator, "Rolled out", "Done", "Done")
    assert operator.controller.pairs() == [2, 3, 1]


def test_an_outage_on_the_way_is_shown_and_must_be_accepted(operator):
    document, parameters = fork_document((3, 1)), {"profile": "live", "current_is_legal": False}
    operator.controller.reset(Topology.model_validate(document))
    operator.open_plan(operator.server.plan({"topology": document, "parameters": parameters}))
    operator.changing_view(operator.page.get_by_role("link", name="Roll out").click)
    operator.press("Dry run")
    expect_state(operator, "may take down a working link")
    expect(operator.page.get_by_role("row").nth(1)).to_contain_text(re.compile(r"dB lost.*Takes down G., G."))
    operator.button("Roll out").click()
    assert operator.page.locator("main input:invalid").count() == 1
    operator.field("I have read the warnings, and accept that links may go down").check()
    operator.press("Roll out")
    expect_state(operator, "Rolled out", "Done", "Done")


def test_a_service_without_managers_says_who_can_add_one(user):
    user.open("/managers")
    expect(user.section("Pull a network")).to_contain_text("FAIRHAUL_MANAGERS")


def test_a_pattern_is_uploaded_after_a_bad_file_was_refused_and_is_deleted(user):
    def upload(content):
        user.field("Pattern file").set_input_files({"name": "a.json", "mimeType": "text/plain", "buffer": content})
        user.button("Upload").click()

    name = "VHLP2/18 <b>?"
    user.refusals.add(422)
    user.open("/antennas")
    user.field("Name").fill(name)
    upload(b"{}")
    expect(user.page.get_by_role("alert")).to_contain_text("angles_deg")
    user.field("Peak gain, dBi").fill("39")
    upload(json.dumps(PATTERN).encode())
    expect(user.page.get_by_role("row").nth(1)).to_contain_text(name)
    assert [(item["name"], item["gain_dbi"]) for item in user.server.get("/v1/antennas")["items"]] == [(name, 39)]

    user.page.once("dialog", lambda dialog: dialog.accept())
    user.button(f"Delete {name}").click()
    expect(user.section("Stored")).to_contain_text("None yet")
