"""A plan as a file."""

import json
from typing import NamedTuple

from fairhaul.formats.radio_settings import retune_document
from fairhaul.formats.text import refusal
from fairhaul.formats.writing.maps import write_geojson, write_kml
from fairhaul.formats.writing.records import plan_records
from fairhaul.formats.writing.spreadsheets import write_csv, write_xlsx
from fairhaul.schema.exports import ExportFormat, RetuneOptions
from fairhaul.schema.plan import Plan
from fairhaul.schema.topology import Topology


class FileType(NamedTuple):
    suffix: str
    media_type: str


FILE_TYPES: dict[ExportFormat, FileType] = {
    "csv": FileType(".csv", "text/csv; charset=utf-8"),
    "xlsx": FileType(".xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "geojson": FileType(".geojson", "application/geo+json"),
    "kml": FileType(".kml", "application/vnd.google-earth.kml+xml"),
    "rfc8561": FileType(".rfc8561.json", "application/yang-data+json"),
    "onf": FileType(".onf.json", "application/yang-data+json"),
}
_WRITERS = {"csv": write_csv, "xlsx": write_xlsx, "geojson": write_geojson, "kml": write_kml}


def export_plan(
    plan: Plan, topology: Topology, file_format: ExportFormat, options: RetuneOptions | None = None
) -> bytes:
    """`topology` is the one that was planned. Spreadsheets and maps hold all of it, with the plan as `current`."""
    options = options or RetuneOptions()
    if plan.status != "succeeded":
        raise refusal(f"only a plan that succeeded can be exported, and this one is {plan.status}")
    _check_retune_options(file_format, options)
    if file_format == "rfc8561" or file_format == "onf":
        return (json.dumps(retune_document(plan, topology, file_format, options), indent=2) + "\n").encode()
    return _WRITERS[file_format](plan_records(plan, topology), plan)


def _check_retune_options(file_format: ExportFormat, options: RetuneOptions) -> None:
    for name in options.model_dump(exclude_defaults=True) if file_format in _WRITERS else ():
        raise refusal(f"{name} applies to the rfc8561 and onf formats, not to {file_format}", f"/{name}")
