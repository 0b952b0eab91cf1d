"""Fills the small holes that radar leaves in steep ground and on water."""

import numpy as np

from fairhaul.radio.arrays import Bools, Floats, Longs, Singles

WIDEST_VOID_M = 3000.0
"""A wider hole could hide a whole hill, so it stays unknown."""


def fill_voids(heights_m: Singles, widest_samples: int) -> int:
    """Fills, in place, each NaN that lies in a short gap of its row or column, and returns how many there were.

    A gap is bridged by a straight line. Where a row and a column both offer one, the shorter counts for more. A hole
    that reaches the edge, such as the land beyond a national survey, is not bridged in that direction.
    """
    void = np.isnan(heights_m)
    if not void.any():
        return 0
    rows, columns, across_m, across_weight = _bridges(heights_m, void, widest_samples)
    down_columns, down_rows, down_m, down_weight = _bridges(heights_m.T, void.T, widest_samples)
    width = heights_m.shape[1]
    filled, which = np.unique(np.r_[rows * width + columns, down_rows * width + down_columns], return_inverse=True)
    weight = np.r_[across_weight, down_weight]
    heights_m[np.divmod(filled, width)] = np.bincount(which, weight * np.r_[across_m, down_m]) / np.bincount(
        which, weight
    )
    return len(filled)


def _bridges(heights_m: Singles, void: Bools, widest_samples: int) -> tuple[Longs, Longs, Floats, Floats]:
    """The row, column, height and weight of each sample in a short gap of a row."""
    row, column = np.nonzero(void[:, 1:] != void[:, :-1])
    is_gap = (row[:-1] == row[1:]) & void[row[:-1], column[:-1] + 1] & (np.diff(column) <= widest_samples)
    row, before, length = row[:-1][is_gap], column[:-1][is_gap], np.diff(column)[is_gap]
    step = np.arange(length.sum()) - np.repeat(np.cumsum(length) - length, length) + 1
    row, before, span = (np.repeat(each, length) for each in (row, before, length + 1))
    near_m, far_m = heights_m[row, before], heights_m[row, before + span]
    return row, before + step, near_m + (far_m - near_m) * step / span, 1 / (step * (span - step))
