"""A set of channels: a raster or a list, paired or not."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from fairhaul.radio.rasters import Raster, rasters
from fairhaul.schema.base import MAX_CARRIERS, BandwidthMhz, FrequencyMhz, Input

_DEFAULT_START_MHZ = 17_700.0


def _known_preset(name: str) -> str:
    if name not in rasters():
        alike = [known for known in rasters() if name.partition("-")[0] in known] or list(rasters())
        raise ValueError(f"unknown preset {name!r}; expected one of {', '.join(alike)}")
    return name


Preset = Annotated[str, AfterValidator(_known_preset), Field(json_schema_extra={"enum": list(rasters())})]


class Carriers(Input):
    """The carriers on offer. Give a `preset`, a raster, or `centres_mhz`; what is left out is filled in."""

    preset: Preset | None = None
    """A published paired raster, named by its band and channel width in MHz. `count` takes its first pairs."""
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
            self._apply_preset(rasters()[self.preset])
        self._fill(bandwidth_mhz=self.step_mhz or 56.0)
        if self.centres_mhz is not None:
            self._check_list(self.centres_mhz)
            self._fill(count=len(self.centres_mhz))
            return self
        if self.start_mhz is not None and self.first_centre_mhz is not None:
            raise ValueError(f"give start_mhz ({self.start_mhz:g}) or first_centre_mhz, not both")
        if self.first_centre_mhz is None:
            self._fill(start_mhz=_DEFAULT_START_MHZ)
        self._fill(count=8, step_mhz=self.bandwidth_mhz)
        return self

    def _apply_preset(self, raster: Raster) -> None:
        fixed = {
            "start_mhz": None,
            "centres_mhz": None,
            "first_centre_mhz": raster.first_centre_mhz,
            "step_mhz": raster.step_mhz,
        }
        if self.first_centre_mhz and self.first_centre_mhz == raster.former_first_centre_mhz:
            fixed["first_centre_mhz"] = self.first_centre_mhz
        for field, value in fixed.items():
            if getattr(self, field) not in (None, value):
                raise ValueError(f"preset {self.preset!r} sets its own centres: leave out {field}")
        if (self.count or 0) > raster.pairs:
            raise ValueError(f"preset {self.preset!r} has {raster.pairs} pairs, fewer than count {self.count}")
        self._fill(**fixed, count=raster.pairs, bandwidth_mhz=raster.width_mhz, duplex_spacing_mhz=raster.spacing_mhz)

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
        most = rasters()[self.preset].pairs if self.preset else MAX_CARRIERS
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
        first_mhz = self.first_centre_mhz or (self.start_mhz or _DEFAULT_START_MHZ) + self.width_mhz / 2
        return [round(first_mhz + self.step_mhz * index, 6) for index in range(self.count)]

    def with_count(self, count: int) -> Self:
        """The first `count` carriers of the same raster or list. Raises `ValueError` if it has no such count."""
        if not 1 <= count <= self.most:
            raise ValueError(f"these carriers allow a count from 1 to {self.most}, not {count}")
        return self.model_copy(update={"count": count, "centres_mhz": self.centres_mhz and self.centres_mhz[:count]})
