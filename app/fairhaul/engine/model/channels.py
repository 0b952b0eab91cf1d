"""The distinct channels of a problem, and how they leak into and clash with each other."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.radio.arrays import LIGHT_SPEED_M_S, Floats, Ints, from_db, ints, offsets
from fairhaul.schema.carriers import Carriers

LOWER, UPPER, UNPAIRED = 0, 1, 2
TOO_CLOSE, OVERLAP = 1, 2
MAX_CHANNELS = 4096
SAME_MHZ = 1e-4
"""Frequencies this close are equal."""


class Channel(NamedTuple):
    centre_mhz: float
    width_mhz: float
    half: int = UNPAIRED


class Channels(NamedTuple):
    centre_mhz: Floats
    width_mhz: Floats
    half: Ints
    wavelength_m: Floats
    spread: Floats
    """(λ/4π)²: the free-space gain over one metre."""
    transfer: Floats
    """[sender, receiver]: `spread` times the share of the power that passes the receiver's filter."""
    clash: NDArray[np.int8]
    """OVERLAP, TOO_CLOSE for one site to send and receive on, or 0."""
    first_neighbour: Ints
    neighbour: Ints
    """For each channel, those that it leaks into or clashes with, itself included."""


def offered(carriers: Carriers) -> list[tuple[Channel, ...]]:
    """For each carrier, its channel or its lower and upper channel."""
    width_mhz, spacing_mhz = carriers.width_mhz, carriers.duplex_spacing_mhz
    if spacing_mhz is None:
        return [(Channel(centre_mhz, width_mhz),) for centre_mhz in carriers.centres()]
    return [
        (Channel(centre_mhz, width_mhz, LOWER), Channel(round(centre_mhz + spacing_mhz, 6), width_mhz, UPPER))
        for centre_mhz in carriers.centres()
    ]


def occupied_mhz(channels: Iterable[Channel]) -> float:
    """The width of the union of some channels."""
    total_mhz, reached_mhz = 0.0, 0.0
    for low_mhz, high_mhz in sorted((centre - width / 2, centre + width / 2) for centre, width, _ in channels):
        total_mhz += max(0.0, high_mhz - max(low_mhz, reached_mhz))
        reached_mhz = max(reached_mhz, high_mhz)
    return round(total_mhz, 6)


def tabulate(channels: Sequence[Channel], discrimination_db: Sequence[float], guard_mhz: float) -> Channels:
    if len(channels) > MAX_CHANNELS:
        detail = f"the network uses {len(channels)} distinct channels; the most that can be planned is {MAX_CHANNELS}"
        raise InvalidInputError([Fault("/topology/links", detail)])
    centre_mhz, width_mhz, half = (np.array(column, dtype=float) for column in zip(*channels, strict=True))
    gap_mhz = np.abs(centre_mhz[:, None] - centre_mhz) - (width_mhz[:, None] + width_mhz) / 2
    same_half = (half[:, None] == half) & (half != UNPAIRED)
    clash = np.where(gap_mhz < -SAME_MHZ, OVERLAP, np.where(same_half & (gap_mhz < guard_mhz - SAME_MHZ), TOO_CLOSE, 0))
    wavelength_m = LIGHT_SPEED_M_S / (centre_mhz * 1e6)
    spread = (wavelength_m / (4 * np.pi)) ** 2
    transfer = spread[:, None] * _leakage(centre_mhz, width_mhz, discrimination_db)
    related = (transfer > 0) | (transfer.T > 0) | (clash > 0)
    first_neighbour, neighbour = offsets(related.sum(axis=1)), ints(np.nonzero(related)[1])
    return Channels(
        centre_mhz,
        width_mhz,
        ints(half),
        wavelength_m,
        spread,
        transfer,
        clash.astype(np.int8),
        first_neighbour,
        neighbour,
    )


def _leakage(centre_mhz: Floats, width_mhz: Floats, discrimination_db: Sequence[float]) -> Floats:
    """[sender, receiver]: the share of a flat spectrum that a stepped filter passes.

    The filter passes its own channel whole. Each step beyond it is as wide as the wider of the two channels.
    """
    low_mhz = centre_mhz[:, None] - width_mhz[:, None] / 2 - centre_mhz
    step_mhz = np.maximum(width_mhz[:, None], width_mhz)
    leakage, counted_mhz = np.zeros_like(low_mhz), np.zeros_like(low_mhz)
    for step, passed in enumerate(from_db([0.0, *(-loss_db for loss_db in discrimination_db)])):
        reach_mhz = width_mhz / 2 + step * step_mhz
        within_mhz = np.minimum(low_mhz + width_mhz[:, None], reach_mhz) - np.maximum(low_mhz, -reach_mhz)
        within_mhz = np.where(within_mhz > SAME_MHZ, within_mhz, 0.0)
        leakage += passed * (within_mhz - counted_mhz)
        counted_mhz = within_mhz
    return leakage / width_mhz[:, None]
