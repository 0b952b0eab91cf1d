"""The tiles in a folder, and those that it lacks."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fairhaul.errors import TerrainError
from fairhaul.terrain.area import Area, Box, Cell
from fairhaul.terrain.hgt import CORNER, HgtTile
from fairhaul.terrain.tile import Tile

SEAM_DEG = 0.002
"""The gap at a seam is narrower than this, for tiles of up to 6″."""
_TURNS_DEG = (0.0, -360.0, 360.0)
_PROBES = 16
"""A cell counts as present when a square of this many places to a side all lie in some tile."""


FolderState = tuple[tuple[Path, int, int], ...]


class PlacedTile(NamedTuple):
    tile: Tile
    turn_deg: float
    """Added to the tile's longitudes, it gives the area's."""

    @property
    def box(self) -> Box:
        return self.tile.box.moved_east(self.turn_deg)


def find_tiles(folder: Path) -> list[Tile]:
    """Every tile in the folder and below it. Hidden files, and files of other kinds, are passed over."""
    return [tile for path in _files(folder) if (tile := open_tile(path, path.relative_to(folder).as_posix()))]


def folder_state(folder: Path) -> FolderState:
    """It differs once a file is added, removed or written."""
    states = ((path, path.stat()) for path in _files(folder) if path.exists())
    return tuple((path, state.st_size, state.st_ctime_ns) for path, state in states)


def open_tile(path: Path, name: str) -> Tile | None:
    """`name` tells the kind of file. The result is None if that is no kind of tile."""
    ending = Path(name).name.lower()
    if ending.endswith((".tif", ".tiff")):
        from fairhaul.terrain.geotiff import GeoTiffTile

        return GeoTiffTile(path, name)
    if ending.endswith((".hgt", ".hgt.gz", ".hgt.zip")) or (ending.endswith(".zip") and CORNER.search(ending)):
        return HgtTile(path, name)
    return None


def tiles_near(tiles: list[Tile], area: Area, margin_deg: float) -> list[PlacedTile]:
    placed = (PlacedTile(tile, turn_deg) for tile in tiles for turn_deg in _TURNS_DEG)
    return [each for each in placed if area.part_of(each.box, margin_deg)]


def missing_cells(tiles: list[Tile], area: Area) -> list[Cell]:
    """The cells whose needed part the tiles do not wholly cover."""
    near = tiles_near(tiles, area, 0.0)
    return [cell for cell in area.cells() if not is_covered(cell, near)]


def is_covered(cell: Cell, tiles: list[PlacedTile]) -> bool:
    """Copernicus leaves the last half sample of each square to its neighbour, so a square's own tile always counts."""
    inner = cell.whole.widened(-SEAM_DEG)
    own = any(each.tile.follows_degrees and each.box.overlap(inner) == inner for each in tiles)
    return own or _covered(cell.needed, tiles)


def _covered(box: Box, tiles: list[PlacedTile]) -> bool:
    shares = (np.arange(_PROBES) + 0.5) / _PROBES
    lat, lon = np.meshgrid(np.interp(shares, [0, 1], box[:2]), np.interp(shares, [0, 1], box[2:]))
    covered = np.zeros(lat.shape, dtype=bool)
    for placed in tiles:
        tile, (south, north, west, east) = placed.tile, placed.box
        inside = (south <= lat) & (lat <= north) & (west <= lon) & (lon <= east)
        if inside.any() and not tile.follows_degrees:
            row, column = tile.grid_position(lat, lon - placed.turn_deg)
            inside &= (row >= -0.5) & (row <= tile.rows - 0.5) & (column >= -0.5) & (column <= tile.columns - 0.5)
        covered |= inside
    return bool(covered.all())


def _files(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise TerrainError(f"the terrain folder {error.filename} cannot be read: {error.strerror}")

    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not name.startswith(".") and name != "lost+found")
        yield from (Path(parent, name) for name in sorted(files) if not name.startswith("."))
