"""The exceptions that fairhaul raises on purpose."""

from collections.abc import Iterable
from dataclasses import dataclass


class FairhaulError(Exception):
    """Base of every error that fairhaul raises on purpose."""


class TerrainError(FairhaulError):
    """The terrain folder, a tile in it or the source of tiles cannot be used."""


class NoClimateError(FairhaulError):
    """ITU's climate maps are not installed, or cannot be read."""


@dataclass(frozen=True)
class Fault:
    """One thing wrong with an input: where it is, and what is wrong with which value.

    `pointer` is a JSON pointer. Faults in a table have a `row` (counted from 1, as a spreadsheet shows it) and a
    `column` as well.
    """

    pointer: str
    detail: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        cell = [f"row {self.row}"] if self.row is not None else []
        cell += [f"column {self.column}"] if self.column else []
        place = ", ".join(cell) or self.pointer
        return f"{place}: {self.detail}" if place else self.detail


class InvalidInputError(FairhaulError, ValueError):
    """A request or file cannot be used. `faults` lists every cause."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
