"""A set of channels: a raster or a list, paired or not."""

from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from fairhaul.schema.base import MAX_CARRIERS, BandwidthMhz, FrequencyMhz, Input

Preset = Literal["18ghz-110", "18ghz-55", "18ghz-27.5", "18ghz-13.75"]


class _Raster(NamedTuple):
    step_mhz: float
    pairs: int


# ITU-R F.595: lower centres at 17 700 MHz + n steps. The counts for 55 and 13.75 MHz are unverified.
_PRESETS: dict[str, _Raster] = {
    "18ghz-110": _Raster(110.0, 8),
    "18ghz-55": _Raster(55.0, 17),
    "18ghz-27.5": _Raster(27.5, 35),
    "18ghz-13.75": _Raster(13.75, 70),
}
_BAND_START_MHZ = 17_700.0
_PRESET_SPACING_MHZ = 1010.0


class Carriers(Input):
    """The carriers on offer. Give a `preset`, a raster, or `centres_mhz`; what is left out is filled in."""

    preset: Preset | None = None
    """A paired raster of the 18 GHz band, named by its channel width in MHz. `count` takes its first pairs."""
    count: Annotated[int, Field(ge=1, le=MAX_CARRIERS)] | None = None
    """How many carriers, or pairs. The default is 8, or all of a preset."""
    start_mhz: FrequencyMhz | None = None
    """Lower edge of the first carrier. The default is 17 700."""
    first_centre_mhz: FrequencyMhz | None = None
    """Centre of the first carrier, in place of `start_mhz`."""
    step_mhz: BandwidthMhz | None = None
    """Distance between centres. The default is the width."""
    centres_mhz: Annotated[list[FrequencyMhz], Field(min_length=1, max_length=MAX_CARRIERS)] | None = None
    """Every centre, in place of a raster. Carriers are numbered in this order."""
    bandwidth_mhz: BandwidthMhz | None = None
    """Width of each carrier. The default is the step, or 56."""
    duplex_spacing_mhz: Annotated[float, Field(ge=1, le=50_000)] | None = None
    """Makes each carrier the lower half of a pair whose upper half lies this far above it."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.preset is not None:
            self._apply_preset(_PRESETS[self.preset])
        self._fill(bandwidth_mhz=self.step_mhz or 56.0)
        if self.centres_mhz is not None:
            self._check_list(self.centres_mhz)
            self._fill(count=len(self.centres_mhz))
            return self
        if self.start_mhz is not None and self.first_centre_mhz is not None:
            raise ValueError(f"give start_mhz ({self.start_mhz:g}) or first_centre_mhz, not both")
        if self.first_centre_mhz is None:
            self._fill(start_mhz=_BAND_START_MHZ)
        self._fill(count=8, step_mhz=self.bandwidth_mhz)
        return self

    def _apply_preset(self, raster: _Raster) -> None:
        fixed = {
            "start_mhz": None,
            "centres_mhz": None,
            "first_centre_mhz": _BAND_START_MHZ + raster.step_mhz,
            "step_mhz": raster.step_mhz,
        }
        for field, value in fixed.items():
            if getattr(self, field) not in (None, value):
                raise ValueError(f"preset {self.preset!r} sets its own centres: leave out {field}")
        if (self.count or 0) > raster.pairs:
            raise ValueError(f"preset {self.preset!r} has {raster.pairs} pairs, fewer than count {self.count}")
        self._fill(**fixed, count=raster.pairs, duplex_spacing_mhz=_PRESET_SPACING_MHZ)

    def _check_list(self, centres_mhz: list[float]) -> None:
        for field in ("start_mhz", "first_centre_mhz", "step_mhz"):
            if getattr(self, field) is not None:
                raise ValueError(f"centres_mhz lists every carrier: leave out {field} ({getattr(self, field):g})")
        if self.count not in (None, len(centres_mhz)):
            raise ValueError(f"count is {self.count}, but centres_mhz lists {len(centres_mhz)} carriers")

    @property
    def width_mhz(self) -> float:
        assert self.bandwidth_mhz is not None
        return self.bandwidth_mhz

    @property
    def most(self) -> int:
        """The largest count that `with_count` accepts."""
        if self.centres_mhz is not None:
            return len(self.centres_mhz)
        most = _PRESETS[self.preset].pairs if self.preset else MAX_CARRIERS
        if self.duplex_spacing_mhz is None:
            return most
        assert self.step_mhz is not None
        below_upper_half = int((self.duplex_spacing_mhz - self.width_mhz) / self.step_mhz + 1e-9) + 1
        return max(1, min(most, below_upper_half))

    def centres(self) -> list[float]:
        """Centres in MHz, by carrier number. For pairs, those of the lower half."""
        if self.centres_mhz is not None:
            return list(self.centres_mhz)
        assert self.count is not None and self.step_mhz is not None
        first_mhz = self.first_centre_mhz or (self.start_mhz or _BAND_START_MHZ) + self.width_mhz / 2
        return [round(first_mhz + self.step_mhz * index, 6) for index in range(self.count)]

    def with_count(self, count: int) -> Self:
        """The first `count` carriers of the same raster or list. Raises `ValueError` if it has no such count."""
        if not 1 <= count <= self.most:
            raise ValueError(f"these carriers allow a count from 1 to {self.most}, not {count}")
        return self.model_copy(update={"count": count, "centres_mhz": self.centres_mhz and self.centres_mhz[:count]})
