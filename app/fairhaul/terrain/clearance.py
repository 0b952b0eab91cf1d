"""One path's profile, its Fresnel clearance, and the masts that would clear it (ITU-R P.530 §2.2)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairhaul.compiled import vector_kernel
from fairhaul.radio.arrays import LIGHT_SPEED_M_S, Floats
from fairhaul.radio.p452.conditions import EARTH_RADIUS_KM
from fairhaul.terrain.course import LEAST_MAST_M, MOST_POINTS, course_between, point_count, sample_ground, site_table
from fairhaul.terrain.ground import Ground


class Position(NamedTuple):
    lat_deg: float
    lon_deg: float
    altitude_m: float
    """Of the antenna, above the sea."""


@dataclass(frozen=True)
class PathProfile:
    """Arrays run from the sender to the receiver, over the same points as the path's loss."""

    distance_m: Floats
    ground_m: Floats
    bulge_m: Floats
    """What the Earth's curve adds to the ground under a straight ray."""
    fresnel_radius_m: Floats
    tx_altitude_m: float
    rx_altitude_m: float
    clearance: float
    """The least height of the ray above the ground, in first Fresnel radii. It is negative on a blocked path."""
    tightest_m: float
    """The distance at which that is."""
    tx_mast_m: float
    """The least height above the ground at which the sender clears the path, while the receiver stays."""
    rx_mast_m: float
    raise_both_m: float
    """What both antennas together would have to rise. It is 0 on a clear path."""


def path_profiles(
    ground: Ground, paths: Sequence[tuple[Position, Position, float]], *, k_factor: float, needed: float
) -> Iterator[PathProfile | None]:
    """For each sender, receiver and frequency. The masts are for a clearance of `needed`.

    A path that leaves the tiles, or whose ends are one place, gives None.
    """
    lat_deg, lon_deg, _ = np.array([path[:2] for path in paths], dtype=float).reshape(-1, 3).T
    sites, room_m, places_deg = site_table(ground, lat_deg, lon_deg), np.empty(MOST_POINTS), np.empty((2, MOST_POINTS))
    for ends, path in zip(sites.reshape(-1, 2), paths, strict=True):
        points, length_m = _trace(ground, ends, room_m, places_deg)
        yield _profile(room_m[:points].copy(), length_m, *path, k_factor, needed) if points else None


def _profile(
    ground_m: Floats, length_m: float, tx: Position, rx: Position, frequency_mhz: float, k_factor: float, needed: float
) -> PathProfile:
    share = np.arange(len(ground_m)) / (len(ground_m) - 1)
    tx_m, rx_m = max(tx.altitude_m, ground_m[0] + LEAST_MAST_M), max(rx.altitude_m, ground_m[-1] + LEAST_MAST_M)
    bulge_m = share * (1 - share) * length_m**2 / (2000 * EARTH_RADIUS_KM * k_factor)
    fresnel_m = np.sqrt(LIGHT_SPEED_M_S / (frequency_mhz * 1e6) * share * (1 - share) * length_m)

    inner = slice(1, -1)
    room_below_m = (tx_m + (rx_m - tx_m) * share - ground_m - bulge_m)[inner]
    clearances = room_below_m / fresnel_m[inner]
    lacking_m = needed * fresnel_m[inner] - room_below_m
    return PathProfile(
        distance_m=share * length_m,
        ground_m=ground_m,
        bulge_m=bulge_m,
        fresnel_radius_m=fresnel_m,
        tx_altitude_m=float(tx_m),
        rx_altitude_m=float(rx_m),
        clearance=float(clearances.min()),
        tightest_m=float(share[inner][clearances.argmin()] * length_m),
        tx_mast_m=max(float(tx_m - ground_m[0] + np.max(lacking_m / (1 - share[inner]))), LEAST_MAST_M),
        rx_mast_m=max(float(rx_m - ground_m[-1] + np.max(lacking_m / share[inner])), LEAST_MAST_M),
        raise_both_m=max(float(lacking_m.max()), 0.0),
    )


@vector_kernel
def _trace(ground: Ground, sites: NDArray[Any], heights_m: Floats, places_deg: Floats) -> tuple[int, float]:
    """The number of points, which is 0 if there is no profile, and the length."""
    course = course_between(sites[0], sites[1])
    points = point_count(course)
    found = course.length_m > 0 and sample_ground(ground, course, heights_m[:points], places_deg)
    return points if found else 0, course.length_m
