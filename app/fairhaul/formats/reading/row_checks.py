"""Warns where the figures of a row contradict each other: a length, an azimuth or a gain against the rest."""

import math

from fairhaul.formats.reading.coordinates import Position
from fairhaul.formats.reading.journal import Journal
from fairhaul.formats.reading.plausibility import SWAPPED
from fairhaul.formats.reading.row import Row
from fairhaul.radio.antennas import dish_gain_dbi

_LENGTH_SHARE = 0.1
_POSITION_ERROR_M = 100.0
_AZIMUTH_ERROR_DEG = 5.0
"""Enough for the grid north of a map, and for an azimuth in round degrees."""
_GAIN_OFFSETS_DB = (-5.5, 3.0)
"""How far a real dish's gain may lie from a usual one's. Feet read as metres are 10 dB off."""


def check_rows(rows: list[Row], journal: Journal) -> None:
    _check_lengths([row for row in rows if "length_m" in row.own], journal)
    stated = {quantity for source in {row.source for row in rows} for _, quantity in source.headers}
    for row in rows if "azimuth_deg" in stated else ():
        _check_azimuths(row, journal)
    for row in rows if "antenna_diameter_m" in stated else ():
        _check_dishes(row, journal)


def _check_lengths(rows: list[Row], journal: Journal) -> None:
    """One hop may fit swapped coordinates by chance, so they must fit more of the file's lengths."""
    fits, cured = 0, []
    for row in rows:
        stated_m, a, b = row.own["length_m"], row.a["at"].position, row.b["at"].position
        fits_swapped = _is_about(a.swapped().distance_m(b.swapped()), stated_m)
        if _is_about(length_m := a.distance_m(b), stated_m):
            fits += not fits_swapped
            continue
        example = f"{row.place} states {stated_m / 1000:.4g} km, and its ends are {length_m / 1000:.4g} km apart"
        journal.warn("Stated lengths disagree with the coordinates", example)
        if fits_swapped:
            cured.append(row)
    for row in cured if len(cured) > fits else ():
        journal.warn(SWAPPED, row.place)


def _is_about(length_m: float, stated_m: float) -> bool:
    """A length of 0.9 km may be 50 m off by its rounding alone."""
    step_m = next((step_m for step_m in (1000, 100) if stated_m % step_m == 0), 0)
    return abs(length_m - stated_m) <= max(_LENGTH_SHARE * stated_m, _POSITION_ERROR_M) + step_m / 2


def _check_azimuths(row: Row, journal: Journal) -> None:
    for end, near, far in (("A", row.a, row.b), ("B", row.b, row.a)):
        if (stated_deg := near.get("azimuth_deg")) is None:
            continue
        here: Position = near["at"].position
        true_deg, length_m = here.azimuth_deg(far["at"].position), here.distance_m(far["at"].position)
        allowed_deg = _AZIMUTH_ERROR_DEG + math.degrees(math.atan2(_POSITION_ERROR_M, length_m))
        if abs((stated_deg - true_deg + 180) % 360 - 180) > allowed_deg:
            example = f"{row.place} states {stated_deg:g}° at end {end}, and the coordinates give {true_deg:.0f}°"
            journal.warn("Stated azimuths disagree with the coordinates", example)


def _check_dishes(row: Row, journal: Journal) -> None:
    for values in (row.own | row.a, row.own | row.b) if row.frequency_mhz else ():
        diameter_m, gain_dbi = values.get("antenna_diameter_m"), values.get("antenna_gain_dbi")
        if diameter_m is None or gain_dbi is None:
            continue
        if not _GAIN_OFFSETS_DB[0] <= gain_dbi - dish_gain_dbi(diameter_m, row.frequency_mhz) <= _GAIN_OFFSETS_DB[1]:
            example = f"{gain_dbi:g} dBi from {diameter_m:g} m in {row.place}"
            journal.warn("Gains do not fit their dishes; check the unit of the diameter", example)
