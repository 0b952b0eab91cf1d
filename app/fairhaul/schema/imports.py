"""How to read a network file, and the account of how it was read."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field

from fairhaul.errors import Fault
from fairhaul.schema.base import BandwidthMhz, Input, Name, Output

FileFormat = Literal["csv", "xlsx", "xls", "ods", "geojson", "kml", "kmz", "rfc8345", "json"]
TableContent = Literal["links", "sites", "terminals", "external_stations", "path_losses", "mixed"]
RowMeaning = Literal["hops", "directions", "ends"]


class ImportMapping(Input):
    """How files of one kind are read. As JSON it can be saved, and used for the next such file."""

    columns: dict[str, str] = {}
    """From a header, or a column's number from 1, to its field or to `ignore`. Other columns are read as usual."""
    header_row: Annotated[int, Field(ge=0, le=10**6)] | None = None
    """The row of the headers, or 0 if there is none. The default is to find it."""
    crs: Annotated[str, Field(max_length=200)] | None = None
    """The coordinate system of the file's positions, such as `EPSG:3006`. The default is WGS84."""
    encoding: Annotated[str, Field(max_length=40)] | None = None
    """The text's encoding, such as `cp1250`. The default is to detect it."""
    sheet: Name | None = None
    """The one sheet of links to read. The default is every visible one."""
    rows: RowMeaning | None = None
    """Whether a row is a whole hop, one direction or one end. The default is to tell from the rows."""
    network: Name | None = None
    """The `network-id` to read from an RFC 8345 document. The default is every microwave network."""
    coordinates: dict[str, Annotated[list[float], Field(min_length=2, max_length=2)]] = {}
    """WGS84 `[latitude, longitude]` by site name, for sites that the file gives no position."""
    merge_within_m: Annotated[float, Field(ge=0, le=1000)] = 5.0
    """An unnamed end this close to a site is that site."""


class ImportOptions(ImportMapping):
    """What a file cannot say for itself."""

    name: Name | None = None
    """The topology's name."""
    skip_faulty_rows: bool = False
    """Leave out rows with faults, and list them, in place of refusing the file."""
    held_channels: bool = False
    """Give each link, as its own `carriers`, the channels that the file uses in its band."""
    assumed_bandwidth_mhz: BandwidthMhz | None = None
    """The width of channels in use that state none. With `held_channels` the default is their raster's."""

    def over(self, saved: ImportMapping) -> Self:
        """These options, with a saved mapping's in place of those that were not given."""
        update = {name: getattr(saved, name) for name in saved.model_fields_set - self.model_fields_set}
        merged = {"columns": saved.columns | self.columns, "coordinates": saved.coordinates | self.coordinates}
        return self.model_copy(update=update | merged)

    def to_save(self) -> dict[str, Any]:
        """The JSON of the mapping within these options."""
        return self.model_dump(include=set(ImportMapping.model_fields), exclude_defaults=True)


class ColumnReading(Output):
    """What was made of one column."""

    header: str
    field: str | None
    """Null for a column that was ignored."""
    unit: str | None = None
    """The unit that its numbers were read in."""
    note: str | None = None


class TableReading(Output):
    """What was made of one sheet, or of one kind of map feature."""

    name: str | None
    content: TableContent | None
    """Null for a table that was ignored."""
    layout: str | None = None
    """The program or register whose layout it has."""
    header_row: int | None
    rows: int
    columns: list[ColumnReading]


class ImportReport(Output):
    """How a file was read."""

    format: FileFormat | None = None
    encoding: str | None = None
    warnings: list[str] = []
    """Everything that was assumed, left out or found implausible."""
    tables: list[TableReading] = []
    skipped: list[Fault] = []
    """Why each skipped row was left out."""
