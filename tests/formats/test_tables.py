"""Files as people really save them give the same topology as a clean one."""

import io
import unicodedata

import pytest
import xlsxwriter

from tests.formats.support import CLEAN, HEADER, ROWS, delimited, read, refusal_of, topology_of, warnings_of, workbook

TABLE = [HEADER, *ROWS]
TEXT = delimited(TABLE)


def with_column(name, header, *cells):
    index = HEADER.index(name)
    return [[*row[:index], new, *row[index + 1 :]] for row, new in zip(TABLE, [header, *cells], strict=True)]


def semicolons(rows):
    return delimited(rows, ";")


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"]
)
def test_the_encoding_makes_no_difference(encoding):
    assert topology_of(TEXT.encode(encoding)) == CLEAN


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ("Łódź", "Poznań", "Dąbrowa")),
        ("mac_roman", ("Orléans", "Besançon", "Zürich")),
        ("cp1251", ("Москва", "Подольск", "Зеленоград")),
        ("cp932", ("東京タワー", "横浜センター", "さいたま表")),
        ("cp1252", ("Hyvinkää", "São João", "L’Haÿ")),
    ],
)
def test_a_legacy_code_page_is_detected_and_named_in_a_warning(encoding, names):
    text = TEXT.replace("Göteborg", names[0]).replace("Mölndal", names[1]).replace("Old Mill", names[2])
    result = read(text.encode(encoding))
    assert tuple(site.id for site in result.topology.sites) == names
    assert encoding in result.report.warnings[0]


def test_a_stated_encoding_is_used():
    data = TEXT.replace("Göteborg", "Čáslav").replace("ö", "o").encode("iso8859-2")
    assert read(data, encoding="iso8859-2").topology.sites[0].id == "Čáslav"
    assert "'klingon' is not a text encoding" in str(refusal_of(data, encoding="klingon"))


def test_a_stray_windows_byte_does_not_garble_the_rest_of_a_utf8_file():
    data = TEXT.replace("Old Mill", "Café").encode().replace("é".encode(), b"\xe9")
    assert [site.id for site in read(data).topology.sites] == ["Göteborg", "Mölndal", "Café"]
    assert "line 3" in warnings_of(data)


SAVED = {
    "tabs": delimited(TABLE, "\t"),
    "bars": delimited(TABLE, "|"),
    "padded": delimited(TABLE, " , "),
    "windows line ends": delimited(TABLE, line_end="\r\n"),
    "old mac line ends": delimited(TABLE, line_end="\r"),
    "doubled line ends": delimited(TABLE, line_end="\r\r\n"),
    "decimal commas": semicolons(TABLE).replace(".", ","),
    "quoted decimal commas": delimited([[f'"{cell}"'.replace(".", ",") for cell in row] for row in TABLE]),
    "excel's separator hint": "sep=;\n" + semicolons(TABLE),
    "title rows": "Links, as built; 2024\nSite,Lat\n\n" + TEXT,
    "blank rows": TEXT.replace("\n", "\n\n,,,\n  \n"),
    "trailing separators": TEXT.replace("\n", ",,\n"),
    "a repeated header": delimited([HEADER, ROWS[0], HEADER, ROWS[1]]),
    "notes and a total": TEXT + "# checked\nTotal,,,,,,,,,45.72\nPrinted on a Monday\n",
    "vague headers beside exact ones": delimited(
        [["Link ID", *HEADER[1:], "ID", "Source"], *([*row, 1, "GIS"] for row in ROWS)]
    ),
    "capitals": delimited([[name.upper() for name in HEADER], *ROWS]),
    "columns in reverse": delimited([row[::-1] for row in TABLE]),
    "separate accents": unicodedata.normalize("NFD", TEXT),
    "hard spaces": TEXT.replace("Old Mill", "Old\u00a0Mill\u200b"),
    "a name in another case": TEXT.replace("L2,Mölndal", "L2,MÖLNDAL"),
    "a row of units": delimited(
        [[*HEADER[:-1], "Height A"], ["", "", "-", "deg", "", "", "", "MHz", "", "(m)"], *ROWS]
    ),
    "two header rows": delimited(
        [["", "Site A", "", "", "Site B", "", "", "", "", ""], ["ID", *["Name", "Lat", "Lon"] * 2, *HEADER[7:]], *ROWS]
    ),
    "repeated headers for the ends": delimited([["ID", *["Site", "Lat", "Lon"] * 2, *HEADER[7:]], *ROWS]),
    "an unmarked near end": delimited(
        [["ID", "Site", "Lat", "Lon", "Far site", "Far lat", "Far lon", *HEADER[7:]], *ROWS]
    ),
    "GHz": semicolons(with_column("a_to_b_mhz", "Freq A-B (GHz)", 17.755, 18.8205)),
    "kHz": semicolons(with_column("a_to_b_mhz", "tx_freq_khz", "17 755 000", "18,820,500")),
    "an unstated unit": semicolons(with_column("a_to_b_mhz", "Tx freq", 17.755, 18.8205)),
    "units in cells": semicolons(with_column("a_to_b_mhz", "Tx freq", "17.755 GHz", "18820.5MHz")),
    "thousands commas": semicolons(with_column("a_to_b_mhz", "a_to_b_mhz", "17,755", "18,820.5")),
    "thousands points": semicolons(TABLE).replace(".", ",").replace("17755,0", "17.755").replace("18820,5", "18.820,5"),
    "feet": semicolons(with_column("a_height_m", "Antenna height A (ft)", 100, 50)),
    "symbols for degrees": semicolons(with_column("a_lon", "a_lon", "11°58'30\"E", "E 12° 00′ 45,0″")),
    "plain degrees and minutes": semicolons(with_column("a_lat", "a_lat", "57 42 00 N", "57:39.3")),
    "packed and lettered degrees": semicolons(with_column("b_lat", "b_lat", "573918N", "57d37m12s")),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_file_saved_another_way_gives_the_clean_topology(way):
    assert topology_of(SAVED[way]) == CLEAN


def test_south_and_west_are_negative_however_they_are_written():
    text = "a_lat;a_lon;Lat B;Lon B (W)\n33°30'S;-70 45 00;-0 30 0;70.5\n"
    assert [(site["lat"], site["lon"]) for site in topology_of(text)["sites"]] == [(-33.5, -70.75), (-0.5, -70.5)]


def test_degrees_minutes_and_seconds_may_have_columns_of_their_own():
    parts = ["lat deg", "lat min", "lat sec", "lat dir", "long deg", "long min", "long sec", "long dir"]
    header = [f"{end} {part}" for end in ("tx", "rx") for part in parts]
    sites = topology_of(delimited([header, [39, 30, 36, "N", 84, 15, 0, "W", 39, 24, 0, "N", 84, 0, 18, "W"]]))["sites"]
    assert [(site["lat"], site["lon"]) for site in sites] == [(39.51, -84.25), (39.4, -84.005)]


def test_a_position_may_be_one_cell_in_the_order_that_its_header_gives():
    sites = topology_of("GPS A;Lon/Lat B\n57°42'N 11°58'30\"E;12.1, 57.62\n")["sites"]
    assert [(site["lat"], site["lon"]) for site in sites] == [(57.7, 11.975), (57.62, 12.1)]


@pytest.mark.parametrize(
    "header", ["x1,y1,x2,y2", "Easting A,Northing A,Easting B,Northing B", "a_lon,a_lat,b_lon,b_lat"]
)
def test_projected_coordinates_need_and_use_a_crs(header):
    text = f"{header}\n500000,0,500000,1000\n"
    first, second = topology_of(text, crs="EPSG:32633")["sites"]
    assert (first["lat"], first["lon"], second["lon"]) == (0, 15, 15)
    assert second["lat"] == pytest.approx(1000 / 0.9996 / 110_574, rel=1e-4)
    assert "crs" in str(refusal_of(text.replace(",0,", ",900,")))


def test_a_crs_with_northing_first_still_takes_easting_as_x():
    sites = topology_of("x1,y1,x2,y2\n500000,6400000,501000,6400000\n", crs="3006")["sites"]
    assert (sites[0]["lat"], sites[0]["lon"]) == pytest.approx((57.742, 15), abs=1e-3)


@pytest.mark.parametrize("crs", ["EPSG:1", "+proj=utm +zone=33", "EPSG:5703"])
def test_an_unknown_crs_is_refused_by_name(crs):
    assert repr(crs) in str(refusal_of(TEXT, crs=crs))


def test_swapped_easting_and_northing_are_warned_of():
    assert "Outside the area" in warnings_of("x1,y1,x2,y2\n6400000,500000,6400000,501000\n", crs="EPSG:3006")


def test_powers_become_dbw_and_eirp_loses_the_gain():
    header = "a_lat,a_lon,b_lat,b_lon,Power A (dBm),EIRP B (dBm),Gain B (dBi),Feeder loss B\n"
    link = topology_of(header + "57,12,57.1,12,20,55,40,1.5\n")["links"][0]
    assert (link["a_end"]["tx_power_dbw"], link["b_end"]["tx_power_dbw"]) == (-10, -13.5)


def test_a_workbook_gives_the_clean_topology():
    assert topology_of(workbook(Cover=[["Backhaul"]], Links=[["Title"], [], *TABLE])) == CLEAN


def test_a_workbook_may_keep_positions_on_a_sites_sheet_and_terminals_on_another():
    data = workbook(
        Hops=[["From", "To"], [101, "Mill"]],
        Masts=[
            ["Site", "Latitude", "Longitude", "Height"],
            [101, 57.7, 12, 25],
            ["mill", 57.6, 12, ""],
            ["Spare", 57, 12, ""],
        ],
        Terminals=[["ID", "Site"], ["T1", 101]],
    )
    assert topology_of(data) == {
        "sites": [
            {"id": "101", "lat": 57.7, "lon": 12, "antenna_height_m": 25},
            {"id": "mill", "lat": 57.6, "lon": 12},
            {"id": "Spare", "lat": 57, "lon": 12},
        ],
        "links": [{"id": "101-mill", "a": "101", "b": "mill"}],
        "satellite_terminals": [{"id": "T1", "site": "101"}],
    }


@pytest.mark.parametrize(("ends", "ids"), [("S7,S8", ["S7", "S8"]), ("Hill,Mill", ["Hill", "Mill"])])
def test_a_site_with_a_code_and_a_name_goes_by_the_one_that_links_use(ends, ids):
    sites = b"Site ID,Site name,Lat,Lon\nS7,Hill,57.7,12\nS8,Mill,57.6,12\n"
    assert [site.id for site in read(f"from,to\n{ends}\n", sites=sites).topology.sites] == ids


def test_merged_cells_hidden_sheets_and_error_cells_are_handled_and_told_of():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet, old = book.add_worksheet("Links"), book.add_worksheet("Old")
        for number, row in enumerate([["From", "To", "Height A"], ["", "B", 10], ["", "C"]]):
            sheet.write_row(number, 0, row)
            old.write_row(number, 0, row)
        sheet.merge_range("A2:A3", "Hub")
        sheet.write_formula("C3", "=1/0", value="#DIV/0!")
        old.hide()
    result = read(file.getvalue(), coordinates={"Hub": [57.0, 12.0], "B": [57.1, 12.0], "C": [57.2, 12.0]})
    assert [link.id for link in result.topology.links] == ["Hub-B", "Hub-C"]
    assert result.report.warnings == [
        "Cells with an error such as #REF! were read as blank: C3.",
        "Hidden sheets were not read: 'Old'.",
        "Cells are blank in columns that other rows fill: 'Height A' in row 3.",
    ]


def test_every_sheet_of_links_is_read_unless_one_is_chosen():
    data = workbook(North=TABLE[:2], South=[HEADER, ROWS[1]])
    assert topology_of(data) == CLEAN
    assert [link.id for link in read(data, sheet="South").topology.links] == ["L2"]
    assert "'North', 'South'" in str(refusal_of(data, sheet="West"))


def test_names_that_look_like_headers_stay_data():
    places = {"Site 1": [57.0, 12.0], "Site 2": [57.1, 12.0]}
    assert topology_of("From,To,Region\nSite 1,Site 2,North\n", coordinates=places)["links"][0]["id"] == "Site 1-Site 2"
