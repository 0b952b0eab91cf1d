"""GeoJSON: lines are links and points are sites."""

import json
import math
from typing import Any

from fairhaul.formats.reading.features import FeatureTables
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.table import Cell, Place, Table
from fairhaul.formats.text import refusal
from fairhaul.schema.validation.wording import shown


def geojson_tables(document: dict[str, Any], journal: Journal) -> list[Table]:
    features = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(features, list):
        raise refusal(f"features must be a list, not {shown(features)}", "/features")
    tables = FeatureTables(journal)
    for index, feature in enumerate(features):
        place = Place(f"/features/{index}")
        try:
            _add(tables, place, feature)
        except ValueError as error:
            journal.reject(place, str(error))
    return tables.tables(_crs(document))


def _add(tables: FeatureTables, place: Place, feature: object) -> None:
    if not isinstance(feature, dict):
        raise ValueError(f"a feature must be an object, not {shown(feature)}")
    properties = json_cells(feature.get("properties"))
    if isinstance(feature.get("id"), str) and not {"id", "name"} & {key.lower() for key in properties}:
        properties["id"] = json_cell(feature["id"])
    geometry = feature.get("geometry")
    if not isinstance(geometry, dict):
        tables.add_bare(place, properties)
        return
    kind, coordinates = geometry.get("type"), geometry.get("coordinates")
    if kind in ("MultiLineString", "MultiPoint") and isinstance(coordinates, list) and len(coordinates) == 1:
        kind, coordinates = kind.removeprefix("Multi"), coordinates[0]
    if kind == "Point":
        tables.add_point(place, _vertex(coordinates), properties)
    elif kind == "LineString":
        tables.add_line(
            place, [_vertex(each) for each in coordinates] if isinstance(coordinates, list) else [], properties
        )
    elif kind == "MultiLineString":
        raise ValueError("a MultiLineString of several lines is not one hop: split it")
    else:
        tables.add_other(place)


def _vertex(value: object) -> list[float]:
    if not isinstance(value, list) or len(value) < 2:
        raise ValueError(f"a position must be a longitude and a latitude, not {shown(value)}")
    for number in value[:3]:
        if isinstance(number, bool) or not isinstance(number, int | float) or not abs(number) < 1e12:
            raise ValueError(f"the coordinate {shown(number)} must be a finite JSON number")
    return [float(number) for number in value[:3]]


def _crs(document: dict[str, Any]) -> str | None:
    """The 2008 form of GeoJSON, which GIS tools still write, may name a coordinate system."""
    match document.get("crs"):
        case {"properties": {"name": str(name)}} if not name.endswith(("CRS84", ":4326")):
            return name
    return None


def json_cells(properties: object) -> dict[str, Cell]:
    if not isinstance(properties, dict):
        return {}
    return {_printable(key): json_cell(value) for key, value in properties.items() if value is not None}


def _printable(text: str) -> str:
    """JSON can spell half of a surrogate pair, which no answer could hold."""
    return text if text.isascii() else text.encode(errors="replace").decode()


def json_cell(value: object) -> Cell:
    if isinstance(value, str):
        return _printable(value)
    return value if isinstance(value, float) and math.isfinite(value) else json.dumps(value)
