"""The form that every format is brought into, and the places in a file that messages point to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from fairhaul.errors import Fault
from fairhaul.formats import limits
from fairhaul.formats.text import refusal, tidy
from fairhaul.schema.imports import RowMeaning, TableContent
from fairhaul.schema.validation.wording import pointer

Cell = str | float
"""Empty text is a blank cell."""
_SAMPLED_CELLS = 2000


class Place(NamedTuple):
    """A spreadsheet row, or the pointer to a feature of a map or document."""

    where: int | str
    sheet: str | None = None

    def __str__(self) -> str:
        if isinstance(self.where, str):
            return self.where
        return f"row {self.where} of {self.sheet!r}" if self.sheet else f"row {self.where}"

    def fault(self, detail: str, header: str | None = None) -> Fault:
        if isinstance(self.where, str):
            return Fault(self.where, f"{header}: {detail}" if header else detail)
        detail = f"{detail} (in {self.sheet!r})" if self.sheet else detail
        return Fault(pointer([self.sheet or "rows", self.where]), detail, self.where, header)


@dataclass
class Table:
    """Headers, and the rows under them."""

    name: str | None
    headers: list[str]
    rows: list[tuple[Place, Sequence[Cell]]]
    header_place: Place
    content: TableContent | None = None
    """What the format says the rows are. Otherwise the name and headers tell."""
    geometry_columns: int = 0
    """So many leading columns come from a feature's geometry, and win over properties with the same meaning."""
    crs: str | None = None
    """The coordinate system that the file itself declares."""
    row_meaning: RowMeaning | None = None
    is_headerless: bool = False
    """Its `headers` are then the numbers of the columns."""
    bends: dict[Place, list[list[float]]] = field(default_factory=dict)
    """The x and y of each vertex between the ends of a line."""
    folded: dict[int, str] = field(default_factory=dict)
    """Columns whose cells were moved into another column, each with a note that says so."""

    def sample(self, index: int) -> list[Cell]:
        """The first cells of a column that are not blank."""
        cells = (cells[index] for _, cells in self.rows if index < len(cells))
        return list(islice((cell for cell in cells if isinstance(cell, float) or cell.strip()), _SAMPLED_CELLS))

    def distinct_texts(self, index: int) -> set[str]:
        """Of a whole column, in lower case."""
        found = {cells[index] for _, cells in self.rows if index < len(cells)}
        return {tidy(cell_text(cell)).lower() for cell in found}


Feature = tuple[Place, Sequence[Cell], Mapping[str, Cell]]
"""A place, the cells of the geometry columns, and named properties."""


def check_size(rows: int, columns: int, what: str, cells_before: int = 0) -> None:
    if rows > limits.MAX_ROWS or columns > limits.MAX_COLUMNS or cells_before + rows * columns > limits.MAX_CELLS:
        raise refusal(
            f"{what} reaches {rows:,} rows by {columns:,} columns; the limits are {limits.MAX_ROWS:,} rows, "
            f"{limits.MAX_COLUMNS:,} columns and {limits.MAX_CELLS:,} cells in all"
        )


def feature_table(
    name: str, geometry: Sequence[str], features: Sequence[Feature], content: TableContent | None
) -> Table:
    """A table with a column for each property that any feature has."""
    keys = list(dict.fromkeys(key for _, _, properties in features for key in properties))
    check_size(len(features), len(geometry) + len(keys), f"the table of {name}")
    rows: list[tuple[Place, Sequence[Cell]]] = [
        (place, [*cells, *(properties.get(key, "") for key in keys)]) for place, cells, properties in features
    ]
    return Table(name, [*geometry, *keys], rows, Place(""), content, len(geometry))


def cell_text(cell: Cell) -> str:
    """A spreadsheet keeps the name 101 as the number 101.0."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")
