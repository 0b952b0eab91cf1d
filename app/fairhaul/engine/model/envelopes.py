"""For each pattern, the most gain that it has at an angle from its axis or further off."""

import math

import numpy as np

from fairhaul.compiled import inline
from fairhaul.engine.scene.patterns import NO_CURVE, Patterns
from fairhaul.radio.arrays import Floats, from_db, owners
from fairhaul.radio.gains import GainTable, gains_dbi

_STEPS = 64
_STARTS_DEG = 2 * np.degrees(np.arcsin((np.arange(_STEPS) / _STEPS) ** 2))
"""Close together near the axis."""
_BESIDE_DEG, _ROUNDING = 1e-7, 1.001


def envelopes_of(patterns: Patterns) -> Floats:
    """[pattern, step of the angle]. The product of two is at least the antennas' `polarized_gain`."""
    highest = _highest_from_each_step(patterns.table)
    co_polar = highest[: len(patterns.peak_gain)]
    usual = np.minimum(patterns.peak_gain[:, None] * patterns.boresight_cross, co_polar * patterns.far_cross)
    cross = np.where(patterns.cross_curve[:, None] == NO_CURVE, usual, highest[patterns.cross_curve])
    return np.asarray(_ROUNDING * np.hypot(co_polar, cross))


def _highest_from_each_step(table: GainTable) -> Floats:
    """No piece of a curve both rises and falls. So a curve is highest where a step starts, or beside a piece's end."""
    curves, ends_deg = len(table.shortcuts), np.minimum(table.pieces[:, 0], 180.0)
    curve = np.concatenate([np.arange(curves).repeat(_STEPS), np.tile(owners(table.first_piece), 2)])
    angle_deg = np.concatenate([np.tile(_STARTS_DEG, curves), np.maximum(ends_deg - _BESIDE_DEG, 0.0), ends_deg])
    highest = np.zeros((curves, _STEPS))
    step = np.searchsorted(_STARTS_DEG, angle_deg, side="right") - 1
    np.maximum.at(highest, (curve, step), from_db(gains_dbi(table, curve, angle_deg)))
    return np.maximum.accumulate(highest[:, ::-1], axis=1)[:, ::-1]


@inline
def step_of(cosine: float) -> int:
    """The step that holds the angle with this cosine. Rounding never moves it away from the axis."""
    return int(min(_STEPS * math.sqrt(math.sqrt(max(0.5 - 0.5 * cosine - 1e-12, 0.0))), _STEPS - 1.0))
