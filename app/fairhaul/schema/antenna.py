"""A vendor's antenna pattern, reduced to the form that planning uses."""

import math
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from fairhaul.schema.base import GainDbi, Input, Name

REFERENCE_PATTERNS = ("F.1245", "F.699", "S.465", "S.580")
"""The ITU-R patterns. Any other pattern name refers to an `AntennaPattern`."""

MOST_ANGLES = 3601
_Curve = Annotated[list[Annotated[float, Field(ge=-200, le=0)]], Field(max_length=MOST_ANGLES)]
_FrequencyMhz = Annotated[float, Field(gt=0, le=200_000)]
_STEP_WIDTH_DEG = 0.001


def sloped_steps(angles_deg: Sequence[float], gains_db: Sequence[float]) -> tuple[list[float], list[float]]:
    """Turns each step, several gains at one angle, into a steep slope. The angle itself keeps the highest gain."""
    steps = [
        (angle_deg, [gain_db for _, gain_db in points])
        for angle_deg, points in groupby(zip(angles_deg, gains_db, strict=True), key=lambda point: point[0])
    ]
    sloped = []
    for index, (angle_deg, step_db) in enumerate(steps):
        if len(step_db) > 1 and index > 0:
            sloped.append((angle_deg - min(_STEP_WIDTH_DEG, (angle_deg - steps[index - 1][0]) / 3), step_db[0]))
        sloped.append((angle_deg, max(step_db)))
        if len(step_db) > 1 and index + 1 < len(steps):
            sloped.append((angle_deg + min(_STEP_WIDTH_DEG, (steps[index + 1][0] - angle_deg) / 3), step_db[-1]))
    return [angle_deg for angle_deg, _ in sloped], [gain_db for _, gain_db in sloped]


class AntennaPattern(Input):
    """Gain against the angle from boresight, the same in every plane. Values between angles are linear in dB."""

    name: Name
    """What `antenna_pattern` fields call it."""
    gain_dbi: GainDbi | None = None
    """Peak gain. A link end or terminal that states its own gain overrides it."""
    angles_deg: Annotated[list[Annotated[float, Field(ge=0, le=180)]], Field(min_length=2, max_length=MOST_ANGLES)]
    """Rising from 0 to 180. An angle that is given twice is a step, and is stored as a slope 0.001° wide."""
    co_polar_db: _Curve
    """Gain at each angle, relative to the peak."""
    cross_polar_db: _Curve | None = None
    """Cross-polar gain at each angle, relative to the co-polar peak."""
    description: Name | None = None
    """Maker and model."""
    low_frequency_mhz: _FrequencyMhz | None = None
    """Lower edge of the band that the pattern holds for. A plan warns if it uses the pattern outside."""
    high_frequency_mhz: _FrequencyMhz | None = None
    """The upper edge."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.name in REFERENCE_PATTERNS:
            raise ValueError(f"{self.name!r} is the name of a built-in pattern")
        angles = self.angles_deg
        if angles[0] != 0 or angles[-1] != 180 or any(low > high for low, high in pairwise(angles)):
            raise ValueError(f"angles_deg must rise from 0 to 180; they run {angles[0]:g} to {angles[-1]:g}")
        for field in ("co_polar_db", "cross_polar_db"):
            curve = getattr(self, field)
            if curve is not None and len(curve) != len(angles):
                raise ValueError(f"{field} has {len(curve)} values for {len(angles)} angles")
        if (self.low_frequency_mhz or 0) > (self.high_frequency_mhz or math.inf):
            raise ValueError("low_frequency_mhz lies above high_frequency_mhz")
        if len(set(angles)) < len(angles):
            self._slope_steps()
        return self

    def _slope_steps(self) -> None:
        if self.cross_polar_db is not None:
            _, self.cross_polar_db = sloped_steps(self.angles_deg, self.cross_polar_db)
        self.angles_deg, self.co_polar_db = sloped_steps(self.angles_deg, self.co_polar_db)
        if len(self.angles_deg) > MOST_ANGLES:
            raise ValueError(f"with three angles for each step, angles_deg has more than {MOST_ANGLES} values")
