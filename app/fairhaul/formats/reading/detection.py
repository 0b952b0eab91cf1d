"""Tells a file's format from its content, and hands it to that format's reader."""

import re
from typing import Any

from fairhaul.formats import limits
from fairhaul.formats.reading.archive import Archive, gunzipped
from fairhaul.formats.reading.delimited import delimited_tables
from fairhaul.formats.reading.geojson import geojson_tables
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.json_lists import graph_tables, record_table
from fairhaul.formats.reading.kml import kml_tables
from fairhaul.formats.reading.ods import ods_sheets
from fairhaul.formats.reading.rfc9656 import networks_in, rfc9656_tables
from fairhaul.formats.reading.table import Table
from fairhaul.formats.reading.workbook import workbook_tables
from fairhaul.formats.reading.xls import xls_sheets
from fairhaul.formats.reading.xlsx import xlsx_sheets
from fairhaul.formats.text import decode, refusal
from fairhaul.schema.imports import FileFormat, ImportOptions
from fairhaul.schema.validation import load_json

Contents = list[Table] | dict[str, Any]
"""Tables, or a JSON object in none of the foreign formats, which should then be a topology or a plan request."""

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_GZIP = b"\x1f\x8b"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_NOT_READ = {
    b"%PDF": "a PDF, which fairhaul does not read",
    b"7z\xbc\xaf": "a 7z archive: unpack it first",
    b"Rar!\x1a": "a RAR archive: unpack it first",
}
_PACKED_TWICE = "the file is an archive inside an archive: unpack it first"
_JSON_START = re.compile(r"\s*+((//|```).*+\s*+)?(\{|\[\s*([\[{\]]|$))")
_XML_START = re.compile(r"\s*<[?!A-Za-z]")


def open_file(
    data: bytes, options: ImportOptions, journal: Journal, max_unpacked_bytes: int, name: str | None = None
) -> Contents:
    """`name` sets a second file apart from the main one in messages. One layer of gzip or zip is taken off."""
    if data.startswith(_GZIP):
        data = gunzipped(data, max_unpacked_bytes)
    elif data.startswith(_ZIP) and _packed_format(archive := Archive(data, max_unpacked_bytes)) is None:
        data = archive.read(archive.only_table())
    for signature, description in _NOT_READ.items():
        if data.startswith(signature):
            raise refusal(f"the file is {description}")
    if data.startswith(_GZIP):
        raise refusal(_PACKED_TWICE)
    if data.startswith(_ZIP):
        return _open_archive(Archive(data, max_unpacked_bytes), options, journal)
    if data.startswith(_COMPOUND_FILE):
        journal.report.format = "xls"
        return workbook_tables(xls_sheets(data, max_unpacked_bytes, journal), options, journal)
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


def _maps(archive: Archive) -> list[str]:
    return [name for name in archive.names if name.lower().endswith(".kml") and not name.startswith("__MACOSX/")]


def _packed_format(archive: Archive) -> FileFormat | None:
    """None for a plain zip file."""
    names = {name.lower().replace("\\", "/") for name in archive.names}
    if "xl/workbook.xml" in names:
        return "xlsx"
    if {"content.xml", "mimetype"} <= set(archive.names):
        return "ods"
    return "kmz" if _maps(archive) else None


def _open_archive(archive: Archive, options: ImportOptions, journal: Journal) -> list[Table]:
    journal.report.format = _packed_format(archive)
    match journal.report.format:
        case "xlsx":
            return workbook_tables(xlsx_sheets(archive, options.sheet, journal), options, journal)
        case "ods":
            return workbook_tables(ods_sheets(archive, journal), options, journal)
        case "kmz":
            texts = (_text(archive.read(name), options, journal) for name in _maps(archive))
            return [table for text in texts for table in kml_tables(text, journal)]
    raise refusal(_PACKED_TWICE)


def _open_json(document: object, options: ImportOptions, journal: Journal) -> Contents:
    journal.report.format = "json"
    if isinstance(document, list):
        return [record_table(document)]
    assert isinstance(document, dict)
    if document.get("type") in ("FeatureCollection", "Feature"):
        journal.report.format = "geojson"
        return geojson_tables(document, journal)
    if (networks := networks_in(document)) is not None:
        journal.report.format = "rfc8345"
        return rfc9656_tables(networks, options.network, journal)
    return graph_tables(document) or document
