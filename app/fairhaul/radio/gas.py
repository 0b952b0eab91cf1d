"""Absorption by oxygen and water vapour: the line-by-line model of ITU-R P.676-12, Annex 1."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fairhaul.radio.arrays import Floats
from fairhaul.radio.tables import table

_EFFECTIVE_EARTH_RADIUS_KM = 8500.0
_LAYER_EDGES_KM = 30.0 * np.linspace(0.0, 1.0, 41) ** 2


class _Air(NamedTuple):
    dry_hpa: Floats
    vapour_hpa: Floats
    theta: Floats
    """300 K over the temperature."""


def gas_db_per_km(frequency_mhz: ArrayLike) -> Floats:
    """Specific attenuation at sea level: 1013.25 hPa of dry air, 15 °C and 7.5 g/m³ of water vapour."""
    distinct_ghz, index = _distinct_ghz(frequency_mhz)
    return _specific_db_per_km(distinct_ghz, _air(np.zeros(1)))[index]


def humid_gas_db_per_km(
    frequency_mhz: ArrayLike, vapour_g_m3: float, dry_hpa: float = 1013.25, temperature_k: float = 288.15
) -> Floats:
    """Specific attenuation in air of another humidity, pressure or temperature."""
    distinct_ghz, index = _distinct_ghz(frequency_mhz)
    air = _Air(*np.array([[dry_hpa], [vapour_g_m3 * temperature_k / 216.7], [300 / temperature_k]]))
    return _specific_db_per_km(distinct_ghz, air)[index]


def slant_gas_db(frequency_mhz: ArrayLike, elevation_deg: ArrayLike) -> Floats:
    """Attenuation from sea level to space, summed over layers (§2.2) with refraction as a 4/3 Earth radius."""
    distinct_ghz, index = _distinct_ghz(frequency_mhz)
    middles_km = (_LAYER_EDGES_KM[:-1] + _LAYER_EDGES_KM[1:]) / 2
    layers_db_per_km = _specific_db_per_km(distinct_ghz, _air(middles_km[:, None]))
    rise_km = _EFFECTIVE_EARTH_RADIUS_KM * np.sin(np.radians(np.clip(elevation_deg, 0.0, 90.0)))
    along_km = (np.sqrt(rise_km**2 + top_km * (2 * _EFFECTIVE_EARTH_RADIUS_KM + top_km)) for top_km in _LAYER_EDGES_KM)
    layers = zip(layers_db_per_km, pairwise(along_km), strict=True)
    return np.asarray(sum(db_per_km[index] * (leaves - enters) for db_per_km, (enters, leaves) in layers))


def _distinct_ghz(frequency_mhz: ArrayLike) -> tuple[Floats, NDArray[np.intp]]:
    """Each frequency once, and where in that list each given one is."""
    given_mhz = np.asarray(frequency_mhz, dtype=np.float64)
    distinct_mhz = np.unique(given_mhz)
    return distinct_mhz / 1000, np.searchsorted(distinct_mhz, given_mhz)


def _air(height_km: Floats) -> _Air:
    """The mean annual atmosphere of ITU-R P.835, with the stratosphere taken as isothermal."""
    temperature_k = 288.15 - 6.5 * np.minimum(height_km, 11.0)
    stratosphere = np.exp(-34.1632 * np.maximum(height_km - 11.0, 0.0) / temperature_k)
    dry_hpa = 1013.25 * (temperature_k / 288.15) ** (34.1632 / 6.5) * stratosphere
    vapour_g_m3 = 7.5 * np.exp(-height_km / 2)
    return _Air(dry_hpa, vapour_g_m3 * temperature_k / 216.7, 300 / temperature_k)


def _specific_db_per_km(frequency_ghz: Floats, air: _Air) -> Floats:
    """Equations 1 and 2."""
    lines = table("spectral_lines")
    refractivity = _dry_continuum(frequency_ghz, air)
    refractivity += sum(_oxygen_line(frequency_ghz, air, line) for line in lines["oxygen"])
    refractivity += sum(_vapour_line(frequency_ghz, air, line) for line in lines["water_vapour"])
    return 0.1820 * frequency_ghz * refractivity


def _oxygen_line(frequency_ghz: Floats, air: _Air, line: list[float]) -> Floats:
    """Equations 3, 6 and 7, with Zeeman splitting."""
    line_ghz, a1, a2, a3, a4, a5, a6 = line
    strength = a1 * 1e-7 * air.dry_hpa * air.theta**3 * np.exp(a2 * (1 - air.theta))
    width_ghz = a3 * 1e-4 * (air.dry_hpa * air.theta ** (0.8 - a4) + 1.1 * air.vapour_hpa * air.theta)
    overlap = (a5 + a6 * air.theta) * 1e-4 * (air.dry_hpa + air.vapour_hpa) * air.theta**0.8
    return strength * _line_shape(frequency_ghz, line_ghz, np.sqrt(width_ghz**2 + 2.25e-6), overlap)


def _vapour_line(frequency_ghz: Floats, air: _Air, line: list[float]) -> Floats:
    """Equations 3 and 6, with Doppler broadening."""
    line_ghz, b1, b2, b3, b4, b5, b6 = line
    strength = b1 * 0.1 * air.vapour_hpa * air.theta**3.5 * np.exp(b2 * (1 - air.theta))
    width_ghz = b3 * 1e-4 * (air.dry_hpa * air.theta**b4 + b5 * air.vapour_hpa * air.theta**b6)
    width_ghz = 0.535 * width_ghz + np.sqrt(0.217 * width_ghz**2 + 2.1316e-12 * line_ghz**2 / air.theta)
    return strength * _line_shape(frequency_ghz, line_ghz, width_ghz, 0.0)


def _line_shape(frequency_ghz: Floats, line_ghz: float, width_ghz: Floats, overlap: Floats | float) -> Floats:
    """Equation 5."""
    near, mirrored = (
        (width_ghz - overlap * offset_ghz) / (offset_ghz**2 + width_ghz**2)
        for offset_ghz in (line_ghz - frequency_ghz, line_ghz + frequency_ghz)
    )
    return frequency_ghz / line_ghz * (near + mirrored)


def _dry_continuum(frequency_ghz: Floats, air: _Air) -> Floats:
    """Equations 8 and 9: oxygen's Debye spectrum, and nitrogen under pressure."""
    width_ghz = 5.6e-4 * (air.dry_hpa + air.vapour_hpa) * air.theta**0.8
    debye = 6.14e-5 / (width_ghz * (1 + (frequency_ghz / width_ghz) ** 2))
    nitrogen = 1.4e-12 * air.dry_hpa * air.theta**1.5 / (1 + 1.9e-5 * frequency_ghz**1.5)
    return frequency_ghz * air.dry_hpa * air.theta**2 * (debye + nitrogen)
