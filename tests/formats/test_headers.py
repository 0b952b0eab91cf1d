import pytest

from fairhaul.formats.reading.headers import FIELDS, read_header, settle_ends

READINGS = """
From | a_site ; TO | b_site ; Site A | a_site ; site_b | b_site ; A-End | a_site ; Z End | b_site ; TX Site | a_site
Source | a_site ; Remote station | b_site ; Site A Name | a_name ; SITE B ID | b_id ; from_id | a_id
Lat A | a_lat ; LATITUDE_B | b_lat ; siteALat | a_lat ; SITEBLON | b_lon ; rx_long | b_lon ; Lat1 | a_lat ; lng2 | b_lon
Start Lat | a_lat ; End Lon | b_lon ; End A Latitude (WGS84) | a_lat ; To Longitude (°W) | b_lon deg west
Latitude A (deg) | a_lat deg ; Easting A | a_easting ; to_y | b_northing ; Coordinates B | b_position
Antenna Height A (ft) | a_height_m ft ; rx_height_m | b_height_m m ; HeightB [feet] | b_height_m ft
Ground elevation A (m a.s.l.) | a_ground_m m ; Elev. B | b_ground_m ; Tower height A | a_site_height_m
Freq A→B (GHz) | a_to_b_mhz GHz ; Frequency B-A [kHz] | b_to_a_mhz kHz ; FREQ_AB_MHZ | a_to_b_mhz MHz
freqBAMHz | b_to_a_mhz MHz ; Tx Freq (MHz) | a_to_b_mhz MHz ; Rx Frequency | b_to_a_mhz ; a_to_b_ghz | a_to_b_mhz GHz
Site A Rx Freq | b_to_a_mhz ; Site B Tx Freq | b_to_a_mhz ; Site B RX frequency | a_to_b_mhz
TX MHz | a_to_b_mhz MHz ; Centre frequency (Hz) | frequency_mhz Hz ; Channel width (MHz) | bandwidth_mhz MHz
BW | bandwidth_mhz ; Channel spacing | bandwidth_mhz ; Tx Power (dBm) | tx_power_dbw dBm
Power B (W) | b_tx_power_dbw W ; Go frequency | a_to_b_mhz
Site A TX power dBW | a_tx_power_dbw dBW ; EIRP dBm | eirp_dbw dBm ; Antenna gain B (dBd) | b_antenna_gain_dbi dBd
Dish diameter A (ft) | a_antenna_diameter_m ft ; Polarisation | polarization ; Pol. | polarization
Polarization (H/V) | polarization ; Link ID | id ; Hop | name ; Link name | name ; Demand (Gbit/s) | demand_mbps Gbps
Path length (km) | length_m km ; Site 1 | a_site ; node2 | b_site ; Antenna Size A (m) | a_antenna_diameter_m m
Duplex spacing | duplex_spacing_mhz ; Band (GHz) | band GHz ; Frequency band | band ; Duplex mode | duplex
Latitude S1 | a_lat ; S2 Long | b_lon ; tx_power_dbm_s2 | b_tx_power_dbw dBm ; Site name S2 | b_name
XStart | a_easting ; YEnd | b_northing ; PathLength | length_m ; FreqAB | a_to_b_mhz ; LatZ | b_lat
Dish size A (in) | a_antenna_diameter_m in ; Diameter B (") | b_antenna_diameter_m in ; Height A in m | a_height_m m
a_antenna_diameter_in | a_antenna_diameter_m in ; True azimuth B (°) | b_azimuth_deg ; sublink_id | sublink
"""


@pytest.mark.parametrize("case", [case.strip() for line in READINGS.strip().splitlines() for case in line.split(";")])
def test_a_usual_header_is_read_as_its_field_and_unit(case):
    header, expected = case.split(" | ")
    for spelling in (header, header.lower(), header.upper(), header.capitalize(), header.swapcase()):
        (meaning,) = settle_ends([read_header(spelling)])
        assert meaning is not None, spelling
        assert f"{meaning.field} {meaning.unit or ''}".strip() == expected, spelling


@pytest.mark.parametrize(
    "header",
    [
        "Owner",
        "Rx power (dBm)",
        "Lower band (MHz)",
        "Sub",
        "Pos.",
        "Late",
        "Tom",
        "Height (furlongs)",
        "Data",
        "Antenna name A",
        "Channel no",
        "No.",
        "Antenna elevation A",
        "Total",
        "",
    ],
)
def test_a_header_that_only_resembles_a_field_is_not_read(header):
    assert read_header(header) is None


def test_end_1_is_the_second_end_only_beside_an_end_0():
    def fields(*headers):
        return [meaning.field for meaning in settle_ends([read_header(header) for header in headers])]

    assert fields("lat_0", "lat_1", "frequency_1_to_0") == ["a_lat", "b_lat", "b_to_a_mhz"]
    assert fields("lat_1", "lat_2", "frequency_1_to_2") == ["a_lat", "b_lat", "a_to_b_mhz"]


def test_every_field_is_read_from_its_own_name():
    assert all(read_header(name.upper()).field == name for name in FIELDS)
