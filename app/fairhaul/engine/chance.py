"""Random numbers for kernels, from a generator of our own, so that a seed means the same everywhere."""

from fairhaul.compiled import inline
from fairhaul.radio.arrays import Longs

_MULTIPLIER, _INCREMENT, _RANDOM_BITS = 6364136223846793005, 1442695040888963407, 40
"""Knuth's 64-bit congruential generator, of which the high bits are used."""


@inline
def uniform(counters: Longs) -> float:
    """A number in [0, 1). The last of the counters is the generator's state."""
    last = len(counters) - 1
    counters[last] = counters[last] * _MULTIPLIER + _INCREMENT
    return float((counters[last] >> (64 - _RANDOM_BITS)) & ((1 << _RANDOM_BITS) - 1)) / 2.0**_RANDOM_BITS
