"""Cuts from a tile the part that an area needs."""

import math
from dataclasses import dataclass

import numpy as np

from fairhaul.radio.arrays import Floats
from fairhaul.terrain.area import Area, Box
from fairhaul.terrain.folder import PlacedTile
from fairhaul.terrain.tile import METRES_PER_DEGREE, TileError, Window
from fairhaul.terrain.voids import WIDEST_VOID_M

_MARGIN_DEG = WIDEST_VOID_M / METRES_PER_DEGREE
"""Read around the area, so that a void at its edge has both its banks."""
_NODE_STEP_DEG = 0.004
"""A projection is straight to about a centimetre between nodes this close."""
_MOST_NODES_A_SIDE = 1000
"""This bounds a lattice at 16 MB. A patch 20° wide is then placed to within half a metre."""


@dataclass(frozen=True)
class Cut:
    source: PlacedTile
    box: Box
    window: Window
    lattice: Floats
    """The tile's row and column at each node, by latitude and longitude."""

    def shape(self, finest_m: float) -> tuple[int, int]:
        """The rows and columns to keep, so that samples lie no closer than `finest_m`."""
        kept = self.source.tile.spacing_m / max(finest_m, self.source.tile.spacing_m)
        return math.ceil(self.window.rows * kept), math.ceil(self.window.columns * kept)

    def nodes(self, shape: tuple[int, int]) -> Floats:
        """The lattice, in rows and columns of the patch with its ring."""
        return (self.lattice.reshape(-1, 2) - self.window[:2] + 0.5) * np.divide(shape, self.window[2:]) + 0.5

    def places(self, shape: tuple[int, int], positions: Floats) -> tuple[Floats, Floats]:
        """The latitudes and longitudes of such rows and columns."""
        in_tile = (positions - 0.5) * np.divide(self.window[2:], shape) + self.window[:2] - 0.5
        return self.source.tile.place(in_tile[:, 0], in_tile[:, 1])


def cut_from(source: PlacedTile, area: Area) -> Cut | None:
    tile, box = source.tile, area.part_of(source.box, _MARGIN_DEG)
    if box is None:
        return None
    box = box.widened(1e-7)  # so that rounding leaves the tile's own edge inside
    lat_deg, lon_deg = (_node_lines(*span, tile.follows_degrees) for span in (box[:2], box[2:]))
    lat_deg, lon_deg = np.meshgrid(lat_deg, lon_deg - source.turn_deg, indexing="ij")
    lattice = np.stack(tile.grid_position(lat_deg, lon_deg), axis=-1)
    if not np.isfinite(lattice).all():
        raise TileError(tile.name, "its coordinate system does not reach this network")
    first = np.maximum(np.floor(lattice.min(axis=(0, 1))), 0).astype(int)
    end = np.minimum(np.ceil(lattice.max(axis=(0, 1))) + 1, (tile.rows, tile.columns)).astype(int)
    return Cut(source, box, Window(*first.tolist(), *(end - first).tolist()), lattice) if all(end > first) else None


def _node_lines(low_deg: float, high_deg: float, follows_degrees: bool) -> Floats:
    count = min(3 + int((high_deg - low_deg) / _NODE_STEP_DEG), _MOST_NODES_A_SIDE)
    return np.linspace(low_deg, high_deg, 2 if follows_degrees else count)
