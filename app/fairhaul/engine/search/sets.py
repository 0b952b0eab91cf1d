"""Sets of small numbers that kernels can change without allocating.

A set is two rows: its items, with their count in the last column, and each number's position among them or -1.
"""

import numpy as np

from fairhaul.compiled import inline
from fairhaul.radio.arrays import Ints

_ITEMS, _POSITIONS = 0, 1


def new_set(capacity: int) -> Ints:
    rows = np.full((2, capacity + 1), -1, dtype=np.int32)
    rows[_ITEMS, -1] = 0
    return rows


def items_of(numbers: Ints) -> Ints:
    return numbers[_ITEMS, : numbers[_ITEMS, -1]].copy()


@inline
def size(numbers: Ints) -> int:
    return int(numbers[_ITEMS, numbers.shape[1] - 1])


@inline
def item(numbers: Ints, index: int) -> int:
    return int(numbers[_ITEMS, index])


@inline
def contains(numbers: Ints, number: int) -> bool:
    return bool(numbers[_POSITIONS, number] >= 0)


@inline
def include(numbers: Ints, number: int, wanted: bool) -> None:
    position, last = numbers[_POSITIONS, number], numbers.shape[1] - 1
    if wanted == (position >= 0):
        return
    count = numbers[_ITEMS, last]
    if wanted:
        numbers[_ITEMS, count], numbers[_POSITIONS, number], numbers[_ITEMS, last] = number, count, count + 1
    else:
        moved = numbers[_ITEMS, count - 1]
        numbers[_ITEMS, position], numbers[_POSITIONS, moved] = moved, position
        numbers[_POSITIONS, number], numbers[_ITEMS, last] = -1, count - 1
