"""Files in and out: networks from spreadsheets, maps and YANG documents; plans back to them; antenna patterns."""

from fairhaul.formats.exporting import export_plan
from fairhaul.formats.importing import ImportResult, read_request, read_topology
from fairhaul.formats.patterns import read_antenna
from fairhaul.formats.reading.journal import UnreadableFileError
from fairhaul.schema.imports import ImportOptions

__all__ = [
    "ImportOptions",
    "ImportResult",
    "UnreadableFileError",
    "export_plan",
    "read_antenna",
    "read_request",
    "read_topology",
]
