"""Folds measured cuts into one curve that none of them exceeds."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairhaul.schema.antenna import MOST_ANGLES, sloped_steps

_FLOOR_DB = -200.0
_Array = NDArray[np.float64]


class Cut(NamedTuple):
    angles_deg: Sequence[float]
    """From boresight, on either side: -180 to 180, or 0 to 360."""
    gains_db: Sequence[float]
    """Relative to the co-polar peak."""


class _Side(NamedTuple):
    angles_deg: _Array
    gains_db: _Array


def envelope(co_polar: list[Cut], cross_polar: list[Cut]) -> dict[str, Any]:
    """The angles and curves of an `AntennaPattern`.

    A straight line between the highest values at two neighbouring angles lies above every cut, because each cut is
    straight there. So sampling at every cut's own angles loses nothing.
    """
    co_sides, cross_sides = ([side for cut in cuts for side in _sides(cut)] for cuts in (co_polar, cross_polar))
    angles_deg = np.unique(np.concatenate([[0.0, 180.0], *(side.angles_deg for side in co_sides + cross_sides)]))
    curves = {"co_polar_db": _highest(co_sides, angles_deg)}
    if cross_sides:
        curves["cross_polar_db"] = np.minimum(_highest(cross_sides, angles_deg), 0)
    if len(angles_deg) > MOST_ANGLES:
        coarse_deg = np.linspace(0, 180, MOST_ANGLES).round(6)
        curves = {name: _thinned(angles_deg, curve, coarse_deg) for name, curve in curves.items()}
        angles_deg = coarse_deg
    listed = {name: (np.clip(curve, _FLOOR_DB, 0).round(4) + 0.0).tolist() for name, curve in curves.items()}
    return {"angles_deg": angles_deg.tolist(), **listed}


def _sides(cut: Cut) -> list[_Side]:
    """The right and the left of a cut, each from boresight outwards. A full circle is closed at front and back."""
    angles_deg, gains_db = map(np.asarray, sloped_steps(cut.angles_deg, cut.gains_db))
    if angles_deg[-1] - angles_deg[0] > 180:
        order = np.lexsort((-gains_db, angles_deg % 360))
        turn_deg, first = np.unique((angles_deg % 360)[order], return_index=True)
        angles_deg, gains_db = (
            np.concatenate([turn_deg - 720, turn_deg - 360, turn_deg, turn_deg + 360]),
            np.tile(gains_db[order][first], 4),
        )
    sides = []
    for sign in (1, -1):
        reach_deg = np.clip(sign * angles_deg, 0, 180)
        own_deg = np.unique(reach_deg.round(6)) + 0.0
        if len(own_deg) > 1:
            sides.append(_Side(own_deg, np.interp(sign * own_deg, angles_deg, gains_db)))
    return sides


def _highest(sides: list[_Side], angles_deg: _Array) -> _Array:
    """Beyond the reach of every cut, the last value holds."""
    highest_db = np.full(len(angles_deg), np.nan)
    for side in sides:
        highest_db = np.fmax(highest_db, np.interp(angles_deg, *side, left=np.nan, right=np.nan))
    known = ~np.isnan(highest_db)
    return np.asarray(np.interp(angles_deg, angles_deg[known], highest_db[known]))


def _thinned(angles_deg: _Array, curve_db: _Array, coarse_deg: _Array) -> _Array:
    """Each coarse angle takes the highest value of the two steps beside it."""
    ends_db = np.interp(coarse_deg, angles_deg, curve_db)
    steps_db = np.maximum(ends_db[:-1], ends_db[1:])
    np.maximum.at(steps_db, np.clip(np.searchsorted(coarse_deg, angles_deg) - 1, 0, len(steps_db) - 1), curve_db)
    return np.asarray(np.maximum(np.append(steps_db, _FLOOR_DB), np.insert(steps_db, 0, _FLOOR_DB)))
