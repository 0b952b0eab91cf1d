"""Whatever a file holds, a reader gives a result or `InvalidInputError`."""

import json
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pydantic_core import to_json

from fairhaul.errors import InvalidInputError
from fairhaul.formats import ImportOptions, UnreadableFileError, export_plan, read_antenna, read_topology
from fairhaul.formats.reading.headers import FIELDS
from fairhaul.schema.validation import parse_topology
from tests.formats.support import EVERYTHING, NSMA, delimited, made_up_plan, unzipped, zipped
from tests.formats.test_rfc9656 import carrier, document, link, network

seeded = settings(
    derandomize=True, max_examples=50, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)

TOPOLOGY = parse_topology(EVERYTHING)
FILES = {name: export_plan(made_up_plan(TOPOLOGY), TOPOLOGY, name) for name in ("csv", "xlsx", "geojson", "kml")}
PROTECTED = link("r", "a", "b", microwave_radio_link={"rlt-mode": {"num-protecting-carriers": 1}})
FILES["rfc9656"] = document(
    network(carrier("x", "a", "b", 18000000), carrier("y", "b", "a", 19010000), PROTECTED)
).encode()
FILES["kmz"] = zipped({"doc.kml": FILES["kml"]})
ANT = "\n".join(str(-min(step, 360 - step) / 3) for step in range(360)).encode()

CELLS = st.sampled_from(
    [
        *("", " ", "A", "B", "'", "0", "-1", "57", "57.1", "12", "1,234", "18000", "1e999", "1e308", "nan", "9" * 400),
        *(
            "57°61'",
            "57 1 2 S",
            "1, 2",
            "V",
            "dual",
            "true",
            "link",
            "site",
            "terminal",
            "external_station",
            "path_loss",
        ),
        *("{}", "[]", "[1, 2]", '{"count": 0}', "[NaN]", "0 W", "²", "\x9b", "\ud800", '{"\\ud800": 1}'),
    ]
)
JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.sampled_from([0, -1, 10**400]) | CELLS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(CELLS, inner, max_size=2),
    max_leaves=4,
)
OPTIONS = st.builds(
    ImportOptions,
    skip_faulty_rows=st.booleans(),
    held_channels=st.booleans(),
    crs=st.sampled_from([None, None, "3006"]),
)
EDITS = st.lists(
    st.tuples(
        st.floats(0, 1),
        st.integers(0, 12),
        st.binary(max_size=3) | CELLS.map(lambda cell: cell.encode(errors="replace")),
    ),
    min_size=1,
    max_size=4,
)


def edited(data, edits):
    for share, length, new in edits:
        at = int(share * len(data))
        data = data[:at] + new + data[at + length :]
    return data


def check(data, options):
    """Both a result and a refusal must be fit to send as JSON, and a result must be a valid topology."""
    try:
        result = read_topology(data, options)
    except UnreadableFileError as error:
        assert error.faults and to_json([error.faults, error.report])
    else:
        assert parse_topology(json.loads(result.topology.model_dump_json())) == result.topology
        assert to_json(result.report)


@pytest.mark.parametrize("name", FILES)
@seeded
@given(EDITS, OPTIONS)
def test_a_file_with_damaged_bytes(name, edits, options):
    check(edited(FILES[name], edits), options)


@seeded
@given(st.sampled_from(sorted(name for name in unzipped(FILES["xlsx"]) if name.startswith("xl/"))), EDITS, OPTIONS)
def test_a_workbook_with_a_damaged_part(part, edits, options):
    parts = unzipped(FILES["xlsx"])
    check(zipped(parts | {part: edited(parts[part], edits)}), options)


@pytest.mark.parametrize("name", ["geojson", "rfc9656"])
@seeded
@given(st.lists(st.integers(0, 30), min_size=1, max_size=11), JSON_VALUES, OPTIONS)
def test_a_document_with_any_value_in_any_place(name, steps, value, options):
    node = root = json.loads(FILES[name])
    for step in steps:
        if isinstance(node, dict | list) and node:
            parent, key = node, (list(node) if isinstance(node, dict) else range(len(node)))[step % len(node)]
            node = node[key]
    parent[key] = value
    check(json.dumps(root).encode(), options)


@seeded
@given(
    st.lists(st.sampled_from(sorted(FIELDS)), max_size=6, unique=True),
    st.lists(st.lists(CELLS, min_size=6, max_size=6), max_size=4),
    OPTIONS,
)
def test_a_table_with_any_cell_under_any_field(fields, cells, options):
    ends = [["A", "B"], ["B", "A"], ["A", "B"], ["B", "C"]]
    rows = [["From", "To", *fields], *(end + row[: len(fields)] for end, row in zip(ends, cells, strict=False))]
    options.coordinates = {"A": [57.0, 12.0], "B": [57.1, 12.0]}
    check(delimited(rows, ";").encode(errors="replace"), options)


@seeded
@given(st.binary(max_size=200) | st.text(max_size=200).map(str.encode), OPTIONS)
def test_any_bytes(data, options):
    check(data, options)


@pytest.mark.parametrize("data", [NSMA.encode(), ANT], ids=["nsma", "ant"])
@seeded
@given(EDITS)
def test_a_damaged_pattern(data, edits):
    with suppress(InvalidInputError):
        assert max(read_antenna(edited(data, edits), "x").co_polar_db) >= -3
