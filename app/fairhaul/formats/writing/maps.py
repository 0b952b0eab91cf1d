"""GeoJSON and KML: a line for each hop, and a point for each site, terminal and external station."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from fairhaul.formats.guard import guard_text_cell
from fairhaul.formats.writing.records import Record, Records, Verbatim
from fairhaul.schema.plan import Plan

# Okabe and Ito's palette, which stays distinct with the common kinds of colour blindness.
_CARRIER_COLOURS = ("0072b2", "e69f00", "009e73", "cc79a7", "56b4e9", "d55e00", "f0e442", "000000")
_OFF_LIST_COLOUR = "999999"
_FOLDERS = {
    "link": "Links",
    "site": "Sites",
    "terminal": "Terminals",
    "external_station": "External stations",
    "path_loss": "Path losses",
}
_NOT_IN_XML = re.compile("[\ufffe\uffff]")


class _Feature(NamedTuple):
    label: str
    vertices: list[list[float]]
    properties: Record

    @property
    def colour(self) -> str:
        """By the carrier from a to b."""
        carrier = self.properties.get("a_to_b_carrier")
        return _OFF_LIST_COLOUR if carrier is None else _CARRIER_COLOURS[(int(carrier) - 1) % len(_CARRIER_COLOURS)]


def _features(records: Records) -> Iterator[_Feature]:
    sites = records.sites
    named = {"topology_name": records.name} if records.name else {}
    for link in records.links:
        yield _feature("link", link["id"], [sites[link["a_site"]], sites[link["b_site"]]], link | named)
    for name, site in sites.items():
        yield _feature("site", name, [site], site)
    for terminal in records.terminals:
        yield _feature("terminal", terminal["id"], [sites[terminal["site"]]], terminal | named)
    for station in records.external_stations:
        yield _feature("external_station", station["id"], [station], station)
    for loss in records.path_losses:
        yield _feature("path_loss", f"{loss['a_site']} to {loss['b_site']}", [], loss)


def _feature(row_type: str, label: str, places: list[Record], record: Record) -> _Feature:
    vertices = [
        [round(place["lon"] - 360, 9) if place["lon"] > 180 else place["lon"], place["lat"]] for place in places
    ]
    properties = {
        name: guard_text_cell(value) if isinstance(value, str) and not isinstance(value, Verbatim) else value
        for name, value in record.items()
        if name not in ("lat", "lon")
    }
    return _Feature(label, vertices, {"row_type": row_type, **properties})


def write_geojson(records: Records, plan: Plan) -> bytes:
    features = ",\n".join(json.dumps(_geojson_feature(feature), ensure_ascii=False) for feature in _features(records))
    return f'{{"type": "FeatureCollection", "features": [\n{features}\n]}}\n'.encode()


def _geojson_feature(feature: _Feature) -> dict[str, Any]:
    geometry: dict[str, Any] | None = None
    properties = feature.properties
    if len(feature.vertices) == 2:
        geometry = {"type": "LineString", "coordinates": feature.vertices}
        properties = properties | {"stroke": f"#{feature.colour}"}
    elif feature.vertices:
        geometry = {"type": "Point", "coordinates": feature.vertices[0]}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def write_kml(records: Records, plan: Plan) -> bytes:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    _child(document, "name", records.name or "Carrier plan")
    for colour in (*_CARRIER_COLOURS, _OFF_LIST_COLOUR):
        line_style = SubElement(SubElement(document, "Style", id=f"line-{colour}"), "LineStyle")
        _child(line_style, "color", f"ff{colour[4:]}{colour[2:4]}{colour[:2]}")
        _child(line_style, "width", "3")
    folders: dict[str, Element] = {}
    for feature in _features(records):
        title = _FOLDERS[feature.properties["row_type"]]
        if title not in folders:
            folders[title] = SubElement(document, "Folder")
            _child(folders[title], "name", title)
        _placemark(SubElement(folders[title], "Placemark"), feature)
    indent(root, " ")
    written: bytes = tostring(root, "utf-8", xml_declaration=True)
    return written


def _placemark(placemark: Element, feature: _Feature) -> None:
    is_line = len(feature.vertices) == 2
    _child(placemark, "name", feature.label)
    if is_line:
        _child(placemark, "styleUrl", f"#line-{feature.colour}")
    data = SubElement(placemark, "ExtendedData")
    for name, value in feature.properties.items():
        _child(SubElement(data, "Data", name=name), "value", value if isinstance(value, str) else json.dumps(value))
    if feature.vertices:
        geometry = SubElement(placemark, "LineString" if is_line else "Point")
        if is_line:
            _child(geometry, "tessellate", "1")
        _child(geometry, "coordinates", " ".join(f"{lon},{lat}" for lon, lat in feature.vertices))


def _child(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = _NOT_IN_XML.sub("\ufffd", text)
