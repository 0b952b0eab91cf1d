import csv
import io
import json

import openpyxl
import pytest

import fairhaul
from fairhaul import examples
from fairhaul.errors import InvalidInputError
from fairhaul.formats import export_plan
from fairhaul.schema.validation import parse_topology
from tests.formats.support import read
from tests.formats.test_report_sheets import records

WEATHER = {"propagation": {"rain_rate_mm_h": 30}}


@pytest.fixture(scope="module")
def topology():
    network = examples.load("live")["topology"]
    network["links"][0]["wanted"] = {"polarization": "horizontal"}
    network["links"][1]["a_end"] = network["links"][1].get("a_end", {}) | {"tx_range_mhz": [12751.0, 12863.5]}
    return parse_topology(network)


@pytest.fixture(scope="module")
def plan(topology):
    """It has remote retunes, lower powers and one visit."""
    return fairhaul.mend(topology, {"power": "least", **WEATHER})


def book(plan, topology, file_format):
    return openpyxl.load_workbook(io.BytesIO(export_plan(plan, topology, file_format)))


@pytest.mark.parametrize("power", ["least", "chosen"])
@pytest.mark.parametrize("file_format", ["csv", "xlsx", "geojson", "kml"])
def test_the_powers_of_a_plan_survive_an_export_and_score_as_it_did(topology, file_format, power):
    plan = fairhaul.mend(topology, {"power": power, "max_retunes": 2, **WEATHER})
    assert any("power" in item.kinds for item in plan.work)
    again = fairhaul.audit(read(export_plan(plan, topology, file_format)).topology, WEATHER)
    for name in ("tx_power_dbw", "degradation_db"):
        planned = [getattr(row, name) for row in plan.links]
        assert [getattr(row, name) for row in again.links] == pytest.approx(planned, abs=0.01)


@pytest.mark.parametrize("file_format", ["csv", "xlsx", "geojson", "kml"])
def test_a_wish_and_a_tuning_range_survive_an_export(plan, topology, file_format):
    again = read(export_plan(plan, topology, file_format))
    wished, ranged, *_ = again.topology.links
    assert again.report.warnings == []
    assert (wished.wanted, ranged.a_end.tx_range_mhz) == (topology.links[0].wanted, [12751, 12863.5])


def test_a_table_and_a_map_hold_the_work_and_the_mode_of_each_availability(plan, topology):
    rows = list(csv.DictReader(io.StringIO(export_plan(plan, topology, "csv").decode("utf-8-sig"))))
    lines = [each["properties"] for each in json.loads(export_plan(plan, topology, "geojson"))["features"]]
    for table in (rows, lines):
        listed = {row["id"]: (row["work_kinds"].split(), row["work_needs"]) for row in table if row.get("work_kinds")}
        assert listed == {item.link: (item.kinds, item.needs) for item in plan.work}
        assert table[0]["work_before_polarization"] == "vertical"
        assert table[0]["a_to_b_availability_mode"] == plan.links[0].availability_mode != plan.links[0].mode
    assert len(records(book(plan, topology, "xlsx")["Work"])) == len(plan.work)


def test_a_work_order_has_remote_steps_each_end_of_a_visit_licences_and_margins(plan, topology):
    order = book(plan, topology, "work-order")
    steps, visits, licences, margins = (records(sheet) for sheet in order.worksheets[1:])
    remote = [item for item in plan.work if item.needs == "remote"]
    assert [row["Link or terminal"] for row in steps] == [item.link for item in remote]
    assert steps[0]["New power at A (dBm)"] == pytest.approx(remote[0].after.a_tx_power_dbw + 30, abs=0.01)
    assert [(row["Site"], row["New polarisation"], row["Sends on (MHz)"]) for row in visits] == [
        ("Exchange", "horizontal", plan.links[0].frequency_mhz),
        ("North mast", "horizontal", plan.links[1].frequency_mhz),
    ]
    assert 0 < len(licences) == sum(item.kinds != ["power"] for item in plan.work) < len(plan.work)
    assert [(row["Fade margin before (dB)"], row["Fade margin after (dB)"]) for row in margins] == [
        (item.before.fade_margin_db, item.after.fade_margin_db) for item in plan.work
    ]
    assert plan.verdict.headline in [row["Remark"] for row in records(order["Overview"])]


@pytest.mark.parametrize("file_format", ["xlsx", "work-order"])
def test_every_sheet_prints_one_page_wide(plan, topology, file_format):
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book(plan, topology, file_format))


def test_a_plan_from_scratch_has_no_work_order():
    request = examples.load("tiny")
    with pytest.raises(InvalidInputError, match="on the air"):
        export_plan(fairhaul.plan(request), parse_topology(request["topology"]), "work-order")
