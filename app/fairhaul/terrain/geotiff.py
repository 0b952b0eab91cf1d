"""GeoTIFF in any projection, read by window. rasterio is slow to import, so this loads only when it is needed."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from rasterio.errors import CRSError, NotGeoreferencedWarning, RasterioError

from fairhaul.radio.arrays import Floats, Singles
from fairhaul.terrain.area import Box
from fairhaul.terrain.tile import METRES_PER_DEGREE, Tile, TileError, Window

_MOST_BLOCK_SAMPLES = 2**26
"""A block is unpacked whole, however little of it is wanted."""
_MOST_WINDOW_SAMPLES = 2**32
"""Unpacking more would take minutes."""
_CACHE_BYTES = 64 * 2**20
_USUAL_VOIDS = np.array([-9999, -32767, -32768, -99999, np.finfo(np.float32).min], dtype=np.float32)
"""Values that files use for "no data" without always saying so."""
_FEET = {"ft": 0.3048, "foot": 0.3048, "feet": 0.3048, "us survey foot": 1200 / 3937, "ftus": 1200 / 3937}
_WGS84 = CRS.from_epsg(4326)


class GeoTiffTile(Tile):
    def __init__(self, path: Path, name: str) -> None:
        self.path, self.name = path, name
        with self._opened() as file:
            self._check(file)
            self.rows, self.columns, self._transform = file.height, file.width, file.transform
            self._to_map, in_degrees = _conversion(file.crs.to_wkt())
            self.follows_degrees = in_degrees and self._transform.b == self._transform.d == 0
            x, y = _mapped(self._transform, np.array([0, 1, 0, 1]) * self.columns, np.array([0, 0, 1, 1]) * self.rows)
            bounds = x.min(), y.min(), x.max(), y.max()
            if not in_degrees:
                bounds = self._to_map.transform_bounds(*bounds, densify_pts=200, direction="INVERSE")
        west, south, east, north = map(float, bounds)
        self.box = Box(south, north, west, east if east > west else east + 360)
        lat, lon = self.place(self.rows / 2 + np.arange(2.0), np.full(2, self.columns / 2))
        self.spacing_m = METRES_PER_DEGREE * math.hypot(lat[1] - lat[0], (lon[1] - lon[0]) * np.cos(np.radians(lat[0])))
        if not (np.isfinite(self.box).all() and 0 < self.spacing_m < math.inf):
            raise TileError(name, "its coordinates lie outside its coordinate system")

    def grid_position(self, lat_deg: Floats, lon_deg: Floats) -> tuple[Floats, Floats]:
        column, row = _mapped(~self._transform, *self._to_map.transform(lon_deg, lat_deg))
        return row - 0.5, column - 0.5

    def place(self, row: Floats, column: Floats) -> tuple[Floats, Floats]:
        x, y = _mapped(self._transform, column + 0.5, row + 0.5)
        lon_deg, lat_deg = self._to_map.transform(x, y, direction="INVERSE")
        return lat_deg, lon_deg

    def _read(self, window: Window, shape: tuple[int, int]) -> Singles:
        rows = window.first_row, window.first_row + window.rows
        columns = window.first_column, window.first_column + window.columns
        with self._opened() as file:
            if window.rows * window.columns > _MOST_WINDOW_SAMPLES and not file.overviews(1):
                raise TileError(self.name, "it is too large and fine to read; resample it to about 30 m")
            samples = file.read(1, window=(rows, columns), out_shape=shape, out_dtype="float32", masked=True)
            heights_m: Singles = samples.data
            heights_m[np.ma.getmaskarray(samples) | np.isin(heights_m, _USUAL_VOIDS)] = np.nan
            unit_m = _FEET.get((file.units[0] or "").lower(), 1.0)
            heights_m *= file.scales[0] * unit_m
            heights_m += file.offsets[0] * unit_m
        return heights_m

    def _check(self, file: Any) -> None:
        if file.crs is None or file.transform.is_identity or file.transform.is_degenerate:
            raise TileError(self.name, "it does not say where on Earth it lies")
        if file.count > 2:
            raise TileError(self.name, f"it has {file.count} bands, so it is a picture and not a grid of heights")
        if math.prod(file.block_shapes[0]) > _MOST_BLOCK_SAMPLES:
            raise TileError(self.name, "its blocks are too large to unpack; save it as a tiled GeoTIFF")

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        """As a GeoTIFF only, and without the files beside it: GDAL's other formats can name further files and URLs."""
        try:
            with rasterio.Env(GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_CACHEMAX=_CACHE_BYTES):
                with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
                    file = rasterio.open(self.path.absolute(), driver="GTiff")
                with file:
                    yield file
        except (RasterioError, OSError):
            raise TileError(self.name, "it is damaged, unreadable or not a GeoTIFF") from None
        except (CRSError, ProjError):
            raise TileError(self.name, "its coordinate system cannot be converted to WGS84") from None


@lru_cache
def _conversion(wkt: str) -> tuple[Transformer, bool]:
    """From WGS84 to a coordinate system, and whether that is WGS84 itself. Many tiles share one, and it is slow."""
    crs = CRS.from_wkt(wkt).to_2d()
    return Transformer.from_crs(_WGS84, crs, always_xy=True), crs.equals(_WGS84, ignore_axis_order=True)


def _mapped(affine: Any, x: Any, y: Any) -> tuple[Floats, Floats]:
    return affine.a * x + affine.b * y + affine.c, affine.d * x + affine.e * y + affine.f
