"""KML: placemarks with a line are links, and those with a point are sites."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from fairhaul.formats import limits
from fairhaul.formats.reading.features import FeatureTables
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.table import Cell, Place, Table, check_size
from fairhaul.formats.text import refusal
from fairhaul.schema.validation.wording import shown

_DECLARATION = re.compile(r"<\?xml[^>]*>")
_MOST_ELEMENTS_HELD = 200_000


def kml_tables(text: str, journal: Journal) -> list[Table]:
    tables = FeatureTables(journal)
    for number, placemark in enumerate(_placemarks(text), 1):
        check_size(number, 1, "the list of placemarks")
        name = (placemark.findtext("name") or "").strip()
        place = Place(f"/Placemark/{number}")
        try:
            _add(tables, place, placemark, _properties(name, placemark))
        except ValueError as error:
            journal.reject(place, f"{error} (in {shown(name)})" if name else str(error))
    return tables.tables()


def _placemarks(text: str) -> Iterator[Element]:
    """Streams them, with tags freed of their namespaces. Nothing else is kept."""
    path: list[Element] = []
    held = open_placemarks = 0
    try:
        for event, element in iterparse(io.StringIO(_DECLARATION.sub("", text, 1)), ("start", "end")):
            if event == "start":
                element.tag = element.tag.rpartition("}")[2]
                path.append(element)
                open_placemarks += element.tag == "Placemark"
                held = held + 1 if open_placemarks else 0
                _check(path, held)
                continue
            path.pop()
            if element.tag == "Placemark":
                open_placemarks, held = open_placemarks - 1, 0
                yield element
            if path and not open_placemarks:
                path[-1].clear()
    except ParseError as error:
        raise refusal(f"the KML is not well-formed XML: {error}") from None
    except DefusedXmlException:
        raise refusal("the KML declares entities, which are not read") from None


def _check(path: list[Element], held: int) -> None:
    if len(path) == 1 and path[0].tag not in ("kml", "Document", "Folder", "Placemark"):
        raise refusal(f"the XML's root is {shown(path[0].tag)}; of XML formats, only KML is read")
    if len(path) > limits.MAX_XML_DEPTH:
        raise refusal(f"the KML is nested more than {limits.MAX_XML_DEPTH} levels deep")
    if held > _MOST_ELEMENTS_HELD:
        raise refusal(f"a placemark has more than {_MOST_ELEMENTS_HELD:,} elements")


def _properties(name: str, placemark: Element) -> dict[str, Cell]:
    data: dict[str, Cell] = {item.get("name", ""): item.findtext("value") or "" for item in placemark.iter("Data")}
    data |= {item.get("name", ""): item.text or "" for item in placemark.iter("SimpleData")}
    if "row_type" in data or "name" in map(str.lower, data):
        return data
    return {"name": name, **data}


def _add(tables: FeatureTables, place: Place, placemark: Element, properties: dict[str, Cell]) -> None:
    lines, points = list(placemark.iter("LineString")), list(placemark.iter("Point"))
    if len(lines) > 1 or (len(points) > 1 and not lines):
        raise ValueError("the placemark has several lines or points: give each its own")
    if lines:
        tables.add_line(place, _vertices(lines[0], ("a_height_m", "b_height_m"), properties), properties)
    elif points:
        vertices = _vertices(points[0], ("height_m",), properties)
        if len(vertices) != 1:
            raise ValueError(f"a point needs one position, and this one has {len(vertices)}")
        tables.add_point(place, vertices[0], properties)
    elif "row_type" in properties:
        tables.add_bare(place, properties)
    else:
        tables.add_other(place)


def _vertices(geometry: Element, height_fields: tuple[str, ...], properties: dict[str, Cell]) -> list[list[float]]:
    """An altitude above the ground is an antenna's height, and goes into `properties`."""
    tuples = ",".join(part.strip() for part in (geometry.findtext("coordinates") or "").split(",")).split()
    vertices = [_vertex(text) for text in tuples]
    mode = (geometry.findtext("altitudeMode") or "").strip()
    if mode == "absolute":
        return vertices
    if mode == "relativeToGround":
        for field, vertex in zip(height_fields, vertices[:1] + vertices[-1:], strict=False):
            if vertex[2:] not in ([], [0]):
                properties.setdefault(field, vertex[2])
    return [vertex[:2] for vertex in vertices]


def _vertex(text: str) -> list[float]:
    """Some programs write the altitude, or all three numbers, with a decimal comma."""
    parts = text.split(",")
    if len(parts) == 4 and "." in parts[0] + parts[1]:
        parts[2:] = [".".join(parts[2:])]
    elif len(parts) == 6:
        parts = [".".join(parts[at : at + 2]) for at in (0, 2, 4)]
    try:
        vertex = [float(part) for part in parts]
    except ValueError:
        vertex = []
    if len(vertex) not in (2, 3):
        raise ValueError(f"{shown(text)} is not longitude,latitude or longitude,latitude,altitude")
    return vertex
