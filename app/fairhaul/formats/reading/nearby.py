"""Finds positions that lie close together, in time that grows only with their number."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import Generic, TypeVar

import numpy as np

from fairhaul.formats.reading.coordinates import EARTH_RADIUS_M, Position

Item = TypeVar("Item")
_LEAST_RADIUS_M = 0.001
_SHIFTS = 4
_HASH_FACTORS = np.array([0x1F3D5B79A5C3E1, 0x2B7E151628AED3, 0x3243F6A8885A31])


class Grid(Generic[Item]):
    """Finds the nearest item within a radius. Cells are twice as wide, so eight of them cover any search."""

    def __init__(self, radius_m: float) -> None:
        self._radius_m = max(radius_m, _LEAST_RADIUS_M)
        self._cells: dict[tuple[int, ...], list[tuple[tuple[float, ...], Item]]] = defaultdict(list)

    def add(self, item: Item, position: Position) -> None:
        """An item almost on top of another is left out, which keeps every cell small."""
        xyz_m = position.xyz_m()
        cell = self._cells[tuple(math.floor(axis / self._radius_m / 2) for axis in xyz_m)]
        if all(math.dist(xyz_m, other) > self._radius_m / 4 for other, _ in cell):
            cell.append((xyz_m, item))

    def nearest(self, position: Position) -> Item | None:
        xyz_m = position.xyz_m()
        lows = [math.floor(axis / self._radius_m / 2 - 0.5) for axis in xyz_m]
        cells = filter(None, map(self._cells.get, product(*((low, low + 1) for low in lows))))
        found = [(math.dist(xyz_m, other), item) for cell in cells for other, item in cell]
        distance_m, item = min(found, key=lambda entry: entry[0], default=(math.inf, None))
        return item if distance_m <= self._radius_m else None


def crowded(positions: Sequence[Position], radius_m: float) -> set[Position]:
    """All that have another within the radius, and some that do not. Only these need a `Grid`.

    Take four grids of cubes four radii wide, each shifted by one radius along every axis. On each axis, only one of
    them can part two close positions. There are three axes, so the two share a cube in at least one grid.
    """
    if not positions:
        return set()
    lat, lon = (np.radians(axis) for axis in zip(*positions, strict=True))
    xyz_m = EARTH_RADIUS_M * np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)
    steps = np.floor(xyz_m / max(radius_m, _LEAST_RADIUS_M)).astype(np.int64)
    shares = np.zeros(len(positions), dtype=bool)
    for shift in range(_SHIFTS):
        _, cube, counts = np.unique((steps + shift) // _SHIFTS @ _HASH_FACTORS, return_inverse=True, return_counts=True)
        shares |= counts[cube] > 1
    return {positions[index] for index in np.flatnonzero(shares).tolist()}
