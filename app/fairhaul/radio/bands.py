"""The bands of fixed links. A radio works in one band: moving a link to another means new radios."""

import math
from bisect import bisect
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise

from fairhaul.radio.tables import table

_THERMAL_NOISE_DBW_HZ = -203.975
"""kT at 290 K."""


@dataclass(frozen=True, eq=False)
class Band:
    """A band, and what is typical of a radio in it."""

    name: str
    low_mhz: float
    high_mhz: float
    gain_dbi: float
    power_dbm: float
    noise_figure_db: float
    width_mhz: float
    tdd: bool = False
    """Links here seldom use pairs of channels."""
    source: str = "judgement"
    aliases: tuple[str, ...] = ()

    def holds(self, frequency_mhz: float) -> bool:
        return self.low_mhz <= frequency_mhz <= self.high_mhz

    def noise_dbw(self, width_mhz: float) -> float:
        return round(_THERMAL_NOISE_DBW_HZ + 10 * math.log10(width_mhz * 1e6) + self.noise_figure_db, 2)


@cache
def bands() -> tuple[Band, ...]:
    """From the lowest up."""
    rows = table("bands")["bands"].items()
    return tuple(Band(name, **row | {"aliases": tuple(row.get("aliases", ()))}) for name, row in rows)


@cache
def _cuts_mhz() -> list[float]:
    return [(below.high_mhz + above.low_mhz) / 2 for below, above in pairwise(bands())]


def band_of(frequency_mhz: float) -> Band:
    """The band that holds a frequency, or else the nearest one. `Band.holds` tells the two apart."""
    return bands()[bisect(_cuts_mhz(), frequency_mhz)]


@lru_cache(maxsize=256)
def band_named(name: str) -> Band | None:
    """By its name or an alias, in any letter case, with or without spaces."""
    wanted = name.lower().replace(" ", "")
    return next((band for band in bands() if wanted == band.name or wanted in band.aliases), None)
