"""Nothing is guessed in silence."""

import pytest

from tests.formats.support import CLEAN, HEADER, ROWS, delimited, read, refusal_of, topology_of, warnings_of, workbook

ENDS = "a_site,a_lat,a_lon,b_site,b_lat,b_lon"
FAULTY = f"""Title

{ENDS},freq_ab_mhz,freq_ba_mhz,pol
A,57,12,B,57.1,12,18000,19000,V
A,57,12,C,north,12,18.0,19000,Q
B,57.1,12,B,57.1,12,18000,19000,V
A,58,12,D,58.1,12,18000,19000,V
E,57,5,12,5,F,57,6,12,6,18000,19000,V
B,57.1,12,G,120.5,12,18000,19000,H
"""


def test_the_report_says_how_each_column_was_read_and_which_were_ignored():
    report = read(f"Title\n{ENDS},Freq,Height A (ft),Owner,\nA,57,12,B,57.1,12,18.1,90,me,x\n").report
    (table,) = report.tables
    assert (report.format, report.encoding, table.content, table.header_row, table.rows) == (
        "csv",
        "utf-8",
        "links",
        2,
        1,
    )
    assert [(column.header, column.field, column.unit) for column in table.columns[6:]] == [
        ("Freq", "a_to_b_mhz", "GHz"),
        ("Height A (ft)", "a_height_m", "ft"),
        ("Owner", None, None),
        ("", None, None),
    ]
    assert "Units were told from the size of the values: 'Freq' in GHz." in report.warnings
    assert "Ignored columns: 'Owner'; number 10." in report.warnings


def test_a_clean_file_has_no_warnings():
    assert warnings_of(delimited([HEADER, *ROWS])) == ""


def test_every_fault_comes_with_its_row_its_column_and_its_value():
    faults = refusal_of(FAULTY).faults
    expected = [
        (5, "b_lat", "'north'"),
        (5, "freq_ab_mhz", "looks like GHz"),
        (5, "pol", "'Q'"),
        (6, "b_site", "'B'"),
        (7, "a_lat", "57, 12 in row 4"),
        (8, None, "13 cells under 9 headers"),
        (9, "b_lat", "swapped"),
    ]
    assert [(fault.row, fault.column) for fault in faults] == [(row, column) for row, column, _ in expected]
    assert all(words in fault.detail for fault, (_, _, words) in zip(faults, expected, strict=True))


def test_skipped_rows_are_listed_and_leave_no_sites_behind():
    result = read(FAULTY, skip_faulty_rows=True)
    assert [site.id for site in result.topology.sites] == ["A", "B"]
    assert {fault.row for fault in result.report.skipped} == {5, 6, 7, 8, 9}


def test_a_file_with_no_sound_row_is_refused_even_when_skipping():
    assert refusal_of(f"{ENDS}\nA,x,12,B,57,12\n", skip_faulty_rows=True).faults[0].row == 2


def test_a_fault_that_only_validation_finds_is_traced_to_its_row_and_can_be_skipped():
    text = f"{ENDS},pinned\nA,57,12,B,57.1,12,no\nA,57,12,C,57.2,12,yes\n"
    (fault,) = refusal_of(text).faults
    assert fault.row == 3 and "pinned" in fault.detail
    assert [link["id"] for link in topology_of(text, skip_faulty_rows=True)["links"]] == ["A-B"]


def test_a_fault_in_a_workbook_names_its_sheet():
    data = workbook(Links=[["From", "To"], ["A", "B"]], Sites=[["Site", "Lat", "Lon"], ["A", 57, 12], ["B", 95, 100]])
    assert "row 3, column Lat: latitude 95 is outside -90 to 90 (in 'Sites')" in str(refusal_of(data))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a_lat;a_lon;b_lat;b_lon;a_ground_m\n57;12;58;12;1,234\n", "'1,234' could be 1.234 or 1234"),
        (f"{ENDS},Lat A\nA,57,12,B,57.1,12,56\n", "'a_lat' and 'Lat A' could both be a_lat"),
        (f"{ENDS},Power\nA,57,12,B,57.1,12,-5\n", "could be dBm or dBW"),
        (
            f"id,{ENDS}\nL,A,57,12,B,57.1,12\nL,A,57,12,C,57.2,12\n",
            "row 3, column id: the id 'L' is already used in row 2",
        ),
        (f"{ENDS}\nA,12°E,57°N,B,57.1,12\n", "swapped"),
        (f"{ENDS}\nA,57 61 0,12,B,57.1,12\n", "impossible minutes"),
        (f"{ENDS},pol a,pol b\nA,57,12,B,57.1,12,H,V\n", "horizontal and vertical"),
        (f'{ENDS},note\nA,57,12,B,57.1,12,"open\nA,57,12,C,57.2,12,x\n', "row 2 opens a quote"),
        ("von;nach\nA;B\n", "'von'; 'nach'"),
        (f"{ENDS}\n", "no links"),
        (" \n", "empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old Excel"),
        (bytes(range(256)), "binary"),
    ],
)
def test_an_ambiguous_or_unreadable_file_is_refused_with_the_cause(text, words):
    assert words in str(refusal_of(text))


def test_a_mapping_reads_unknown_headers_and_keeps_their_units():
    header = ["Kennung", "von", "B1", "L1", "nach", "B2", "L2", "hin (GHz)", "zurück", "a_height_m", "Lat A"]
    rows = [[*row[:7], row[7] / 1000, *row[8:], 0] for row in ROWS]
    columns = dict(zip(header[:9], HEADER, strict=False)) | {"lat a": "ignore"}
    result = read(delimited([["Titel"], header, *rows], ";"), columns=columns)
    assert result.topology.model_dump(exclude_defaults=True) == CLEAN
    assert result.report.warnings == []


def test_a_wrong_mapping_is_refused_with_the_nearest_names():
    error = refusal_of(delimited([HEADER, *ROWS]), columns={"a_sight": "a_site", "id": "bandwith_mhz"})
    assert [fault.detail for fault in error.faults] == [
        "the file has no column 'a_sight'; did you mean 'a_site'?",
        "there is no field 'bandwith_mhz'; did you mean 'bandwidth_mhz'?",
    ]


def test_a_refusal_still_carries_the_headers_for_a_mapping():
    assert [column.header for column in refusal_of("von;nach\nA;B\n").report.tables[0].columns] == ["von", "nach"]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("A,57,12,B,64.2,12,", "'A-B' is 801 km"),
        ("A,57,12,B,12,57.1,", "look swapped"),
        ("A,40,-84,B,40.1,84,", "minus sign"),
        ("A,0,0,B,0.1,0,", "0, 0"),
        ("A,57,12,B,57.1,12,3", "states 3 km, and its ends are 11.12 km apart"),
        ("A,12,57,B,12,57.1,11.1\nC,12,57,D,12.1,57,6.05", "look swapped: row 3"),
        ("A,77.2,28.6,B,77.3,28.6,", "polar"),
    ],
)
def test_the_implausible_is_warned_of(row, words):
    assert words in warnings_of(f"{ENDS},length_km\n{row}\n")


def test_sites_without_a_position_are_asked_for_by_name_and_can_be_supplied():
    text = "from,to\nHill,Mill\nMill,Bay\n"
    faults = refusal_of(text, coordinates={"Hill": [57.0, 12.0]}).faults
    assert [(fault.pointer, fault.row) for fault in faults] == [("/coordinates/Mill", 2), ("/coordinates/Bay", 3)]
    given = {"hill": [57.0, 12.0], "Elsewhere": [0.0, 0.0]}
    topology = read(text, sites=b"name;lat;lon\nMill;57,1;12\nBay;57,2;12\n", coordinates=given).topology
    assert {site.id: site.lat for site in topology.sites} == {"Hill": 57, "Mill": 57.1, "Bay": 57.2}


def test_a_long_list_of_faults_ends_with_a_count():
    faults = refusal_of(f"{ENDS}\n" + "A,x,12,B,57,12\n" * 1005).faults
    assert (len(faults), faults[-1].detail) == (1001, "and 5 more faults")
