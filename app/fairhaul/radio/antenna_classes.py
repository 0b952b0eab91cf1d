"""The envelopes of the ETSI and FCC antenna classes. They start 5° off boresight; nearer to it, F.699 holds."""

import math
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fairhaul.radio.antennas import Pattern, Piece, Shape, reference_pattern
from fairhaul.radio.tables import table

ANTENNA_CLASSES = ("ETSI-2", "ETSI-3", "ETSI-4", "FCC-A", "FCC-B")
FALLBACK_PATTERN = "F.699"
"""Stands in where a class has no envelope for a band."""

_Corners = tuple[tuple[float, float], ...]
"""Angles in degrees and gains, joined by straight lines. A repeated angle is a step."""


class Envelope(NamedTuple):
    from_mhz: float
    to_mhz: float
    co_polar: _Corners
    cross_polar: _Corners | None
    relative: bool
    """Gains are in dB from the peak, and not in dBi."""


def envelope_of(name: str, frequency_mhz: float) -> Envelope | None:
    return next((found for found in _envelopes()[name] if found.from_mhz <= frequency_mhz <= found.to_mhz), None)


def fallback_pattern(gain_dbi: float, diameter_m: float | None, frequency_mhz: float) -> Pattern:
    """F.699 would give a very small antenna, such as a Yagi, more gain behind than ahead. That is cut to its peak."""
    *lobes, floor = reference_pattern(FALLBACK_PATTERN, gain_dbi, diameter_m, frequency_mhz)
    return *lobes, floor._replace(level_dbi=min(floor.level_dbi, gain_dbi))


def co_polar_pattern(envelope: Envelope, gain_dbi: float, diameter_m: float | None, frequency_mhz: float) -> Pattern:
    """A small antenna's main lobe is wider than 5°, and is kept whole."""
    near = fallback_pattern(gain_dbi, diameter_m, frequency_mhz)
    start_deg = max(envelope.co_polar[0][0], near[0].end_deg)
    last = next(index for index, piece in enumerate(near) if piece.end_deg >= start_deg)
    far = _lines(envelope.co_polar, gain_dbi if envelope.relative else 0.0, gain_dbi)
    return (*near[:last], near[last]._replace(end_deg=start_deg), *(p for p in far if p.end_deg > start_deg))


def cross_polar_pattern(envelope: Envelope, gain_dbi: float, boresight_xpd_db: float) -> Pattern | None:
    if envelope.cross_polar is None:
        return None
    main_lobe = Piece(envelope.cross_polar[0][0], Shape.LINE, gain_dbi - boresight_xpd_db)
    return main_lobe, *_lines(envelope.cross_polar, 0.0, gain_dbi)


def _lines(corners: _Corners, offset_db: float, peak_dbi: float) -> list[Piece]:
    """The pieces between corners. A last one that is level runs on for ever, which marks it as the pattern's floor."""
    points = [(angle_deg, min(gain_db + offset_db, peak_dbi)) for angle_deg, gain_db in corners]
    pieces = []
    for (start_deg, start_dbi), (end_deg, end_dbi) in pairwise(points):
        if end_deg > start_deg:
            rate = (end_dbi - start_dbi) / (end_deg - start_deg)
            pieces.append(Piece(end_deg, Shape.LINE, start_dbi - rate * start_deg, rate))
    return [*(pieces[:-1] if pieces[-1].rate == 0 else pieces), Piece(math.inf, Shape.LINE, points[-1][1])]


@cache
def _envelopes() -> dict[str, list[Envelope]]:
    data = table("antenna_classes")
    found: dict[str, list[Envelope]] = {name: [] for name in ANTENNA_CLASSES}
    for row in data["etsi"]:
        curves = _highest(row["co_polar"]), _highest([row["cross_polar"]])
        found[row["name"]].append(Envelope(row["from_mhz"], row["to_mhz"], *curves, relative=False))
    ranges_deg = list(pairwise([*data["fcc"]["from_deg"], 180]))
    for row in data["fcc"]["rows"]:
        steps = zip(ranges_deg, row["under_peak_db"], strict=True)
        corners = tuple((float(angle_deg), -float(under_db)) for ends, under_db in steps for angle_deg in ends)
        found[row["name"]].append(Envelope(row["from_mhz"], row["to_mhz"], corners, None, relative=True))
    return found


def _highest(curves: list[list[list[float]]]) -> _Corners:
    """One curve that lies on or over all of them."""
    if len(curves) == 1:
        return tuple((float(angle_deg), float(gain_dbi)) for angle_deg, gain_dbi in curves[0])
    angles_deg = sorted({float(angle_deg) for curve in curves for angle_deg, _ in curve})
    gains_dbi = np.max([np.interp(angles_deg, curve[:, 0], curve[:, 1]) for curve in map(np.array, curves)], axis=0)
    return tuple(zip(angles_deg, gains_dbi.tolist(), strict=True))
