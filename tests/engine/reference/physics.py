"""Geometry, antenna patterns and filters in plain arithmetic, from the manual and the ITU-R tables."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

LIGHT_M_S = 299_792_458.0
ORBIT_RADIUS_M = 42_164_170.0
ROUNDING_MHZ = 1e-6


class Channel(NamedTuple):
    centre_mhz: float
    width_mhz: float

    @property
    def low_mhz(self):
        return self.centre_mhz - self.width_mhz / 2

    @property
    def high_mhz(self):
        return self.centre_mhz + self.width_mhz / 2


@dataclass(frozen=True, eq=False)
class Antenna:
    place: str
    altitude_m: float
    position: tuple
    boresight: tuple
    pattern: object
    """The name of an ITU-R pattern, or an `AntennaPattern`."""
    gain_dbi: float
    diameter_m: float | None
    feeder_db: float
    noise_dbw: float
    power_dbw: float


def linear(value_db):
    return 10 ** (value_db / 10)


def decibels(value):
    return 10 * math.log10(value)


def local_axes(lat_deg, lon_deg):
    """East, north and up."""
    lat, lon = math.radians(lat_deg), math.radians(lon_deg)
    up = np.array([math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)])
    east = np.array([-math.sin(lon), math.cos(lon), 0.0])
    return east, np.cross(up, east), up


def position(lat_deg, lon_deg, altitude_m):
    """The point of the ellipsoid whose normal is the local vertical, raised along that normal."""
    up = local_axes(lat_deg, lon_deg)[2]
    semi_axes_m = 6_378_137.0 * np.array([1, 1, 1 - 1 / 298.257223563])
    surface = semi_axes_m**2 * up / np.linalg.norm(semi_axes_m * up)
    return tuple((surface + altitude_m * up).tolist())


def satellite_position(lon_deg):
    return tuple((ORBIT_RADIUS_M * local_axes(0, lon_deg)[2]).tolist())


def compass_direction(lat_deg, lon_deg, azimuth_deg, elevation_deg):
    east, north, up = local_axes(lat_deg, lon_deg)
    azimuth, elevation = math.radians(azimuth_deg), math.radians(elevation_deg)
    level = east * math.sin(azimuth) + north * math.cos(azimuth)
    return tuple((level * math.cos(elevation) + up * math.sin(elevation)).tolist())


def direction(start, end):
    length = math.dist(start, end)
    return tuple((b - a) / length for a, b in zip(start, end, strict=True))


def angle_deg(first, second):
    """Between two unit vectors."""
    return math.degrees(2 * math.asin(min(1.0, math.dist(first, second) / 2)))


def off_axis_deg(antenna, other):
    if math.dist(antenna.position, other.position) <= 1e-3:
        return 90.0
    return angle_deg(antenna.boresight, direction(antenna.position, other.position))


def free_space_db(distance_m, frequency_mhz):
    return 20 * math.log10(4 * math.pi * max(distance_m, 1.0) * frequency_mhz * 1e6 / LIGHT_M_S)


def co_polar_dbi(antenna, angle, frequency_mhz):
    if isinstance(antenna.pattern, str):
        return itu_gain_dbi(antenna.pattern, antenna.gain_dbi, antenna.diameter_m, frequency_mhz, angle)
    return antenna.gain_dbi + float(np.interp(angle, antenna.pattern.angles_deg, antenna.pattern.co_polar_db))


def cross_polar_dbi(antenna, angle, frequency_mhz, model):
    if not isinstance(antenna.pattern, str) and antenna.pattern.cross_polar_db is not None:
        return antenna.gain_dbi + float(np.interp(angle, antenna.pattern.angles_deg, antenna.pattern.cross_polar_db))
    return min(
        antenna.gain_dbi - model.boresight_xpd_db, co_polar_dbi(antenna, angle, frequency_mhz) - model.far_xpd_db
    )


def itu_gain_dbi(name, peak, diameter_m, frequency_mhz, angle):
    """The first row of the pattern's table whose upper limit lies above the angle."""
    ratio = diameter_m * frequency_mhz * 1e6 / LIGHT_M_S if diameter_m else 10 ** ((peak - 7.7) / 20)
    main = peak - 0.0025 * (ratio * angle) ** 2
    slope = -25 * math.log10(max(angle, 1e-12))
    rows = _TABLES[name](ratio, peak, main, slope, frequency_mhz > 70_000)
    return next(gain for limit, gain in rows if angle < limit)


def _main_lobe_end(ratio, peak, plateau):
    return 20 / ratio * math.sqrt(peak - plateau)


def _f1245(ratio, peak, main, slope, e_band):
    log_ratio, far, drop = math.log10(ratio), 120 if e_band else 48, 10 if e_band else 0
    yield _main_lobe_end(ratio, peak, 2 + 15 * log_ratio), main
    if ratio > 100:
        yield from [(12.02 * ratio**-0.6, 2 + 15 * log_ratio), (far, 29 + slope), (math.inf, -13 - drop)]
    yield from [(far, 39 - 5 * log_ratio + slope), (math.inf, -3 - 5 * log_ratio - drop)]


def _f699(ratio, peak, main, slope, e_band):
    log_ratio, far, drop = math.log10(ratio), 120 if e_band else 48, 10 if e_band else 0
    plateau = 2 + 15 * log_ratio
    yield _main_lobe_end(ratio, peak, plateau), main
    if ratio > 100:
        yield from [(15.85 * ratio**-0.6, plateau), (far, 32 + slope), (math.inf, -10 - drop)]
    yield from [(100 / ratio, plateau), (far, 52 - 10 * log_ratio + slope), (math.inf, 10 - 10 * log_ratio - drop)]


def _s465(ratio, peak, main, slope, _e_band):
    if ratio > 54.5:
        plateau = 2 + 15 * math.log10(ratio)
        yield from [(_main_lobe_end(ratio, peak, plateau), main), (15.85 * ratio**-0.6, plateau)]
    elif ratio >= 33.3:
        least = max(1, 100 / ratio) if ratio >= 50 else max(2, 114 * ratio**-1.09)
        yield from [(0.9 * 114 * ratio**-1.09, main), (least, max(main, 32 + slope))]
    else:
        yield 2.5, main
    yield from [(48, 32 + slope), (math.inf, -10)]


def _s580(ratio, peak, main, slope, _e_band):
    large = ratio >= 100
    plateau = -1 + 15 * math.log10(ratio) if large else -21 + 25 * math.log10(ratio)
    yield from [(_main_lobe_end(ratio, peak, plateau), main), (15.85 * ratio**-0.6 if large else 100 / ratio, plateau)]
    yield from [(20 + 1e-9, 29 + slope), (26.3 + 1e-9, -3.5), (48, 32 + slope), (math.inf, -10)]


_TABLES = {"F.1245": _f1245, "F.699": _f699, "S.465": _s465, "S.580": _s580}


def gap_mhz(first, second):
    """Between the nearest edges; negative where they overlap."""
    return max(first.low_mhz, second.low_mhz) - min(first.high_mhz, second.high_mhz)


def overlaps(first, second):
    return gap_mhz(first, second) < -ROUNDING_MHZ


def passed_share(sent, received, discrimination_db):
    """The share of a sender's power that a receiver's filter lets through."""
    step_mhz = max(sent.width_mhz, received.width_mhz)
    share = inner_mhz = 0.0
    for steps, loss_db in enumerate([0.0, *discrimination_db]):
        window = Channel(received.centre_mhz, received.width_mhz + 2 * steps * step_mhz)
        inside_mhz = -gap_mhz(sent, window) if overlaps(sent, window) else 0.0
        share += (inside_mhz - inner_mhz) / sent.width_mhz * linear(-loss_db)
        inner_mhz = inside_mhz
    return share


def union_mhz(channels):
    total_mhz, reached_mhz = 0.0, -math.inf
    for channel in sorted(channels, key=lambda channel: channel.low_mhz):
        total_mhz += max(0.0, channel.high_mhz - max(channel.low_mhz, reached_mhz))
        reached_mhz = max(reached_mhz, channel.high_mhz)
    return total_mhz
