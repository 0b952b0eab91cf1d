"""Names for the kinds of array in use, and decibel conversions."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Bools = NDArray[np.bool_]

LIGHT_SPEED_M_S = 299_792_458.0
NEPERS_PER_DB = math.log(10) / 10
"""For powers: a ratio of x dB is exp(NEPERS_PER_DB · x)."""


def from_db(value_db: ArrayLike) -> Floats:
    return np.asarray(10.0 ** (np.asarray(value_db, dtype=float) / 10))


def to_db(ratio: ArrayLike) -> Floats:
    """Zero gives minus infinity."""
    with np.errstate(divide="ignore"):
        return np.asarray(10 * np.log10(np.asarray(ratio, dtype=float)))


def ints(values: ArrayLike) -> Ints:
    """The one integer layout that kernels are compiled for."""
    return np.ascontiguousarray(values, dtype=np.int32)


def offsets(counts: ArrayLike) -> Ints:
    """Where each of a series of runs starts, followed by where the last one ends."""
    return ints(np.concatenate([[0], np.cumsum(np.asarray(counts, dtype=np.int64))]))


def owners(first: Ints) -> Ints:
    """The run that each item belongs to: the inverse of `offsets`."""
    return ints(np.repeat(np.arange(len(first) - 1), np.diff(first)))


def members(first: Ints, runs: ArrayLike) -> Ints:
    """The items of the given runs, one run after another."""
    runs = np.asarray(runs, dtype=np.intp)
    counts = first[runs + 1] - first[runs]
    return ints(np.repeat(first[runs] - offsets(counts)[:-1], counts) + np.arange(counts.sum()))
