"""Tells a file's format from its content, and hands it to that format's reader."""

import re
from typing import Any

from fairhaul.formats import limits
from fairhaul.formats.reading.archive import Archive
from fairhaul.formats.reading.delimited import delimited_tables
from fairhaul.formats.reading.geojson import geojson_tables, record_tables
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.kml import kml_tables
from fairhaul.formats.reading.rfc9656 import networks_in, rfc9656_tables
from fairhaul.formats.reading.table import Table
from fairhaul.formats.reading.workbook import workbook_tables
from fairhaul.formats.text import decode, refusal
from fairhaul.schema.imports import ImportOptions
from fairhaul.schema.validation import load_json

Contents = list[Table] | dict[str, Any]
"""Tables, or a JSON object in none of the foreign formats, which should then be a topology or a plan request."""

_SAVE_AS = "save it as xlsx or CSV"
_NOT_READ = {
    b"\xd0\xcf\x11\xe0": f"an old Excel file (.xls), or one with a password: {_SAVE_AS}",
    b"%PDF": "a PDF, which fairhaul does not read",
    b"\x1f\x8b": "compressed with gzip: unpack it first",
}
_JSON_START = re.compile(r"\s*+((//|```).*+\s*+)?(\{|\[\s*([\[{\]]|$))")
_XML_START = re.compile(r"\s*<[?!A-Za-z]")


def open_file(
    data: bytes, options: ImportOptions, journal: Journal, max_unpacked_bytes: int, name: str | None = None
) -> Contents:
    """`name` sets a second file apart from the main one in messages."""
    for signature, description in _NOT_READ.items():
        if data.startswith(signature):
            raise refusal(f"the file is {description}")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _open_archive(Archive(data, max_unpacked_bytes), options, journal)
    text = _text(data, options, journal)
    if _JSON_START.match(text):
        if text.count("{") + text.count("[") > limits.MAX_JSON_CONTAINERS:
            raise refusal(f"the JSON holds more than {limits.MAX_JSON_CONTAINERS:,} objects and arrays")
        return _open_json(load_json(text), options, journal)
    if _XML_START.match(text):
        journal.report.format = "kml"
        return kml_tables(text, journal)
    journal.report.format = "csv"
    return delimited_tables(text, options, journal, name)


def _text(data: bytes, options: ImportOptions, journal: Journal) -> str:
    decoded = decode(data, options.encoding)
    journal.report.encoding = decoded.encoding
    if decoded.doubt:
        journal.warn(decoded.doubt)
    return decoded.text


def _open_archive(archive: Archive, options: ImportOptions, journal: Journal) -> list[Table]:
    if "xl/workbook.xml" in (name.lower().replace("\\", "/") for name in archive.names):
        journal.report.format = "xlsx"
        return workbook_tables(archive, options, journal)
    maps = [name for name in archive.names if name.lower().endswith(".kml") and not name.startswith("__MACOSX/")]
    if not maps:
        raise refusal(f"the zip file is neither an xlsx workbook nor a KMZ; if it is a spreadsheet, {_SAVE_AS}")
    journal.report.format = "kmz"
    return [table for name in maps for table in kml_tables(_text(archive.read(name), options, journal), journal)]


def _open_json(document: object, options: ImportOptions, journal: Journal) -> Contents:
    journal.report.format = "json"
    if isinstance(document, list):
        return record_tables(document)
    assert isinstance(document, dict)
    if document.get("type") in ("FeatureCollection", "Feature"):
        journal.report.format = "geojson"
        return geojson_tables(document, journal)
    if (networks := networks_in(document)) is not None:
        journal.report.format = "rfc8345"
        return rfc9656_tables(networks, options.network, journal)
    return document
