"""Absorption by oxygen and water vapour: ITU-R P.676 Annex 1, line by line, in the standard atmosphere of P.835."""

import math
from functools import cache, lru_cache

import numpy as np

from tests.engine.reference.tables import table

_EARTH_RADIUS_KM = 8500.0
"""Enlarged, to stand for refraction."""
_LAYER_EDGES_KM = 32 * np.linspace(0, 1, 201) ** 2
"""Thinnest near the ground. Under 1 % of the air lies above the last."""


def specific_db_per_km(frequency_ghz, dry_hpa, temperature_k, water_g_m3):
    """In one state of the air, or in arrays of them."""
    theta = 300 / temperature_k
    air = dry_hpa, _vapour_hpa(water_g_m3, temperature_k), theta
    lines = table("spectral_lines")
    oxygen = sum(_oxygen_line(frequency_ghz, line, *air) for line in lines["oxygen"])
    water = sum(_water_line(frequency_ghz, line, *air) for line in lines["water_vapour"])
    return 0.1820 * frequency_ghz * (oxygen + _dry_continuum(frequency_ghz, *air) + water)


def _vapour_hpa(water_g_m3, temperature_k):
    return water_g_m3 * temperature_k / 216.7


def _oxygen_line(frequency_ghz, line, dry_hpa, vapour_hpa, theta):
    centre_ghz, a1, a2, a3, a4, a5, a6 = line
    strength = a1 * 1e-7 * dry_hpa * theta**3 * np.exp(a2 * (1 - theta))
    width_ghz = a3 * 1e-4 * (dry_hpa * theta ** (0.8 - a4) + 1.1 * vapour_hpa * theta)
    zeeman_width_ghz = (width_ghz**2 + 2.25e-6) ** 0.5
    overlap = (a5 + a6 * theta) * 1e-4 * (dry_hpa + vapour_hpa) * theta**0.8
    return strength * _line_shape(frequency_ghz, centre_ghz, zeeman_width_ghz, overlap)


def _water_line(frequency_ghz, line, dry_hpa, vapour_hpa, theta):
    centre_ghz, b1, b2, b3, b4, b5, b6 = line
    strength = b1 * 0.1 * vapour_hpa * theta**3.5 * np.exp(b2 * (1 - theta))
    width_ghz = b3 * 1e-4 * (dry_hpa * theta**b4 + b5 * vapour_hpa * theta**b6)
    doppler_width_ghz = 0.535 * width_ghz + (0.217 * width_ghz**2 + 2.1316e-12 * centre_ghz**2 / theta) ** 0.5
    return strength * _line_shape(frequency_ghz, centre_ghz, doppler_width_ghz, 0.0)


def _line_shape(frequency_ghz, centre_ghz, width_ghz, overlap):
    offsets_ghz = centre_ghz - frequency_ghz, centre_ghz + frequency_ghz
    wings = sum((width_ghz - overlap * offset) / (offset**2 + width_ghz**2) for offset in offsets_ghz)
    return frequency_ghz / centre_ghz * wings


def _dry_continuum(frequency_ghz, dry_hpa, vapour_hpa, theta):
    width_ghz = 5.6e-4 * (dry_hpa + vapour_hpa) * theta**0.8
    debye = 6.14e-5 / (width_ghz * (1 + (frequency_ghz / width_ghz) ** 2))
    nitrogen = 1.4e-12 * dry_hpa * theta**1.5 / (1 + 1.9e-5 * frequency_ghz**1.5)
    return frequency_ghz * dry_hpa * theta**2 * (debye + nitrogen)


@cache
def level_db_per_km(frequency_mhz):
    """At sea level."""
    return float(specific_db_per_km(frequency_mhz / 1000, 1013.25, 288.15, 7.5))


@lru_cache(maxsize=10_000)
def slant_db(frequency_mhz, elevation_deg):
    """From sea level to space, along a straight ray through spherical layers."""
    radii_km = _EARTH_RADIUS_KM + _LAYER_EDGES_KM
    nearest_to_centre_km = _EARTH_RADIUS_KM * math.cos(math.radians(max(elevation_deg, 0)))
    return float(_layers_db_per_km(frequency_mhz) @ np.diff(np.sqrt(radii_km**2 - nearest_to_centre_km**2)))


@cache
def _layers_db_per_km(frequency_mhz):
    return specific_db_per_km(frequency_mhz / 1000, *_layers())


@cache
def _layers():
    """Dry pressure, temperature and water vapour in the middle of each layer."""
    heights_km = (_LAYER_EDGES_KM[:-1] + _LAYER_EDGES_KM[1:]) / 2
    temperature_k = np.interp(heights_km, [0, 11, 20, 32], [288.15, 216.65, 216.65, 228.65])
    # The pressure falls by the weight of each layer.
    falls = 34.1632 * np.diff(_LAYER_EDGES_KM) / temperature_k
    dry_hpa = 1013.25 * np.exp(falls / 2 - np.cumsum(falls))
    water_g_m3 = 7.5 * np.exp(-heights_km / 2)
    return dry_hpa, temperature_k, water_g_m3
