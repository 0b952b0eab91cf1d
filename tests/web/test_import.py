import csv
import io
import json

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.web.visitor import number, star_request

SHEET = """Link;Site A;Lat A;Lon A;Site B;Lat B;Lon B;Owner
L1;Hill;60,17;24,94;Harbour;60,20;24,99;us
L2;Hill;60,17;24,94;Mill;60,15;25,00;us
L3;Mill;60,15;25,00;Farm;60,12;24,95;them
"""


def stored_topologies(user):
    return len(user.server.get("/v1/topologies", limit=200)["items"])


def test_a_spreadsheet_goes_from_upload_to_every_export(user):
    before = stored_topologies(user)
    user.upload("north ring.csv", SHEET)
    expect(user.field("Read Lat A as")).to_have_value("a_lat")
    expect(user.field("Read Owner as")).to_have_value("ignore")
    assert stored_topologies(user) == before

    user.field("Carriers").fill("2")
    user.field("Profile").select_option("operator")
    plan = user.plan()
    assert (plan["status"], plan["topology_name"]) == ("succeeded", "north ring")
    assert (plan["parameters"]["profile"], plan["parameters"]["carriers"]["count"]) == ("operator", 2)
    assert sorted(map(number, user.column("Centre"))) == sorted(row["frequency_mhz"] for row in plan["links"])

    def export(label):
        user.button("Export").click()
        return user.download(user.page.locator(f".menu button:has(b:text-is('{label}'))").click)

    name, content = export("CSV")
    assert name.endswith(".csv")
    assert {"L1", "L2", "L3"} <= {cell for row in csv.reader(io.StringIO(content.decode())) for cell in row}
    assert "L3" in [cell.value for row in openpyxl.load_workbook(io.BytesIO(export("Excel")[1])).active for cell in row]
    for label, kind in {"GeoJSON": "geojson", "KML": "kml", "RFC 8561": "rfc8561", "ONF TR-532": "onf"}.items():
        served = user.server.client.get(f"/v1/plans/{plan['id']}/export", params={"format": kind}).raise_for_status()
        assert export(label)[1] == served.content
    for label, mark in {"PNG": b"\x89PNG", "SVG": b"<svg"}.items():
        name, content = export(label)
        assert name.endswith(f".{label.lower()}") and mark in content[:500]
    name, content = export("JSON")
    assert name.endswith(".json") and json.loads(content) == plan


def test_a_file_can_be_dropped_anywhere(user):
    user.open("/plans")
    carry = "(text) => { const data = new DataTransfer(); data.items.add(new File([text], 'a.csv')); return data }"
    transfer = user.page.evaluate_handle(carry, SHEET)
    user.changing_view(lambda: user.page.dispatch_event("h1", "drop", {"dataTransfer": transfer}))
    expect(user.page.locator(".heading")).to_contain_text("4 sites · 3 hops")


def test_faulty_rows_are_named_and_can_be_skipped(user):
    user.refusals.add(422)
    user.upload("links.csv", SHEET.replace("60,12", "north"))
    expect(user.page.get_by_role("alert")).to_contain_text("Row 4, column Lat B")
    expect(user.button("Plan")).to_have_count(0)
    user.press("Skip the faulty rows")
    expect(user.section("Skipped for 1 fault")).to_contain_text("north")
    assert {row["link"] for row in user.plan()["links"]} == {"L1", "L2"}


def test_a_column_that_is_not_understood_can_be_mapped(user):
    user.refusals.add(422)
    user.upload("links.csv", SHEET.replace("Lat B", "Q7"))
    expect(user.page.get_by_role("alert")).to_be_visible()
    user.field("Read Q7 as").select_option("b_lat")
    user.press("Read the file again")
    topology = user.server.get(f"/v1/plans/{user.plan()['id']}/topology")
    assert {site["id"]: site["lat"] for site in topology["sites"]}["Farm"] == 60.12


def test_projected_coordinates_are_read_once_their_system_is_given(user):
    user.refusals.add(422)
    header = "Site A,Easting A,Northing A,Site B,Easting B,Northing B\n"
    user.upload("grid.csv", header + "Hill,500000,6400000,Mill,500000,6403000\n")
    expect(user.page.get_by_role("alert")).to_be_visible()
    user.field("Coordinate system").fill("EPSG:3006")
    user.press("Read the file again")
    assert list(map(number, user.column("Length"))) == pytest.approx([3.0, 3.0], abs=0.01)


def test_missing_positions_are_asked_for_by_name(user):
    user.refusals.add(422)
    user.upload("names.csv", "Site A,Site B\nHill,Mill/2\n")
    user.field("Hill").fill("60.0, 25.0")
    user.field("Mill/2").fill("60.01 25")
    user.press("Read the file again")
    assert list(map(number, user.column("Length"))) == [1.11, 1.11]


def test_a_whole_request_brings_its_parameters(user):
    user.upload("request.json", star_request(5, seed=7))
    expect(user.field("Carriers")).to_have_value("5")
    assert user.plan()["parameters"]["seed"] == 7


def test_a_mapping_is_saved_and_reads_the_next_file(user):
    user.refusals = {422}
    user.upload("may.txt", "60.17;24.94;60.20;24.99\n")
    for column, field in enumerate(["a_lat", "a_lon", "b_lat", "b_lon"], 1):
        user.field(f"Read {column} as").select_option(field)
    name, content = user.download(user.button("Save this mapping").click)
    assert (name, json.loads(content)["columns"]["3"]) == ("may.mapping.json", "b_lat")

    user.upload("june.txt", "60.17;24.94;60.20;24.99\n60.17;24.94;60.15;25.00\n")
    chooser = user.field("Use a saved mapping")
    chooser.set_input_files({"name": "other.json", "mimeType": "application/json", "buffer": b'{"sites": []}'})
    expect(user.section("How it was read")).to_contain_text("in the saved mapping")
    saved = {"name": name, "mimeType": "application/json", "buffer": content}
    user.changing_view(lambda: chooser.set_input_files(saved))
    expect(user.page.locator(".heading")).to_contain_text("3 sites · 2 hops")
    expect(user.field("Read 3 as")).to_have_value("b_lat")
