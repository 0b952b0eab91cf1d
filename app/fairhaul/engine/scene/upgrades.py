"""The next better antenna that can be bought in place of one: of a higher class, or larger."""

import math
from collections.abc import Collection
from functools import lru_cache

import numpy as np

from fairhaul.engine.scene.mounts import AntennaType
from fairhaul.engine.scene.patterns import NO_CURVE, Catalogue
from fairhaul.radio.antenna_classes import envelope_of
from fairhaul.radio.antennas import diameter_ratio
from fairhaul.radio.arrays import LIGHT_SPEED_M_S, Floats, ints
from fairhaul.radio.bands import band_of
from fairhaul.radio.gains import gains_dbi

MOST_XPIC_DB = 30.0
"""Few radios cancel more of their other polarisation."""

_CLASSES = ("ETSI-3", "ETSI-4")
"""The cheaper first. A US network goes to category A before these."""
_ANGLES_DEG = np.linspace(0.0, 180.0, 721)
_SAME_DB, _BETTER_DB = 0.05, 1.0

_DIAMETERS_M = (0.3, 0.6, 0.9, 1.2, 1.8, 2.4, 3.0, 3.7)
"""The sizes that makers sell."""
_LARGEST_M = ((12_000.0, 3.7), (16_000.0, 2.4), (24_000.0, 1.8), (34_000.0, 1.2), (math.inf, 0.6))
"""Up to each frequency in MHz. A larger dish has a beam so narrow that a mast cannot hold it on its mark."""
_LEAST_GROWTH = 1.3
"""Of the diameter. Less brings about 2 dB, which is not worth the climb."""


def _curves_dbi(catalogue: Catalogue, antenna: AntennaType, frequency_mhz: float) -> Floats:
    """The co-polar and the cross-polar gain at each of the angles."""
    patterns, (number,) = catalogue.tabulate([(antenna, frequency_mhz)])

    def curve_dbi(curve: int) -> Floats:
        return gains_dbi(patterns.table, ints(np.full(len(_ANGLES_DEG), curve)), _ANGLES_DEG)

    co_polar_dbi, cross_curve = curve_dbi(number), patterns.cross_curve[number]
    usual_dbi = np.minimum(antenna.gain_dbi - catalogue.boresight_xpd_db, co_polar_dbi - catalogue.far_xpd_db)
    return np.array([co_polar_dbi, usual_dbi if cross_curve == NO_CURVE else curve_dbi(cross_curve)])


@lru_cache(maxsize=256)
def better_class(catalogue: Catalogue, antenna: AntennaType, frequencies_mhz: tuple[float, ...]) -> AntennaType | None:
    """The same dish in the next class that is worse in no direction, and clearly better in some. None if none is.

    An average pattern, such as F.1245, lies under the envelope of every class somewhere.
    """
    names = ("FCC-A",) * (antenna.pattern == "FCC-B") + _CLASSES
    for name in _not_taken(names, catalogue):
        if all(envelope_of(name, mhz) for mhz in frequencies_mhz):
            better = antenna._replace(pattern=name)
            new, old = [[_curves_dbi(catalogue, one, mhz) for mhz in frequencies_mhz] for one in (better, antenna)]
            rise_db = np.array(new) - np.array(old)
            if rise_db.max() <= _SAME_DB and rise_db.min() <= -_BETTER_DB:
                return better
    return None


def _not_taken(names: Collection[str], catalogue: Catalogue) -> list[str]:
    """A vendor pattern wins over a class of its name."""
    return [name for name in names if all(vendor.name != name for vendor in catalogue.vendors)]


def diameter_m(antenna: AntennaType, frequency_mhz: float) -> float:
    """As stated, or else that of a usual dish with its gain."""
    wavelength_m = LIGHT_SPEED_M_S / (band_of(frequency_mhz).low_mhz * 1e6)
    return antenna.diameter_m or diameter_ratio(antenna.gain_dbi, None, frequency_mhz) * wavelength_m


def larger_dish(catalogue: Catalogue, antenna: AntennaType, frequency_mhz: float) -> AntennaType | None:
    """The next size, as efficient as this one. None at the largest, and for a vendor pattern, which is of one size."""
    old_m = diameter_m(antenna, frequency_mhz)
    largest_m = next(size_m for top_mhz, size_m in _LARGEST_M if frequency_mhz <= top_mhz)
    new_m = next((size_m for size_m in _DIAMETERS_M if old_m * _LEAST_GROWTH <= size_m <= largest_m), None)
    if new_m is None or not _not_taken([antenna.pattern], catalogue):
        return None
    return antenna._replace(gain_dbi=round(antenna.gain_dbi + 20 * math.log10(new_m / old_m), 1), diameter_m=new_m)
