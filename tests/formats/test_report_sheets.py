import csv
import io
import json
import re

import openpyxl
import pytest

from fairhaul.cli.plan_view import plan_lines
from fairhaul.formats import export_plan
from fairhaul.formats.writing.assumed import merged
from fairhaul.network.verdict import with_verdict
from fairhaul.schema.assumption import Assumption
from fairhaul.schema.plan import Plan
from fairhaul.schema.validation import parse_topology
from tests.formats.support import made_up_plan, read

NAMES = ["=1+1", "<r><t>x</t></r>", "http://a.example"]
TOPOLOGY = parse_topology(
    {
        "name": NAMES[1],
        "sites": [{"id": name, "lat": 57 + index / 10, "lon": 12.0} for index, name in enumerate(NAMES)],
        "links": [{"id": NAMES[0], "a": NAMES[0], "b": NAMES[1]}, {"id": NAMES[1], "a": NAMES[1], "b": NAMES[2]}],
    }
)
REPORT = ["Overview", "Work", "Retunes", "Degraded receivers", "Findings", "Assumptions", "All receivers"]


def plan_of(profile="live", **figures):
    data = made_up_plan(TOPOLOGY).model_dump()
    for row, degradation_db in zip(data["links"], (2.0, 0.5, 9.0, 4.0), strict=True):
        interferer = {"link": NAMES[0], "from": NAMES[2], "degradation_db": degradation_db / 2}
        row |= {"degradation_db": degradation_db, "worst_interferer": interferer, "tx_power_dbw": -15.0}
    state = {"fair_level_db": -9.0, "not_clear": 3, "degraded_over_3_db": 2, "worst_degradation_db": 9.0}
    state |= {"excess_degradation_db": 12.0, "sum_rate_mbps": 2800.0}
    summary = state | {"upper_bound_db": -8.91, "optimal": True, "level_basis": "degradation", "retunes": 1}
    summary |= dict.fromkeys(("min_rate_mbps", "jain_index", "spectrum_mhz", "solve_time_s"), 1.0)
    efficiency = dict.fromkeys(("satellite_without_terrestrial", "satellite", "terrestrial", "total"), 1.0)
    summary |= {"spectral_efficiency": efficiency, "before": state | {"fair_level_db": -20.0, "not_clear": 4}}
    setting = {"a_to_b_mhz": 17728, "b_to_a_mhz": 18738, "bandwidth_mhz": 56, "polarization": None, "degradation_db": 2}
    retune = {
        "link": NAMES[0],
        "a": NAMES[0],
        "b": NAMES[1],
        "before": setting | {"a_to_b_mhz": 17840, "b_to_a_mhz": 18850},
        "after": setting,
    }
    added = {
        "parameters": {"profile": profile},
        "summary": summary | figures,
        "retunes": [retune],
        "findings": [{"code": "mixed_site", "detail": "=A1 is mixed.", "sites": NAMES[:1]}],
        "assumptions": [{"field": "tx_power_dbw", "value": -15.0, "count": 2, "links": NAMES[:2], "basis": "a guess"}],
    }
    return with_verdict(Plan.model_validate(data | added))


def workbook(plan):
    return openpyxl.load_workbook(io.BytesIO(export_plan(plan, TOPOLOGY, "xlsx")))


def records(sheet):
    headers, *rows = sheet.iter_rows(min_row=3, values_only=True)
    return [dict(zip(headers, row, strict=True)) for row in rows]


def test_the_report_follows_the_sheets_of_the_first_release_and_opens_first_only_under_live():
    book = workbook(plan_of())
    assert (book.sheetnames, book.active.title) == (["Links", "Sites", "Summary", *REPORT], "Overview")
    assert all(book[name].freeze_panes == "B4" for name in REPORT)
    assert workbook(plan_of("operator")).active.title == "Links"


def test_wrapped_text_has_room_and_numbers_stand_under_their_headers_apart_from_the_next_column():
    plan = plan_of()
    plan.findings[0].detail = "word " * 40
    book = workbook(plan)
    assert book["Findings"].row_dimensions[4].height == 3 * 15
    places = {
        header.value: {(cell.alignment.horizontal, cell.alignment.indent) for cell in (header, *cells)}
        for header, *cells in book["All receivers"].iter_cols(min_row=3)
    }
    assert (places["Degradation (dB)"], places["Worst interferer"]) == ({("right", 1)}, {("left", 1)})


def test_the_report_has_the_plans_figures_in_a_planners_units():
    book = workbook(plan_of())
    degraded = [
        (row["Degradation (dB)"], row["Degradation by it alone (dB)"]) for row in records(book["Degraded receivers"])
    ]
    assert degraded == [(9, 4.5), (4, 2), (2, 1)]
    assert [row["Transmit power (dBm)"] for row in records(book["All receivers"])] == [15] * 4
    overview = {row["Figure"]: (row["Before"], row["After"]) for row in records(book["Overview"])}
    assert (overview["Worst degradation (dB)"], overview["Receivers degraded over 1 dB"]) == ((20, 9), (4, 3))
    (retune,), (assumed,) = records(book["Retunes"]), records(book["Assumptions"])
    assert (retune["Old A to B (MHz)"], retune["New A to B (MHz)"]) == (17840, 17728)
    assert retune["What changes"] == "channel"
    assert (assumed["What"], assumed["Value"], assumed["Unit"]) == ("Transmit power", 15, "dBm")


def test_names_stay_text_on_every_sheet():
    book = workbook(plan_of())
    assert [cell.value for cell in book["Sites"]["A"][1:]] == NAMES
    assert {row["Received at"] for row in records(book["All receivers"])} == set(NAMES)
    assert not any(cell.data_type == "f" or cell.hyperlink for sheet in book for row in sheet for cell in row)


@pytest.mark.parametrize("file_format", ["csv", "xlsx", "geojson", "kml"])
def test_an_export_with_a_report_imports_again_with_no_warning(file_format):
    result = read(export_plan(plan_of(), TOPOLOGY, file_format))
    assert ([link.id for link in result.topology.links], result.report.warnings) == (NAMES[:2], [])
    assert {(link.tx_power_dbw, link.a_end) for link in result.topology.links} == {(None, None)}


def test_the_columns_of_interference_are_flat_and_follow_all_others():
    first, _ = csv.DictReader(io.StringIO(export_plan(plan_of(), TOPOLOGY, "csv").decode("utf-8-sig")))
    added = dict(list(first.items())[list(first).index("topology_name") + 1 :])
    assert list(added.values()) == ["2.0", "'=1+1", NAMES[2], "1.0", "-15.0", "0.5", "'=1+1", NAMES[2], "0.25", "-15.0"]
    line = json.loads(export_plan(plan_of(), TOPOLOGY, "geojson"))["features"][0]["properties"]
    assert added.keys() <= line.keys() and line["b_to_a_worst_interferer_degradation_db"] == 0.25


@pytest.mark.parametrize(
    ("basis", "level_db", "bound_db", "printed"),
    [
        ("sinr", 44.2761, 44.28, ("44.27", "44.28")),
        ("sinr", 44.28, 44.28, ("44.27", "44.28")),
        ("sinr", 44.2261, 44.28, ("44.23", "44.28")),
        ("demand", -3.0001, -3.0, ("-3.01", "-3.00")),
    ],
)
def test_a_level_never_reads_the_same_as_its_bound(basis, level_db, bound_db, printed):
    plan = plan_of(level_basis=basis, fair_level_db=level_db, upper_bound_db=bound_db)
    book = workbook(plan)
    on_terminal, in_report = plan_lines(plan, False), [row["Remark"] or "" for row in records(book["Overview"])]
    for lines in (on_terminal, in_report):
        assert re.search(r"fair level is (\S+) dB.* no plan reaches (\S+) dB", " ".join(lines)).groups() == printed
    assert f"{records(book['Overview'])[0]['After']:.2f}" == printed[0]
    figures = dict(book["Summary"].iter_rows(values_only=True))
    assert figures["fair_level_db"] < figures["upper_bound_db"]


def test_a_share_of_demand_reads_lower_than_that_of_its_bound():
    plan = plan_of(level_basis="demand", fair_level_db=-0.0001, fair_share=0.99998, upper_bound_db=0.0)
    assert any("99.7% of demand (-0.01 dB)" in line for line in plan_lines(plan, False))


def test_assumptions_are_merged_by_band():
    def assumed(field, value, basis):
        return Assumption(field=field, value=value, basis=basis, count=2, links=["L"])

    given = [
        assumed("antenna_gain_dbi", 40.3, "a 0.6 m dish in the 23ghz band"),
        assumed("antenna_gain_dbi", 34.2, "a 0.3 m dish in the 23ghz band"),
        assumed("antenna_gain_dbi", 41.5, "a 1.2 m dish in the 13ghz band"),
        assumed("tx_power_dbw", -15.0, "typical of the 32ghz band"),
        assumed("tx_power_dbw", -15.0, "typical of the 28ghz band"),
        assumed("current.bandwidth_mhz", 7.0, "the 26ghz-28 raster, divided"),
        assumed("current.bandwidth_mhz", 56.0, "the 26ghz-56 raster"),
        assumed("other", True, None),
    ]
    assert merged(given) == [
        ("Antenna gain", "41.5 dBi at 13ghz; 34.2 to 40.3 dBi at 23ghz (from the dish's diameter)"),
        ("Transmit power", "15 dBm at 28ghz, 32ghz (typical of the band, for 4 links)"),
        ("Channel width", "7 to 56 MHz at 26ghz (from the raster that the frequencies lie on, for 4 links)"),
        ("other", "True (for 2 links)"),
    ]
