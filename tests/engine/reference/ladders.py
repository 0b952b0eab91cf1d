"""The modes of adaptive radios and satellite modems, and the one that a SINR allows."""

from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from tests.engine.reference.physics import decibels
from tests.engine.reference.tables import table

_FRAME_BITS = 64_800
_BASEBAND_HEADER_BITS = 80
_SLOT_SYMBOLS = 90
"""A frame fills whole slots, and its header takes one more."""


class Mode(NamedTuple):
    name: str | None
    efficiency_bps_hz: float
    least_sinr_db: float


class Ladder:
    def __init__(self, modes, margin_db=0.0):
        """A mode is used from `margin_db` above the SINR at which it fails."""
        self.outage_sinr_db = min(mode.least_sinr_db for mode in modes)
        fastest_first = sorted(modes, key=lambda mode: (-mode.efficiency_bps_hz, mode.least_sinr_db))
        self.modes = [*fastest_first, Mode(None, 0.0, -np.inf)]
        self._efficiencies_bps_hz = np.array([mode.efficiency_bps_hz for mode in self.modes])
        self._needed_db = np.array([mode.least_sinr_db + margin_db for mode in self.modes])

    def _fastest(self, sinr_db):
        return (np.asarray(sinr_db)[..., None] >= self._needed_db).argmax(axis=-1)

    def most_robust_carrying(self, efficiency_bps_hz):
        """Or else the fastest."""
        carrying = [mode for mode in self.modes[:-1] if mode.efficiency_bps_hz >= efficiency_bps_hz * (1 - 1e-12)]
        return min(carrying, key=lambda mode: (mode.least_sinr_db, -mode.efficiency_bps_hz), default=self.modes[0])

    def name(self, sinr_db):
        return self.modes[self._fastest(sinr_db)].name

    def efficiency_bps_hz(self, sinr_db):
        """At one SINR or an array of them."""
        return self._efficiencies_bps_hz[self._fastest(sinr_db)]


@cache
def acm(margin_db, own_modes=()):
    """Each of `own_modes` is a name, an SNR, an efficiency and a power back-off."""
    rows = own_modes or table("acm")["modes"]
    return Ladder([Mode(name, bps_hz, snr_db + backoff_db) for name, snr_db, bps_hz, backoff_db in rows], margin_db)


@cache
def dvb(standard, modem_loss_db, roll_off):
    """An S2X modem has the S2 modes too. Es/N0 counts the noise in the symbol rate, a SINR that in the channel."""
    parts = ["dvb-s2", "dvb-s2x"] if standard == "dvb-s2x" else ["dvb-s2"]
    offset_db = modem_loss_db - decibels(1 + roll_off)
    return Ladder(
        [
            Mode(name, bits_per_symbol / (1 + roll_off), esn0_db + offset_db)
            for part in parts
            for name, bits_per_symbol, esn0_db in dvb_modes(part)
        ]
    )


def dvb_modes(part):
    """The name, useful bits to a symbol and Es/N0 of each mode that this part of the standard adds."""
    figures = table("dvb")
    for constellation, thresholds_db in figures[part].items():
        slots = -(-_FRAME_BITS // (figures["bits_per_symbol"][constellation] * _SLOT_SYMBOLS))
        for code_rate, esn0_db in thresholds_db.items():
            parity_bits = figures["bch_parity_bits"].get(code_rate, 192)
            useful_bits = _FRAME_BITS * Fraction(code_rate.removesuffix("-L")) - parity_bits - _BASEBAND_HEADER_BITS
            yield f"{constellation} {code_rate}", float(useful_bits / ((slots + 1) * _SLOT_SYMBOLS)), esn0_db
