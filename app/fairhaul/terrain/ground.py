"""The ground in memory, as kernels sample it.

It is a set of patches, each the needed part of one tile on that tile's own grid, so that no height is resampled. A ring
of one sample around each patch holds its neighbours' heights, which lets interpolation run across seams.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fairhaul.compiled import helper, inline, vector_kernel
from fairhaul.radio.arrays import Floats, Ints, Singles, ints, offsets
from fairhaul.terrain.area import Box, enclosing, near_lon_deg

UNKNOWN_M = -1e6
"""Stands for NaN, which vector kernels cannot test for."""
_SLACK_SAMPLES = 1e-3
"""Rounding must not open a crack between two patches that touch."""
_INDEX_SIDE = 64

PATCH = np.dtype(
    [
        *((edge, float) for edge in Box._fields),
        ("first_height", np.int64),
        ("rows", np.int64),  # rows and columns count the ring
        ("columns", np.int64),
        ("first_node", np.int64),
        ("nodes_north", np.int64),
        ("nodes_east", np.int64),
        ("nodes_per_lat_deg", float),
        ("nodes_per_lon_deg", float),
        ("overlaid", np.int64),  # 1 if a finer patch covers part of it
    ]
)


class Ground(NamedTuple):
    patches: NDArray[Any]
    """Records of `PATCH`, finest first."""
    heights_m: Singles
    nodes: Floats
    """For each patch, a lattice over its box from the south-west, with the row and the column at every node."""
    index_box: Box
    index_first: Ints
    index_patches: Ints
    """For each square of a coarse grid over `index_box`, the patches that reach into it."""
    middle_lon_deg: float
    floor_m: float
    """Lower ground is the sea floor, and reads as this."""


def indexed(patches: NDArray[Any], heights_m: Singles, nodes: Floats, middle_lon_deg: float, floor_m: float) -> Ground:
    boxes = [Box(*patch.item()[:4]) for patch in patches]
    whole = enclosing(boxes or [Box(0.0, 0.0, 0.0, 0.0)]).widened(1e-6)
    squares: list[list[int]] = [[] for _ in range(_INDEX_SIDE**2)]
    for number, box in enumerate(boxes):
        south, north = (np.array(box[:2]) - whole.south_deg) / (whole.north_deg - whole.south_deg) * _INDEX_SIDE
        west, east = (np.array(box[2:]) - whole.west_deg) / (whole.east_deg - whole.west_deg) * _INDEX_SIDE
        for row in range(int(south), int(north) + 1):
            for column in range(int(west), int(east) + 1):
                squares[row * _INDEX_SIDE + column].append(number)
    first, listed = offsets([len(square) for square in squares]), ints([n for square in squares for n in square])
    return Ground(patches, heights_m, nodes, whole, first, listed, float(middle_lon_deg), float(floor_m))


def ground_heights_m(ground: Ground, lat_deg: ArrayLike, lon_deg: ArrayLike) -> Floats:
    """The ground above the sea at each place, and NaN where no tile gives it."""
    places = np.array(np.broadcast_arrays(lat_deg, near_lon_deg(lon_deg, ground.middle_lon_deg)), dtype=float)
    if not np.isfinite(places).all():
        raise ValueError("latitudes and longitudes must be finite")
    found_m = np.empty(places.shape[1:])
    _find_heights(ground, np.ascontiguousarray(places.reshape(2, -1)), found_m.reshape(-1))
    return np.where(found_m > UNKNOWN_M, found_m, np.nan)


@vector_kernel
def _find_heights(ground: Ground, places_deg: Floats, found_m: Floats) -> None:
    done = 0
    while done < len(found_m):
        done += read_heights(ground, places_deg[0][done:], places_deg[1][done:], found_m[done:])
        if done < len(found_m):
            found_m[done] = UNKNOWN_M
            done += 1


@helper
def read_heights(ground: Ground, lat_deg: Floats, lon_deg: Floats, found_m: Floats) -> int:
    """Fills `found_m` from the finest patch that knows each place, up to one that none knows. Returns how many."""
    box, done = ground.index_box, 0
    while done < len(found_m):
        north = (lat_deg[done] - box.south_deg) / (box.north_deg - box.south_deg) * _INDEX_SIDE
        east = (lon_deg[done] - box.west_deg) / (box.east_deg - box.west_deg) * _INDEX_SIDE
        if not (0 <= north < _INDEX_SIDE and 0 <= east < _INDEX_SIDE):
            break
        square, count = int(north) * _INDEX_SIDE + int(east), 0
        for entry in range(ground.index_first[square], ground.index_first[square + 1]):
            patch = ground.patches[ground.index_patches[entry]]
            # Most places lie in the same patch as the one before, which spares the search unless a finer one may win.
            end = done + 1 if patch.overlaid else len(found_m)
            count = _read_run(ground, patch, lat_deg[done:], lon_deg[done:], found_m[done:end])
            if count:
                break
        if not count:
            break
        done += count
    return done


@inline
def _read_run(ground: Ground, patch: Any, lat_deg: Floats, lon_deg: Floats, found_m: Floats) -> int:
    """As `read_heights`, from one patch: bilinear between its samples, and half a sample beyond its own outer ones."""
    heights_m, nodes = ground.heights_m[patch.first_height :], ground.nodes[patch.first_node :]
    south, north, west, east = patch.south_deg, patch.north_deg, patch.west_deg, patch.east_deg
    edge, columns, floor_m = 0.5 - _SLACK_SAMPLES, patch.columns, ground.floor_m
    last_row, last_column = patch.rows - 1 - edge, columns - 1 - edge
    follows_degrees, south_row, west_column = patch.nodes_north == 2, nodes[0, 0], nodes[0, 1]
    rows_per_deg = (nodes[3, 0] - south_row) * patch.nodes_per_lat_deg
    columns_per_deg = (nodes[3, 1] - west_column) * patch.nodes_per_lon_deg
    for i in range(len(found_m)):
        lat, lon = lat_deg[i], lon_deg[i]
        if lat < south or lat > north or lon < west or lon > east:
            return i
        if follows_degrees:
            row, column = south_row + (lat - south) * rows_per_deg, west_column + (lon - west) * columns_per_deg
        else:
            row, column = _projected(nodes, patch, lat, lon)
        if row < edge or row > last_row or column < edge or column > last_column:
            return i
        at = int(row) * columns + int(column)
        # Unsigned indices spare Numba's test for counting from the end.
        a, b = heights_m[np.uint64(at)], heights_m[np.uint64(at + 1)]
        c, d = heights_m[np.uint64(at + columns)], heights_m[np.uint64(at + columns + 1)]
        if min(min(a, b), min(c, d)) <= UNKNOWN_M:
            return i
        found_m[i] = max(_bilinear(a, b, c, d, row - int(row), column - int(column)), floor_m)
    return len(found_m)


@inline
def _projected(nodes: Floats, patch: Any, lat_deg: float, lon_deg: float) -> tuple[float, float]:
    """The row and column of a place, from the patch's lattice."""
    north = (lat_deg - patch.south_deg) * patch.nodes_per_lat_deg
    east = (lon_deg - patch.west_deg) * patch.nodes_per_lon_deg
    below, left = min(int(north), patch.nodes_north - 2), min(int(east), patch.nodes_east - 2)
    a = below * patch.nodes_east + left
    c = a + patch.nodes_east
    return (
        _bilinear(nodes[a, 0], nodes[a + 1, 0], nodes[c, 0], nodes[c + 1, 0], north - below, east - left),
        _bilinear(nodes[a, 1], nodes[a + 1, 1], nodes[c, 1], nodes[c + 1, 1], north - below, east - left),
    )


@inline
def _bilinear(a: float, b: float, c: float, d: float, to_cd: float, to_bd: float) -> float:
    near, far = a + (b - a) * to_bd, c + (d - c) * to_bd
    return near + (far - near) * to_cd
