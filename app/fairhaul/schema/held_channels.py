"""The channels that a network already uses, as carriers that its links can move between."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from fairhaul.radio.bands import Band, band_of
from fairhaul.radio.rasters import ON_RASTER_MHZ, rasters, rasters_holding
from fairhaul.radio.widths import Tuned, Width, infer_widths
from fairhaul.schema.base import MAX_CARRIERS
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.link_bands import tuned_mhz
from fairhaul.schema.topology import Link

_SPACINGS_MHZ = (1.0, 50_000.0)
"""The least and the most that `Carriers` takes."""
_LEAST_STEP_MHZ = 3.5
"""Centres that are closer on one path are one channel, written twice."""


class _Pool(NamedTuple):
    """Channels that one radio could move between."""

    band: Band
    width_mhz: float
    spacing_mhz: float | None
    sends_high: bool | None = None
    """For a one-way link on a paired raster. Its radio cannot cross to the other half."""


class HeldChannels:
    """A paired hop gets the pairs with its band, width and spacing. Any other link gets single channels."""

    def __init__(self, links: Iterable[Link]) -> None:
        """Each link that is tuned must have a width, in `current` or through its own carriers."""
        centres_mhz: dict[_Pool, set[float]] = defaultdict(set)
        self._users: Counter[tuple[_Pool, float]] = Counter()
        for link in filter(tuned_mhz, links):
            pool, tuned = _pool(link), tuned_mhz(link)
            self._users[pool, tuned[0]] += 1
            centres_mhz[pool].add(tuned[0])
            for frequency_mhz in tuned:
                for sends_high in {None, in_upper_half(frequency_mhz)}:
                    centres_mhz[_Pool(band_of(frequency_mhz), pool.width_mhz, None, sends_high)].add(frequency_mhz)
        self._carriers = {
            (pool, centre_mhz): carriers
            for pool, centres in centres_mhz.items()
            for carriers in _carrier_sets(pool, sorted(centres))
            for centre_mhz in carriers.centres()
        }

    def for_tuned(self, link: Link) -> Carriers:
        return self._carriers[_pool(link), tuned_mhz(link)[0]]

    def for_new(self, link: Link, band: Band) -> Carriers | None:
        """The channels that most links of a band share, at the link's width if it has one. None if there are none."""
        width_mhz = link.current.bandwidth_mhz if link.current else None
        fitting = [key for key in self._users if key[0].band is band and width_mhz in (None, key[0].width_mhz)]
        users: Counter[_Pool] = Counter()
        for key in fitting:
            users[key[0]] += self._users[key]
        paired = link.duplex != "tdd" and not band.tdd

        def merit(key: tuple[_Pool, float]) -> tuple[bool, int, float, float]:
            return (key[0].spacing_mhz is not None) == paired, users[key[0]], -key[1], -key[0].width_mhz

        best = max(fitting, key=merit, default=None)
        if best is None or (paired and best[0].spacing_mhz is None and usual_raster(band, width_mhz)):
            return None
        return self._carriers[best]


def usual_raster(band: Band, width_mhz: float | None) -> Carriers | None:
    """A preset for a band in which a network holds nothing: a checked one if there is any, of the usual width."""
    found = [raster for raster in rasters().values() if raster.band is band and width_mhz in (None, raster.width_mhz)]
    best = min(found, key=lambda raster: (not raster.verified, raster.width_mhz != band.width_mhz), default=None)
    return None if best is None else Carriers(preset=best.name)


def widths_in_use(links: Iterable[Link]) -> dict[Tuned, Width]:
    """The width that the rasters suggest for each tuning in a network. Carriers on one path do not overlap."""
    by_band: dict[Band, set[Tuned]] = defaultdict(set)
    by_path: dict[frozenset[str], set[Tuned]] = defaultdict(set)
    for link in links:
        if tuned := tuned_mhz(link):
            by_band[band_of(tuned[0])].add(tuned)
            if link.status in (None, "in_service"):
                by_path[frozenset((link.a, link.b))].add(tuned)
    widths = {tuned: width for band, found in by_band.items() for tuned, width in infer_widths(band, found).items()}
    for pair in (pair for parallel in by_path.values() if len(parallel) > 1 for pair in pairwise(sorted(parallel))):
        step_mhz = round(pair[1][0] - pair[0][0], 3)
        if _LEAST_STEP_MHZ <= step_mhz < (widths[pair[0]].mhz + widths[pair[1]].mhz) / 2 - ON_RASTER_MHZ:
            step = Width(step_mhz, "the step between carriers on one path")
            widths |= {tuned: step for tuned in pair if widths[tuned].mhz > step_mhz}
    return widths


def _pool(link: Link) -> _Pool:
    assert link.current is not None
    tuned, width_mhz = tuned_mhz(link), link.current.bandwidth_mhz or (link.carriers and link.carriers.width_mhz)
    assert width_mhz
    spacing_mhz = round(tuned[-1] - tuned[0], 6)
    paired = max(width_mhz, _SPACINGS_MHZ[0]) <= spacing_mhz <= _SPACINGS_MHZ[1]
    sends_high = None if link.bidirectional else in_upper_half(tuned[0])
    return _Pool(band_of(tuned[0]), width_mhz, spacing_mhz if paired else None, sends_high)


def in_upper_half(frequency_mhz: float) -> bool | None:
    """None unless the rasters with a channel there agree."""
    halves = {(raster.partner_mhz(frequency_mhz) or 0.0) < frequency_mhz for raster in rasters_holding(frequency_mhz)}
    return halves.pop() if len(halves) == 1 else None


def _carrier_sets(pool: _Pool, centres_mhz: list[float]) -> Iterator[Carriers]:
    """One set, unless the channels are too many for one or a lower half would reach into the upper."""
    widest_mhz = pool.spacing_mhz - pool.width_mhz if pool.spacing_mhz else float("inf")
    runs: list[list[float]] = []
    for centre_mhz in centres_mhz:
        if not runs or len(runs[-1]) == MAX_CARRIERS or centre_mhz - runs[-1][0] > widest_mhz:
            runs.append([])
        runs[-1].append(centre_mhz)
    for run in runs:
        yield Carriers(centres_mhz=run, bandwidth_mhz=pool.width_mhz, duplex_spacing_mhz=pool.spacing_mhz)
