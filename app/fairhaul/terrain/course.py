"""The way from one site to another over the WGS84 ellipsoid, and the ground along it.

Latitude and longitude are polynomials of the distance, fixed by the geodesic's equations at the two ends. That keeps
within a centimetre of the geodesic over 100 km, and needs no trigonometry for each point.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairhaul.compiled import helper, inline
from fairhaul.radio.arrays import Floats
from fairhaul.radio.geometry import ecef_m, pointing
from fairhaul.radio.p452.profile import LEAST_POINTS
from fairhaul.terrain.area import near_lon_deg
from fairhaul.terrain.ground import Ground, read_heights

STEP_M = 100.0
"""About the spacing of 3″ tiles. Steps of 250 m miss ridges, and understate one loss in twenty by 6 dB or more."""
MOST_POINTS = 10_001
"""A path of over 1000 km takes longer steps."""
SAME_PLACE_M = 1.0
"""Antennas closer than this have no ground between them."""
LEAST_MAST_M = 1.0
"""An antenna that would stand lower, or under the ground, is lifted to this height."""

_NUDGE_DEG = 1e-3
SITE = np.dtype(
    [
        *((name, float) for name in ("lat_deg", "lon_deg", "lat_deg_per_m", "lon_deg_per_m")),
        *((name, float, 3) for name in ("position_m", "east", "north", "up", "bend")),
    ]
)

_End = tuple[float, float, float]
"""A value, and its first two derivatives."""
_Quintic = tuple[float, float, float, float, float, float]


class Course(NamedTuple):
    length_m: float
    lat_deg: _Quintic
    lon_deg: _Quintic


def site_table(ground: Ground, lat_deg: Floats, lon_deg: Floats) -> NDArray[Any]:
    """A record of `SITE` for each place."""
    if not (np.all(np.abs(lat_deg) <= 90) and np.isfinite(lon_deg).all()):
        raise ValueError("latitudes must lie within 90° of the equator, and longitudes be finite")
    sites = np.zeros(len(lat_deg), dtype=SITE)
    sites["lat_deg"], sites["lon_deg"] = lat_deg, near_lon_deg(lon_deg, ground.middle_lon_deg)
    sites["position_m"] = ecef_m(lat_deg, lon_deg, 0)
    for axis, azimuth_deg, elevation_deg in (("east", 90, 0), ("north", 0, 0), ("up", 0, 90)):
        sites[axis] = pointing(lat_deg, lon_deg, azimuth_deg, elevation_deg)
    for name, north, east in (("lat_deg_per_m", _NUDGE_DEG, 0), ("lon_deg_per_m", 0, _NUDGE_DEG)):
        span_m = ecef_m(lat_deg + north, lon_deg + east, 0) - ecef_m(lat_deg - north, lon_deg - east, 0)
        sites[name] = 2 * _NUDGE_DEG / np.linalg.norm(span_m, axis=-1)
    # On a geodesic, lat″ = bend₀·lat′² + bend₁·lon′² and lon″ = bend₂·lat′·lon′.
    sine, cosine = np.sin(np.radians(lat_deg)), np.cos(np.radians(lat_deg))
    aspect = sites["lon_deg_per_m"] / sites["lat_deg_per_m"]
    sites["bend"] = np.radians([3 * sine * (aspect - 1 / cosine), -sine / aspect, 2 * sine * aspect]).T
    return sites


@helper
def course_between(a: Any, b: Any) -> Course:
    """`a` and `b` are records of `SITE`."""
    a_east_m, a_north_m, a_up_m = _along(a, b, a.east), _along(a, b, a.north), _along(a, b, a.up)
    b_east_m, b_north_m, b_up_m = _along(a, b, b.east), _along(a, b, b.north), _along(a, b, b.up)
    a_level_m, b_level_m = math.sqrt(a_east_m**2 + a_north_m**2), math.sqrt(b_east_m**2 + b_north_m**2)
    if a_level_m < SAME_PLACE_M:
        return Course(0.0, (a.lat_deg, 0.0, 0.0, 0.0, 0.0, 0.0), (a.lon_deg, 0.0, 0.0, 0.0, 0.0, 0.0))
    # A chord that dips by an angle δ below the level spans an arc that is longer by δ / sin δ.
    chord_m = math.sqrt(a_level_m**2 + a_up_m**2)
    dip_sine = min(max((b_up_m - a_up_m) / (2 * chord_m), 1e-9), 1.0)
    length_m = chord_m * math.asin(dip_sine) / dip_sine
    a_scale, b_scale = length_m / a_level_m, length_m / b_level_m
    a_lat, a_lon = _motion(a, a_east_m * a_scale, a_north_m * a_scale)
    b_lat, b_lon = _motion(b, b_east_m * b_scale, b_north_m * b_scale)
    return Course(length_m, _quintic(a_lat, b_lat), _quintic(a_lon, b_lon))


@inline
def point_count(course: Course) -> int:
    return min(max(math.ceil(course.length_m / STEP_M) + 1, LEAST_POINTS), MOST_POINTS)


@inline
def at_share(terms: _Quintic, share: float) -> float:
    upper = terms[3] + share * (terms[4] + share * terms[5])
    return terms[0] + share * (terms[1] + share * (terms[2] + share * upper))


@helper
def sample_ground(ground: Ground, course: Course, heights_m: Floats, places_deg: Floats) -> bool:
    """Fills in the ground at equal steps, both ends included. Gives up, with False, where no tile has it.

    `places_deg` is room for two rows of `MOST_POINTS`.
    """
    lat_deg, lon_deg, step = places_deg[0], places_deg[1], 1 / (len(heights_m) - 1)
    for i in range(len(heights_m)):
        lat_deg[i], lon_deg[i] = at_share(course.lat_deg, i * step), at_share(course.lon_deg, i * step)
    return read_heights(ground, lat_deg, lon_deg, heights_m) == len(heights_m)


@inline
def _along(a: Any, b: Any, axis: Floats) -> float:
    """The part of the chord from `a` to `b` that lies along a unit vector."""
    total_m = 0.0
    for i in range(3):
        total_m += (b.position_m[i] - a.position_m[i]) * axis[i]
    return total_m


@inline
def _motion(site: Any, east_m: float, north_m: float) -> tuple[_End, _End]:
    """Latitude and longitude at a site, on a geodesic whose velocity there is this much for each whole course."""
    north_deg, east_deg = north_m * site.lat_deg_per_m, east_m * site.lon_deg_per_m
    lat_bend_deg = site.bend[0] * north_deg**2 + site.bend[1] * east_deg**2
    return (site.lat_deg, north_deg, lat_bend_deg), (site.lon_deg, east_deg, site.bend[2] * north_deg * east_deg)


@inline
def _quintic(start: _End, end: _End) -> _Quintic:
    """Hermite's polynomial between two ends."""
    gap = end[0] - start[0] - start[1] - start[2] / 2
    slope_gap, bend_gap = end[1] - start[1] - start[2], (end[2] - start[2]) / 2
    return (
        start[0],
        start[1],
        start[2] / 2,
        10 * gap - 4 * slope_gap + bend_gap,
        -15 * gap + 7 * slope_gap - 2 * bend_gap,
        6 * gap - 3 * slope_gap + bend_gap,
    )
