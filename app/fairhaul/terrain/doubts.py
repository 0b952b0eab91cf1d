"""Signs that a grid is not bare ground in metres above the sea: in what it says of itself, and in its numbers."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from fairhaul.radio.arrays import Floats, Singles

FOOT_M = 0.3048
_NO_HEIGHTS = re.compile(
    r"\b(hill ?shade|shaded?|slope|aspect|mask|land ?cover|land ?use|wbm|edm|flm|hem)\b(?!.*\b(d[est]m|elevation)\b)"
)
"""The last four are the masks and errors that come with each Copernicus tile."""
_SURFACE = re.compile(r"\b(dsm|dom|mns|surface model)\b")
_WALL_M, _LEVEL_M = (6.0, 80.0), 1.0
"""A wall is a step of such a height between two samples, with level ground or roof on both sides."""
_LEAST_WALLS = 4
_COARSEST_WITH_WALLS_M = 16.0
_LARGEST_SIDE = 2000
_GEOID_M = (15.0, 110.0)
"""The sea lies up to 107 m from the ellipsoid. A smaller offset cannot be told from the errors of a tile."""
_SCATTER_M = 5.0
_LEAST_SITES = 3


class Doubt(NamedTuple):
    code: Literal["doubtful_terrain", "surface_model"]
    cause: str
    """What a tile, or the terrain, does or is. It follows their name in a sentence."""


ELLIPSOID = Doubt("doubtful_terrain", "has heights above the ellipsoid, which lies up to 100 m from sea level")
FEET = Doubt("doubtful_terrain", "seems to hold heights in feet, which were read as metres")


def _words(text: str) -> str:
    return " ".join(re.findall(r"[a-z]+", text.lower()))


def other_content(label: str) -> str | None:
    """What a file's name or description says that it holds in place of heights."""
    found = _NO_HEIGHTS.search(_words(label))
    return found[1] if found else None


def doubts_of_label(label: str) -> Iterator[Doubt]:
    if _SURFACE.search(words := _words(label)):
        yield Doubt("surface_model", "is marked as a surface model")
    if re.search(r"\bellipsoid", words):
        yield ELLIPSOID


def doubts_of_heights(heights_m: Singles, spacing_m: float) -> Iterator[Doubt]:
    """Voids are NaN."""
    rows_m = heights_m[:: 1 + len(heights_m) // _LARGEST_SIDE]
    known_m = rows_m[np.isfinite(rows_m)]
    low_m, high_m = (known_m.min(), known_m.max()) if known_m.size else (0, 0)
    if 0 <= low_m < high_m and (high_m <= 1 or (low_m <= 1 and high_m in (254, 255) and not (known_m % 1).any())):
        yield Doubt("doubtful_terrain", f"runs from {low_m:g} to {high_m:g}, as a mask or a hillshade does")
    if spacing_m <= _COARSEST_WITH_WALLS_M:
        steps_m = np.abs(np.diff(rows_m, axis=1))
        is_level, is_step = steps_m <= _LEVEL_M, (steps_m >= _WALL_M[0]) & (steps_m <= _WALL_M[1])
        if np.count_nonzero(is_level[:, :-2] & is_step[:, 1:-1] & is_level[:, 2:]) >= _LEAST_WALLS:
            yield Doubt("surface_model", "has upright walls, as a surface model does")


def doubt_of_sites(stated_m: Floats, found_m: Floats) -> Doubt | None:
    """From the ground that sites state, and the terrain's. One wrong site shows nothing, but most of them do."""
    high = stated_m > _GEOID_M[0]
    if high.sum() > 1 and np.median(np.abs(found_m[high] * FOOT_M - stated_m[high])) < _SCATTER_M:
        return FEET
    if len(stated_m) < _LEAST_SITES:
        return None
    offset_m = np.median(found_m - stated_m)
    if _GEOID_M[0] <= abs(offset_m) <= _GEOID_M[1] and np.median(np.abs(found_m - stated_m - offset_m)) < _SCATTER_M:
        cause = f"lies {abs(offset_m):.0f} m {'above' if offset_m > 0 else 'below'} the given ground at most sites"
        return Doubt("doubtful_terrain", f"{cause}, so one of the two may be measured from the ellipsoid")
    return None
