"""What tracing must know of each antenna's radio: the spans of frequencies that it may use, and how strong it is."""

import math
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fairhaul.engine.scene.mounts import numbered_owners
from fairhaul.network.network import Network
from fairhaul.network.setting import Owner, Setting, key_of
from fairhaul.radio.bands import bands
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.topology import ExternalStation, Link, Terminal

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


def list_uses(network: Network) -> tuple[Use, ...]:
    """For each antenna of the scene."""
    owners, offers = [owner for _, owner in numbered_owners(network.topology)], _Offers(network)
    channels, parameters = [offers.of(owner) for owner in owners], network.parameters
    widest_mhz: dict[Span, float] = {}
    for each in set(channels):
        for span in _spans_of(each.centres_mhz):
            widest_mhz[span] = max(widest_mhz.get(span, 0.0), each.widest_mhz)
    steps = len(parameters.filter_discrimination_db) + 1
    heard = {each: _within_reach(each, widest_mhz, steps) for each in set(channels)}
    uses: list[Use] = []
    for owner, own in zip(owners, channels, strict=True):
        limit_db = min(owner.max_interference_to_noise_db, 0.0) if isinstance(owner, ExternalStation) else 0.0
        measured = isinstance(owner, Link) and network.has_heights(owner)
        uses += [
            Use(
                _spans_of(own.centres_mhz),
                heard[own] if hears else (),
                power_dbw,
                own.narrowest_mhz,
                limit_db,
                measured,
            )
            for power_dbw, hears in _radios(network, owner)
        ]
    return tuple(uses)


def _radios(network: Network, owner: Owner) -> Iterator[tuple[float | None, bool]]:
    """For each of its antennas: the power that it sends, and whether it receives."""
    first, *others = (radio.power_dbw for radio in network.radios[key_of(owner)])
    if isinstance(owner, Link):
        dual = "dual" in (owner.polarization, *(one.polarization for one in (owner.current, owner.wanted) if one))
        for power_dbw, hears in ((first, owner.bidirectional), (others[0], True)):
            yield None if power_dbw is None else power_dbw + 10 * math.log10(1 + dual), hears
    else:
        yield first, isinstance(owner, Terminal) or owner.rx_frequency_mhz is not None


class _Offers:
    def __init__(self, network: Network) -> None:
        self._network, self._parameters = network, network.parameters
        self._centres_mhz: dict[int, tuple[float, ...]] = {}

    def of(self, owner: Owner) -> _Channels:
        """What is fixed today keeps its offer, since a plan can be asked what else it could take."""
        if isinstance(owner, ExternalStation):
            width_mhz = owner.bandwidth_mhz or self._parameters.carriers.width_mhz
            return _Channels(
                tuple(filter(None, (owner.tx_frequency_mhz, owner.rx_frequency_mhz))), width_mhz, width_mhz
            )
        carriers, key = self._network.carriers_of(owner), key_of(owner)
        today, wish = self._network.today.get(key, Setting()), self._network.wishes.get(key, Setting())
        widths_mhz = [*filter(None, (today.bandwidth_mhz, wish.bandwidth_mhz, carriers.width_mhz))]
        narrowest_mhz = widths_mhz[0] if self._parameters.algorithm == "as_is" else min(widths_mhz)
        centres_mhz = self._offered_mhz(carriers) + today.frequencies_mhz + wish.frequencies_mhz
        return _Channels(centres_mhz, narrowest_mhz, max(widths_mhz))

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
