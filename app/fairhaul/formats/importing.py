"""A network file of any format as a topology, or as a plan request."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.formats.held_channels import assume_bandwidth, give_held_channels
from fairhaul.formats.limits import MAX_UNPACKED_BYTES
from fairhaul.formats.reading.assembly import assemble
from fairhaul.formats.reading.column_sources import mapping_faults
from fairhaul.formats.reading.detection import Contents, open_file
from fairhaul.formats.reading.header_row import column_number
from fairhaul.formats.reading.journal import Journal, UnreadableFileError, some_of
from fairhaul.formats.reading.lost_links import count_lost_links
from fairhaul.formats.reading.plausibility import check_plausibility
from fairhaul.formats.reading.row_reader import read_rows
from fairhaul.formats.reading.table import Table
from fairhaul.formats.text import refusal
from fairhaul.schema.imports import ImportOptions, ImportReport
from fairhaul.schema.request import PlanRequest
from fairhaul.schema.topology import Topology
from fairhaul.schema.validation import parse_topology
from fairhaul.schema.validation.wording import shown

_REQUEST_FIELDS = ("parameters", "antennas")
_ADDED_BY_THE_SERVICE = (
    "id",
    "revision",
    "created_at",
    "fields",
    "mapping",
    *_REQUEST_FIELDS,
    *ImportReport.model_fields,
)
_NEEDED = "each end needs a site name or coordinates, such as a_site and b_site, or a_lat, a_lon, b_lat and b_lon"
_pausing = threading.Lock()


@dataclass(frozen=True)
class ImportResult:
    topology: Topology
    report: ImportReport
    request_fields: dict[str, object]
    """The `parameters` and `antennas` of a file that is a plan request, as they stand in it."""


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Reading makes many objects and no cycles. Searching them for cycles took a third of the time, and more in large
    files.

    The collector belongs to the whole process. So one reader at a time pauses it, and only for its own file: however
    many readers overlap in a service, it runs again after each pause.
    """
    if not _pausing.acquire(blocking=False):
        yield
        return
    was_running = gc.isenabled()
    try:
        gc.disable()
        yield
    finally:
        if was_running:
            gc.enable()
        _pausing.release()


@_collector_paused()
def read_topology(
    data: bytes,
    options: ImportOptions | None = None,
    *,
    sites: bytes | None = None,
    max_unpacked_bytes: int = MAX_UNPACKED_BYTES,
) -> ImportResult:
    """`sites` is a second file, with the positions of sites that the first only names.

    Raises `UnreadableFileError`, an `InvalidInputError`, with every fault.
    """
    reader = _Reader(data, options or ImportOptions(), sites, max_unpacked_bytes)
    request_fields = {name: reader.request[name] for name in _REQUEST_FIELDS if name in reader.request}
    return ImportResult(reader.topology(), reader.journal.finish(), request_fields)


@_collector_paused()
def read_request(
    data: bytes, options: ImportOptions | None = None, *, sites: bytes | None = None
) -> tuple[dict[str, Any], ImportReport]:
    """A plan request for `parse_request`. JSON is left for it to check, so that all its faults come together."""
    reader = _Reader(data, options or ImportOptions(), sites, MAX_UNPACKED_BYTES)
    if reader.request and not reader.changes_topology:
        return reader.request, reader.journal.finish()
    topology = reader.topology().model_dump(exclude_defaults=True)
    return reader.request | {"topology": topology}, reader.journal.finish()


class _Reader:
    def __init__(self, data: bytes, options: ImportOptions, sites: bytes | None, max_unpacked_bytes: int) -> None:
        self._options, self._max_unpacked_bytes = options, max_unpacked_bytes
        named = {header: field for header, field in options.columns.items() if column_number(header) is None}
        of_main_file = {"sheet": None, "header_row": None, "rows": None, "columns": named}
        self._sites_options = options.model_copy(update=of_main_file)
        self.journal = Journal()
        self.changes_topology = bool(options.name or options.held_channels or options.assumed_bandwidth_mhz)
        try:
            self._tables = [] if sites is None else self._site_tables(sites)
            self._contents: Contents = open_file(data, options, self.journal, max_unpacked_bytes)
        except InvalidInputError as error:
            raise self._refused(error.faults) from None
        self.request: dict[str, Any] = {}
        if isinstance(self._contents, dict):
            self._is_request = "sites" not in self._contents and bool(self._contents.keys() & PlanRequest.model_fields)
            self.request = self._contents if self._is_request else {"topology": _bare(self._contents)}

    def _site_tables(self, data: bytes) -> list[Table]:
        tables = open_file(data, self._sites_options, self.journal, self._max_unpacked_bytes, "the sites file")
        if isinstance(tables, dict):
            raise refusal("the sites file must be a table or a map, with a name and a position for each site", "/sites")
        self.journal.report.encoding = None
        return tables

    def _refused(self, faults: tuple[Fault, ...] = ()) -> UnreadableFileError:
        self.journal.file_faults += faults
        return self.journal.error()

    def topology(self) -> Topology:
        options, journal = self._options, self.journal
        try:
            topology = self._from_json() if isinstance(self._contents, dict) else self._from_tables(self._contents)
        except InvalidInputError as error:
            raise self._refused(error.faults) from None
        if topology is None or journal.file_faults or (journal.row_faults and not options.skip_faulty_rows):
            raise self._refused()
        topology.name = options.name or topology.name
        count_lost_links(topology, journal)
        check_plausibility(topology, journal)
        if options.held_channels or options.assumed_bandwidth_mhz:
            assume_bandwidth(topology, options.assumed_bandwidth_mhz, journal)
        if options.held_channels:
            give_held_channels(topology, journal)
        return topology

    def _from_json(self) -> Topology:
        if self.request.get("topology") is None:
            raise refusal("the request holds no topology", "/topology")
        try:
            return parse_topology(self.request["topology"])
        except InvalidInputError as error:
            prefix = "/topology" if self._is_request else ""
            raise InvalidInputError(replace(fault, pointer=prefix + fault.pointer) for fault in error.faults) from None

    def _from_tables(self, own: list[Table]) -> Topology | None:
        options, journal = self._options, self.journal
        tables = own + self._tables
        if faults := mapping_faults(options.columns, tables, journal):
            raise InvalidInputError(faults)
        rows = [row for table in own for row in read_rows(table, options, journal)]
        rows += [row for table in self._tables for row in read_rows(table, self._sites_options, journal)]
        topology = None if journal.file_faults else assemble(rows, options, journal)
        if topology is None and not journal.row_faults:
            journal.row_faults += journal.left_out
        if topology is None and not journal.file_faults and not journal.row_faults:
            raise InvalidInputError([_nothing_found(tables, journal.report)])
        return topology


def _bare(document: dict[str, Any]) -> dict[str, Any]:
    """A topology saved from the service's answer is taken without what the service added."""
    is_answer = "revision" in document
    return {key: value for key, value in document.items() if not (is_answer and key in _ADDED_BY_THE_SERVICE)}


def _nothing_found(tables: list[Table], report: ImportReport) -> Fault:
    if report.format in ("geojson", "kml", "kmz", "rfc8345") or any(
        table.content == "links" for table in report.tables
    ):
        return Fault("", "the file holds no links and no terminals")
    if tables and tables[0].is_headerless:
        example = "such as 3=a_lat, 4=a_lon, 5=b_lat and 6=b_lon"
        return Fault("", f"the file has no header: map its {len(tables[0].headers)} columns by number, {example}")
    headers = some_of(shown(header) for table in tables for header in table.headers if header) or "none"
    detail = f"found no columns for the two ends of a link: {_NEEDED}. Map the file's headers to those: {headers}"
    return tables[0].header_place.fault(detail) if tables else Fault("", detail)
