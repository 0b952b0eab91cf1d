"""A slot is a channel and a polarisation in one number. Only this module knows how the two are packed."""

import numpy as np

from fairhaul.compiled import inline
from fairhaul.radio.arrays import Ints, ints

SLOTS_PER_CHANNEL = 2


def slots_of(channel: Ints, polarization: Ints, polarized: bool) -> Ints:
    """An unknown polarisation shares the second slot: its edges are the same on both."""
    return ints(channel * SLOTS_PER_CHANNEL + np.minimum(polarization, 1) * polarized)


@inline
def channel_of(slot: int) -> int:
    return slot >> 1


@inline
def first_slot(channel: int) -> int:
    return channel * SLOTS_PER_CHANNEL


@inline
def turned(slot: int) -> int:
    """The same channel on the other polarisation."""
    return slot ^ 1


@inline
def crossed(one: int, other: int) -> int:
    """1 if two slots differ in polarisation, and otherwise 0."""
    return (one ^ other) & 1


@inline
def moved_to(channel: int, slot: int) -> int:
    """A slot's polarisation on another channel."""
    return first_slot(channel) + (slot & 1)
