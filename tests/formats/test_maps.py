import json

import pytest

from tests.formats.support import read, refusal_of, topology_of, warnings_of, zipped

EXPECTED = {
    "sites": [{"id": "Hill", "lat": 57.7, "lon": 12}, {"id": "S1", "lat": 57.6, "lon": 12.1}],
    "links": [{"id": "L1", "a": "Hill", "b": "S1", "current": {"a_to_b_mhz": 18000, "b_to_a_mhz": 19010}}],
}
KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Net</name><Folder>
<Placemark><name>L1</name><ExtendedData><Data name="Tx freq (GHz)"><value>18</value></Data>
<SchemaData><SimpleData name="rx_mhz">19010</SimpleData></SchemaData></ExtendedData>
<MultiGeometry><LineString><coordinates>
  12.00001,57.7,0  12.1, 57.6,0
</coordinates></LineString></MultiGeometry></Placemark></Folder>
<Placemark><name><![CDATA[Hill]]></name><Point><coordinates>12,57.7,0</coordinates></Point></Placemark>
</Document></kml>"""


def feature(kind, coordinates, **properties):
    return {"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}, "properties": properties}


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


def test_geojson_lines_are_links_whose_ends_take_the_names_of_points():
    line = feature(
        "MultiLineString", [[[12.00001, 57.7], [12.1, 57.6]]], name="L1", tx_ghz=18, rx_mhz="19010", note=None
    )
    assert topology_of(collection(line, feature("Point", [12, 57.7], id=4, name="Hill"))) == EXPECTED


def test_a_features_geometry_wins_over_coordinates_among_its_properties():
    line = feature("LineString", [[12, 57.7], [12.1, 57.6]], a_site="Hill", a_lat=1, a_lon=2)
    assert topology_of(collection(line))["sites"] == EXPECTED["sites"]


def test_a_crs_that_the_geojson_declares_is_used():
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32633"}}
    site = topology_of(collection(feature("LineString", [[500000, 0], [500000, 900]]), crs=crs))["sites"][0]
    assert (site["lat"], site["lon"]) == (0, 15)


def test_what_a_map_holds_beyond_hops_is_warned_of():
    warnings = warnings_of(
        collection(feature("LineString", [[12, 57, 80], [12, 57.1], [12, 57.2]]), feature("Polygon", []))
    )
    assert all(
        words in warnings for words in ("bends", "Altitudes", "neither points nor lines were left out: /features/1")
    )


def test_faulty_features_are_all_pointed_to_and_can_be_skipped():
    good = feature("LineString", [[12, 57], [12, 57.1]])
    text = collection(good, feature("LineString", [[12, 57]]), feature("LineString", [[12, 57], [12, 157]]), 7)
    assert sorted(fault.pointer for fault in refusal_of(text).faults) == ["/features/1", "/features/2", "/features/3"]
    assert len(topology_of(text, skip_faulty_rows=True)["links"]) == 1


def test_a_json_list_of_rows_is_read_as_a_table():
    rows = [
        {
            "link": "L1",
            "from": "Hill",
            "lat1": 57.7,
            "lon1": 12,
            "lat2": 57.6,
            "lon2": 12.1,
            "tx_mhz": 18000,
            "rx_mhz": 19010,
        }
    ]
    assert topology_of(json.dumps(rows)) == EXPECTED


@pytest.mark.parametrize(
    ("data", "name"),
    [(KML, "kml"), (KML.encode("utf-16"), "kml"), (zipped({"files/icon.png": b"x", "doc.kml": KML}), "kmz")],
    ids=["kml", "utf-16", "kmz"],
)
def test_kml_placemarks_are_links_and_sites(data, name):
    assert topology_of(data) == EXPECTED
    assert read(data).report.format == name


def test_kml_altitudes_above_the_ground_are_antenna_heights():
    text = KML.replace("<LineString>", "<LineString><altitudeMode>relativeToGround</altitudeMode>").replace(
        "57.6,0", "57.6,22"
    )
    assert topology_of(text)["links"][0]["b_height_m"] == 22


def test_the_encoding_that_kml_declares_is_used():
    data = KML.replace("UTF-8", "ISO-8859-2").replace("Hill", "Čáslav").encode("iso8859-2")
    assert topology_of(data)["sites"][0]["id"] == "Čáslav"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (KML[:-20], "not well-formed"),
        (KML.replace("12,57.7,0", "12;57.7"), "/Placemark/2: '12;57.7' is not longitude,latitude"),
        ("<html><body/></html>", "root is 'html'"),
        ('<!DOCTYPE kml [<!ENTITY a "aaaa">]><kml>&a;</kml>', "entities"),
        (zipped({"a.png": "", "b.png": ""}), "must hold one table, or be a workbook or a KMZ"),
        ('// note\n{"type": "FeatureCollection"}', "not valid JSON"),
    ],
    ids=["cut short", "coordinates", "html", "entities", "zip", "comment"],
)
def test_a_faulty_map_is_refused_with_the_cause(data, words):
    assert words in str(refusal_of(data))
