"""A vendor's antenna pattern, reduced to the form that planning uses."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from fairhaul.schema.base import GainDbi, Input, Name

REFERENCE_PATTERNS = ("F.1245", "F.699", "S.465", "S.580")
"""The ITU-R patterns. Any other pattern name refers to an `AntennaPattern`."""

_Curve = Annotated[list[Annotated[float, Field(ge=-200, le=0)]], Field(max_length=3601)]


class AntennaPattern(Input):
    """Gain against the angle from boresight, the same in every plane. Values between angles are linear in dB."""

    name: Name
    """What `antenna_pattern` fields call it."""
    gain_dbi: GainDbi | None = None
    """Peak gain. A link end or terminal that states its own gain overrides it."""
    angles_deg: Annotated[list[Annotated[float, Field(ge=0, le=180)]], Field(min_length=2, max_length=3601)]
    """Rising from 0 to 180."""
    co_polar_db: _Curve
    """Gain at each angle, relative to the peak."""
    cross_polar_db: _Curve | None = None
    """Cross-polar gain at each angle, relative to the co-polar peak."""
    description: Name | None = None
    """Maker and model."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.name in REFERENCE_PATTERNS:
            raise ValueError(f"{self.name!r} is the name of a built-in pattern")
        angles = self.angles_deg
        if angles[0] != 0 or angles[-1] != 180 or any(low >= high for low, high in pairwise(angles)):
            raise ValueError(f"angles_deg must rise strictly from 0 to 180; they run {angles[0]:g} to {angles[-1]:g}")
        for field in ("co_polar_db", "cross_polar_db"):
            curve = getattr(self, field)
            if curve is not None and len(curve) != len(angles):
                raise ValueError(f"{field} has {len(curve)} values for {len(angles)} angles")
        return self
