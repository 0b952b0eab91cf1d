"""The flags that say how to read a network file."""

import sys
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from fairhaul.cli.flag_groups import flag
from fairhaul.cli.terminal import bad_input

if TYPE_CHECKING:
    from fairhaul.schema.imports import ImportOptions

NetworkFile = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="A plan request, a topology, a table (CSV, xlsx, xls, ods, JSON), a map (GeoJSON, KML, KMZ) or RFC 8345 "
        "JSON, also in a .gz or .zip. - is standard input.",
    ),
]
_flag = partial(flag, "Reading the file")


@dataclass(frozen=True)
class FileFlags:
    column: Annotated[
        list[str] | None,
        _flag("Read a column, by header or number, as this field or as 'ignore'. Repeatable.", metavar="HEADER=FIELD"),
    ] = None
    mapping: Annotated[
        Path | None, _flag("A mapping saved by 'inspect --save-mapping' or on the page.", metavar="FILE")
    ] = None
    header_row: Annotated[int | None, _flag("The row of the headers, or 0 for none. The default is to find it.")] = None
    crs: Annotated[str | None, _flag("The coordinate system, if not WGS84.", metavar="EPSG:CODE")] = None
    encoding: Annotated[str | None, _flag("The text's encoding, such as cp1250.")] = None
    sheet: Annotated[str | None, _flag("The one sheet of links to read.")] = None
    rows: Annotated[
        Literal["hops", "directions", "ends"] | None, _flag("What a row is, if the rows do not show it.")
    ] = None
    network: Annotated[str | None, _flag("The network-id to read from an RFC 8345 document.")] = None
    sites: Annotated[Path | None, _flag("A second file, with the sites' positions.", metavar="FILE")] = None
    site: Annotated[
        list[str] | None, _flag("The position of a site that has none. Repeatable.", metavar="NAME=LAT,LON")
    ] = None
    merge_within_m: Annotated[float | None, _flag("Unnamed ends this close are one site. The default is 5.")] = None
    skip_faulty_rows: Annotated[bool, _flag("Leave out faulty rows, and list them.", "--skip-faulty-rows")] = False
    held_channels: Annotated[
        bool, _flag("Let each link use the channels that the file uses in its band.", "--held-channels")
    ] = False
    assumed_bandwidth_mhz: Annotated[
        float | None, _flag("The width of channels that state none. The default is their raster's.")
    ] = None
    name: Annotated[str | None, _flag("The topology's name.")] = None

    def options(self) -> "ImportOptions":
        from fairhaul.formats.saved_mapping import with_saved_mapping
        from fairhaul.schema.imports import ImportOptions
        from fairhaul.schema.validation import parse_model

        given = {name: value for name, value in asdict(self).items() if name in ImportOptions.model_fields}
        columns = dict(_assignment(text, "--column HEADER=FIELD") for text in self.column or ())
        coordinates = dict(map(_position, self.site or ()))
        stated = {name: value for name, value in given.items() if value is not None}
        options = parse_model(ImportOptions, stated | {"columns": columns, "coordinates": coordinates})
        return with_saved_mapping(options, None if self.mapping is None else read_file(self.mapping))

    def sites_file(self) -> bytes | None:
        return None if self.sites is None else read_file(self.sites)


def _assignment(text: str, usage: str) -> tuple[str, str]:
    """Splits at the last equals sign, since a name may hold one."""
    name, _, value = text.rpartition("=")
    if not name or not value:
        raise bad_input(f"{text!r} does not fit {usage}")
    return name, value


def _position(text: str) -> tuple[str, list[float]]:
    from fairhaul.formats.reading.angles import read_position

    name, position = _assignment(text, "--site NAME=LAT,LON")
    try:
        return name, list(read_position(position))
    except ValueError as error:
        raise bad_input(f"--site {name}: {error}") from None


def read_file(path: Path) -> bytes:
    try:
        return sys.stdin.buffer.read() if str(path) == "-" else path.read_bytes()
    except OSError as error:
        raise bad_input(f"cannot read {path}: {error.strerror}") from None
