"""Diffraction over a smooth sphere (§4.2.2)."""

import math
from typing import NamedTuple

from fairhaul.compiled import helper
from fairhaul.radio.p452.conditions import Carrier

# Relative permittivity, and conductivity in S/m.
_LAND, _SEA = (22.0, 0.003), (80.0, 5.0)


class Sphere(NamedTuple):
    length_km: float
    tx_height_m: float
    rx_height_m: float
    radius_km: float
    """The effective radius; in line of sight, the smaller one at which the ray would graze."""
    clearance: float
    """The ray's clearance over that which costs nothing at a wavelength of 1 m. It is 0 beyond the horizon."""


@helper
def smooth_sphere(length_km: float, tx_height_m: float, rx_height_m: float, radius_km: float) -> Sphere:
    grazing_radius_km = 500 * (length_km / (math.sqrt(tx_height_m) + math.sqrt(rx_height_m))) ** 2
    if grazing_radius_km >= radius_km:
        return Sphere(length_km, tx_height_m, rx_height_m, radius_km, 0.0)
    c = (tx_height_m - rx_height_m) / (tx_height_m + rx_height_m)
    m = 250 * length_km**2 / (radius_km * (tx_height_m + rx_height_m))
    b = 2 * math.sqrt((m + 1) / (3 * m)) * math.sin(math.asin(1.5 * c * math.sqrt(3 * m / (m + 1) ** 3)) / 3)
    tx_km, rx_km = length_km * (1 + b) / 2, length_km * (1 - b) / 2
    tx_clear_m, rx_clear_m = tx_height_m - 500 * tx_km**2 / radius_km, rx_height_m - 500 * rx_km**2 / radius_km
    clearance_m = (tx_clear_m * rx_km + rx_clear_m * tx_km) / length_km
    needed_m = 17.456 * math.sqrt(tx_km * rx_km / length_km)
    return Sphere(length_km, tx_height_m, rx_height_m, grazing_radius_km, clearance_m / needed_m)


@helper
def sphere_db(sphere: Sphere, sea_share: float, carrier: Carrier) -> float:
    """Never negative, since only its excess over a Bullington loss is used."""
    obstructed_share = 1 - sphere.clearance / carrier.root_wavelength
    if obstructed_share <= 0:
        return 0.0
    loss_db = 0.0
    if sea_share < 1:
        loss_db += (1 - sea_share) * _first_term_db(sphere, _LAND, carrier)
    if sea_share > 0:
        loss_db += sea_share * _first_term_db(sphere, _SEA, carrier)
    return obstructed_share * max(loss_db, 0.0)


@helper
def _first_term_db(sphere: Sphere, surface: tuple[float, float], carrier: Carrier) -> float:
    """§4.2.2.1."""
    permittivity, conduction = surface[0], 18 * surface[1] / carrier.frequency_ghz
    root_f, root_a = carrier.cube_root_ghz, math.pow(sphere.radius_km, 1 / 3)
    admittance = 0.036 / (root_a * root_f * math.sqrt(math.sqrt((permittivity - 1) ** 2 + conduction**2)))
    if carrier.vertical:
        admittance *= math.sqrt(permittivity**2 + conduction**2)
    beta = (1 + 1.6 * admittance**2 + 0.67 * admittance**4) / (1 + 4.5 * admittance**2 + 1.53 * admittance**4)
    x = 21.88 * beta * root_f / root_a**2 * sphere.length_km
    distance_db = 11 + 10 * math.log10(x) - 17.6 * x if x >= 1.6 else -20 * math.log10(x) - 5.6488 * math.pow(x, 1.425)
    per_m, least_db = 0.9575 * beta**2 * root_f**2 / root_a, 2 + 20 * math.log10(admittance)
    tx_db, rx_db = _height_gain_db(per_m * sphere.tx_height_m), _height_gain_db(per_m * sphere.rx_height_m)
    return -distance_db - max(tx_db, least_db) - max(rx_db, least_db)


@helper
def _height_gain_db(height: float) -> float:
    if height > 2:
        return 17.6 * math.sqrt(height - 1.1) - 5 * math.log10(height - 1.1) - 8
    return 20 * math.log10(height + 0.1 * height**3)
