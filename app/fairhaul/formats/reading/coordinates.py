"""WGS84 positions from a row's coordinate columns, and distances between them."""

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

from fairhaul.formats.text import refusal
from fairhaul.schema.validation.wording import shown

EARTH_RADIUS_M = 6_371_000.0
_AUTHORITY_CODE = re.compile(r"(?:urn:ogc:def:crs:)?(?:([A-Za-z]{3,8})[: ]+(?:[0-9.]*:)?)?(\w{3,12})", re.ASCII)
_AREA_MARGIN_DEG = 3.0
_PARTS = {f"{axis}_{part}" for axis in ("lat", "lon") for part in ("min", "sec", "hemisphere")}
_SPOKEN = {"lat": "latitude", "lon": "longitude"}


class Position(NamedTuple):
    lat: float
    lon: float

    def __str__(self) -> str:
        return f"{self.lat:.7g}, {self.lon:.8g}"

    def xyz_m(self) -> tuple[float, float, float]:
        """On a sphere, which is near enough to match and check positions."""
        lat, lon = math.radians(self.lat), math.radians(self.lon)
        ring_m = EARTH_RADIUS_M * math.cos(lat)
        return ring_m * math.cos(lon), ring_m * math.sin(lon), EARTH_RADIUS_M * math.sin(lat)

    def distance_m(self, other: "Position") -> float:
        if self == other:
            return 0.0
        return 2 * EARTH_RADIUS_M * math.asin(min(1.0, math.dist(self.xyz_m(), other.xyz_m()) / EARTH_RADIUS_M / 2))

    def azimuth_deg(self, other: "Position") -> float:
        """Clockwise from true north."""
        here, there, east = math.radians(self.lat), math.radians(other.lat), math.radians(other.lon - self.lon)
        north = math.cos(here) * math.sin(there) - math.sin(here) * math.cos(there) * math.cos(east)
        return math.degrees(math.atan2(math.sin(east) * math.cos(there), north)) % 360

    def swapped(self) -> "Position":
        return Position(self.lon, self.lat)


class PositionError(ValueError):
    def __init__(self, detail: str, quantity: str) -> None:
        super().__init__(detail)
        self.quantity = quantity


class Projection(NamedTuple):
    name: str
    to_wgs84: Callable[[float, float], tuple[float, float]]
    """From x and y to longitude and latitude."""
    is_projected: bool
    area: tuple[float, float, float, float] | None
    """Where it is meant to be used: west, south, east, north."""

    def covers(self, position: Position) -> bool:
        if self.area is None:
            return True
        west, south, east, north = self.area
        is_within_width = (position.lon - west + _AREA_MARGIN_DEG) % 360 <= (
            (east - west) % 360 or 360
        ) + 2 * _AREA_MARGIN_DEG
        return is_within_width and south - _AREA_MARGIN_DEG <= position.lat <= north + _AREA_MARGIN_DEG


def projection(crs: str) -> Projection:
    """Only a registered code is taken: PROJ's own strings can name files."""
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    complaint = f"{shown(crs)} is not a known coordinate system of a map; give its code, such as EPSG:3006"
    code = _AUTHORITY_CODE.fullmatch("EPSG:4326" if crs.upper().replace(" ", "") == "WGS84" else crs.strip())
    if code is None:
        raise refusal(complaint, "/crs")
    try:
        system = CRS.from_authority((code[1] or "EPSG").upper(), code[2])
        transformer = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except ProjError:
        raise refusal(complaint, "/crs") from None
    if not (system.is_projected or system.is_geographic):
        raise refusal(complaint, "/crs")
    area = system.area_of_use.bounds if system.area_of_use else None
    return Projection(system.name, lru_cache(1024)(transformer.transform), system.is_projected, area)


def position_of(values: dict[str, Any], system: Projection | None) -> Position | None:
    """From whichever coordinate columns a row has for one end."""
    if "easting" in values or "northing" in values:
        y, x = _both(values, "northing", "easting")
        if system is None and not _is_degrees(y, x):
            raise PositionError(f"{shown(x)}, {shown(y)} are projected coordinates: give their crs", "easting")
    elif "lat" in values or "lon" in values:
        y, x = _both(values, "lat", "lon")
        if not _PARTS.isdisjoint(values):
            y, x = _with_parts(values, "lat"), _with_parts(values, "lon")
        if system and system.is_projected and _is_degrees(y, x):
            system = None
    elif "position" in values:
        y, x = values["position"]
    else:
        return None
    if system is None:
        return checked_position(y, x)
    lon, lat = system.to_wgs84(x, y)
    if not (math.isfinite(lat) and _is_degrees(lat, lon)):
        raise PositionError(f"{shown(x)}, {shown(y)} is no place in {system.name}", "easting")
    return Position(round(lat, 8), round(lon, 8))


def _is_degrees(y: float, x: float) -> bool:
    return abs(y) <= 360 and abs(x) <= 360


def _both(values: dict[str, Any], first: str, second: str) -> tuple[float, float]:
    if first in values and second in values:
        return values[first], values[second]
    missing, given = (second, first) if first in values else (first, second)
    present = f"{_SPOKEN.get(given, given)} {shown(values[given])}"
    raise PositionError(f"there is no {_SPOKEN.get(missing, missing)} for the {present}", missing)


def _with_parts(values: dict[str, Any], axis: str) -> float:
    """Adds minutes, seconds and a hemisphere that have columns of their own."""
    degrees: float = values[axis]
    fraction = values.get(f"{axis}_min", 0) / 60 + values.get(f"{axis}_sec", 0) / 3600
    if fraction and not degrees.is_integer():
        raise PositionError(f"{shown(degrees)} has a fraction of a degree, and minutes or seconds as well", axis)
    if fraction:
        degrees = round(degrees + math.copysign(fraction, degrees), 9)
    if (hemisphere := values.get(f"{axis}_hemisphere")) is None:
        return degrees
    letters = "NS" if axis == "lat" else "EW"
    if hemisphere[0].upper() not in letters:
        raise PositionError(f"{shown(hemisphere)} is neither {' nor '.join(letters)}", f"{axis}_hemisphere")
    if degrees < 0 and hemisphere[0].upper() == letters[0]:
        raise PositionError(f"{shown(degrees)} contradicts the hemisphere {shown(hemisphere)}", f"{axis}_hemisphere")
    return -abs(degrees) if hemisphere[0].upper() == letters[1] else degrees


def checked_position(lat: float, lon: float) -> Position:
    if -90 <= lat <= 90 and -180 <= lon <= 360:
        return Position(lat, lon)
    hint = "; projected coordinates need a crs" if min(abs(lat), abs(lon)) > 360 else ""
    if not -90 <= lat <= 90:
        hint = "; are latitude and longitude swapped?" if abs(lon) <= 90 and abs(lat) <= 360 else hint
        raise PositionError(f"latitude {shown(lat)} is outside -90 to 90{hint}", "lat")
    raise PositionError(f"longitude {shown(lon)} is outside -180 to 360", "lon")
