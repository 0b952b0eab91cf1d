"""Finds a damaged tile before a plan is queued. It needs no kernels."""

from functools import lru_cache
from pathlib import Path

from fairhaul.terrain.area import Area
from fairhaul.terrain.folder import SEAM_DEG, FolderState, find_tiles, folder_state, tiles_near
from fairhaul.terrain.patches import cut_from

_MOST_A_SIDE = 2000
"""Samples that are looked at. A plan reads the rest, and fails by the tile's name if they are damaged."""


def check_tiles(folder: Path, area: Area) -> None:
    """Raises `TerrainError`, naming the file, if the folder or a tile under the area cannot be read."""
    _check(folder, folder_state(folder), area)


@lru_cache(maxsize=16)
def _check(folder: Path, _state: FolderState, area: Area) -> None:
    for source in tiles_near(find_tiles(folder), area, SEAM_DEG):
        if cut := cut_from(source, area):
            source.tile.read(cut.window, (min(cut.window.rows, _MOST_A_SIDE), min(cut.window.columns, _MOST_A_SIDE)))
