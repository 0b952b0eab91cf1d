"""One column of a table, and what was decided about it."""

from collections import defaultdict
from dataclasses import dataclass
from enum import IntEnum, auto

from fairhaul.formats.reading.headers import Meaning
from fairhaul.schema.imports import ColumnReading

RESULT_NOTE = "a figure of the plan that was exported"
TILT_NOTE = "an antenna's tilt; map it to ground_m if it is the ground's level"


class Rank(IntEnum):
    """Where a column's meaning comes from. Of two columns with one meaning, the lower rank is read."""

    MAPPED = auto()
    GEOMETRY = auto()
    LAYOUT = auto()
    RECOGNISED = auto()
    VAGUE = auto()


@dataclass
class Column:
    index: int
    header: str
    meaning: Meaning | None
    rank: Rank
    note: str | None = None
    unknown_unit: str | None = None

    def ignore(self, why: str) -> None:
        self.meaning, self.note = None, why

    def set_end(self, end: str | None) -> None:
        assert self.meaning is not None
        self.meaning = self.meaning._replace(end=end)

    @property
    def is_overlooked(self) -> bool:
        """Ignored without the user or the layout having asked for it, and with no other word about it."""
        is_wanted = self.rank in (Rank.MAPPED, Rank.LAYOUT)
        return self.meaning is None and not is_wanted and self.note not in (RESULT_NOTE, TILT_NOTE)

    def reading(self) -> ColumnReading:
        meaning = self.meaning
        return ColumnReading(
            header=self.header,
            field=meaning.field if meaning else None,
            unit=meaning.unit if meaning else None,
            note=self.note,
        )


Groups = dict[tuple[str | None, str], list[Column]]
"""By end and quantity."""


def by_field(columns: list[Column]) -> Groups:
    groups: Groups = defaultdict(list)
    for column in columns:
        if column.meaning:
            groups[column.meaning.end, column.meaning.quantity].append(column)
    return dict(groups)
