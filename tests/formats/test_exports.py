import csv
import io
import json
import shutil
import subprocess
from xml.etree import ElementTree

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fairhaul.errors import InvalidInputError
from fairhaul.formats import export_plan
from fairhaul.network.setting import with_plan_done
from fairhaul.schema.exports import RetuneOptions
from fairhaul.schema.validation import parse_topology
from tests.formats.support import CLEAN, EVERYTHING, made_up_plan, read
from tests.shared_data import shared

RADIO_LINK = "ietf-microwave-radio-link:"
MODULES = {
    "rfc8561": [
        "ietf-interfaces@*",
        "iana-if-type@*",
        "ietf-interface-protection@*",
        "ietf-microwave-types@*",
        "ietf-microwave-radio-link@*",
    ],
    "onf": ["onf/core-model-1-4.yang", "onf/air-interface-2-0.yang"],
}


def exported(file_format, network=EVERYTHING, **options):
    topology = parse_topology(network)
    return export_plan(made_up_plan(topology), topology, file_format, RetuneOptions(**options))


def assert_round_trip(file_format, network):
    topology = parse_topology(network)
    result = read(exported(file_format, network))
    expected = with_plan_done(topology, made_up_plan(topology))
    if file_format == "csv":
        for each in (expected, result.topology):
            each.sites = sorted(each.sites, key=lambda site: site.id)
    assert result.topology.model_dump() == expected.model_dump()
    return result


@pytest.mark.parametrize("file_format", ["csv", "xlsx", "geojson", "kml"])
def test_an_export_imports_again_unchanged_with_the_plan_as_current(file_format):
    assert assert_round_trip(file_format, EVERYTHING).report.warnings == []


@pytest.mark.parametrize("file_format", ["csv", "xlsx", "geojson", "kml"])
def test_a_network_of_terminals_alone_imports_again(file_format):
    assert_round_trip(
        file_format, {"sites": CLEAN["sites"][:1], "satellite_terminals": [{"id": "T", "site": "Göteborg"}]}
    )


NAMES = st.text("=+-@'\" ,;#aA1.eö\u0301\u00a0\u200b_x<&", min_size=1, max_size=6) | st.sampled_from(
    ["TRUE", "n/a", "Site A", "sep=;", "{"]
)


@settings(derandomize=True, max_examples=40, deadline=None, database=None)
@given(st.lists(NAMES, min_size=3, max_size=3, unique=True), st.sampled_from(["csv", "xlsx", "geojson", "kml"]))
def test_any_name_comes_back_the_same(names, file_format):
    a, b, c = names
    network = {
        "name": c,
        "sites": [
            {"id": a, "lat": 57.0, "lon": 12.0},
            {"id": b, "lat": 57.1, "lon": 12.0},
            {"id": c, "lat": 57.2, "lon": 12.0},
        ],
        "links": [{"id": c, "a": a, "b": b, "a_end": {"device": c}}],
        "satellite_terminals": [{"id": a, "site": b, "beam": c}],
    }
    assert_round_trip(file_format, network)


def test_no_text_in_a_csv_export_starts_a_formula():
    rows = list(csv.DictReader(io.StringIO(exported("csv").decode("utf-8-sig"))))
    assert (rows[0]["id"], rows[0]["a_site"], rows[0]["a_device"], rows[0]["tx_power_dbw"]) == (
        "'+1-2",
        "'=A1",
        "'@radio",
        "-20.65",
    )
    assert not any(cell.startswith(("=", "+", "@", "-T")) for row in rows for cell in row.values())
    assert (rows[1]["a_to_b_mhz"], rows[1]["a_to_b_sinr_db"], rows[1]["a_to_b_rate_mbps"]) == (
        "17784.0",
        "40.0",
        "1400.0",
    )


def test_names_in_an_xlsx_export_are_text_cells():
    book = openpyxl.load_workbook(io.BytesIO(exported("xlsx")))
    assert [(cell.value, cell.data_type) for cell in book["Sites"]["A"][1:3]] == [("=A1", "s"), ("007", "s")]
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)


def test_maps_put_longitude_first_and_between_minus_180_and_180():
    network = {
        "sites": [{"id": "A", "lat": 40.0, "lon": 276.0}, {"id": "B", "lat": 40.1, "lon": -84.1}],
        "links": [{"id": "L", "a": "A", "b": "B"}],
    }
    assert json.loads(exported("geojson", network))["features"][0]["geometry"]["coordinates"] == [
        [-84, 40],
        [-84.1, 40.1],
    ]
    assert (
        ElementTree.fromstring(exported("kml", network)).findtext(".//{*}LineString/{*}coordinates")
        == "-84.0,40.0 -84.1,40.1"
    )


def radios(**options):
    interfaces = json.loads(exported("rfc8561", **options))["ietf-interfaces:interfaces"]["interface"]
    leaves = ("tx-frequency", "rx-frequency", "channel-separation", "polarization")
    return {each["name"]: tuple(each.get(RADIO_LINK + leaf) for leaf in leaves) for each in interfaces}


def test_a_devices_retune_document_has_each_of_its_radios_in_khz():
    assert radios(device="007") == {
        "1/2/1": (18738000, 17728000, 56000, "vertical"),
        "dual-h": (17784000, 18794000, 56000, "horizontal"),
        "dual-v": (17784000, 18794000, 56000, "vertical"),
        "one way": (17840000, None, 56000, "vertical"),
        "other way": (None, 17896000, 56000, "vertical"),
    }


def test_the_networks_retune_document_names_device_and_interface_and_can_leave_out_what_stays():
    assert radios().keys() - radios(changed_only=True).keys() == {" padded :_x0041_ 1e5", "=A1:_x0041_ 1e5"}
    assert radios()["@radio:+1-2"][:2] == (17728000, 18738000)


def test_an_onf_document_splits_an_interface_into_termination_point_and_layer():
    network = CLEAN | {"links": [CLEAN["links"][0] | {"a_end": {"interface": "ltp7|air2"}}]}
    by_device = json.loads(exported("onf", network, by_device=True))
    (point,) = by_device["Göteborg"]["core-model-1-4:control-construct"]["logical-termination-point"]
    (layer,) = point["layer-protocol"]
    assert (list(by_device), point["uuid"], layer["local-id"]) == (["Göteborg", "Mölndal"], "ltp7", "air2")
    assert layer["air-interface-2-0:air-interface-pac"]["air-interface-configuration"] == {
        "tx-frequency": 17728000,
        "rx-frequency": 18738000,
    }


@pytest.mark.skipif(shutil.which("yanglint") is None, reason="yanglint (Debian's libyang2-tools) is not installed")
@pytest.mark.parametrize("model", MODULES)
def test_yanglint_accepts_the_retune_documents(model, tmp_path):
    folder = shared("yang")
    documents = [exported(model), exported(model, device=" padded ", changed_only=True)]
    documents += [json.dumps(each).encode() for each in json.loads(exported(model, by_device=True)).values()]
    paths = [tmp_path / f"{number}.json" for number in range(len(documents))]
    for path, document in zip(paths, documents, strict=True):
        path.write_bytes(document)
    modules = [next(folder.glob(pattern)) for pattern in MODULES[model]]
    checked = subprocess.run(["yanglint", "-p", folder, "-t", "edit", *modules, *paths], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stderr


@pytest.mark.parametrize(
    ("file_format", "options", "words"),
    [
        ("onf", {"device": "nowhere"}, "'nowhere'"),
        ("csv", {"changed_only": True}, "not to csv"),
        ("rfc8561", {}, "'L1' and 'L2'"),
    ],
)
def test_a_retune_that_cannot_be_written_is_refused(file_format, options, words):
    first, second = CLEAN["links"]
    network = CLEAN | {"links": [first | {"b_end": {"interface": "ct"}}, second | {"a_end": {"interface": "ct"}}]}
    with pytest.raises(InvalidInputError, match=words):
        exported(file_format, network, **options)
