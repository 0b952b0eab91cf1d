"""What licence registers and planners' sheets write, and what must not be lost in silence."""

import json

import pytest

from tests.formats.support import read, refusal_of, topology_of, warnings_of, workbook

ENDS = "Link,Site A,Lat A,Lon A,Site B,Lat B,Lon B"
HOPS = ("K1,Ash,47.1,9.1,Elm,47.15,9.18", "K2,Elm,47.15,9.18,Oak,47.2,9.1", "K3,Oak,47.2,9.1,Yew,47.25,9.2")


def sheet(headers, *rows):
    return "\n".join([f"{ENDS},{headers}", *(f"{hop},{row}" for hop, row in zip(HOPS, rows, strict=False))])


def links_of(text, **options):
    return read(text, **options).topology.links


def channels(text):
    return [link.current and (link.current.a_to_b_mhz, link.current.b_to_a_mhz) for link in links_of(text)]


@pytest.mark.parametrize(
    "headers",
    [
        "TX_LAT,TX_LAT_DIR_IND,TX_LONG,TX_LONG_DIR_IND,RX_LAT,RX_LAT_DIR_IND,RX_LONG,RX_LONG_DIR_IND",
        "Lat A,N/S,Lon A,E/W,Lat B,N/S,Lon B,E/W",
        "Lat 1,Lat Ref 1,Lon 1,Lon Ref 1,Lat 2,Lat Ref 2,Lon 2,Lon Ref 2",
        "Lat A,Hemisphere,Lon A,Hemisphere,Lat B,,Lon B,",
    ],
)
def test_a_hemisphere_column_is_read_whatever_it_is_called(headers):
    sites = topology_of(f"{headers}\n0.02,S,0.03,West,0.04,n,0.01,E")["sites"]
    assert [(site["lat"], site["lon"]) for site in sites] == [(-0.02, -0.03), (0.04, 0.01)]


def test_letters_under_another_header_move_no_site_and_are_pointed_out():
    result = read(sheet("Grade", "S"))
    assert result.topology.sites[0].lat == 47.1 and "lat_hemisphere" in result.report.warnings[1]


@pytest.mark.parametrize(
    ("header", "cell", "band"),
    [("Frequency", "8 GHz", "7-8ghz"), ("Freq (GHz)", "38", "38ghz"), ("Frequency", "E-band", "80ghz")],
)
def test_a_band_among_frequencies_is_no_channel(header, cell, band):
    named, tuned = links_of(sheet(header, cell, "18.14 GHz"))
    assert (named.band, named.current, tuned.current.a_to_b_mhz) == (band, None, 18140)


def test_whole_gigahertz_beside_another_frequency_are_a_channel():
    assert channels(sheet("Tx (GHz),Rx (GHz)", "18,19.01")) == [(18000, 19010)]


def test_one_frequency_at_6_ghz_is_tdd_only_on_a_wifi_channel():
    text = sheet("Frequency (MHz),Width (MHz)", "6625,80", "6115,", "6595,30")
    assert channels(text) == [(6625, 6625), (6115, 6115), (6595, 6755)]
    assert read(text).topology.assumptions[0].basis == "one frequency on a Wi-Fi channel"


def test_wifi_channel_numbers_give_the_centre_of_their_width():
    assert channels(sheet("Ch,Width (MHz)", "161,20", "44,80", "102,40")) == [(5805,) * 2, (5210,) * 2, (5510,) * 2]
    assert "add a column of frequencies" in warnings_of(sheet("Channel", "36", "3"))


def test_a_zero_is_a_blank_where_no_radio_has_it():
    result = read(sheet("Gain A (dBi),Gain B (dBi),Dish (m)", "6,0.0,0"))
    assert (result.topology.links[0].a_end.antenna_gain_dbi, result.topology.links[0].b_end) == (6, None)
    assert "antenna_gain_dbi was read as not known: row 2 ('K1')" in result.report.warnings[0]


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("frequencies_mhz", "23030;22022", [(23030, 22022)]),
        ("Tx/Rx frequency (GHz)", "22.022 / 23.03", [(22022, 23030)]),
        ("Freqs (MHz)", "18140;19150;18195;19205", [(18140, 19150), (18195, 19205)]),
        ("Frequency (MHz)", "18140;18195", [(18140, 19150), (18195, 19205)]),
    ],
)
def test_a_list_of_frequencies_may_hold_both_directions(header, cell, expected):
    assert channels(sheet(header, cell)) == expected


@pytest.mark.parametrize(("header", "cell"), [("Dish A (cm)", "60.96"), ("Dish (ft)", "2"), ("Dish A", "2 ft")])
def test_a_dish_is_its_diameter(header, cell):
    assert links_of(sheet(header, cell))[0].a_end.antenna_diameter_m == pytest.approx(0.6096)


@pytest.mark.parametrize("header", ["Emission designator", "EMISSION_CODE", "Bandwidth"])
def test_an_emission_designator_gives_the_width(header):
    links = links_of(sheet(header, "27M5D7W", "500kf1d", "10M0D7W 1G25D7WET"))
    assert [link.current.bandwidth_mhz for link in links] == [27.5, 0.5, 1250]


def test_a_stated_width_outranks_the_designator():
    assert links_of(sheet("Emission,Width (MHz)", "25M0D7W,28"))[0].current.bandwidth_mhz == 28


@pytest.mark.parametrize(
    ("header", "cell", "field"),
    [("Kanal", "18140", "frequency_mhz"), ("Ebene", "V", "polarization"), ("Max power level", "20", "tx_power_dbw")],
)
def test_an_ignored_column_that_seems_to_matter_is_pointed_out(header, cell, field):
    assert f"look as if they matter: {header!r} (map it to {field}" in warnings_of(sheet(header, cell))


def test_an_ignored_column_is_only_listed_if_the_table_lacks_nothing():
    text = sheet("Frequency A (MHz),Frequency B (MHz),Frequency plan,Rx power (dBm),Owner", "18140,19150,F.595,-40,us")
    assert warnings_of(text) == "Ignored columns: 'Frequency plan'; 'Rx power (dBm)'; 'Owner'."


@pytest.mark.parametrize(
    ("headers", "cable"), [("Medium,Frequency (MHz)", "Dark fibre,"), ("Owner,Frequency", "us,VPN")]
)
def test_cables_are_left_out_and_named(headers, cable):
    result = read(sheet(headers, "Fibre backup,5500", cable, "Radio,"))
    assert [link.id for link in result.topology.links] == ["K1", "K3"]
    assert [(fault.row, "'K2'" in fault.detail) for fault in result.report.skipped] == [(3, True)]


def test_ethernet_is_a_cable_only_beside_radio_and_the_planner_can_overrule():
    assert len(links_of(sheet("Type", "Ethernet", "SDH"))) == 2
    assert len(links_of(sheet("Type", "Ethernet", "Wireless"))) == 1
    assert len(links_of(sheet("Type", "Fiber", "Wireless"), columns={"Type": "ignore"})) == 2


def test_what_is_skipped_is_counted_in_links():
    rows = ["site,Ash,47.1,9.1,,", "site,Elm,47.2,9.1,,", "site,Hub,?,9,,", "link,K1,,,Ash,Elm"]
    text = "\n".join(["row_type,id,lat,lon,a_site,b_site", *rows, "link,K2,,,Hub,Ash", "link,K3,,,Elm,Hub"])
    report = read(text, skip_faulty_rows=True).report
    assert "2 of 3 links were left out: row 6 ('K2'); row 7 ('K3')." in report.warnings
    assert [fault.row for fault in report.skipped if "is left out" in fault.detail] == [6, 7]


def test_two_skipped_directions_are_one_link():
    rows = ["1,1,1.1,1,18140", "1.1,1,1,1,19150", "2,1,2.1,1,what", "2.1,1,2,1,what"]
    text = "\n".join(["tx_lat,tx_lon,rx_lat,rx_lon,freq_mhz", *rows])
    assert "1 of 2 links was left out: row 4; row 5." in warnings_of(text, skip_faulty_rows=True)


def canadian(status, number, place, lat, height_m, received_mhz, station="FX"):
    head = [status, 2, 200, f"0770000{number}-002", "Co", "AB", "ZZB1", place, station, lat, -113.5, 700, 90, height_m]
    return [*head, "", 0, "D", "10M0D7W", 10000, received_mhz, 39.5, 1.5, "B", "Co", "M", "2019-02-03", 0, 'QAM"']


CANADA = [
    canadian(1, 1, "Mesa É", 53.1, 40, 6555),
    canadian(1, 2, "Lone", 54, 30, 6565),
    canadian(11, 1, "Butte", 53.3, 55, 6725),
    canadian(-2, 3, "Butte", 53.3, 55, 6725),
    canadian(1, 4, "Dish", 55, 10, 6660, "RA"),
]


def joined(rows, separator):
    return "\n".join(separator.join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    "data",
    [
        joined(CANADA, ","),
        joined([["Stations"], [], *CANADA], ";").encode("utf-16"),
        joined(CANADA, "\t").lower(),
        workbook(Stations=CANADA),
    ],
    ids=["plain", "titled", "lower", "xlsx"],
)
def test_a_row_of_canada_s_extract_is_a_receiver(data):
    result = read(data)
    (link,) = result.topology.links
    assert (link.a.lower(), link.a_height_m, link.b_height_m, link.b_end.feeder_loss_db) == ("mesa é", 40, 55, 1.5)
    assert link.current.model_dump(exclude_none=True) == {"a_to_b_mhz": 6725, "b_to_a_mhz": 6555, "bandwidth_mhz": 10}
    assert ["not_in_service" in fault.detail for fault in result.report.skipped] == [False, True]
    assert "07700004-002" in result.report.warnings[0]


@pytest.mark.parametrize("name", ["Site", "NE", "NE Name"])
def test_the_sink_is_end_b(name):
    header = f"Source {name},Source Lat,Source Lon,Sink {name},Sink Lat,Sink Lon,Source Freq (MHz),Sink Freq (MHz)"
    (link,) = links_of(f"{header}\nAsh,47.1,9.1,Elm,47.2,9.1,14935,14515")
    assert (link.a, link.b, link.current.a_to_b_mhz) == ("Ash", "Elm", 14935)


def test_network_elements_with_no_position_are_sites():
    assert links_of("Source NE,Sink NE\nAsh,Elm", sites=b"name,lat,lon\nAsh,1,1\nElm,1.1,1")[0].b == "Elm"


@pytest.mark.parametrize(("radio", "cable"), [(1, 2), ("WIRELESS", "ETHERNET")])
def test_a_terragraph_node_stands_at_its_site(radio, cable):
    sites = [{"name": name, "location": {"latitude": lat, "longitude": 3}} for name, lat in (("P", 6), ("Q", 6.001))]
    nodes = [{"name": name, "site_name": name[0].upper()} for name in ("p1", "q1", "q2")]
    links = [
        {"name": a + z, "a_node_name": a, "z_node_name": z, "link_type": kind}
        for a, z, kind in (("p1", "q1", radio), ("q1", "q2", cable))
    ]
    (link,) = links_of(json.dumps({"sites": sites, "nodes": nodes, "links": links}))
    assert (link.a, link.b, link.b_end.device) == ("P", "Q", "q1")


def test_kml_with_decimal_commas():
    line = "<kml><Placemark><LineString><coordinates>{}</coordinates></LineString></Placemark></kml>"
    sites = topology_of(line.format(" 7.5, 46.1,512,4\n7,6,46,25,498,0"))["sites"]
    assert [(site["lat"], site["lon"]) for site in sites] == [(46.1, 7.5), (46.25, 7.6)]
    assert "is not longitude" in str(refusal_of(line.format("7,5,46,1 7,6,46,2")))


def test_a_faulty_first_row_of_canada_s_extract_is_not_taken_for_a_title():
    assert refusal_of(joined([canadian("?", 9, "Top", "north", 1, 6555), *CANADA], ",")).faults[0].row == 1


def test_a_total_whose_sums_pass_for_positions_is_no_link():
    assert len(links_of(f"{ENDS}\nK1,Ash,7,9,Elm,7.1,9\nK2,Elm,7.1,9,Oak,7.2,9\nTotal,,14.1,18,,14.3,18")) == 2


@pytest.mark.parametrize(
    ("headers", "rows", "statuses"),
    [
        ("Licence Status", ["Terminated 2019", "PROPOSED", "Planned upgrade"], ["ended", "planned", None]),
        ("State,Status", ["OK,C", "OK,A", "OK,odd"], ["ended", None, None]),
        ("Status,Expiry date", ["Active,2001-02-03", ",3 Feb 2001", ",12/31/2199"], [None, "ended", None]),
        ("Valid until", ["31.12.2001", "37000", "20010203"], [None, None, None]),
        ("Active", ["yes", "no", ""], [None, "ended", None]),
    ],
)
def test_a_link_keeps_its_status(headers, rows, statuses):
    assert [link.status for link in links_of(sheet(headers, *rows))] == statuses


def test_a_dead_direction_does_not_pair_with_a_live_one():
    rows = ["1,1,1.1,1,18140,dead", "1,1,1.1,1,18195,live", "1.1,1,1,1,19150,dead", "1.1,1,1,1,19150,live"]
    links = links_of("\n".join(["tx_lat,tx_lon,rx_lat,rx_lon,freq_mhz,status", *rows]))
    assert [(link.status, link.current.a_to_b_mhz) for link in links] == [("ended", 18140), (None, 18195)]


@pytest.mark.parametrize("gain", ["Gain B (dBi)", "Reflector gain B (dB)"])
def test_a_passive_repeater_is_marked_with_its_gain(gain):
    site = topology_of(sheet(f"Site type B,{gain}", "Billboard reflector,104.5"))["sites"][1]
    assert (site["passive_repeater"], site["reflector_gain_db"]) == (True, 104.5)


def test_no_dish_has_a_reflector_s_gain():
    assert "only a passive" in str(refusal_of(sheet("Type B,Gain B (dBi)", "Passive,40", "Terminal,104")))


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("A tx min MHz,A tx max MHz", "17700,18140"),
        ("Tx freq min (GHz),Tx freq max (GHz)", "17.7,18.14"),
        ("Tuning range A (GHz)", "17.7 - 18.14"),
        ("a_tx_range_mhz", '"[17700.0, 18140.0]"'),
    ],
)
def test_a_radio_s_tuning_range(headers, cells):
    assert links_of(sheet(headers, cells))[0].a_end.tx_range_mhz == [17700, 18140]
