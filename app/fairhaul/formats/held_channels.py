"""Gives each link, as its own carriers, the channels that its network already uses."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from fairhaul.formats.reading.journal import Journal
from fairhaul.radio.bands import Band, band_of
from fairhaul.schema.base import MAX_CARRIERS
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.topology import Link, Topology
from fairhaul.schema.validation.wording import shown

DEFAULT_BANDWIDTH_MHZ = 28.0
_WIDEST_SPACING_MHZ = 50_000.0


class _Pool(NamedTuple):
    """Channels that one radio could move between."""

    band: Band
    bandwidth_mhz: float
    duplex_spacing_mhz: float | None


def assume_bandwidth(topology: Topology, bandwidth_mhz: float, journal: Journal) -> None:
    """For links that are tuned, but have a width neither in `current` nor through carriers of their own."""
    unstated = [
        link.current
        for link in topology.links
        if link.current and _in_use_mhz(link) and link.carriers is None
        if link.current.bandwidth_mhz is None
    ]
    for current in unstated:
        current.bandwidth_mhz = bandwidth_mhz
    if unstated:
        journal.warn(f"A width of {bandwidth_mhz:g} MHz was assumed for {len(unstated):,} of the links.")


def give_held_channels(topology: Topology, journal: Journal) -> None:
    """A paired hop gets the pairs with its band, width and spacing. Any other link gets all of its band and width."""
    centres_mhz: dict[_Pool, set[float]] = defaultdict(set)
    for link in filter(_in_use_mhz, topology.links):
        pool, in_use_mhz = _pool(link), _in_use_mhz(link)
        centres_mhz[pool].add(min(in_use_mhz))
        centres_mhz[pool._replace(duplex_spacing_mhz=None)].update(in_use_mhz)
    carriers = {
        (pool, centre_mhz): each
        for pool, centres in centres_mhz.items()
        for each in _carrier_sets(pool, sorted(centres))
        for centre_mhz in each.centres()
    }
    for link in topology.links:
        if link.carriers is not None:
            continue
        if in_use_mhz := _in_use_mhz(link):
            link.carriers = carriers[_pool(link), min(in_use_mhz)]
        else:
            journal.warn("With no frequency in the file, these links use the network's carriers", shown(link.id))


def _in_use_mhz(link: Link) -> list[float]:
    tuned_mhz = (link.current.a_to_b_mhz, link.current.b_to_a_mhz) if link.current else ()
    return [frequency_mhz for frequency_mhz in tuned_mhz if frequency_mhz is not None]


def _pool(link: Link) -> _Pool:
    in_use_mhz = _in_use_mhz(link)
    stated_mhz = link.current.bandwidth_mhz if link.current else None
    width_mhz = stated_mhz or (link.carriers.width_mhz if link.carriers else DEFAULT_BANDWIDTH_MHZ)
    spacing_mhz = round(max(in_use_mhz) - min(in_use_mhz), 6)
    is_paired = max(width_mhz, 1) <= spacing_mhz <= _WIDEST_SPACING_MHZ
    return _Pool(band_of(min(in_use_mhz)), width_mhz, spacing_mhz if is_paired else None)


def _carrier_sets(pool: _Pool, centres_mhz: list[float]) -> Iterator[Carriers]:
    """One set, unless the channels are too many for one or a lower half would reach into the upper."""
    widest_mhz = pool.duplex_spacing_mhz - pool.bandwidth_mhz if pool.duplex_spacing_mhz else float("inf")
    runs: list[list[float]] = []
    for centre_mhz in centres_mhz:
        if not runs or len(runs[-1]) == MAX_CARRIERS or centre_mhz - runs[-1][0] > widest_mhz:
            runs.append([])
        runs[-1].append(centre_mhz)
    for run in runs:
        yield Carriers(centres_mhz=run, bandwidth_mhz=pool.bandwidth_mhz, duplex_spacing_mhz=pool.duplex_spacing_mhz)
