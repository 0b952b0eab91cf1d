"""The paired channel rasters that regulators publish."""

from dataclasses import dataclass
from functools import cache, lru_cache

from fairhaul.radio.bands import Band, band_of
from fairhaul.radio.tables import table

ON_RASTER_MHZ = 0.06
"""Registers round centres to a tenth of a megahertz."""


@dataclass(frozen=True)
class Raster:
    name: str
    width_mhz: float
    first_centre_mhz: float
    """Of the lower half."""
    step_mhz: float
    pairs: int
    spacing_mhz: float
    evidence: str
    plan: str
    former_first_centre_mhz: float | None = None

    @property
    def band(self) -> Band:
        return band_of(self.first_centre_mhz)

    @property
    def verified(self) -> bool:
        return self.evidence in ("rule", "licences", "grid")

    def partner_mhz(self, frequency_mhz: float) -> float | None:
        """The other half of the pair that a frequency belongs to. None if it is not on this raster."""
        for lower_mhz, direction in ((frequency_mhz, 1), (frequency_mhz - self.spacing_mhz, -1)):
            index = round((lower_mhz - self.first_centre_mhz) / self.step_mhz)
            centre_mhz = self.first_centre_mhz + index * self.step_mhz
            if 0 <= index < self.pairs and abs(lower_mhz - centre_mhz) <= ON_RASTER_MHZ:
                return round(frequency_mhz + direction * self.spacing_mhz, 6)
        return None


@cache
def rasters() -> dict[str, Raster]:
    return {name: Raster(name, **row) for name, row in table("rasters")["rasters"].items()}


@lru_cache(maxsize=4096)
def rasters_holding(frequency_mhz: float) -> tuple[Raster, ...]:
    """Those with a channel at this frequency, in either half."""
    return tuple(raster for raster in rasters().values() if raster.partner_mhz(frequency_mhz) is not None)


@cache
def duplex_spacings_mhz(band: Band) -> tuple[float, ...]:
    """Those of the band's rasters. Empty for a band that has none."""
    return tuple(sorted({raster.spacing_mhz for raster in rasters().values() if raster.band is band}))
