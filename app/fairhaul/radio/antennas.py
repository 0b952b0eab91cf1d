"""Antenna patterns as pieces of gain against the angle from boresight."""

import math
from collections.abc import Sequence
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from fairhaul.radio.arrays import LIGHT_SPEED_M_S

_GAIN_OVER_RATIO_DB = 7.7
_E_BAND_MHZ = 70_000.0
"""F.699 and F.1245 list 70 GHz in both their ranges. It counts as the lower one here, which is the cautious choice."""


class Shape(IntEnum):
    LINE = 0
    """level + rate · φ"""
    MAIN_LOBE = 1
    """level − rate · φ²"""
    SIDE_LOBE = 2
    """level − 25 log φ"""
    SHOULDER = 3
    """The larger of MAIN_LOBE and S.465's side lobe."""


class Piece(NamedTuple):
    """The gain in dBi at angles under `end_deg` that no earlier piece covers."""

    end_deg: float
    shape: Shape
    level_dbi: float
    rate: float = 0.0


Pattern = tuple[Piece, ...]


def dish_gain_dbi(diameter_m: float, frequency_mhz: float) -> float:
    """The gain of a dish of usual efficiency (F.699-8, recommends 3)."""
    return 20 * math.log10(diameter_ratio(0.0, diameter_m, frequency_mhz)) + _GAIN_OVER_RATIO_DB


def diameter_ratio(gain_dbi: float, diameter_m: float | None, frequency_mhz: float) -> float:
    """D/λ, from the diameter if there is one and otherwise from the gain (F.699-8, recommends 3)."""
    if diameter_m is None:
        return float(10 ** ((gain_dbi - _GAIN_OVER_RATIO_DB) / 20))
    return diameter_m * frequency_mhz * 1e6 / LIGHT_SPEED_M_S


def reference_pattern(name: str, gain_dbi: float, diameter_m: float | None, frequency_mhz: float) -> Pattern:
    """One of the ITU-R patterns `F.1245`, `F.699`, `S.465` and `S.580`."""
    ratio = diameter_ratio(gain_dbi, diameter_m, frequency_mhz)
    if name in ("S.465", "S.580"):
        pieces = (_s465 if name == "S.465" else _s580)(gain_dbi, ratio)
    else:
        pieces = (_f1245 if name == "F.1245" else _f699)(gain_dbi, ratio, frequency_mhz > _E_BAND_MHZ)
    kept = [pieces[0]]
    for piece in pieces[1:]:
        if piece.end_deg > kept[-1].end_deg:
            kept.append(piece)
    return tuple(kept)


def measured_pattern(gain_dbi: float, angles_deg: Sequence[float], relative_db: Sequence[float]) -> Pattern:
    """A table of gains relative to the peak, joined by straight lines in dB."""
    pieces = []
    for (start_deg, start_db), (end_deg, end_db) in pairwise(zip(angles_deg, relative_db, strict=True)):
        rate = (end_db - start_db) / (end_deg - start_deg)
        pieces.append(Piece(end_deg, Shape.LINE, gain_dbi + start_db - rate * start_deg, rate))
    return (*pieces, _floor(gain_dbi + relative_db[-1]))


def _floor(level_dbi: float) -> Piece:
    return Piece(math.inf, Shape.LINE, level_dbi)


def _first_side_lobe_dbi(ratio: float) -> float:
    return 2 + 15 * math.log10(ratio)


def _main_lobe(gain_dbi: float, ratio: float, plateau_dbi: float) -> Piece:
    """The parabola, down to where it meets the plateau."""
    end_deg = 20 / ratio * math.sqrt(max(gain_dbi - plateau_dbi, 0.0))
    return Piece(end_deg, Shape.MAIN_LOBE, gain_dbi, 0.0025 * ratio**2)


def _f1245(gain_dbi: float, ratio: float, e_band: bool) -> list[Piece]:
    """ITU-R F.1245-3, recommends 2: average side lobes."""
    first_dbi = _first_side_lobe_dbi(ratio)
    main = _main_lobe(gain_dbi, ratio, first_dbi)
    if ratio > 100:
        return [main, Piece(12.02 * ratio**-0.6, Shape.LINE, first_dbi), *_tail(29, e_band)]
    return [main, *_tail(39 - 5 * math.log10(ratio), e_band)]


def _f699(gain_dbi: float, ratio: float, e_band: bool) -> list[Piece]:
    """ITU-R F.699-8, recommends 2: the envelope of the side lobes."""
    first_dbi = _first_side_lobe_dbi(ratio)
    plateau_deg, side_dbi = (15.85 * ratio**-0.6, 32.0) if ratio > 100 else (100 / ratio, 52 - 10 * math.log10(ratio))
    return [_main_lobe(gain_dbi, ratio, first_dbi), Piece(plateau_deg, Shape.LINE, first_dbi), *_tail(side_dbi, e_band)]


def _tail(side_dbi: float, e_band: bool = False) -> list[Piece]:
    """Side lobes that fall to a floor, 42 dB under their level at 1°, or 52 dB in E-band."""
    end_deg, fall_db = (120.0, 52) if e_band else (48.0, 42)
    return [Piece(end_deg, Shape.SIDE_LOBE, side_dbi), _floor(side_dbi - fall_db)]


def _s465(gain_dbi: float, ratio: float) -> list[Piece]:
    """ITU-R S.465-6 for a receiving dish, with the main lobe of Report S.2196 §2.1.4."""
    first_dbi = _first_side_lobe_dbi(ratio)
    main = _main_lobe(gain_dbi, ratio, first_dbi)
    if ratio > 54.5:
        return [main, Piece(15.85 * ratio**-0.6, Shape.LINE, first_dbi), *_tail(32)]
    if ratio < 33.3:
        return [main._replace(end_deg=2.5), *_tail(32)]
    knee_deg = 114 * ratio**-1.09
    shoulder_deg = max(1, 100 / ratio) if ratio >= 50 else max(2, knee_deg)
    shoulder = main._replace(end_deg=shoulder_deg, shape=Shape.SHOULDER)
    return [main._replace(end_deg=0.9 * knee_deg), shoulder, *_tail(32)]


def _s580(gain_dbi: float, ratio: float) -> list[Piece]:
    """ITU-R S.580-6, with the main lobe of Radio Regulations Appendix 7."""
    if ratio >= 100:
        plateau = Piece(15.85 * ratio**-0.6, Shape.LINE, -1 + 15 * math.log10(ratio))
    else:
        plateau = Piece(100 / ratio, Shape.LINE, -21 + 25 * math.log10(ratio))
    near = [Piece(20 + 1e-9, Shape.SIDE_LOBE, 29), Piece(26.3 + 1e-9, Shape.LINE, -3.5)]
    return [_main_lobe(gain_dbi, ratio, plateau.level_dbi), plateau, *near, *_tail(32)]
