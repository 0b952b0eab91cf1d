"""Duplex spacings: which frequencies belong together, by the band's rasters and by the file's own hops."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable

from fairhaul.radio.bands import Band, band_of
from fairhaul.radio.rasters import duplex_spacings_mhz

_MOST_OWN = 8
"""A real network has a few spacings in a band. More are chance differences."""
_MOST_COMPARED = 32
"""Channels each way on one path. No real path has more, and the work grows with the square."""


def rounding_mhz(frequency_mhz: float) -> float:
    """Files in GHz round each centre to a megahertz. In low bands that would span several channels."""
    return min(1.05, frequency_mhz / 5000)


class Spacings:
    def __init__(self, hops_mhz: Iterable[tuple[float, float]]) -> None:
        """From the two frequencies of hops that are beyond doubt."""
        self._used: dict[str, Counter[float]] = defaultdict(Counter)
        for (one_mhz, other_mhz), count in Counter(hops_mhz).items():
            if one_mhz != other_mhz and (band := band_of(one_mhz)) is band_of(other_mhz):
                self._used[band.name][round(abs(one_mhz - other_mhz), 2)] += count
        self._known: dict[str, list[float]] = {}

    def used(self, band: Band) -> list[tuple[float, int]]:
        """The file's own spacings and how many hops have each, the most used first."""
        return self._used[band.name].most_common(_MOST_OWN)

    def known(self, band: Band) -> list[float]:
        """Those of the rasters, the most used first, and then others that several hops have."""
        if band.name not in self._known:
            used = dict(self.used(band))
            published = sorted(duplex_spacings_mhz(band), key=lambda spacing_mhz: -used.get(spacing_mhz, 0))
            own = [spacing_mhz for spacing_mhz, count in used.items() if count > 1 and spacing_mhz not in published]
            self._known[band.name] = [*([0.0] if band.tdd else []), *published, *own]
        return self._known[band.name]

    def is_odd(self, one_mhz: float, other_mhz: float) -> bool:
        """Two frequencies that are none of the band's spacings apart, in a band that has some."""
        known, apart_mhz = self.known(band_of(one_mhz)), abs(one_mhz - other_mhz)
        return bool(known) and all(abs(apart_mhz - each) > rounding_mhz(one_mhz) for each in known)

    def partners(self, out_mhz: Collection[float], back_mhz: Collection[float], guess: bool) -> dict[float, float]:
        """Pairs frequencies of one band and path. The spacing that pairs the most goes first.

        With `guess`, a difference that several channels share then counts as a spacing too.
        """
        out, back = sorted(out_mhz), sorted(back_mhz)
        found: dict[float, float] = {}
        while out and back:
            best = _most_pairs(out, back, self.known(band_of(out[0])))
            if guess and not best:
                best = _most_pairs(out, back, _repeated_differences(out, back))
            if not best:
                break
            found |= best
            taken = set(best.values())
            out, back = [each for each in out if each not in best], [each for each in back if each not in taken]
        return found


def _repeated_differences(out: list[float], back: list[float]) -> list[float]:
    """The widest first, since a duplex spacing is wider than the steps within one half of a band."""
    if max(len(out), len(back)) > _MOST_COMPARED:
        return []
    counts = Counter(round(abs(one - other), 2) for one in out for other in back)
    return sorted((difference for difference, count in counts.items() if count > 1), reverse=True)


def _most_pairs(out: list[float], back: list[float], spacings_mhz: list[float]) -> dict[float, float]:
    return max((_pairs_at(out, back, spacing_mhz) for spacing_mhz in spacings_mhz), key=len, default={})


def _pairs_at(out: list[float], back: list[float], spacing_mhz: float) -> dict[float, float]:
    senders: dict[float, float] = {}
    for one in out:
        for wanted in (one + spacing_mhz, one - spacing_mhz):
            at = bisect_left(back, wanted)
            nearest = min(back[max(at - 1, 0) : at + 1], key=lambda other: abs(other - wanted))
            if abs(nearest - wanted) <= rounding_mhz(one) and nearest not in senders:
                senders[nearest] = one
                break
    return {one: other for other, one in senders.items()}
