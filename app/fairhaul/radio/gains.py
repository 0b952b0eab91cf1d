"""Many antenna patterns in one table, and the kernels that read it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairhaul.compiled import inline, kernel
from fairhaul.radio.antennas import Pattern, Shape
from fairhaul.radio.arrays import NEPERS_PER_DB, Floats, Ints, from_db, ints, offsets

_LINE, _MAIN_LOBE, _SIDE_LOBE = int(Shape.LINE), int(Shape.MAIN_LOBE), int(Shape.SIDE_LOBE)
_END_DEG, _SHAPE, _LEVEL_DBI, _RATE = range(4)
FLOOR_COS, FLOOR, SIDE_COS, SIDE = range(4)
_SERIES_LIMIT_DEG = 48.0


class GainTable(NamedTuple):
    first_piece: Ints
    pieces: Floats
    """A row for each `Piece`."""
    shortcuts: Floats
    """For each pattern, the two regions that nearly all directions fall in. A cosine up to FLOOR_COS has the gain
    FLOOR; above that and up to SIDE_COS it has SIDE · φ^-2.5, with φ in radians."""


def gain_table(patterns: Sequence[Pattern]) -> GainTable:
    pieces = np.array([piece for pattern in patterns for piece in pattern], dtype=float).reshape(-1, 4)
    shortcuts = np.array([_shortcuts(pattern) for pattern in patterns], dtype=float).reshape(-1, 4)
    return GainTable(offsets([len(pattern) for pattern in patterns]), pieces, shortcuts)


def gains_dbi(table: GainTable, patterns: Ints, angles_deg: Floats) -> Floats:
    """The gain of each pattern at the angle beside it."""
    result = np.empty(len(patterns))
    _fill_gains_dbi(table, ints(patterns), np.array(angles_deg, dtype=float), result)
    return result


def _shortcuts(pattern: Pattern) -> tuple[float, float, float, float]:
    if len(pattern) < 3 or pattern[-2].end_deg >= 180:
        return -2.0, 0.0, -2.0, 0.0
    before, side, floor = pattern[-3:]
    floor_cos = math.cos(math.radians(side.end_deg))
    in_series = side.shape == Shape.SIDE_LOBE and side.end_deg <= _SERIES_LIMIT_DEG
    side_cos = math.cos(math.radians(before.end_deg)) if in_series else floor_cos
    return floor_cos, float(from_db(floor.level_dbi)), side_cos, float(from_db(side.level_dbi)) * math.radians(1) ** 2.5


@inline
def _gain_dbi(table: GainTable, pattern: int, angle_deg: float) -> float:
    low, high = table.first_piece[pattern], table.first_piece[pattern + 1] - 1
    while low < high:
        middle = (low + high) // 2
        if angle_deg < table.pieces[middle, _END_DEG]:
            high = middle
        else:
            low = middle + 1
    shape = table.pieces[low, _SHAPE]
    level_dbi: float = table.pieces[low, _LEVEL_DBI]
    rate: float = table.pieces[low, _RATE]
    if shape == _LINE:
        return level_dbi + rate * angle_deg
    if shape == _SIDE_LOBE:
        return level_dbi - 25 * math.log10(angle_deg)
    main_dbi = level_dbi - rate * angle_deg * angle_deg
    return main_dbi if shape == _MAIN_LOBE else max(main_dbi, 32 - 25 * math.log10(angle_deg))


@inline
def _angle_deg(cosine: float) -> float:
    return math.degrees(math.acos(max(-1.0, min(1.0, cosine))))


@inline
def side_lobe(cosine: float) -> float:
    """φ^-2.5 with φ in radians, from the series of φ² in 1 − cos φ. Within 1e-5 dB up to 48°."""
    u = 1.0 - cosine
    squared = u * (2 + u * (1 / 3 + u * (4 / 45 + u * (1 / 35 + u * (16 / 1575 + u * (8 / 2079 + u * 32 / 21021))))))
    return 1.0 / (squared * math.sqrt(math.sqrt(squared)))


@inline
def gain(table: GainTable, pattern: int, cosine: float) -> float:
    """The linear gain in the direction whose angle from boresight has this cosine."""
    if cosine <= table.shortcuts[pattern, FLOOR_COS]:
        return float(table.shortcuts[pattern, FLOOR])
    if cosine <= table.shortcuts[pattern, SIDE_COS]:
        return float(table.shortcuts[pattern, SIDE] * side_lobe(cosine))
    return math.exp(NEPERS_PER_DB * _gain_dbi(table, pattern, _angle_deg(cosine)))


@inline
def gain_pair(table: GainTable, one: int, other: int, cosine: float) -> tuple[float, float]:
    """The gains of two patterns in one direction, which spares working out the angle twice."""
    if cosine <= table.shortcuts[one, FLOOR_COS] and cosine <= table.shortcuts[other, FLOOR_COS]:
        return float(table.shortcuts[one, FLOOR]), float(table.shortcuts[other, FLOOR])
    angle_deg = _angle_deg(cosine)
    return (
        math.exp(NEPERS_PER_DB * _gain_dbi(table, one, angle_deg)),
        math.exp(NEPERS_PER_DB * _gain_dbi(table, other, angle_deg)),
    )


@kernel
def _fill_gains_dbi(table: GainTable, patterns: Ints, angles_deg: Floats, result: Floats) -> None:
    for index in range(len(patterns)):
        result[index] = _gain_dbi(table, patterns[index], angles_deg[index])
