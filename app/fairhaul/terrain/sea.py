"""Tells open sea from missing land, among the squares that a source has no tile for."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fairhaul.errors import TerrainError
from fairhaul.radio.arrays import Floats
from fairhaul.terrain.area import Area, Box, Cell, near_lon_deg
from fairhaul.terrain.folder import SEAM_DEG
from fairhaul.terrain.ground import ground_heights_m
from fairhaul.terrain.hgt import SEA_ENDING, sea_tile_bytes
from fairhaul.terrain.loading import load_terrain

_SHORE_M = 2.0
"""Radar's noise on open water stays under this."""
_PROBES = 200


def mark_sea(absent: Sequence[Cell], folder: Path, places: Sequence[tuple[float, float]]) -> list[Cell]:
    """Writes a tile of zeros for each square that is sea, and returns those squares.

    Sources lack some land too. So a square is sea only if no site stands in it, and the tiles beside it end in water.
    """
    marked: list[Cell] = []
    waiting = [cell for cell in absent if not any(_holds(cell.whole, *place) for place in places)]
    while sea := [cell for cell in waiting if _is_beside_water(cell.whole, folder)]:
        for cell in sea:
            try:
                (folder / (cell.name + SEA_ENDING)).write_bytes(sea_tile_bytes())
            except OSError as error:
                raise TerrainError(f"cannot write to {folder}: {error.strerror}") from None
        marked, waiting = marked + sea, [cell for cell in waiting if cell not in sea]
    return marked


def _holds(box: Box, lat_deg: float, lon_deg: float) -> bool:
    is_between = box.west_deg <= near_lon_deg(lon_deg, box.west_deg) <= box.east_deg
    return bool(is_between) and box.south_deg <= lat_deg <= box.north_deg


def _is_beside_water(box: Box, folder: Path) -> bool:
    if not folder.exists():
        return False
    ground = load_terrain(folder, Area.of(box.widened(2 * SEAM_DEG))).ground
    heights_m = ground_heights_m(ground, *_outline(box.widened(SEAM_DEG / 2)))
    known_m = heights_m[np.isfinite(heights_m)]
    return len(known_m) > _PROBES / 2 and bool(known_m.max() <= _SHORE_M)


def _outline(box: Box) -> tuple[Floats, Floats]:
    """Latitudes and longitudes all around a box."""
    south, north, west, east = box
    along = np.linspace(0, 4, 4 * _PROBES)
    lat_deg = np.interp(along, range(5), [south, south, north, north, south])
    return lat_deg, np.interp(along, range(5), [west, east, east, west, west])
