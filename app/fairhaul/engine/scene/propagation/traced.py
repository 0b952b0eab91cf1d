"""The losses of paths that were traced over the terrain, as a table that can hold tens of millions.

A loss changes slowly with the frequency. So it is kept as a parabola over each span of frequencies, which is mostly a
band, and does not depend on the carriers within the span.
"""

from typing import NamedTuple

import numpy as np

from fairhaul.compiled import inline
from fairhaul.radio.arrays import Floats, Ints, Singles

NO_SPAN = UNTRACED = -1


class Traced(NamedTuple):
    spans_mhz: Floats
    """The lowest and highest frequency of each span."""
    first: Ints
    """[span, receiving antenna]: where its pairs start in the next two arrays. They are sorted by sender."""
    sender: Ints
    parabola_db: Singles
    """Beyond free space and gas: a, b and c of a + bx + cx², where x runs from -1 to 1 across the span."""
    off_tiles: int
    """How many paths are left out because they cross ground that no tile gives."""
    skipped: int
    """How many are left out because they are too weak to matter."""
    skipped_db: float
    """The most by which those could move a SINR."""


def nothing_traced() -> Traced:
    whole = np.zeros((0, 0), dtype=np.int32)
    return Traced(np.zeros((0, 2)), whole, np.zeros(0, dtype=np.int32), np.zeros((0, 3), dtype=np.float32), 0, 0, 0.0)


def parabolas_db(loss_db: Singles) -> Singles:
    """From rows of the losses at the bottom, the middle and the top of a span."""
    low, middle, high = loss_db.T
    return np.column_stack([middle, (high - low) / 2, (high + low) / 2 - middle])


@inline
def span_at(traced: Traced, frequency_mhz: float) -> int:
    for span in range(len(traced.spans_mhz)):
        if traced.spans_mhz[span, 0] <= frequency_mhz <= traced.spans_mhz[span, 1]:
            return span
    return NO_SPAN


@inline
def first_from(sender: Ints, low: int, high: int, tx: int) -> int:
    """In a sorted run of senders, the first that is `tx` or a later antenna."""
    while low < high:
        middle = (low + high) // 2
        if sender[middle] < tx:
            low = middle + 1
        else:
            high = middle
    return int(low)


@inline
def first_traced_from(traced: Traced, span: int, rx: int, tx: int) -> int:
    return first_from(traced.sender, traced.first[span, rx], traced.first[span, rx + 1], tx)


@inline
def traced_pair(traced: Traced, span: int, rx: int, tx: int) -> int:
    """Its place in the table, or UNTRACED."""
    if span == NO_SPAN:
        return UNTRACED
    pair = first_traced_from(traced, span, rx, tx)
    return pair if pair < traced.first[span, rx + 1] and traced.sender[pair] == tx else UNTRACED


@inline
def across_span(traced: Traced, span: int, frequency_mhz: float) -> float:
    low_mhz, high_mhz = traced.spans_mhz[span, 0], traced.spans_mhz[span, 1]
    return float((2 * frequency_mhz - low_mhz - high_mhz) / (high_mhz - low_mhz))


@inline
def traced_db(traced: Traced, pair: int, across: float) -> float:
    terms = traced.parabola_db
    return float(terms[pair, 0] + across * (terms[pair, 1] + across * terms[pair, 2]))


@inline
def least_traced_db(traced: Traced, pair: int) -> float:
    """The loss is no lower anywhere in the span."""
    terms = traced.parabola_db
    return float(terms[pair, 0] - abs(terms[pair, 1]) + min(terms[pair, 2], 0.0))
