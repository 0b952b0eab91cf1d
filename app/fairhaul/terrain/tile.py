"""What every kind of elevation file offers."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import NamedTuple

from fairhaul.errors import TerrainError
from fairhaul.radio.arrays import Floats, Singles
from fairhaul.terrain.area import Box
from fairhaul.terrain.doubts import Doubt

METRES_PER_DEGREE = 111_195.0
"""Of latitude, near enough to compare the spacing of samples."""
HEIGHT_RANGE_M = (-11_100.0, 9_000.0)
"""Just beyond the deepest trench and the highest peak."""


class TileError(TerrainError):
    def __init__(self, name: str, cause: str) -> None:
        super().__init__(name, cause)
        self.name, self.cause = name, cause

    def __str__(self) -> str:
        return f"the terrain tile {self.name} cannot be used: {self.cause}"


class Window(NamedTuple):
    first_row: int
    first_column: int
    rows: int
    columns: int


class Tile(ABC):
    """A grid of heights above the sea. Whole rows and columns are the positions of its samples."""

    path: Path
    name: str
    """Its path within the folder."""
    box: Box
    rows: int
    columns: int
    spacing_m: float
    """From one row to the next."""
    follows_degrees: bool
    """Whether rows run evenly with latitude, and columns with longitude."""
    doubts: tuple[Doubt, ...] = ()
    """From what the file says of itself."""

    @abstractmethod
    def grid_position(self, lat_deg: Floats, lon_deg: Floats) -> tuple[Floats, Floats]:
        """The row and column of each place."""

    @abstractmethod
    def place(self, row: Floats, column: Floats) -> tuple[Floats, Floats]:
        """The latitude and longitude of each position in the grid."""

    @abstractmethod
    def _read(self, window: Window, shape: tuple[int, int]) -> Singles: ...

    def read(self, window: Window, shape: tuple[int, int]) -> Singles:
        """Heights in metres, and NaN for voids. A shape smaller than the window takes evenly spread samples."""
        heights_m = self._read(window, shape)
        impossible = (heights_m < HEIGHT_RANGE_M[0]) | (heights_m > HEIGHT_RANGE_M[1])
        if impossible.any():
            raise TileError(self.name, f"it holds a height of {heights_m[impossible][0]:g} m, so it is damaged")
        return heights_m
