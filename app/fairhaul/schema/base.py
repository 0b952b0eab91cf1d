"""Base classes and the value types that the models share."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


class Input(BaseModel):
    """Something a user sends. Unknown fields, NaN and infinity are refused, and text is never read as a number."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, strict=True, use_attribute_docstrings=True)

    def _fill(self, **defaults: object) -> None:
        """Gives values to fields that have none. They still count as not given, so another profile can replace them."""
        vars(self).update({field: value for field, value in defaults.items() if getattr(self, field) is None})


class Output(BaseModel):
    """Something fairhaul answers with."""

    model_config = ConfigDict(use_attribute_docstrings=True, validate_by_name=True, serialize_by_alias=True)


def _spell_polarization(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    word = value.strip().lower()
    return {"h": "horizontal", "v": "vertical"}.get(word, word)


MAX_CARRIERS = 256
NOISE_BANDWIDTH_MHZ = 56.0
"""Noise powers are stated in this width, and scale with the carrier's own."""

Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f\x7f]+$")]
LatitudeDeg = Annotated[float, Field(ge=-90, le=90)]
LongitudeDeg = Annotated[float, Field(ge=-180, le=360)]
GroundM = Annotated[float, Field(ge=-500, le=9000)]
HeightM = Annotated[float, Field(ge=0, le=2000)]
FrequencyMhz = Annotated[float, Field(ge=900, le=200_000)]
BandwidthMhz = Annotated[float, Field(ge=0.01, le=5000)]
PowerDbw = Annotated[float, Field(ge=-100, le=60)]
NoiseDbw = Annotated[float, Field(ge=-200, le=-50)]
GainDbi = Annotated[float, Field(ge=0, le=80)]
DiameterM = Annotated[float, Field(ge=0.01, le=50)]
LossDb = Annotated[float, Field(ge=0, le=300)]
FeederLossDb = Annotated[float, Field(ge=0, le=50)]
RatioDb = Annotated[float, Field(ge=-50, le=150)]
RateMbps = Annotated[float, Field(ge=0.001, le=1e6)]
AvailabilityPercent = Annotated[float, Field(ge=90, le=99.9999)]
Polarization = Annotated[Literal["horizontal", "vertical"], BeforeValidator(_spell_polarization)]
HopPolarization = Annotated[Literal["horizontal", "vertical", "dual"], BeforeValidator(_spell_polarization)]
