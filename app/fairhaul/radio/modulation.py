"""Ladders of modulation and coding modes: what SINR buys what rate."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fairhaul.radio.arrays import Floats
from fairhaul.radio.tables import table

DvbStandard = Literal["dvb-s2", "dvb-s2x"]

_FRAME_BITS = 64_800
_BASEBAND_HEADER_BITS = 80
_USUAL_BCH_PARITY_BITS = 192
_SLOT_SYMBOLS = 90


@dataclass(frozen=True, eq=False)
class Ladder:
    """The modes worth using, from the most robust up. Both arrays rise strictly.

    SINR is at full transmit power, with the noise of the whole channel.
    """

    names: tuple[str, ...]
    sinr_db: Floats
    """What a mode needs to be used, margin and power back-off included."""
    efficiency_bps_hz: Floats
    """Throughput over the channel's width."""
    outage_sinr_db: float
    """Where the most robust mode fails."""

    @property
    def thresholds_db(self) -> Floats:
        """Where each mode fails."""
        return np.asarray(self.sinr_db - self.sinr_db[0] + self.outage_sinr_db)

    def mode_index(self, sinr_db: ArrayLike) -> NDArray[np.intp]:
        """The best mode that a SINR allows, or -1."""
        return np.searchsorted(self.sinr_db, np.asarray(sinr_db, dtype=np.float64), side="right") - 1

    def efficiency(self, sinr_db: ArrayLike) -> Floats:
        """Bit/s/Hz at a SINR: 0 where no mode can be used."""
        return np.append(self.efficiency_bps_hz, 0.0)[self.mode_index(sinr_db)]

    def mode_carrying(self, efficiency_bps_hz: ArrayLike) -> NDArray[np.intp]:
        """The most robust mode that gives this efficiency, or the number of modes if none does."""
        wanted = np.asarray(efficiency_bps_hz, dtype=np.float64) * (1 - 1e-12)  # Forgives rounding in rate / width.
        return np.searchsorted(self.efficiency_bps_hz, wanted)

    def required_sinr_db(self, efficiency_bps_hz: ArrayLike) -> Floats:
        """The least SINR at which a mode gives this efficiency: infinite above the top one."""
        return np.append(self.sinr_db, np.inf)[self.mode_carrying(efficiency_bps_hz)]


def acm_ladder(margin_db: float, modes: Sequence[tuple[str, float, float, float]] | None = None) -> Ladder:
    """A link's ladder, from (name, snr_db, efficiency_bps_hz, power_backoff_db) in any order, or the built-in one."""
    steps = [(name, snr_db + backoff_db, bps_hz) for name, snr_db, bps_hz, backoff_db in modes or table("acm")["modes"]]
    return _ladder(steps, margin_db)


def dvb_ladder(standard: DvbStandard, margin_db: float, roll_off: float) -> Ladder:
    """A terminal's ladder. S2X includes the modes of S2.

    `margin_db` is the modem's loss against the ideal thresholds, so it moves the outage point too. The matched filter
    takes in only the symbol rate's share of the channel's noise.
    """
    offset_db = margin_db - 10 * math.log10(1 + roll_off)
    modes = [*dvb_modes("dvb-s2"), *(dvb_modes(standard) if standard == "dvb-s2x" else ())]
    return _ladder([(name, esn0_db + offset_db, bits / (1 + roll_off)) for name, esn0_db, bits in modes], 0.0)


def dvb_modes(standard: DvbStandard) -> Iterator[tuple[str, float, float]]:
    """Name, ideal Es/N0 in dB and payload bits per symbol of each mode that a standard adds."""
    dvb = table("dvb")
    for constellation, thresholds in dvb[standard].items():
        slots = math.ceil(_FRAME_BITS / dvb["bits_per_symbol"][constellation] / _SLOT_SYMBOLS) + 1  # One of header.
        for code, esn0_db in thresholds.items():
            overhead_bits = dvb["bch_parity_bits"].get(code, _USUAL_BCH_PARITY_BITS) + _BASEBAND_HEADER_BITS
            payload_bits = _FRAME_BITS * Fraction(code.removesuffix("-L")) - overhead_bits
            yield f"{constellation} {code}", esn0_db, float(payload_bits / (slots * _SLOT_SYMBOLS))


def _ladder(steps: list[tuple[str, float, float]], margin_db: float) -> Ladder:
    """From (name, sinr_db, efficiency_bps_hz), without modes that need as much as another and give no more."""
    kept: list[tuple[str, float, float]] = []
    for step in sorted(steps, key=lambda step: (step[1], -step[2], step[0])):
        if not kept or step[2] > kept[-1][2]:
            kept.append(step)
    names, sinr_db, efficiency_bps_hz = zip(*kept, strict=True)
    return Ladder(names, np.array(sinr_db) + margin_db, np.array(efficiency_bps_hz, dtype=np.float64), sinr_db[0])
