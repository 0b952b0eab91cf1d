"""A small file cannot ask for much memory."""

import struct
import tracemalloc

import pytest

from fairhaul.errors import InvalidInputError
from fairhaul.formats import read_antenna, read_topology
from tests.formats.support import CLEAN, HEADER, ROWS, refusal_of, topology_of, unzipped, workbook, zipped

SHEET, STRINGS = "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"
PARTS = unzipped(workbook(Links=[HEADER, *ROWS]))


def altered(part, old, new, parts=PARTS):
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new)})


def with_rows(xml, parts=PARTS):
    return altered(SHEET, b"</sheetData>", xml + b"</sheetData>", parts)


@pytest.mark.parametrize("members", [PARTS, {"doc.kml": b"<kml/>"}], ids=["xlsx", "kmz"])
def test_an_archive_that_unpacks_beyond_the_limit_is_refused_unread(members):
    data = zipped(members | {"filler.xml": b" " * 3_000_000})
    tracemalloc.start()
    with pytest.raises(InvalidInputError, match="the limit is 1,000,000"):
        read_topology(data, max_unpacked_bytes=1_000_000)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak_bytes < 500_000


def test_a_member_that_understates_its_size_is_not_inflated_beyond_it():
    data = zipped({"doc.kml": b" " * 20_000_000}).replace(struct.pack("<I", 20_000_000), struct.pack("<I", 100))
    tracemalloc.start()
    error = refusal_of(data)
    _, peak_bytes = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert "cannot be unpacked" in str(error) and peak_bytes < 2_000_000


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (with_rows(b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'), "1,048,576 rows by 16,384 columns"),
        (with_rows(b'<row r="400000"><c r="ZZ400000"><v>1</v></c></row>'), "400,000 rows by 702 columns"),
        (with_rows(b'<row r="900000"><c><v>1</v></c></row>'), "900,000 rows"),
        (with_rows(b"<a>" * 100 + b"</a>" * 100), "nested more than 64"),
        (altered(STRINGS, b'uniqueCount="', b'uniqueCount="99999999'), "claims more than"),
        (altered(SHEET, b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'), "document type"),
        (zipped({str(number): b"" for number in range(5001)}), "5,000 members"),
        ("<kml>" + "<Folder>" * 100, "nested more than 64"),
        ("[" * 100_000, "nested more than"),
        ("[" + "[]," * 3_000_000, "objects and arrays"),
        ("a,b\n" + "," * 1001, "1,002 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_a_file_beyond_a_limit_is_refused_with_the_limit(data, words):
    assert words in str(refusal_of(data))


def test_one_long_string_in_many_cells_is_refused():
    parts = PARTS | {STRINGS: PARTS[STRINGS].replace(b"<t>id</t>", b"<t>" + b"x" * 1_000_000 + b"</t>")}
    assert "characters" in str(refusal_of(with_rows(b'<row><c t="s"><v>0</v></c></row>' * 300, parts)))


@pytest.mark.parametrize(
    "data",
    [
        altered(SHEET, b'<dimension ref="A1:J3"/>', b'<dimension ref="A1:XFD1048576"/>'),
        with_rows(b'<row r="1048576"><c r="XFD1048576" s="0"/></row>'),
        altered(SHEET, b"</sheetData>", b'</sheetData><mergeCells><mergeCell ref="K1:XFD1048576"/></mergeCells>'),
    ],
    ids=["claimed dimension", "styled blank", "merged range"],
)
def test_a_sheet_that_only_claims_to_be_huge_is_read(data):
    assert topology_of(data) == CLEAN


def test_an_oversized_pattern_file_is_refused():
    with pytest.raises(InvalidInputError, match="the limit is"):
        read_antenna(b"0\n" * 5_000_000, "x")
