"""What propagation models hand to the kernels, and the one function that reads it."""

import math
from collections.abc import Hashable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from fairhaul.compiled import inline
from fairhaul.engine.scene.antennas import ALTITUDE, Antennas
from fairhaul.engine.scene.mounts import Mount
from fairhaul.engine.scene.propagation.traced import (
    UNTRACED,
    Traced,
    across_span,
    first_from,
    nothing_traced,
    span_at,
    traced_db,
    traced_pair,
)
from fairhaul.radio.arrays import Floats, Ints, ints, offsets, owners
from fairhaul.radio.diffraction import bullington_db
from fairhaul.radio.horizon import smooth_earth_db

NO_EDGE = -1e9
"""An edge so far under the ray that it costs nothing at any frequency."""
LEAST_CURVED_M = 100.0
"""The Earth is flat between antennas that are closer."""


class Losses(NamedTuple):
    """Loss beyond free space. A pair of antennas takes its listed loss, else its traced one, else the Earth's curve."""

    gas: bool
    earth_radius_m: float
    """0 for a flat Earth."""
    first_pair: Ints
    """For each receiving antenna, where its listed pairs start in the next three arrays. They are sorted by sender."""
    sender: Ints
    fixed_db: Floats
    edge: Floats
    """An obstacle whose loss depends on the frequency, as `bullington_edge` gives it, or NO_EDGE."""
    traced: Traced


class PropagationModel(Hashable, Protocol):
    """Models with equal settings are equal, since they are part of a scene's key."""

    def add_to(self, losses: Losses, mounts: Sequence[Mount], antennas: Antennas) -> Losses: ...


def no_losses(antenna_count: int) -> Losses:
    return Losses(False, 0.0, offsets(np.zeros(antenna_count)), ints([]), np.zeros(0), np.zeros(0), nothing_traced())


def with_pairs(losses: Losses, receiver: Ints, sender: Ints, fixed_db: Floats, edge: Floats) -> Losses:
    """Gives some pairs of antennas a loss of their own, in place of any that they had."""
    count = len(losses.first_pair) - 1
    receiver, sender = np.append(receiver, owners(losses.first_pair)), np.append(sender, losses.sender)
    kept = np.unique(receiver.astype(np.int64) * count + sender, return_index=True)[1]
    return losses._replace(
        first_pair=offsets(np.bincount(receiver[kept], minlength=count)),
        sender=ints(sender[kept]),
        fixed_db=np.append(fixed_db, losses.fixed_db)[kept],
        edge=np.append(edge, losses.edge)[kept],
    )


@inline
def first_pair_from(losses: Losses, rx: int, tx: int) -> int:
    """The first of a receiving antenna's pairs whose sender is `tx` or a later antenna."""
    return first_from(losses.sender, losses.first_pair[rx], losses.first_pair[rx + 1], tx)


@inline
def pair_loss_db(losses: Losses, pair: int, distance_m: float, wavelength_m: float) -> float:
    if losses.edge[pair] <= NO_EDGE:
        return float(losses.fixed_db[pair])
    return float(losses.fixed_db[pair] + bullington_db(losses.edge[pair] / math.sqrt(wavelength_m), distance_m))


@inline
def extra_loss_db(
    losses: Losses, antennas: Antennas, tx: int, rx: int, distance_m: float, wavelength_m: float, frequency_mhz: float
) -> float:
    """Everything between two antennas but free space and gas. The Earth's curve never hides a hop's other site."""
    pair = first_pair_from(losses, rx, tx)
    if pair < losses.first_pair[rx + 1] and losses.sender[pair] == tx:
        return pair_loss_db(losses, pair, distance_m, wavelength_m)
    span = span_at(losses.traced, frequency_mhz)
    pair = traced_pair(losses.traced, span, rx, tx)
    if pair != UNTRACED:
        return traced_db(losses.traced, pair, across_span(losses.traced, span, frequency_mhz))
    if losses.earth_radius_m == 0 or distance_m <= LEAST_CURVED_M or antennas.place[tx] == antennas.facing[rx]:
        return 0.0
    tx_m, rx_m = antennas.rows[tx, ALTITUDE], antennas.rows[rx, ALTITUDE]
    return smooth_earth_db(distance_m, tx_m, rx_m, wavelength_m, losses.earth_radius_m)
