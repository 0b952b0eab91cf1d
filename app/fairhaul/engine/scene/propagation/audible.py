"""Which pairs of antennas are worth tracing over the terrain.

A small network has all its pairs traced. In a large one, each receiver leaves out its weakest senders, as many as
together stay harmless with all of them on its channel and nothing in their way. They take the smooth Earth instead.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairhaul.compiled import inline, kernel, vector_kernel
from fairhaul.engine.scene.antennas import AIM, FEEDER, POSITION, Antennas, sight
from fairhaul.engine.scene.mounts import AntennaType, Mount
from fairhaul.engine.scene.patterns import Catalogue, Patterns, gain_ceilings
from fairhaul.engine.scene.propagation.free_space import spread_m2
from fairhaul.engine.scene.propagation.uses import Span, Use
from fairhaul.engine.threads import each
from fairhaul.radio.arrays import NEPERS_PER_DB, Bools, Floats, Ints, Singles, from_db, ints
from fairhaul.radio.gains import gain
from fairhaul.radio.gas import gas_db_per_km
from fairhaul.schema.base import NOISE_BANDWIDTH_MHZ

HARMLESS_DB = 0.05
"""The most by which all the senders that a receiver leaves out may move its SINR."""
_SAMPLED_RECEIVERS, _ERROR_STEP, _WORST_DB = 200, 1.25, 3.0
"""Where that keeps too many pairs, as a sample of receivers tells, it is raised in steps and up to a limit."""
_FOCUSING_DB, _BLENDING_DB = 2.6, 1.5
"""P.452 lies under free space by up to the first for each decade of time under 50 %, and the second besides."""
_MOST_GAS_NEPERS = 9.0
"""Troposcatter passes through drier air, so more gas than this cannot be counted on."""
_ANGLES = 1024
"""Steps of sin(φ/2) in a gain's ceiling: 0.11° near the axis."""
_CLASS_SHIFT, _CLASSES = 21, 1024
"""The top bits of a single-precision number put it in a class a quarter of an octave wide."""
_CELLS_PER_PIECE = 4_000_000
_X, _Y, _Z, _AIM_X, _AIM_Y, _AIM_Z, _SCALE, _WIDTH = range(8)
_f32 = np.float32


class _Side(NamedTuple):
    """The senders or the receivers of a span."""

    table: Singles
    """The rows named above. Both sides' _SCALE and gains, over the wider width and the distance squared, give I/N."""
    first_gain: Ints
    """Where the ceiling of its pattern starts."""


class Audible:
    """The antennas that send or receive in one span."""

    def __init__(
        self, span: Span, uses: Sequence[Use], mounts: Sequence[Mount], antennas: Antennas, catalogue: Catalogue
    ) -> None:
        self.senders = ints([n for n, use in enumerate(uses) if use.power_dbw is not None and span in use.spans])
        self.receivers = ints([n for n, use in enumerate(uses) if span in use.heard])
        self._span, self._uses, self._mounts, self._antennas = span, uses, mounts, antennas
        types: dict[AntennaType, int] = {}
        self._type_of, present = np.zeros(len(mounts), dtype=np.int32), np.union1d(self.senders, self.receivers)
        self._type_of[present] = [types.setdefault(mounts[n].type, len(types)) for n in present.tolist()]
        wanted = [(kind, mhz) for kind in types for mhz in (span[0], sum(span) / 2, span[1])]
        self._patterns, pattern = catalogue.tabulate(wanted)
        self._pattern = pattern.reshape(-1, 3)
        """[type, bottom, middle or top of the span]."""

    def pairs(self, time_percent: float, gas: bool, always: int, most: int) -> tuple[Ints, Ints, float]:
        """Receivers and their senders, sorted in that order, and the most by which the rest could move a SINR.

        At least `always` pairs are kept. More than HARMLESS_DB is given up only to stay near `most`.
        """
        senders, receivers = self.senders, self.receivers
        least = always // max(len(receivers), 1)
        if least >= len(senders):
            return receivers.repeat(len(senders)), np.tile(senders, len(receivers)), 0.0
        gas_per_m = gas * NEPERS_PER_DB * float(gas_db_per_km(np.linspace(*self._span)).min()) / 1000
        edges_deg = 2 * np.degrees(np.arcsin(np.linspace(0, 1, _ANGLES + 1)))
        gains = gain_ceilings(self._patterns, edges_deg)[self._pattern].max(axis=1).astype(_f32).ravel()
        tx, rx = self._sides()
        # A pair that is left out is charged at most free space, and truly lies between nothing and `highest` of that.
        highest = float(from_db(_FOCUSING_DB * math.log10(50 / time_percent) + _BLENDING_DB))

        def strongest(rows: slice, error_db: float) -> Bools:
            some = _Side(np.ascontiguousarray(rx.table[:, rows]), ints(rx.first_gain[rows].copy()))
            harmless = float(from_db(error_db) - 1) / max(highest - 1, 1.0)
            kept, share = np.empty((len(some.first_gain), len(senders)), dtype=bool), np.empty(len(senders), dtype=_f32)
            sums = np.empty((2, _CLASSES))
            _keep_strongest(tx, some, gains, gas_per_m, harmless, least, share, share.view(np.int32), sums, kept)
            return kept

        error_db, sample = HARMLESS_DB, slice(None, None, math.ceil(len(receivers) / _SAMPLED_RECEIVERS))
        while error_db < _WORST_DB and strongest(sample, error_db).mean() * len(senders) * len(receivers) > most:
            error_db *= _ERROR_STEP
        partner, column_of = ints([mount.partner for mount in self._mounts]), np.full(len(self._mounts) + 1, -1)
        column_of[senders] = np.arange(len(senders))

        def pick(rows: slice) -> tuple[Ints, Ints]:
            kept, own = strongest(rows, error_db), column_of[partner[receivers[rows]]]
            kept[np.flatnonzero(own >= 0), own[own >= 0]] = True  # a hop's own path, however weak
            row, column = np.nonzero(kept)
            return receivers[rows][row], senders[column]

        size = max(1, _CELLS_PER_PIECE // len(senders))
        pieces = each(pick, (slice(start, start + size) for start in range(0, len(receivers), size)))
        return np.concatenate([piece[0] for piece in pieces]), np.concatenate([piece[1] for piece in pieces]), error_db

    def gains_dbi(self, receiver: Ints, sender: Ints) -> Singles:
        """Of both antennas of each pair towards each other, in the middle of the span."""
        found = np.empty(len(receiver), dtype=_f32)
        _fill_gains_dbi(self._antennas, self._patterns, ints(self._pattern[self._type_of, 1]), receiver, sender, found)
        return found

    def _sides(self) -> tuple[_Side, _Side]:
        uses, rows = self._uses, self._antennas.rows
        origin_m = rows[:, POSITION].mean(axis=0)

        def side(at: Ints, scale: Floats) -> _Side:
            width_mhz = [uses[n].width_mhz for n in at.tolist()]
            table = np.column_stack([rows[at, POSITION] - origin_m, rows[at, AIM], scale * rows[at, FEEDER], width_mhz])
            return _Side(np.ascontiguousarray(table.T, dtype=_f32), ints(self._type_of[at] * _ANGLES))

        sent = from_db([uses[n].power_dbw or 0.0 for n in self.senders.tolist()]) * spread_m2(np.array(self._span[0]))
        borne_w = from_db([self._mounts[n].noise_dbw + uses[n].limit_db for n in self.receivers.tolist()])
        return side(self.senders, sent), side(self.receivers, NOISE_BANDWIDTH_MHZ / borne_w)


@inline
def _angle_step(cosine: Any) -> Any:
    """Rounding must not move a direction away from the axis."""
    half_sine = np.sqrt(max(_f32(0.5) - _f32(0.5) * cosine - _f32(2e-7), _f32(0)))
    return min(np.int32(half_sine * _f32(_ANGLES)), np.int32(_ANGLES - 1))


@inline
def _shares_of_noise(tx: _Side, rx: _Side, r: int, gains: Singles, gas_per_m: float, share: Singles) -> None:
    """What each sender would put into one receiver on its own channel, in free space."""
    sent, own, one = tx.table, rx.table, _f32(1)
    x, y, z, aim_x, aim_y, aim_z = own[_X, r], own[_Y, r], own[_Z, r], own[_AIM_X, r], own[_AIM_Y, r], own[_AIM_Z, r]
    scale, width_mhz, first_gain = own[_SCALE, r], own[_WIDTH, r], rx.first_gain[r]
    for t in range(len(share)):
        dx, dy, dz = x - sent[_X, t], y - sent[_Y, t], z - sent[_Z, t]
        squared = max(dx * dx + dy * dy + dz * dz, one)
        distance_m = np.sqrt(squared)
        tx_step = _angle_step((dx * sent[_AIM_X, t] + dy * sent[_AIM_Y, t] + dz * sent[_AIM_Z, t]) / distance_m)
        rx_step = _angle_step(-(dx * aim_x + dy * aim_y + dz * aim_z) / distance_m)
        both = gains[np.uint32(tx.first_gain[t] + tx_step)] * gains[np.uint32(first_gain + rx_step)]
        nepers = min(_f32(gas_per_m) * distance_m, _f32(_MOST_GAS_NEPERS))
        absorbed = one + nepers * (one + nepers * (_f32(1 / 2) + nepers * _f32(1 / 6)))
        share[t] = scale * sent[_SCALE, t] * both / (squared * absorbed * max(width_mhz, sent[_WIDTH, t]))


@vector_kernel
def _keep_strongest(
    tx: _Side,
    rx: _Side,
    gains: Singles,
    gas_per_m: float,
    harmless: float,
    least: int,
    share: Singles,
    bits: NDArray[np.int32],
    sums: Floats,
    kept: Bools,
) -> None:
    """Leaves out whole classes from the weakest up, while their sum is harmless and `least` senders remain."""
    for row in range(len(kept)):
        _shares_of_noise(tx, rx, row, gains, gas_per_m, share)
        sums[:] = 0.0
        for t in range(len(share)):
            sums[0, bits[t] >> _CLASS_SHIFT] += share[t]
            sums[1, bits[t] >> _CLASS_SHIFT] += 1
        weakest, total, remaining = 0, sums[0, 0], len(share) - sums[1, 0]
        while total <= harmless and remaining >= least and weakest < _CLASSES - 1:
            weakest += 1
            total, remaining = total + sums[0, weakest], remaining - sums[1, weakest]
        for t in range(len(share)):
            kept[row, t] = bits[t] >> _CLASS_SHIFT >= weakest


@kernel
def _fill_gains_dbi(
    antennas: Antennas, patterns: Patterns, pattern: Ints, receiver: Ints, sender: Ints, found: Singles
) -> None:
    for pair in range(len(found)):
        tx, rx = sender[pair], receiver[pair]
        _, tx_cos, rx_cos = sight(antennas, tx, rx)
        both = gain(patterns.table, pattern[tx], tx_cos) * gain(patterns.table, pattern[rx], rx_cos)
        found[pair] = 10 * math.log10(both)
