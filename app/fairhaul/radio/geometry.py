"""Positions and directions on the WGS84 ellipsoid, in Earth-centred coordinates."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

_EQUATORIAL_RADIUS_M = 6_378_137.0
_FLATTENING = 1 / 298.257223563
_ORBIT_RADIUS_M = 42_164_170.0

_Floats = NDArray[np.float64]


def ecef_m(lat_deg: ArrayLike, lon_deg: ArrayLike, height_m: ArrayLike) -> _Floats:
    """Earth-centred positions, with x, y and z on the last axis."""
    up = _local_axes(lat_deg, lon_deg)[2]
    eccentricity_squared = _FLATTENING * (2 - _FLATTENING)
    normal_m = _EQUATORIAL_RADIUS_M / np.sqrt(1 - eccentricity_squared * up[..., 2:] ** 2)
    on_ellipsoid_m = up * normal_m * np.array([1.0, 1.0, 1 - eccentricity_squared])
    return np.asarray(on_ellipsoid_m + up * np.asarray(height_m, dtype=float)[..., None])


def satellite_ecef_m(lon_deg: ArrayLike) -> _Floats:
    """The position of a geostationary satellite."""
    return _ORBIT_RADIUS_M * _local_axes(0.0, lon_deg)[2]


def look_angles(
    lat_deg: ArrayLike, lon_deg: ArrayLike, height_m: ArrayLike, satellite_lon_deg: ArrayLike
) -> tuple[_Floats, _Floats, _Floats]:
    """Azimuth, elevation (negative below the horizon) and range in metres to a geostationary satellite."""
    offset_m = satellite_ecef_m(satellite_lon_deg) - ecef_m(lat_deg, lon_deg, height_m)
    east, north, up = (np.sum(offset_m * axis, axis=-1) for axis in _local_axes(lat_deg, lon_deg))
    azimuth_deg = np.degrees(np.arctan2(east, north)) % 360
    return azimuth_deg, np.degrees(np.arctan2(up, np.hypot(east, north))), np.linalg.norm(offset_m, axis=-1)


def pointing(lat_deg: ArrayLike, lon_deg: ArrayLike, azimuth_deg: ArrayLike, elevation_deg: ArrayLike) -> _Floats:
    """The unit vector of an antenna at the given place, azimuth and elevation."""
    east, north, up = _local_axes(lat_deg, lon_deg)
    azimuth, elevation = (np.radians(np.asarray(angle, float))[..., None] for angle in (azimuth_deg, elevation_deg))
    return np.asarray(np.cos(elevation) * (np.sin(azimuth) * east + np.cos(azimuth) * north) + np.sin(elevation) * up)


def _local_axes(lat_deg: ArrayLike, lon_deg: ArrayLike) -> tuple[_Floats, _Floats, _Floats]:
    """Unit vectors east, north and up."""
    lon_deg = np.asarray(lon_deg, dtype=float)
    lat, lon = np.broadcast_arrays(np.radians(lat_deg), np.radians(np.where(lon_deg > 180, lon_deg - 360, lon_deg)))
    east = np.stack([-np.sin(lon), np.cos(lon), np.zeros_like(lon)], axis=-1)
    north = np.stack([-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)], axis=-1)
    up = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)
    return east, north, up
