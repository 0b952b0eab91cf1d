"""What tracing must know of each antenna's radio: the spans of frequencies that it may use, and how strong it is."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fairhaul.engine.scene.mounts import Owner, numbered_owners
from fairhaul.radio.bands import bands
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.ends import End, mast_height_m
from fairhaul.schema.link_bands import tuned_mhz
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.topology import ExternalStation, Link, Site, Terminal, Topology

Span = tuple[float, float]
"""The lowest and the highest frequency, in MHz."""
_LIMITS_MHZ = (500.0, 400_000.0)
"""Beyond any channel that a request can hold."""
_WIDEST_RATIO = 1.25
"""Of a span's ends. Across this much, a parabola follows P.452's loss to some hundredths of a decibel."""


class Use(NamedTuple):
    spans: tuple[Span, ...]
    """Those that hold its channels, whether on offer or in use today."""
    heard: tuple[Span, ...]
    """Those whose senders can leak into its channels. Empty if it does not receive."""
    power_dbw: float | None
    """As stated, on all its polarisations together. None if it does not send."""
    width_mhz: float
    """Of its narrowest channel."""
    limit_db: float
    """How far under its noise interference starts to matter: 0, or a station's protection limit."""
    measured: bool
    """It is one end of a hop whose two heights were given."""


class _Channels(NamedTuple):
    centres_mhz: tuple[float, ...]
    narrowest_mhz: float
    widest_mhz: float


def heights_given(link: Link, a: Site, b: Site, parameters: Parameters) -> bool:
    ends = ((link.a_height_m, a), (link.b_height_m, b))
    return all(mast_height_m(own_m, site, parameters.radio)[1] != "parameters" for own_m, site in ends)


def list_uses(topology: Topology, parameters: Parameters) -> tuple[Use, ...]:
    """For each antenna of the scene."""
    owners, offers = [owner for _, owner in numbered_owners(topology)], _Offers(parameters)
    channels, sites = [offers.of(owner) for owner in owners], {site.id: site for site in topology.sites}
    widest_mhz: dict[Span, float] = {}
    for each in set(channels):
        for span in _spans_of(each.centres_mhz):
            widest_mhz[span] = max(widest_mhz.get(span, 0.0), each.widest_mhz)
    steps = len(parameters.filter_discrimination_db) + 1
    heard = {each: _within_reach(each, widest_mhz, steps) for each in set(channels)}
    uses: list[Use] = []
    for owner, own in zip(owners, channels, strict=True):
        limit_db = min(owner.max_interference_to_noise_db, 0.0) if isinstance(owner, ExternalStation) else 0.0
        measured = isinstance(owner, Link) and heights_given(owner, sites[owner.a], sites[owner.b], parameters)
        uses += [
            Use(
                _spans_of(own.centres_mhz),
                heard[own] if hears else (),
                power_dbw,
                own.narrowest_mhz,
                limit_db,
                measured,
            )
            for power_dbw, hears in _radios(owner, parameters)
        ]
    return tuple(uses)


def _radios(owner: Owner, parameters: Parameters) -> Iterator[tuple[float | None, bool]]:
    """For each of its antennas: the power that it sends, and whether it receives."""
    if isinstance(owner, Link):
        dual = "dual" in (owner.polarization, owner.current and owner.current.polarization)
        a_dbw, b_dbw = (
            End.of_link(owner, end, parameters).tx_power_dbw()[0] + 10 * math.log10(1 + dual)
            for end in (owner.a_end, owner.b_end)
        )
        yield a_dbw, owner.bidirectional
        yield b_dbw if owner.bidirectional else None, True
    elif isinstance(owner, Terminal):
        yield None, True
    else:
        power_dbw = End.of_station(owner, parameters).tx_power_dbw()[0]
        yield None if owner.tx_frequency_mhz is None else power_dbw, owner.rx_frequency_mhz is not None


class _Offers:
    def __init__(self, parameters: Parameters) -> None:
        self._parameters = parameters
        self._centres_mhz: dict[int, tuple[float, ...]] = {}

    def of(self, owner: Owner) -> _Channels:
        """What is fixed today keeps its offer, since a plan can be asked what else it could take."""
        if isinstance(owner, ExternalStation):
            width_mhz = owner.bandwidth_mhz or self._parameters.carriers.width_mhz
            return _Channels(
                tuple(filter(None, (owner.tx_frequency_mhz, owner.rx_frequency_mhz))), width_mhz, width_mhz
            )
        carriers = owner.carriers or self._parameters.carriers
        if owner.current is None:
            return _Channels(self._offered_mhz(carriers), carriers.width_mhz, carriers.width_mhz)
        today_mhz = tuned_mhz(owner) if isinstance(owner, Link) else (owner.current.frequency_mhz,)
        widths_mhz = owner.current.bandwidth_mhz or carriers.width_mhz, carriers.width_mhz
        narrowest_mhz = widths_mhz[0] if self._parameters.algorithm == "as_is" else min(widths_mhz)
        return _Channels(self._offered_mhz(carriers) + today_mhz, narrowest_mhz, max(widths_mhz))

    def _offered_mhz(self, carriers: Carriers) -> tuple[float, ...]:
        if id(carriers) not in self._centres_mhz:
            shifts_mhz = {0.0, carriers.duplex_spacing_mhz or 0.0}
            centres_mhz = (round(mhz + shift_mhz, 6) for mhz in carriers.centres() for shift_mhz in shifts_mhz)
            self._centres_mhz[id(carriers)] = tuple(centres_mhz)
        return self._centres_mhz[id(carriers)]


def _within_reach(own: _Channels, widest_mhz: dict[Span, float], steps: int) -> tuple[Span, ...]:
    def reaches(span: Span) -> bool:
        reach_mhz = steps * max(own.widest_mhz, widest_mhz[span])
        return any(span[0] - reach_mhz <= mhz <= span[1] + reach_mhz for mhz in own.centres_mhz)

    return tuple(filter(reaches, sorted(widest_mhz)))


@lru_cache(maxsize=4096)
def _spans_of(centres_mhz: tuple[float, ...]) -> tuple[Span, ...]:
    """A frequency on an edge is in both spans."""
    return tuple(span for span in _all_spans() if any(span[0] <= mhz <= span[1] for mhz in centres_mhz))


@cache
def _all_spans() -> Sequence[Span]:
    """The bands and the gaps between them, cut further where they are wide."""
    edges_mhz = sorted({*_LIMITS_MHZ, *(edge for band in bands() for edge in (band.low_mhz, band.high_mhz))})
    spans: list[Span] = []
    for low_mhz, high_mhz in pairwise(edges_mhz):
        pieces = math.ceil(math.log(high_mhz / low_mhz, _WIDEST_RATIO))
        spans += pairwise(np.geomspace(low_mhz, high_mhz, pieces + 1).tolist())
    return spans
