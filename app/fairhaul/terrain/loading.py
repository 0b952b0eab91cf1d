"""From a folder of tiles to the ground of one area."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairhaul.errors import TerrainError
from fairhaul.radio.arrays import Singles
from fairhaul.terrain.area import Area
from fairhaul.terrain.doubts import Doubt, doubts_of_heights
from fairhaul.terrain.folder import SEAM_DEG, find_tiles, missing_cells, tiles_near
from fairhaul.terrain.ground import PATCH, UNKNOWN_M, Ground, ground_heights_m, indexed
from fairhaul.terrain.hgt import SEA_ENDING
from fairhaul.terrain.patches import Cut, cut_from
from fairhaul.terrain.tile import HEIGHT_RANGE_M, METRES_PER_DEGREE, Tile
from fairhaul.terrain.voids import WIDEST_VOID_M, fill_voids

MOST_BYTES = 400 * 2**20
"""Holds 8 whole tiles of 1″, or 72 of 3″. A larger area is thinned."""
_FINEST_M = 10.0
"""Paths are sampled far more coarsely, so finer ground would only cost memory."""
_THINNING_STEP = 1.05
_SEA_FLOOR_M = 50.0
"""Radar's noise puts shores a little below the sea. Only ground this far under the floor is worth a note."""


@dataclass(frozen=True)
class Terrain:
    ground: Ground
    tiles: tuple[str, ...]
    """The files that were read, by their paths within the folder."""
    fingerprint: str
    """Of the heights that were read and their places. Renaming or repacking a tile does not change it."""
    missing: tuple[str, ...]
    """The degree squares that paths can cross and the tiles do not wholly cover, such as N57E012."""
    notes: tuple[str, ...]
    """What was assumed about the tiles, in sentences for the user."""
    doubts: tuple[tuple[str, Doubt], ...]
    """Each with its tile's name."""


def load_terrain(folder: Path, area: Area, *, floor_m: float = 0.0, most_bytes: int = MOST_BYTES) -> Terrain:
    """Raises `TerrainError`, naming the file, if the folder or a needed tile cannot be read.

    Tiles do not tell the sea floor from low land, so ground under `floor_m` reads as `floor_m`. Lower it for a network
    that stands below sea level.
    """
    tiles = find_tiles(folder)
    cuts = [cut for source in tiles_near(tiles, area, SEAM_DEG) if (cut := cut_from(source, area))]
    cuts.sort(key=lambda cut: (round(cut.source.tile.spacing_m, 1), cut.box))
    finest_m = _finest_spacing_m(cuts, most_bytes)
    patches = _layout(cuts, finest_m)
    nodes = np.concatenate([np.empty((0, 2)), *(cut.nodes(cut.shape(finest_m)) for cut in cuts)])
    heights_m = np.empty(np.sum(patches["rows"] * patches["columns"]), dtype=np.float32)
    ground = indexed(patches, heights_m, nodes, area.middle_lon_deg, floor_m)

    notes, doubts = [], []
    if finest_m > _FINEST_M:
        notes.append(f"The terrain was thinned to one height every {finest_m:.0f} m, so that it fits in memory.")
    for cut, patch in zip(cuts, patches, strict=True):
        tile, grid_m = cut.source.tile, _grid(ground, patch)
        inner_m = grid_m[1:-1, 1:-1]
        inner_m[:] = tile.read(cut.window, (len(inner_m), inner_m.shape[1]))
        spacing_m = tile.spacing_m * cut.window.rows / len(inner_m)
        doubts += [(tile.name, doubt) for doubt in (*tile.doubts, *doubts_of_heights(inner_m, spacing_m))]
        notes += _complete_patch(tile, grid_m, spacing_m, floor_m)
    # Before the seams, and with places rounded, so that the last digits of another processor do not show.
    digest = hashlib.sha256(heights_m.data)
    digest.update(np.rint(nodes * 64).astype(np.int64).tobytes())
    for cut, patch in zip(cuts, patches, strict=True):
        _join_seams(cut, _grid(ground, patch), ground)

    names = tuple(sorted({cut.source.tile.name for cut in cuts}))
    missing = tuple(cell.name for cell in missing_cells(tiles, area))
    return Terrain(ground, names, digest.hexdigest()[:16], missing, tuple(notes), tuple(doubts))


def _finest_spacing_m(cuts: list[Cut], most_bytes: int) -> float:
    finest_m, lattice_bytes = _FINEST_M, sum(cut.lattice.nbytes for cut in cuts)
    while finest_m < METRES_PER_DEGREE:
        shapes = (cut.shape(finest_m) for cut in cuts)
        if lattice_bytes + sum(4 * (rows + 2) * (columns + 2) for rows, columns in shapes) <= most_bytes:
            return finest_m
        finest_m *= _THINNING_STEP
    raise TerrainError(f"the {len(cuts):,} terrain tiles under this network do not fit in memory; plan a smaller area")


def _layout(cuts: list[Cut], finest_m: float) -> NDArray[Any]:
    patches = np.zeros(len(cuts), dtype=PATCH)
    first_height = first_node = 0
    for number, cut in enumerate(cuts):
        box, (rows, columns), (north, east, _) = cut.box, np.add(cut.shape(finest_m), 2), cut.lattice.shape
        per_deg = (north - 1) / (box.north_deg - box.south_deg), (east - 1) / (box.east_deg - box.west_deg)
        inner, finer = box.widened(-1e-6), patches[:number]
        overlaid = (finer["south_deg"] < inner.north_deg) & (finer["north_deg"] > inner.south_deg)
        overlaid &= (finer["west_deg"] < inner.east_deg) & (finer["east_deg"] > inner.west_deg)
        patches[number] = (*box, first_height, rows, columns, first_node, north, east, *per_deg, overlaid.any())
        first_height, first_node = first_height + rows * columns, first_node + north * east
    return patches


def _grid(ground: Ground, patch: Any) -> Singles:
    rows, columns = patch["rows"], patch["columns"]
    return ground.heights_m[patch["first_height"] :][: rows * columns].reshape(rows, columns)


def _complete_patch(tile: Tile, grid_m: Singles, spacing_m: float, floor_m: float) -> list[str]:
    """Fills the grid's voids and the ring that repeats its edge, and returns the notes on it."""
    inner_m = grid_m[1:-1, 1:-1]
    filled, unknown = fill_voids(inner_m, int(WIDEST_VOID_M / spacing_m)), np.isnan(inner_m)
    notes = []
    if filled:
        notes.append(f"{tile.name}: voids were filled from the ground around them ({filled:,} of its heights).")
    if unknown.any():
        notes.append(f"{tile.name}: gaps too wide to fill count as missing ({unknown.sum():,} of its heights).")
    if (inner_m < floor_m - _SEA_FLOOR_M).any():
        notes.append(f"{tile.name}: ground below {floor_m:g} m is taken as water at {floor_m:g} m.")
    if tile.name.endswith(SEA_ENDING):
        notes.append(f"{tile.name}: the source had no tile for this square, and it is taken as open sea.")
    elif not inner_m.any():
        notes.append(f"{tile.name}: every height that was needed is 0 m. Unless that is open sea, the file is damaged.")
    inner_m[unknown] = UNKNOWN_M
    grid_m[[0, -1], 1:-1] = inner_m[[0, -1]]
    grid_m[:, [0, -1]] = grid_m[:, [1, -2]]
    return notes


def _join_seams(cut: Cut, grid_m: Singles, ground: Ground) -> None:
    """The ring lies beyond its own patch's reach, so only other patches answer for it."""
    ring = np.ones(grid_m.shape, dtype=bool)
    ring[1:-1, 1:-1] = False
    places = cut.places((len(grid_m) - 2, grid_m.shape[1] - 2), np.argwhere(ring).astype(float))
    beyond_m = ground_heights_m(ground._replace(floor_m=HEIGHT_RANGE_M[0]), *places)
    grid_m[ring] = np.where(np.isnan(beyond_m), grid_m[ring], beyond_m)
