"""A row of a file as typed values."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fairhaul.formats.reading.table import Place
from fairhaul.schema.imports import RowMeaning
from fairhaul.schema.validation.wording import shown

Values = dict[str, Any]
FREQUENCY = "frequency_mhz"
"""At an end, it is what that end sends."""
OF_A_SENDER = (FREQUENCY, "tx_power_dbw", "eirp_dbw")
"""What describes the signal that an end sends, and not its antenna."""


@dataclass(frozen=True, eq=False)
class Source:
    """What the rows of one table share."""

    headers: dict[tuple[str | None, str], str]
    """By end and quantity."""
    row_meaning: RowMeaning | None
    names_a_sender: bool
    is_export: bool
    """fairhaul wrote it, so each row is a link exactly as it stands."""
    lacks_ends: bool = False
    """Its register is known to list some links by one end only."""

    @cached_property
    def marks_reflectors(self) -> bool:
        return not self.is_export and any(quantity == "passive_repeater" for _, quantity in self.headers)

    def header(self, end: str | None, *quantities: str) -> str | None:
        keys = [(where, quantity) for quantity in quantities for where in (end, None)]
        return next((self.headers[key] for key in keys if key in self.headers), None)


@dataclass(slots=True, eq=False)
class Row:
    """Values by quantity: the row's own, and those of each end.

    Blanks are absent. A place is under `position`, and once sites are known, an end's site is under `at`.
    """

    place: Place
    source: Source
    content: str
    own: Values
    a: Values
    b: Values
    assumed: tuple[tuple[str, float | str, str], ...] = ()
    """The field, value and basis of all that the reader supplied."""
    is_turned: bool = False
    """Its end A is the file's end B."""

    def __str__(self) -> str:
        return f"{self.place} ({shown(self.label)})" if self.label else str(self.place)

    @property
    def label(self) -> str | None:
        label: str | None = self.own.get("id") or self.own.get("name")
        return label

    @property
    def frequency_mhz(self) -> float:
        """That of either direction, or 0."""
        frequency_mhz: float = self.a.get(FREQUENCY) or self.b.get(FREQUENCY) or 0.0
        return frequency_mhz

    @property
    def has_both_frequencies(self) -> bool:
        return FREQUENCY in self.a and FREQUENCY in self.b

    @property
    def path(self) -> frozenset[object]:
        return frozenset((self.a["at"], self.b["at"]))

    def copy(self) -> "Row":
        return Row(self.place, self.source, self.content, dict(self.own), dict(self.a), dict(self.b), self.assumed)


Pair = tuple[Row, Row]
