"""The patterns of a scene's antennas at given frequencies, as one table for the kernels."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from fairhaul.compiled import inline
from fairhaul.engine.scene.mounts import AntennaType
from fairhaul.radio.antenna_classes import (
    ANTENNA_CLASSES,
    co_polar_pattern,
    cross_polar_pattern,
    envelope_of,
    fallback_pattern,
)
from fairhaul.radio.antennas import Pattern, measured_pattern, reference_pattern
from fairhaul.radio.arrays import Floats, Ints, from_db, ints
from fairhaul.radio.gains import FLOOR_COS, SIDE_COS, GainTable, gain, gain_pair, gain_table, gains_dbi
from fairhaul.schema.antenna import AntennaPattern

NO_CURVE = -1


class Patterns(NamedTuple):
    """Arrays are by pattern."""

    table: GainTable
    peak_gain: Floats
    cross_curve: Ints
    """The pattern that is this one's own cross-polar curve, or NO_CURVE."""
    boresight_cross: float
    far_cross: float
    """Cross-polar over co-polar gain, for patterns with no such curve."""
    tabulated: bool
    """Some pattern is a table of corners, and has no formula for its side lobes."""


class VendorCurves(NamedTuple):
    """What counts of an `AntennaPattern`, in a form that can be a key."""

    name: str
    angles_deg: tuple[float, ...]
    co_polar_db: tuple[float, ...]
    cross_polar_db: tuple[float, ...]

    @classmethod
    def of(cls, vendor: AntennaPattern) -> Self:
        return cls(vendor.name, tuple(vendor.angles_deg), tuple(vendor.co_polar_db), tuple(vendor.cross_polar_db or ()))


@dataclass(frozen=True)
class Catalogue:
    vendors: tuple[VendorCurves, ...]
    boresight_xpd_db: float
    far_xpd_db: float

    def tabulate(self, wanted: Sequence[tuple[AntennaType, float]]) -> tuple[Patterns, Ints]:
        """The distinct patterns of some types of antenna, each at a frequency, and which pattern each has."""
        numbers: dict[tuple[Pattern, Pattern | None, float], int] = {}
        vendors = {vendor.name: vendor for vendor in self.vendors}
        measured = {kind: _measured(vendors[kind.pattern], kind) for kind in dict(wanted) if kind.pattern in vendors}
        number_of = [
            numbers.setdefault((*(measured.get(kind) or self._standard(kind, mhz)), kind.gain_dbi), len(numbers))
            for kind, mhz in wanted
        ]
        co_polar, cross_polar, peak_dbi = zip(*numbers, strict=True)
        has_curve = np.array([curve is not None for curve in cross_polar])
        table = gain_table([*co_polar, *filter(None, cross_polar)])
        shortcuts = table.shortcuts[: len(co_polar)]
        patterns = Patterns(
            table=table,
            peak_gain=from_db(peak_dbi),
            cross_curve=ints(np.where(has_curve, len(co_polar) + np.cumsum(has_curve) - 1, NO_CURVE)),
            boresight_cross=float(from_db(-self.boresight_xpd_db)),
            far_cross=float(from_db(-self.far_xpd_db)),
            tabulated=bool(has_curve.any() or (shortcuts[:, SIDE_COS] == shortcuts[:, FLOOR_COS]).any()),
        )
        return patterns, ints(number_of)

    def _standard(self, kind: AntennaType, frequency_mhz: float) -> tuple[Pattern, Pattern | None]:
        size = kind.gain_dbi, kind.diameter_m, frequency_mhz
        if kind.pattern not in ANTENNA_CLASSES:
            return reference_pattern(kind.pattern, *size), None
        if (envelope := envelope_of(kind.pattern, frequency_mhz)) is None:
            return fallback_pattern(*size), None
        return co_polar_pattern(envelope, *size), cross_polar_pattern(envelope, kind.gain_dbi, self.boresight_xpd_db)


def _measured(vendor: VendorCurves, kind: AntennaType) -> tuple[Pattern, Pattern | None]:
    cross = measured_pattern(kind.gain_dbi, vendor.angles_deg, vendor.cross_polar_db) if vendor.cross_polar_db else None
    return measured_pattern(kind.gain_dbi, vendor.angles_deg, vendor.co_polar_db), cross


def gain_ceilings(patterns: Patterns, edges_deg: Floats) -> Floats:
    """[pattern, step between two angles]: two of these multiplied are at least the antennas' `polarized_gain`."""
    count, curves = len(patterns.peak_gain), len(patterns.table.shortcuts)
    sampled_dbi = gains_dbi(patterns.table, ints(np.arange(curves).repeat(len(edges_deg))), np.tile(edges_deg, curves))
    sampled = from_db(sampled_dbi).reshape(curves, -1)
    usual = np.minimum(patterns.peak_gain[:, None] * patterns.boresight_cross, sampled[:count] * patterns.far_cross)
    cross = np.where(patterns.cross_curve[:, None] == NO_CURVE, usual, sampled[patterns.cross_curve])
    both = np.hypot(sampled[:count], cross)
    return np.asarray(np.maximum(both[:, :-1], both[:, 1:]))


@inline
def usual_cross_gain(patterns: Patterns, peak_gain: float, co_polar: float) -> float:
    """Without a curve of its own, the cross-polar gain is flat until the co-polar one falls to meet it."""
    return min(peak_gain * patterns.boresight_cross, co_polar * patterns.far_cross)


@inline
def gains(patterns: Patterns, pattern: int, cosine: float) -> tuple[float, float]:
    """The linear co-polar and cross-polar gain in the direction whose angle from boresight has this cosine."""
    if patterns.cross_curve[pattern] != NO_CURVE:
        return gain_pair(patterns.table, pattern, patterns.cross_curve[pattern], cosine)
    co_polar = gain(patterns.table, pattern, cosine)
    return co_polar, usual_cross_gain(patterns, patterns.peak_gain[pattern], co_polar)


@inline
def polarized_gain(tx_gain: float, tx_cross: float, rx_gain: float, rx_cross: float, crossed: bool) -> float:
    """Of two antennas together, on the same or on opposite polarisations (ITU-R F.699-8, Annex 2)."""
    return tx_gain * rx_cross + tx_cross * rx_gain if crossed else tx_gain * rx_gain + tx_cross * rx_cross
