"""The ground that paths between a network's sites can cross."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod
from scipy.spatial import ConvexHull, QhullError

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.radio.arrays import Floats
from fairhaul.radio.geometry import pointing

_OUTLINE_STEP_M = 100.0
_WIDEST_DEG = 60.0
"""The farthest that a site may lie from the network's middle. Only a wrong position gets near it."""
_HIGHEST_LAT_DEG = 85.0
"""Paths are traced in latitude and longitude, which fails near the poles."""
_ROUNDING_DEG = 1e-9


class Box(NamedTuple):
    south_deg: float
    north_deg: float
    west_deg: float
    east_deg: float

    def widened(self, by_deg: float) -> "Box":
        return Box(self.south_deg - by_deg, self.north_deg + by_deg, self.west_deg - by_deg, self.east_deg + by_deg)

    def moved_east(self, by_deg: float) -> "Box":
        return self._replace(west_deg=self.west_deg + by_deg, east_deg=self.east_deg + by_deg)

    def overlap(self, other: "Box") -> "Box | None":
        south, north = max(self.south_deg, other.south_deg), min(self.north_deg, other.north_deg)
        west, east = max(self.west_deg, other.west_deg), min(self.east_deg, other.east_deg)
        return Box(south, north, west, east) if south <= north and west <= east else None


class Cell(NamedTuple):
    """One degree square, as most sources cut their tiles."""

    name: str
    """After its south-west corner, such as N57E011."""
    needed: Box
    """The part of it that paths can cross."""
    whole: Box


@dataclass(frozen=True)
class Area:
    """Longitudes lie within 180° of `middle_lon_deg`, so that they run on across the date line."""

    middle_lon_deg: float
    strips: tuple[Box, ...]
    """One for each degree of latitude."""

    @classmethod
    def of(cls, box: Box) -> "Area":
        strips = (
            box._replace(south_deg=max(box.south_deg, south), north_deg=min(box.north_deg, south + 1))
            for south in _whole_degrees(box.south_deg, box.north_deg)
        )
        return cls((box.west_deg + box.east_deg) / 2, tuple(strips))

    def cells(self) -> Iterator[Cell]:
        for strip in self.strips:
            south = math.floor((strip.south_deg + strip.north_deg) / 2)
            for west in _whole_degrees(strip.west_deg, strip.east_deg):
                lon = (west + 180) % 360 - 180
                name = f"{'S' if south < 0 else 'N'}{abs(south):02}{'W' if lon < 0 else 'E'}{abs(lon):03}"
                needed = strip._replace(west_deg=max(strip.west_deg, west), east_deg=min(strip.east_deg, west + 1))
                yield Cell(name, needed, Box(south, south + 1, west, west + 1))

    def part_of(self, box: Box, margin_deg: float) -> Box | None:
        """The least box around all of `box` that lies within a margin of the area."""
        parts = [part for strip in self.strips if (part := strip.widened(margin_deg).overlap(box))]
        return enclosing(parts) if parts else None


def enclosing(boxes: list[Box]) -> Box:
    souths, norths, wests, easts = zip(*boxes, strict=True)
    return Box(min(souths), max(norths), min(wests), max(easts))


def near_lon_deg(lon_deg: ArrayLike, middle_lon_deg: float) -> Floats:
    """The same meridians, within 180° of another."""
    lon_deg = np.asarray(lon_deg, dtype=float)
    return np.asarray(lon_deg - 360 * np.round((lon_deg - middle_lon_deg) / 360))


def area_around(lat_deg: ArrayLike, lon_deg: ArrayLike) -> Area:
    """The convex hull of the places, which holds the path between any two of them."""
    lat, lon = np.unique(np.array([np.ravel(lat_deg), near_lon_deg(np.ravel(lon_deg), 0)], dtype=float), axis=1)
    if not len(lat):
        return Area(0.0, ())
    if np.abs(lat).max() > _HIGHEST_LAT_DEG:
        raise InvalidInputError([Fault("", f"terrain cannot be used beyond {_HIGHEST_LAT_DEG:g}° of latitude")])
    middle_lon_deg, corners = _hull(lat, lon)
    outline = [np.array([lat, lon])]
    geodesics = Geod(ellps="WGS84")
    for a, b in zip(corners, np.roll(corners, 1), strict=True):
        ends = lon[a], lat[a], lon[b], lat[b]
        between = geodesics.npts(*ends, 1 + int(geodesics.inv(*ends)[2] / _OUTLINE_STEP_M))
        outline.append(np.array(between).T[::-1])
    lat, lon = np.concatenate(outline, axis=1)
    return Area(middle_lon_deg, tuple(_strips(lat, near_lon_deg(lon, middle_lon_deg))))


def _hull(lat_deg: Floats, lon_deg: Floats) -> tuple[float, list[int]]:
    """The middle longitude and the hull's corners, found on the gnomonic plane, where great circles are straight."""
    up = pointing(lat_deg, lon_deg, 0, 90)
    x, y, z = up.mean(axis=0)
    middle = math.degrees(math.atan2(z, math.hypot(x, y))), math.degrees(math.atan2(y, x))
    east, north, depth = pointing(*middle, [90, 0, 0], [0, 0, 90]) @ up.T
    if depth.min() < math.cos(math.radians(_WIDEST_DEG)):
        place = f"{lat_deg[depth.argmin()]:g}, {lon_deg[depth.argmin()]:g}"
        detail = f"the site at {place} is over {_WIDEST_DEG:g}° from the network's middle, too far for terrain"
        raise InvalidInputError([Fault("", detail)])
    plane = np.column_stack([east / depth, north / depth])
    try:
        return middle[1], ConvexHull(plane).vertices.tolist()
    except QhullError:  # the places lie on one line
        along = plane[:, np.ptp(plane, axis=0).argmax()]
        return middle[1], [int(along.argmin()), int(along.argmax())]


def _strips(lat_deg: Floats, lon_deg: Floats) -> Iterator[Box]:
    lowest_deg, highest_deg = float(lat_deg.min()), float(lat_deg.max())
    for south in _whole_degrees(lowest_deg, highest_deg):
        within_deg = lon_deg[np.abs(lat_deg - south - 0.5) <= 0.5 + _ROUNDING_DEG]
        yield Box(max(lowest_deg, south), min(highest_deg, south + 1), float(within_deg.min()), float(within_deg.max()))


def _whole_degrees(low_deg: float, high_deg: float) -> range:
    """The degrees that a span enters. One that ends on a whole degree does not need the next."""
    first = math.floor(low_deg + _ROUNDING_DEG)
    return range(first, max(first + 1, math.ceil(high_deg - _ROUNDING_DEG)))
