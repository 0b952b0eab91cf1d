"""The flags that write a plan to files."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from fairhaul.cli.flag_groups import flag
from fairhaul.cli.terminal import bad_input, say

if TYPE_CHECKING:
    from fairhaul.schema.exports import ExportFormat, RetuneOptions
    from fairhaul.schema.plan import Plan
    from fairhaul.schema.topology import Topology

_flag = partial(flag, "Exporting")
_ENDINGS = "work-order.xlsx, .csv, .xlsx, .geojson, .kml, .rfc8561.json or .onf.json"


class Export(NamedTuple):
    path: Path
    format: "ExportFormat"
    options: "RetuneOptions | None"

    def write(self, plan: "Plan", topology: "Topology") -> None:
        from fairhaul.formats.exporting import export_plan, export_warning

        write_whole(self.path, export_plan(plan, topology, self.format, self.options))
        if warning := export_warning(plan, self.format):
            say(f"warning: {warning}", err=True)


def write_whole(path: Path, content: bytes) -> None:
    """The file appears whole or not at all."""
    partial_path = path.with_name(f".{path.name}.partial")
    try:
        partial_path.write_bytes(content)
        partial_path.replace(path)
    finally:
        partial_path.unlink(missing_ok=True)


def check_writable(path: Path, source: Path) -> None:
    if not path.parent.is_dir() or (path.exists() and not path.is_file()):
        raise bad_input(f"cannot write {path}: it must name a file in a folder that exists")
    if path.exists() and source.exists() and path.samefile(source):
        raise bad_input(f"{path} is the file being planned: export under another name")


@dataclass(frozen=True)
class ExportFlags:
    export: Annotated[
        list[Path] | None, _flag(f"Write the plan to a file that ends in {_ENDINGS}. Repeatable.", metavar="FILE")
    ] = None
    export_format: Annotated[
        str | None, _flag("work-order, csv, xlsx, geojson, kml, rfc8561 or onf, whatever its name.", metavar="FORMAT")
    ] = None
    device: Annotated[str | None, _flag("Write the retune document of this one device.")] = None
    by_device: Annotated[bool, _flag("Write a retune document for each device.", "--by-device")] = False
    changed_only: Annotated[bool, _flag("Retune only the hops that change.", "--changed-only")] = False

    def exports(self, source: Path) -> list[Export]:
        """Checked before planning, so that no plan is lost to a slip."""
        from fairhaul.schema.exports import RetuneOptions
        from fairhaul.schema.validation import parse_model

        given = {"device": self.device, "by_device": self.by_device, "changed_only": self.changed_only}
        options = parse_model(RetuneOptions, given)
        formats = {path: self._format(path, source) for path in self.export or ()}
        exports = [
            Export(path, name, options if name in ("rfc8561", "onf") else None) for path, name in formats.items()
        ]
        if any(given.values()) and not any(export.options for export in exports):
            raise bad_input("--device, --by-device and --changed-only need an --export in rfc8561 or onf format")
        if self.export_format and not exports:
            raise bad_input("--export-format needs --export FILE")
        return exports

    def _format(self, path: Path, source: Path) -> "ExportFormat":
        from fairhaul.formats.exporting import FILE_TYPES

        check_writable(path, source)
        ending = path.name.lower()
        if not self.export_format and ending.endswith("work-order.xlsx"):
            return "work-order"
        for name, file_type in FILE_TYPES.items():
            if self.export_format == name if self.export_format else ending.endswith(file_type.suffix):
                return name
        if self.export_format:
            raise bad_input(f"--export-format must be one of {', '.join(FILE_TYPES)}, not {self.export_format!r}")
        raise bad_input(f"cannot tell the format of {path}: end its name in {_ENDINGS}, or give --export-format")
