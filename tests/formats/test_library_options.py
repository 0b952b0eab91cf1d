"""`fairhaul.plan` reads a file with the options that the command has."""

import json

import pytest

from fairhaul import plan
from fairhaul.errors import InvalidInputError
from fairhaul.formats import read_antenna
from tests.formats.support import CLEAN, NSMA

AS_IS = {"profile": "operator", "algorithm": "as_is"}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "links.csv").write_text("von;nach;tx_mhz;rx_mhz\nA;B;17755;18765\nA;C;x;y\n")
    (tmp_path / "sites.csv").write_text("name,lat,lon\nA,57,12\n")
    (tmp_path / "ours.json").write_text(json.dumps({"columns": {"von": "a_site"}}))
    return tmp_path


def test_a_file_is_read_with_a_sites_file_a_saved_mapping_and_options(folder):
    options = {"sites": folder / "sites.csv", "mapping": folder / "ours.json", "columns": {"nach": "b_site"}}
    options |= {"coordinates": {"B": (57.1, 12)}, "assumed_bandwidth_mhz": 14, "name": "West"}
    with pytest.raises(InvalidInputError, match="row 3, column tx_mhz"):
        plan(folder / "links.csv", AS_IS, **options)
    result = plan(folder / "links.csv", AS_IS, skip_faulty_rows=True, **options)
    assert (result.topology_name, [row.bandwidth_mhz for row in result.links]) == ("West", [14, 14])
    assert any(warning.startswith("Skipped as faulty (1)") for warning in result.warnings)


def test_an_unknown_option_or_one_without_a_file_is_refused(folder):
    with pytest.raises(InvalidInputError, match="did you mean 'columns'"):
        plan(folder / "links.csv", colums={})
    with pytest.raises(InvalidInputError, match="crs is for reading a file"):
        plan(CLEAN, crs="EPSG:3006")


def test_a_plan_warns_of_a_pattern_that_is_unused_or_outside_its_band():
    patterns = [read_antenna(NSMA.encode(), name) for name in ("dish", "spare")]
    warnings = "\n".join(plan(CLEAN, AS_IS | {"radio": {"antenna_pattern": "dish"}}, antennas=patterns).warnings)
    assert "'dish' is for 23000 MHz" in warnings and "'spare' is not used" in warnings
