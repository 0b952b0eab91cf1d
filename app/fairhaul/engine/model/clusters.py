"""Clusters of antennas that stand close together, and the balls that hold them."""

import numpy as np

from fairhaul.radio.arrays import Floats, Ints, ints, offsets, owners


def pack(position_m: Floats, group: Ints, size: int) -> tuple[Ints, Ints]:
    """An order of some points, and where each cluster starts in it. A cluster has up to `size` points of one group.

    Each group is cut into strips across the map, and each strip into clusters, as an R-tree is packed.
    """
    across_m, along_m = np.delete(position_m, np.abs(position_m.sum(axis=0)).argmax(), axis=1).T
    counts = np.bincount(group)
    sorted_group = owners(offsets(counts))
    rank = np.arange(len(group)) - offsets(counts)[sorted_group]
    strip = np.cumsum(rank % (size * np.ceil(np.sqrt(counts / size)).astype(int))[sorted_group] == 0)
    order = np.lexsort((across_m, group))
    return ints(order[np.lexsort((along_m[order], strip))]), ints(np.flatnonzero(rank % size == 0))


def balls_around(centre_m: Floats, radius_m: Floats, starts: Ints) -> tuple[Floats, Floats]:
    """The centre and the radius of a ball around each run of balls."""
    middle_m = (np.minimum.reduceat(centre_m, starts) + np.maximum.reduceat(centre_m, starts)) / 2
    off_m = np.linalg.norm(centre_m - middle_m.repeat(np.diff(starts, append=len(centre_m)), axis=0), axis=1)
    return middle_m, np.maximum.reduceat(off_m + radius_m, starts)
