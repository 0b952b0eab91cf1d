"""The distinct channels of a problem, and how they leak into and clash with each other."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairhaul.engine.scene.propagation.free_space import gas_db_per_m, spread_m2, wavelength_m
from fairhaul.engine.scene.propagation.losses import Losses
from fairhaul.errors import Fault, InvalidInputError
from fairhaul.radio.arrays import Floats, Ints, from_db, ints, offsets
from fairhaul.radio.frequencies import SAME_MHZ
from fairhaul.radio.widths import span_mhz
from fairhaul.schema.carriers import Carriers
from fairhaul.schema.parameters import Parameters

LOWER, UPPER, UNPAIRED = 0, 1, 2
TOO_CLOSE, OVERLAP = 1, 2
MAX_CHANNELS = 4096
_BLOCK = 128
_TIGHTEST_STEP = 0.97
"""Carriers whose step is under their width, but by no more than this, are neighbours. Closer ones are interleaved."""


class Channel(NamedTuple):
    centre_mhz: float
    width_mhz: float
    half: int = UNPAIRED
    step_mhz: float = 0.0
    """The step of its carriers, where that is a little under the width."""
    on_air: bool = False
    """Held by links that keep `current` where that is legal. Two such channels never clash."""


class Channels(NamedTuple):
    """Arrays are by channel, and matrices [sender, receiver]."""

    centre_mhz: Floats
    width_mhz: Floats
    span_mhz: Floats
    """The width by which overlap and leakage are judged."""
    half: Ints
    wavelength_m: Floats
    spread_m2: Floats
    gas_db_per_m: Floats
    transfer_m2: Floats
    """`spread_m2` times the share of the power that passes the receiver's filter."""
    clash: NDArray[np.int8]
    """What a plan must avoid: OVERLAP, TOO_CLOSE for one site to send and receive on, or 0."""
    first_neighbour: Ints
    neighbour: Ints
    """For each channel, those that it leaks into or clashes with, itself included."""


def offered(carriers: Carriers) -> list[tuple[Channel, ...]]:
    """For each carrier, its channel or its lower and upper channel."""
    width_mhz, spacing_mhz, centres_mhz = carriers.width_mhz, carriers.duplex_spacing_mhz, carriers.centres()
    step_mhz = round(min((high - low for low, high in pairwise(sorted(centres_mhz))), default=width_mhz), 6)
    step_mhz = step_mhz if _TIGHTEST_STEP * width_mhz <= step_mhz < width_mhz - SAME_MHZ else 0.0
    halves = [(UNPAIRED, 0.0)] if spacing_mhz is None else [(LOWER, 0.0), (UPPER, spacing_mhz)]
    return [
        tuple(Channel(round(centre_mhz + shift_mhz, 6), width_mhz, half, step_mhz) for half, shift_mhz in halves)
        for centre_mhz in centres_mhz
    ]


def occupied_mhz(channels: Iterable[Channel]) -> float:
    """The width of the union of some channels."""
    total_mhz, reached_mhz = 0.0, 0.0
    for low_mhz, high_mhz in sorted((centre - width / 2, centre + width / 2) for centre, width, *_ in channels):
        total_mhz += max(0.0, high_mhz - max(low_mhz, reached_mhz))
        reached_mhz = max(reached_mhz, high_mhz)
    return round(total_mhz, 6)


def tabulate(channels: Sequence[Channel], losses: Losses, parameters: Parameters) -> Channels:
    if len(channels) > MAX_CHANNELS:
        detail = f"the network uses {len(channels)} distinct channels; the most that can be planned is {MAX_CHANNELS}"
        raise InvalidInputError([Fault("/topology/links", detail)])
    centre_mhz, width_mhz, half, _, on_air = (np.array(column, dtype=float) for column in zip(*channels, strict=True))
    spans_mhz = np.array([one.step_mhz or span_mhz(one.centre_mhz, one.width_mhz) for one in channels])
    transfer_m2 = np.zeros((len(channels), len(channels)))
    clash, discrimination_db = np.zeros(transfer_m2.shape, dtype=np.int8), parameters.filter_discrimination_db
    for senders, near in _neighbourhoods(centre_mhz, spans_mhz, parameters):
        clash[senders, near] = _clash(centre_mhz, spans_mhz, ints(half), senders, near, parameters)
        leakage = _leakage(
            centre_mhz[senders] - centre_mhz[near], spans_mhz[senders], spans_mhz[near], discrimination_db
        )
        transfer_m2[senders, near] = spread_m2(centre_mhz[senders]) * leakage
    clash[np.ix_(on_air > 0, on_air > 0)] = 0
    leaks = transfer_m2 > 0
    related = leaks | leaks.T | (clash > 0)
    return Channels(
        centre_mhz=centre_mhz,
        width_mhz=width_mhz,
        span_mhz=spans_mhz,
        half=ints(half),
        wavelength_m=wavelength_m(centre_mhz),
        spread_m2=spread_m2(centre_mhz),
        gas_db_per_m=gas_db_per_m(losses, centre_mhz),
        transfer_m2=transfer_m2,
        clash=clash,
        first_neighbour=offsets(related.sum(axis=1)),
        neighbour=ints(np.nonzero(related)[1]),
    )


def plain_clash(channels: Channels, one: Ints, other: Ints, parameters: Parameters) -> NDArray[np.int8]:
    """How each channel clashes with the one beside it, whether or not they are on the air."""
    return _clash(channels.centre_mhz, channels.span_mhz, channels.half, one, other, parameters)


def _clash(
    centre_mhz: Floats, width_mhz: Floats, half: Ints, one: Ints, other: Ints, parameters: Parameters
) -> NDArray[np.int8]:
    gap_mhz = np.abs(centre_mhz[one] - centre_mhz[other]) - (width_mhz[one] + width_mhz[other]) / 2
    too_close = (half[one] == half[other]) & (half[one] != UNPAIRED)
    too_close &= gap_mhz < parameters.duplex.mixed_site_guard_mhz - SAME_MHZ
    return np.where(gap_mhz < -SAME_MHZ, OVERLAP, too_close * TOO_CLOSE).astype(np.int8)


def _neighbourhoods(centre_mhz: Floats, width_mhz: Floats, parameters: Parameters) -> Iterator[tuple[Ints, Ints]]:
    """A column of channels at a time, with a row of all that they might touch. A register has thousands of channels."""
    order, steps = ints(np.argsort(centre_mhz)), 1 + len(parameters.filter_discrimination_db)
    for start in range(0, len(order), _BLOCK):
        block = order[start : start + _BLOCK]
        reach_mhz = steps * np.maximum(width_mhz, width_mhz[block].max()) + parameters.duplex.mixed_site_guard_mhz
        near = (centre_mhz + reach_mhz >= centre_mhz[block[0]]) & (centre_mhz - reach_mhz <= centre_mhz[block[-1]])
        yield block[:, None], ints(np.flatnonzero(near))


def _leakage(offset_mhz: Floats, tx_mhz: Floats, rx_mhz: Floats, discrimination_db: Sequence[float]) -> Floats:
    """The share of a flat spectrum that a stepped filter passes, by the offset of their centres and their widths.

    The filter passes its own channel whole. Each step beyond it is as wide as the wider of the two channels.
    """
    low_mhz, step_mhz = offset_mhz - tx_mhz / 2, np.maximum(tx_mhz, rx_mhz)
    leakage, counted_mhz = np.zeros_like(low_mhz), np.zeros_like(low_mhz)
    for step, passed in enumerate(from_db([0.0, *(-loss_db for loss_db in discrimination_db)])):
        reach_mhz = rx_mhz / 2 + step * step_mhz
        within_mhz = np.minimum(low_mhz + tx_mhz, reach_mhz) - np.maximum(low_mhz, -reach_mhz)
        within_mhz = np.where(within_mhz > SAME_MHZ, within_mhz, 0.0)
        leakage += passed * (within_mhz - counted_mhz)
        counted_mhz = within_mhz
    return leakage / tx_mhz
