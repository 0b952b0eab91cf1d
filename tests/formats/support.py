"""Small networks and files for the tests of readers and writers."""

import io
import zipfile

import pytest
import xlsxwriter

from fairhaul.errors import InvalidInputError
from fairhaul.formats import ImportOptions, read_topology
from fairhaul.schema.plan import Plan
from fairhaul.schema.topology import Topology

HEADER = ["id", "a_site", "a_lat", "a_lon", "b_site", "b_lat", "b_lon", "a_to_b_mhz", "b_to_a_mhz", "a_height_m"]
ROWS = [
    ["L1", "Göteborg", 57.7, 11.975, "Mölndal", 57.655, 12.0125, 17755.0, 18765.0, 30.48],
    ["L2", "Mölndal", 57.655, 12.0125, "Old Mill", 57.62, 12.1, 18820.5, 17810.5, 15.24],
]
CLEAN = {
    "sites": [
        {"id": "Göteborg", "lat": 57.7, "lon": 11.975},
        {"id": "Mölndal", "lat": 57.655, "lon": 12.0125},
        {"id": "Old Mill", "lat": 57.62, "lon": 12.1},
    ],
    "links": [
        {
            "id": "L1",
            "a": "Göteborg",
            "b": "Mölndal",
            "a_height_m": 30.48,
            "current": {"a_to_b_mhz": 17755, "b_to_a_mhz": 18765},
        },
        {
            "id": "L2",
            "a": "Mölndal",
            "b": "Old Mill",
            "a_height_m": 15.24,
            "current": {"a_to_b_mhz": 18820.5, "b_to_a_mhz": 17810.5},
        },
    ],
}

EVERYTHING = {
    "name": "=every field",
    "sites": [
        {"id": "=A1", "lat": 60.123456789012, "lon": 24.94, "ground_m": 12.345, "antenna_height_m": 33.0},
        {"id": "007", "lat": 60.2, "lon": 24.99, "allow_mixed": True, "passive_repeater": False},
        {"id": '\'t Zand, "old"; <b>&', "lat": 60.21, "lon": 24.9, "ground_m": -3.0, "reflector_gain_db": 99.5},
        {"id": " padded ", "lat": 60.25, "lon": 24.8},
        {"id": "Total", "lat": 60.3, "lon": 24.7},
        {"id": "N/A", "lat": -33.0, "lon": -70.5},
    ],
    "links": [
        {
            "id": "+1-2",
            "a": "=A1",
            "b": "007",
            "a_height_m": 0.0,
            "b_height_m": 1.234,
            "tx_power_dbw": -20.65,
            "antenna_gain_dbi": 39.0,
            "a_end": {"tx_power_dbw": -10.0, "antenna_gain_dbi": 42.0, "antenna_diameter_m": 0.9, "device": "@radio"},
            "b_end": {
                "antenna_pattern": "F.699",
                "feeder_loss_db": 0.0,
                "noise_dbw": -120.0,
                "interface": "1/2/1",
                "tx_range_mhz": [17700.0, 19700.0],
            },
            "carriers": {"preset": "18ghz-55", "count": 4},
            "demand_mbps": 250.0,
            "status": "planned",
        },
        {"id": "dual", "a": "007", "b": "=A1", "polarization": "dual", "carriers": {"centres_mhz": [23000.0, 23100.0]}},
        {"id": "one way", "a": "007", "b": '\'t Zand, "old"; <b>&', "bidirectional": False},
        {"id": "other way", "a": '\'t Zand, "old"; <b>&', "b": "007", "bidirectional": False},
        {
            "id": "_x0041_ 1e5",
            "a": " padded ",
            "b": "=A1",
            "pinned": True,
            "current": {
                "a_to_b_mhz": 17900.0,
                "b_to_a_mhz": 18910.0,
                "polarization": "vertical",
                "bandwidth_mhz": 56.0,
            },
        },
    ],
    "satellite_terminals": [
        {"id": "-T1", "site": "Total", "beam": 3, "height_m": 4.0, "antenna_gain_dbi": 41.0, "beam_gain_dbi": 50.5},
        {"id": "T2", "site": "007", "beam": "3", "carrier_to_interference_db": [10.0 + n for n in range(8)]},
        {"id": "T3", "site": "007", "beam": "north", "demand_mbps": 20.0, "carriers": {"count": 2}},
        {"id": "T4", "site": "007", "beam": "south", "shielding_db": 12.0},
    ],
    "external_stations": [
        {
            "id": "X",
            "lat": 60.1,
            "lon": 24.8,
            "ground_m": 5.0,
            "height_m": 20.0,
            "azimuth_deg": 0.0,
            "elevation_deg": 1.5,
            "tx_frequency_mhz": 17728.0,
            "tx_power_dbw": -15.0,
            "rx_frequency_mhz": 18738.0,
            "polarization": "horizontal",
            "bandwidth_mhz": 28.0,
            "max_interference_to_noise_db": -6.0,
            "antenna_pattern": "F.699",
        },
    ],
    "path_losses": [{"a": "=A1", "b": "X", "loss_db": 20.0, "terrain_m": [1.0, 50.5, 3.0]}, {"a": "007", "b": "007"}],
}


def delimited(rows, separator=",", line_end="\n"):
    return "".join(separator.join(map(str, row)) + line_end for row in rows)


def workbook(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def read(data, sites=None, **options):
    return read_topology(data.encode() if isinstance(data, str) else data, ImportOptions(**options), sites=sites)


def topology_of(data, **options):
    return read(data, **options).topology.model_dump(exclude_defaults=True)


def warnings_of(data, **options):
    return "\n".join(read(data, **options).report.warnings)


def refusal_of(data, **options):
    with pytest.raises(InvalidInputError) as raised:
        read(data, **options)
    return raised.value


def made_up_plan(topology: Topology) -> Plan:
    """A plan's shape without the engine: link n sends on 17 728 + 56 n MHz, and back 1010 MHz higher."""
    figures = {"bandwidth_mhz": 56.0, "sinr_db": 40.0, "degradation_db": 1.0, "clear": False, "rate_mbps": 700.0}
    figures |= {"received_level_dbm": -50.0, "fade_margin_db": 30.0}
    links = []
    for number, link in enumerate(topology.links):
        low_mhz = 17728.0 + 56 * number
        forward_mhz, back_mhz = (
            (link.current.a_to_b_mhz, link.current.b_to_a_mhz) if link.pinned else (low_mhz, low_mhz + 1010)
        )
        for start, end, frequency_mhz in [(link.a, link.b, forward_mhz), (link.b, link.a, back_mhz)][
            : 1 + link.bidirectional
        ]:
            for plane in ("horizontal", "vertical") if link.polarization == "dual" else ("vertical",):
                row = {"link": link.id, "from": start, "to": end, "carrier": number + 1, "frequency_mhz": frequency_mhz}
                links.append(row | figures | {"polarization": plane, "retuned": False if link.pinned else None})
    terminals = [
        {
            "terminal": terminal.id,
            "site": terminal.site,
            "carrier": 1,
            "frequency_mhz": 17728.0 + 56 * number,
            **figures,
        }
        for number, terminal in enumerate(topology.satellite_terminals)
    ]
    return Plan.model_validate({"status": "succeeded", "parameters": {}, "links": links, "satellite_links": terminals})


NSMA = """REVNUM:,NSMA WG16.99.050
ANTMAN:,Acme
MODNUM:,D-60
GUNITS:,DBI/DBR
MDGAIN:,40.5
NOFREQ:,1
PATFRE:,23000
NUMCUT:,3
PATCUT:,AZ
POLARI:,V/V
NUPOIN:,5
-180,-60,
-10,-20,
0,0,
10,-30,
180,-58,
PATCUT:,AZ
POLARI:,V/H
NUPOIN:,3
-180,-62,
0,-32,
180,-70,
PATCUT:,EL
POLARI:,V/V
NUPOIN:,5
-90,-70,
-5,-40,
0,0,
5,-40,
90,-70,
ENDFIL:,EOF
"""
