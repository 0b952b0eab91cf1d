"""The climate of a place, from ITU's maps.

The maps are ITU's and may not be passed on, so fairhaul ships none. The extra `fairhaul[climate]` installs ITU-Rpy,
whose copies are read here without importing it.
"""

from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import map_coordinates

from fairhaul.errors import NoClimateError
from fairhaul.radio.arrays import Floats

_REMEDY = "install it with: pip install 'fairhaul[climate]'"
_RAIN_ABOVE_FREEZING_M = 360.0
"""ITU-R P.839-4."""


class Climate(NamedTuple):
    rain_rate_mm_h: Floats
    """Exceeded for 0.01 % of a year (P.837-7)."""
    rain_height_m: Floats
    """Above the sea (P.839-4)."""
    dn1: Floats
    """The refractivity gradient in the lowest 65 m that is not exceeded for 1 % of a year, in N/km (P.453-12)."""
    roughness_m: Floats
    """The standard deviation of the ground in a square of 110 km (P.530-17)."""
    refractivity_lapse_n_km: Floats
    """The median fall of refractivity through the lowest kilometre (P.453-12), which stands in for P.452's ΔN."""


class _Map(NamedTuple):
    """Values on the nodes of a grid that spans the globe."""

    file: str
    step_deg: float
    first_lat_deg: float
    first_lon_deg: float


_RAIN_RATE = _Map("837/v7_r001.npz", 0.125, -90, -180)
_FREEZING_HEIGHT_KM = _Map("839/v4_esa0height.npz", 1.5, 90, 0)
_GRADIENT_65_M = _Map("453/v12_dn65m_01d00_v1.npz", 0.75, 90, 0)
_ROUGHNESS = _Map("530/v16_gtopo_30.npz", 0.5, 90, 0)
_GRADIENT_1_KM = _Map("453/v12_dn_50d00_v1.npz", 0.75, 90, 0)


def climate_installed() -> bool:
    return _maps_folder() is not None


def climate_at(lat_deg: ArrayLike, lon_deg: ArrayLike) -> Climate:
    """Bilinear between the maps' nodes. Raises `NoClimateError`, with the remedy, if the extra is not installed."""
    folder = _maps_folder()
    if folder is None:
        raise NoClimateError(f"the climate by location needs ITU's maps, which come with an extra; {_REMEDY}")
    lat, lon = np.broadcast_arrays(np.asarray(lat_deg, dtype=float), np.asarray(lon_deg, dtype=float))

    def value(chart: _Map) -> Floats:
        position_deg = np.array([np.abs(lat - chart.first_lat_deg), (lon - chart.first_lon_deg) % 360]).reshape(2, -1)
        found = map_coordinates(_grid(folder, chart), position_deg / chart.step_deg, order=1, mode="nearest")
        return np.asarray(found, dtype=float).reshape(lat.shape)

    rain_height_m = 1000 * value(_FREEZING_HEIGHT_KM) + _RAIN_ABOVE_FREEZING_M
    return Climate(value(_RAIN_RATE), rain_height_m, value(_GRADIENT_65_M), value(_ROUGHNESS), -value(_GRADIENT_1_KM))


def _maps_folder() -> Path | None:
    package = find_spec("itur")
    return Path(package.origin).parent / "data" if package and package.origin else None


@cache
def _grid(folder: Path, chart: _Map) -> Floats:
    try:
        with np.load(folder / chart.file) as archive:
            grid: Floats = archive["arr_0"].astype(float)
        if grid.shape == (180 / chart.step_deg + 1, 360 / chart.step_deg + 1):
            return grid
    except (OSError, EOFError, KeyError, ValueError, BadZipFile):
        pass
    raise NoClimateError(f"the climate map {chart.file} is missing, damaged or of another version; {_REMEDY}")
