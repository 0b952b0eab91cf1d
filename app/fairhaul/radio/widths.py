"""How wide a channel is, told from where its centre lies."""

import statistics
from collections import Counter
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from fairhaul.radio.bands import Band
from fairhaul.radio.frequencies import SAME_MHZ
from fairhaul.radio.rasters import ON_RASTER_MHZ, Raster, rasters

_SPLIT_STEPS_MHZ = (27.5, 28.0)
_SPLITS = (2, 4, 8)
"""Europe's rasters of 28 MHz are also used in halves, quarters and eighths."""
_MISTYPED_MHZ = 1.0
"""A centre this close to a raster's, and on no other, is taken for a slip in the records."""
_USUAL_WIDTH_MHZ = 60.0
"""Of rasters that fit equally well, the widest up to this is taken: it hides no overlap, and is still likely."""
_US_PARTS = (1, 3, 6)
"""The 30 MHz channels of the US are also used as three of 10 MHz or six of 5 MHz."""

Tuned = tuple[float, ...]
"""The frequencies of one link, the lowest first."""


class Width(NamedTuple):
    mhz: float
    basis: str


def infer_widths(band: Band, links: Collection[Tuned]) -> dict[Tuned, Width]:
    """A width for each of a network's links in one band.

    Some centres lie on several rasters. The one that holds the most of the network's channels is then taken.
    """
    fits = {tuned: _fitting(band, tuned, ON_RASTER_MHZ, split=False) for tuned in links}
    votes = Counter(fit for found in fits.values() for fit in found)
    widths = {}
    for tuned, found in fits.items():
        found = (
            found
            or _fitting(band, tuned, ON_RASTER_MHZ, split=True)
            or _fitting(band, tuned, _MISTYPED_MHZ, split=False)
        )
        if found:
            widths[tuned] = max(found, key=lambda fit: (votes[fit], fit.mhz <= _USUAL_WIDTH_MHZ, fit.mhz))
    return widths | dict.fromkeys(fits.keys() - widths.keys(), _off_raster_width(band, fits.keys()))


@lru_cache(maxsize=4096)
def span_mhz(centre_mhz: float, width_mhz: float) -> float:
    """The spectrum that a channel has to itself: its width, or less on a raster whose step is under its width."""
    for raster in rasters().values():
        for parts in _US_PARTS if raster.step_mhz < raster.width_mhz else ():
            if abs(width_mhz * parts - raster.width_mhz) < SAME_MHZ and _holds(
                raster, centre_mhz, parts, ON_RASTER_MHZ
            ):
                return raster.step_mhz / parts
    return width_mhz


def _fitting(band: Band, tuned: Tuned, within_mhz: float, split: bool) -> list[Width]:
    """The rasters on which a link lies. Those with its duplex spacing are preferred."""
    found = [
        (raster, parts)
        for raster in rasters().values()
        if raster.band is band and (not split or raster.step_mhz in _SPLIT_STEPS_MHZ)
        for parts in (_SPLITS if split else (1,))
        if any(_holds(raster, frequency_mhz, parts, within_mhz) for frequency_mhz in tuned)
    ]
    spaced = [(raster, parts) for raster, parts in found if abs(tuned[-1] - tuned[0] - raster.spacing_mhz) < within_mhz]
    return [
        Width(min(raster.width_mhz, raster.step_mhz) / parts, f"the {raster.name} raster{', divided' * split}")
        for raster, parts in spaced or found
    ]


def _holds(raster: Raster, frequency_mhz: float, parts: int, within_mhz: float) -> bool:
    """Whether a frequency is the centre of a channel of the raster, when each is divided into equal parts."""
    step_mhz = raster.step_mhz / parts
    first_mhz = raster.first_centre_mhz - (raster.step_mhz - step_mhz) / 2
    for offset_mhz in (frequency_mhz - first_mhz, frequency_mhz - first_mhz - raster.spacing_mhz):
        index = round(offset_mhz / step_mhz)
        if 0 <= index < raster.pairs * parts and abs(offset_mhz - index * step_mhz) <= within_mhz:
            return True
    return False


def _off_raster_width(band: Band, links: Collection[Tuned]) -> Width:
    centres_mhz: Sequence[float] = sorted({frequency_mhz for tuned in links for frequency_mhz in tuned})
    steps_mhz = [round(high - low, 3) for low, high in pairwise(centres_mhz) if high - low > band.width_mhz / 10]
    if steps_mhz and (step_mhz := statistics.median_low(steps_mhz)) < band.width_mhz:
        return Width(step_mhz, "the step between the network's own channels")
    return Width(band.width_mhz, f"typical of the {band.name} band")
