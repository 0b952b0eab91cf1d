"""What a file could be misread as in silence is read right, refused or warned of."""

import json

import numpy as np
import pytest

from fairhaul.formats.reading.coordinates import Position
from fairhaul.formats.reading.nearby import crowded
from tests.formats.support import read, refusal_of, topology_of, warnings_of

ENDS, HOP = "a_site,a_lat,a_lon,b_site,b_lat,b_lon", "A,57,12,B,57.1,12"


def with_columns(headers, *rows):
    return f"{ENDS},{headers}\n" + "".join(f"A,57,12,B{n},{57.1 + n / 10},12,{row}\n" for n, row in enumerate(rows))


def positions(data, **options):
    return [(site.lat, site.lon) for site in read(data, **options).topology.sites]


def test_the_hemisphere_of_a_cell_outranks_that_of_its_header():
    text = "Lat A (S),Lon A (W),Lat B (S),Lon B (W)\n0.05,0.02,0.04 N,E 0.01\n0.05,0.02,+0.1,0 6 0 W\n"
    assert positions(text) == [(-0.05, -0.02), (0.04, 0.01), (0.1, -0.1)]


def test_a_mapped_column_keeps_the_hemisphere_of_its_header():
    assert positions("a_lat,L (W),b_lat,b_lon\n40,84,40,-84.1\n", columns={"L (W)": "a_lon"})[0] == (40, -84)


def test_a_hemisphere_column_that_contradicts_its_cell_is_a_fault():
    text = "a_lat,a_lat_hemisphere,a_lon,b_lat,b_lon\n0.05 S,N,36,0.1,36\n"
    assert "contradicts the hemisphere" in str(refusal_of(text))


def test_s1_and_s2_are_sites_and_not_south():
    assert positions("Lat S1,Lon S1,Lat S2,Lon S2\n51.1,3,51.2,3\n") == [(51.1, 3), (51.2, 3)]


def test_the_hemisphere_may_stand_in_place_of_the_degree_sign():
    assert positions("a_lat;a_lon;b_lat;b_lon\n52N30'36.0'';21E00'36,0\";33S30'00;70W45'\n") == [
        (52.51, 21.01),
        (-33.5, -70.75),
    ]


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Dish size A (in)", "24"), ("Dish size A (m)", "24 in"), ("Dish size A", '24"'), ("Dish size A", "2'")],
)
def test_a_dish_may_be_in_inches_or_feet(header, cell):
    assert topology_of(with_columns(header, cell))["links"][0]["a_end"]["antenna_diameter_m"] == 0.6096


def test_a_unit_may_have_a_column_of_its_own():
    links = topology_of(with_columns("Height A,Height A unit", "100,ft", "20,m"))["links"]
    assert [link["a_height_m"] for link in links] == [30.48, 20]


@pytest.mark.parametrize(
    ("header", "cell", "row", "words"),
    [
        ("Height A (cubits)", "30", 1, "'cubits' is not a known unit of a_height_m"),
        ("height_a_yd", "30", 1, "'yd' is not a known unit"),
        ("Tx power (dBuV)", "30", 1, "not a known unit"),
        ("Height A (m)", "30 yd", 2, "in no known unit"),
        ("Dish size A", "24", 2, "24 m is outside 0.01 to 8 m; if it is in inches"),
        ("Gain (dBi)", "75", 2, "outside 0 to 65"),
        ("Height A (m)", "1450", 2, "outside 0 to 1000"),
        ("Tx power (dBW)", "45", 2, "outside -100 to 30"),
        ("BW (MHz),Freq (MHz)", "2800,13000", 2, "wider than the whole 13ghz band"),
    ],
)
def test_an_unknown_unit_or_an_impossible_value_is_a_fault_at_its_cell(header, cell, row, words):
    (fault,) = refusal_of(with_columns(header, cell)).faults
    assert (fault.row, fault.column) == (row, header.split(",")[0]) and words in fault.detail


def test_an_unknown_unit_is_a_fault_in_an_angle_and_in_a_mapped_column():
    assert "'rad' is not a known unit" in str(refusal_of("Lat A (rad),Lon A (rad),b_lat,b_lon\n1,0.2,57,12\n"))
    assert "'yd'" in str(refusal_of(with_columns("Höhe (yd)", "30"), columns={"Höhe (yd)": "a_height_m"}))


@pytest.mark.parametrize("header", ["Tx power (max)", "Bandwidth (Mbps)", "Elevation A (deg)", "Height (above roof)"])
def test_a_remark_in_brackets_is_no_unit(header):
    assert read(with_columns(header, "5")).report.warnings[0] == f"Ignored columns: {header!r}."


def test_a_column_in_an_unknown_unit_gives_way_to_one_in_a_known_unit():
    assert topology_of(with_columns("Height A (yd),Height A (m)", "33,30"))["links"][0]["a_height_m"] == 30


def test_small_elevations_beside_azimuths_are_tilts_and_large_ones_are_ground():
    def ground_m(cells):
        return read(with_columns("Azimuth A,Elevation A,Elevation B", cells)).topology.sites[0].ground_m

    assert (ground_m("0,1.2,-1.3"), ground_m("0,120,15")) == (None, 120)
    assert "if they are antenna tilts" in warnings_of(with_columns("Elevation A,Elevation B", "1.2,-1.3"))


def test_an_azimuth_is_checked_against_the_coordinates():
    assert warnings_of(with_columns("Azimuth A,Azimuth B", "359,181")) == ""
    assert "row 2 states 90° at end B, and the coordinates give 180°" in warnings_of(with_columns("Bearing B", "90"))


def test_a_gain_is_checked_against_its_dish():
    header = "a_to_b_mhz,b_to_a_mhz,Gain (dBi),Dish size"
    assert warnings_of(with_columns(header, "18000,19010,38.7,0.6")) == ""
    assert "38.7 dBi from 2 m in row 2" in warnings_of(with_columns(header, "18000,19010,38.7,2"))


def test_a_blank_among_filled_cells_is_warned_of_but_an_empty_column_is_not():
    warnings = warnings_of(with_columns("id,Power (dBm),Gain (dBi),pinned", "L1,30,,no", "L2,n/a,,"))
    assert warnings == "Cells are blank in columns that other rows fill: 'Power (dBm)' in row 3 ('L2')."


def test_a_rounded_length_or_one_chance_fit_does_not_look_swapped():
    header = "a_lat,a_lon,b_lat,b_lon,length_km\n"
    assert warnings_of(header + "52,5,52.0091,5,0.9\n") == ""
    sound = "52,5,52,5.1,6.8\n52.2,5,52.2,5.2,13.6\n"
    warnings = warnings_of(header + sound + "52.4,5,52.4,5.1,11.1\n")
    assert "disagree" in warnings and "swapped" not in warnings


def test_slant_and_circular_polarisations_are_not_known():
    result = read(with_columns("pol", "S", "RHCP", "+45", "V"))
    assert [link.current and link.current.polarization for link in result.topology.links] == [None] * 3 + ["vertical"]
    assert result.report.warnings == ["Slant and circular polarisations were read as not known: row 2; row 3; row 4."]


def test_uhf_rows_are_left_out_beside_links_and_are_faults_alone():
    result = read(with_columns("tx_mhz,rx_mhz", "548,", "18000,19010"))
    assert ([fault.row for fault in result.report.skipped], len(result.topology.links)) == ([2], 1)
    assert result.report.warnings == ["Left out as UHF links, under 900 MHz (1): row 2."]
    assert [fault.row for fault in refusal_of(with_columns("tx_mhz", "548")).faults] == [2]
    assert [fault.row for fault in refusal_of(with_columns("tx_mhz", "180", "18000")).faults] == [2]


def chain(*vertices):
    points = {"Hill": [12, 57], "Mill": [12.1, 57.1], "Bay": [12, 57.2]}
    shapes = [("Point", at, name) for name, at in points.items()] + [("LineString", vertices, "Trunk")]
    features = [
        {"type": "Feature", "geometry": {"type": kind, "coordinates": at}, "properties": {"name": name}}
        for kind, at, name in shapes
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def test_a_line_through_sites_is_a_chain_of_hops():
    text = chain([12, 57], [12.05, 57.03], [12.10001, 57.1], [12.1, 57.1], [12, 57.2], [12, 57.2])
    assert [link.id for link in read(text).topology.links] == ["Hill-Mill", "Mill-Bay"]
    assert [link.id for link in read(chain([12, 57], [12.05, 57.03], [12, 57.2])).topology.links] == ["Trunk"]


@pytest.mark.parametrize(
    ("first", "second", "options"),
    [
        ({"coordinates": [12, 57]}, {"coordinates": [12, 57.1, 30]}, {}),
        ({"location": [12, 57]}, {"location": [12, 57.1]}, {}),
        ({"latlng": [57, 12]}, {"latlng": [57.1, 12]}, {}),
        ({"coordinates": [57, 12]}, {"coordinates": [57.1, 12]}, {"columns": {"coordinates": "lat_lon"}}),
        ({"location": {"lat": 57, "lng": 12}}, {"properties": {"location": {"lat": 57.1, "lng": 12}}}, {}),
        ({"geometry": {"coordinates": [12, 57]}}, {"coordinates": "POINT (12 57.1)"}, {}),
    ],
)
def test_nodes_and_links_may_be_json_lists_in_one_file_or_two(first, second, options):
    nodes, links = [{"id": 1, **first}, {"id": 2, **second}], [{"source": 1, "target": 2}]
    expected = [(57, 12), (57.1, 12)]
    assert positions(json.dumps({"nodes": nodes, "links": links}), **options) == expected
    assert positions(json.dumps(links), sites=json.dumps(nodes).encode(), **options) == expected
    assert positions(json.dumps({"edges": links}), sites=json.dumps({"nodes": nodes}).encode(), **options) == expected


def test_an_array_is_latitude_first_where_its_numbers_show_it():
    text = json.dumps([{"a_position": [35.6, 139.7], "b_position": [35.7, 139.7]}])
    assert positions(text)[0] == (35.6, 139.7) and "[latitude, longitude]" in warnings_of(text)


BARE = "7;57.0000;12.0000;57.1000;12.0000\n8;57.1000;12.0000;57.2000;12.0000\n"
BY_NUMBER = {"1": "id", "2": "a_lat", "#3": "a_lon", "4": "b_lat", "column 5": "b_lon"}


@pytest.mark.parametrize("text", [BARE, "Nr;P;Q;R;T\n" + BARE, "Links\n" + BARE, BARE.replace(".0000", "")])
def test_columns_may_be_mapped_by_number_with_or_without_a_header(text):
    assert [link.id for link in read(text, columns=BY_NUMBER).topology.links] == ["7", "8"]


def test_a_file_with_no_header_keeps_its_first_row_and_asks_for_numbers():
    error = refusal_of(BARE)
    assert "no header: map its 5 columns by number" in str(error)
    assert (error.report.tables[0].header_row, error.report.tables[0].rows) == (None, 2)
    assert "they run from 1 to 5" in str(refusal_of(BARE, columns={"6": "a_lat"}))


def test_the_header_row_can_be_stated():
    options = {"columns": {"1": "a_site", "2": "b_site"}, "sites": b"name,lat,lon\nA,57,12\nB,57.1,12\nC,57.2,12\n"}
    assert len(read("A,B\nB,C\n", header_row=0, **options).topology.links) == 2
    assert len(read("von,nach\nB,C\n", header_row=1, **options).topology.links) == 1


def test_every_position_with_a_close_neighbour_counts_as_crowded():
    points = [Position(*at) for at in np.random.default_rng(1).uniform((57, 12), (57.02, 12.04), (300, 2)).tolist()]
    close = {one for one in points if any(0 < one.distance_m(other) <= 20 for other in points)}
    assert close and close <= crowded(points, 20) < set(points)
