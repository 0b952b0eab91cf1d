"""One more carrier for a set: the next of its own raster, or a channel of the band's published one."""

from collections.abc import Collection, Iterator

from fairhaul.radio.bands import band_of
from fairhaul.radio.frequencies import SAME_MHZ, same_mhz
from fairhaul.radio.rasters import ON_RASTER_MHZ, rasters
from fairhaul.schema.base import MAX_CARRIERS
from fairhaul.schema.carriers import Carriers

_PARTS = (1, 2, 3, 4, 6, 8)
"""A raster's channels are used whole, or split into so many."""
_CLEAR_WIDTHS = 2.0
"""Filters gain little from a wider gap than this, and a radio tunes over only a part of its band."""

InUse = tuple[float, float]
"""The centre and the width of a channel, in MHz."""


def with_one_more(carriers: Carriers, in_use: Collection[InUse] = ()) -> Carriers | None:
    """The new carrier comes last. For a list it keeps clear of those `in_use` if it can. None if there is none."""
    centres_mhz, width_mhz = carriers.centres(), carriers.width_mhz
    if carriers.centres_mhz is None:
        more = carriers.with_count(len(centres_mhz) + 1) if len(centres_mhz) < carriers.most else None
        return more if more and (more.preset or _stays_in_band(more)) else None

    def merit(centre_mhz: float) -> tuple[float, float]:
        halves_mhz = (centre_mhz, centre_mhz + (carriers.duplex_spacing_mhz or 0.0))
        gaps_mhz = [abs(own - mhz) - (width_mhz + wide) / 2 for own in halves_mhz for mhz, wide in in_use]
        clear_mhz = round(min([_CLEAR_WIDTHS * width_mhz, *gaps_mhz]), 3)
        return clear_mhz, -min(abs(centre_mhz - mhz) for mhz in centres_mhz)

    free_mhz = [mhz for mhz in _free_on_rasters(carriers) if _halves_stay_apart(carriers, mhz)]
    if not free_mhz or len(centres_mhz) == MAX_CARRIERS:
        return None
    listed_mhz = [*centres_mhz, max(free_mhz, key=merit)]
    return Carriers(centres_mhz=listed_mhz, bandwidth_mhz=width_mhz, duplex_spacing_mhz=carriers.duplex_spacing_mhz)


def _stays_in_band(carriers: Carriers) -> bool:
    first_mhz, *_, last_mhz = carriers.centres()
    return band_of(first_mhz).holds(last_mhz + (carriers.duplex_spacing_mhz or 0.0) + carriers.width_mhz / 2)


def _halves_stay_apart(carriers: Carriers, centre_mhz: float) -> bool:
    centres_mhz, spacing_mhz = [*carriers.centres(), centre_mhz], carriers.duplex_spacing_mhz
    return spacing_mhz is None or max(centres_mhz) - min(centres_mhz) + carriers.width_mhz <= spacing_mhz


def _free_on_rasters(carriers: Carriers) -> Iterator[float]:
    """The other channels of each half of a raster that has the set's width and spacing, and one of its channels."""
    own_mhz, spacing_mhz = carriers.centres(), carriers.duplex_spacing_mhz
    for raster in rasters().values():
        parts = next((parts for parts in _PARTS if same_mhz(carriers.width_mhz * parts, raster.width_mhz)), None)
        if parts is None or not (spacing_mhz is None or same_mhz(spacing_mhz, raster.spacing_mhz)):
            continue
        step_mhz = raster.step_mhz / parts
        first_mhz, apart_mhz = (
            raster.first_centre_mhz - (raster.step_mhz - step_mhz) / 2,
            min(step_mhz, carriers.width_mhz),
        )
        for shift_mhz in (0.0,) if spacing_mhz else (0.0, raster.spacing_mhz):
            half_mhz = [round(first_mhz + shift_mhz + index * step_mhz, 6) for index in range(raster.pairs * parts)]
            nearest_mhz = {mhz: min(abs(mhz - own) for own in own_mhz) for mhz in half_mhz}
            if min(nearest_mhz.values()) <= ON_RASTER_MHZ:
                yield from (mhz for mhz in half_mhz if nearest_mhz[mhz] > apart_mhz - ON_RASTER_MHZ - SAME_MHZ)
