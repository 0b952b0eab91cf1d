"""Flat multipath fading on a hop, alone and with rain: ITU-R P.530 §2.3.

The occurrence p0 is in percent of the worst month. Selective fading and diversity are left out.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fairhaul.radio.arrays import Floats, from_db
from fairhaul.radio.rain import TERRESTRIAL_RANGE_PERCENT, terrestrial_outage_percent, terrestrial_rain_db

MOST_OCCURRENCE_PERCENT = 2000.0
"""Beyond this, the law for shallow fades no longer falls steadily with the depth."""
_MOST_YEAR_RATIO_DB = 10.8
"""A year holds at least a twelfth of its worst month's fades."""
_DEEPEST_FADE_DB = 1000.0
_BISECTIONS = 30
"""Finds a margin to a millionth of a decibel."""
_TINY = 1e-12


class Hop(NamedTuple):
    """Each field is a number or an array, and they broadcast. Altitudes are the antennas', above the sea."""

    frequency_mhz: ArrayLike
    distance_m: ArrayLike
    tx_altitude_m: ArrayLike
    rx_altitude_m: ArrayLike
    lat_deg: ArrayLike


class Fading(NamedTuple):
    """The weather on a hop. A rain rate or an occurrence of 0 leaves that cause out."""

    occurrence_percent: ArrayLike
    rain_rate_mm_h: ArrayLike = 0.0
    tilt_deg: ArrayLike = 0.0
    """Of the polarisation: 0 for horizontal and 90 for vertical."""


def occurrence_percent(hop: Hop, dn1: ArrayLike, roughness_m: ArrayLike | None = None) -> Floats:
    """p0 by P.530-17 §2.3.1: the detailed method, or the quick one where the roughness is not known.

    `dn1` is the refractivity gradient in the lowest 65 m that is not exceeded for 1 % of a year, in N/km. `roughness_m`
    is the standard deviation of the ground in a square of 110 km.
    """
    ghz, km, slope_mrad, lower_m = _geometry(hop)
    common = 10 ** (-0.0027 * np.asarray(dn1, dtype=float)) * ghz**0.8
    if roughness_m is None:
        return np.asarray(common * km**3.1 * (1 + slope_mrad) ** -1.29 * 10 ** (-4.6 - 0.00089 * lower_m))
    terrain = (10 + np.maximum(roughness_m, 1.0)) ** -0.46
    return np.asarray(common * terrain * km**3.4 * (1 + slope_mrad) ** -1.03 * 10 ** (-4.4 - 0.00076 * lower_m))


def year_ratio_db(hop: Hop) -> Floats:
    """ΔG (§2.3.4): how much rarer a deep fade is in the whole year than in its worst month."""
    _, km, slope_mrad, _ = _geometry(hop)
    season = np.where(np.abs(hop.lat_deg) <= 45, 1, -1) * np.abs(np.cos(2 * np.radians(hop.lat_deg))) ** 0.7
    ratio_db = 10.5 - 5.6 * np.log10(1.1 + season) - 2.7 * np.log10(km) + 1.7 * np.log10(1 + slope_mrad)
    return np.asarray(np.minimum(ratio_db, _MOST_YEAR_RATIO_DB))


def multipath_percent(fade_db: ArrayLike, occurrence: ArrayLike, ratio_db: ArrayLike = 0.0) -> Floats:
    """How often a fade of any depth is exceeded (§2.3.2): in the worst month, or with `year_ratio_db` in a year."""
    depth_db, p0 = np.maximum(fade_db, _TINY), np.maximum(occurrence, _TINY)
    scale_percent, transition_db = p0 / from_db(ratio_db), 25 + 1.2 * np.log10(p0)
    transition_share = np.minimum(scale_percent / from_db(transition_db) / 100, 1 - _TINY)
    q_transition = -20 * np.log10(-np.log1p(-transition_share)) / transition_db
    (factor_t, offset_t), (factor, offset) = _shape(transition_db), _shape(np.minimum(depth_db, transition_db))
    q = 2 + factor * ((q_transition - 2) / factor_t - offset_t + offset)
    shallow_percent = -100 * np.expm1(-(10 ** (-q * np.minimum(depth_db, transition_db) / 20)))
    percent = np.where(depth_db >= transition_db, scale_percent * from_db(-depth_db), shallow_percent)
    return np.where(np.greater(occurrence, 0), np.minimum(percent, 100.0), 0.0)


def outage_percent(margin_db: ArrayLike, hop: Hop, fading: Fading) -> Floats:
    """The share of a year in which rain or multipath takes more than the margin. A negative margin always fails."""
    return _Outage(hop, fading).percent(np.asarray(margin_db, dtype=float))


def required_margin_db(availability_percent: ArrayLike, hop: Hop, fading: Fading) -> Floats:
    """The least fade margin that gives the availability: the inverse of `outage_percent`."""
    outage, allowed_percent = _Outage(hop, fading), 100 - np.asarray(availability_percent, dtype=float)
    low_db, high_db = np.array(0.0), np.array(_DEEPEST_FADE_DB)
    for _ in range(_BISECTIONS):
        middle_db = (low_db + high_db) / 2
        enough = outage.percent(middle_db) <= allowed_percent
        low_db, high_db = np.where(enough, low_db, middle_db), np.where(enough, middle_db, high_db)
    return high_db


class _Outage:
    """Rain and multipath seldom come together, so their shares add.

    The rain law holds from 0.001 to 1 % of the year. A sum needs rain's share beyond that too, so the law is continued
    along its tangent on logarithmic axes, which overstates deep fades.
    """

    def __init__(self, hop: Hop, fading: Fading) -> None:
        self._occurrence, self._ratio_db = fading.occurrence_percent, year_ratio_db(hop)
        self._rain = hop.frequency_mhz, hop.distance_m, fading.tilt_deg, fading.rain_rate_mm_h
        self._deep, self._shallow = (self._tangent(percent) for percent in TERRESTRIAL_RANGE_PERCENT)

    def percent(self, margin_db: Floats) -> Floats:
        rain_percent, beyond = terrestrial_outage_percent(margin_db, *self._rain)
        end_db, power = (np.where(beyond > 0, *values) for values in zip(self._shallow, self._deep, strict=True))
        continued = (np.maximum(margin_db, _TINY) / np.maximum(end_db, _TINY)) ** power
        rain_percent = np.where(end_db > 0, rain_percent * np.where(beyond == 0, 1.0, continued), 0.0)
        total_percent = rain_percent + multipath_percent(margin_db, self._occurrence, self._ratio_db)
        return np.where(margin_db < 0, 100.0, np.minimum(total_percent, 100.0))

    def _tangent(self, percent: float) -> tuple[Floats, Floats]:
        """The rain fade at a percentage, and the power of the fade that the percentage follows there."""
        nudge = 1.001
        fade_db, next_db = (terrestrial_rain_db(each, *self._rain) for each in (percent, percent * nudge))
        fall = np.divide(next_db, fade_db, out=np.full(np.shape(fade_db), 1 / nudge), where=fade_db > 0)
        return fade_db, np.log(nudge) / np.log(fall)


def _geometry(hop: Hop) -> tuple[Floats, Floats, Floats, Floats]:
    """The frequency in GHz, the length in km, the slope in mrad, and the lower antenna's altitude in m."""
    ghz, km = np.divide(hop.frequency_mhz, 1000), np.maximum(np.divide(hop.distance_m, 1000), _TINY)
    rise_m = np.abs(np.subtract(hop.rx_altitude_m, hop.tx_altitude_m))
    return ghz, km, rise_m / km, np.minimum(hop.tx_altitude_m, hop.rx_altitude_m)


def _shape(fade_db: Floats) -> tuple[Floats, Floats]:
    """The factor and the offset that tie q to the depth of a shallow fade."""
    amplitude = 10 ** (-fade_db / 20)
    return (1 + 0.3 * amplitude) * 10 ** (-0.016 * fade_db), 4.3 * (amplitude + fade_db / 800)
