"""A plan as a file."""

import json
from typing import NamedTuple

from fairhaul.formats.radio_settings import retune_document
from fairhaul.formats.text import refusal
from fairhaul.formats.writing.maps import write_geojson, write_kml
from fairhaul.formats.writing.records import plan_records
from fairhaul.formats.writing.spreadsheets import write_csv, write_xlsx
from fairhaul.formats.writing.work_order import write_work_order
from fairhaul.schema.exports import ExportFormat, RetuneOptions
from fairhaul.schema.plan import Plan
from fairhaul.schema.topology import Topology


class FileType(NamedTuple):
    suffix: str
    media_type: str


_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FILE_TYPES: dict[ExportFormat, FileType] = {
    "csv": FileType(".csv", "text/csv; charset=utf-8"),
    "xlsx": FileType(".xlsx", _WORKBOOK),
    "geojson": FileType(".geojson", "application/geo+json"),
    "kml": FileType(".kml", "application/vnd.google-earth.kml+xml"),
    "rfc8561": FileType(".rfc8561.json", "application/yang-data+json"),
    "onf": FileType(".onf.json", "application/yang-data+json"),
    "work-order": FileType(".work-order.xlsx", _WORKBOOK),
}
_RETUNE_FORMATS = ("rfc8561", "onf")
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
    if file_format == "work-order":
        return write_work_order(plan, topology.name)
    return _WRITERS[file_format](plan_records(plan, topology), plan)


def export_warning(plan: Plan, file_format: ExportFormat) -> str | None:
    """What a file leaves out. A retune document cannot say so itself and stay valid."""
    sets_powers = plan.parameters.power == "least" or any("power" in item.kinds for item in plan.work)
    if file_format not in _RETUNE_FORMATS or not sets_powers:
        return None
    return f"An {file_format} document holds no powers, but this plan changes some. Set them from its workbook."


def _check_retune_options(file_format: ExportFormat, options: RetuneOptions) -> None:
    for name in options.model_dump(exclude_defaults=True) if file_format not in _RETUNE_FORMATS else ():
        raise refusal(f"{name} applies to the rfc8561 and onf formats, not to {file_format}", f"/{name}")
