"""GeoTIFF in any projection, read by window. rasterio is slow to import, so this loads only when it is needed."""

import math
import re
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
from fairhaul.terrain.doubts import ELLIPSOID, FEET, FOOT_M, Doubt, doubts_of_label, other_content
from fairhaul.terrain.tile import METRES_PER_DEGREE, Tile, TileError, Window

_MOST_BLOCK_SAMPLES = 2**26
"""A block is unpacked whole, however little of it is wanted."""
_MOST_WINDOW_SAMPLES = 2**32
"""Unpacking more would take minutes."""
_CACHE_BYTES = 64 * 2**20
_USUAL_VOIDS = np.array([-9999, -32767, -32768, -99999, np.finfo(np.float32).min], dtype=np.float32)
"""Values that files use for "no data" without always saying so."""
_UNITS_M = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet"), FOOT_M),
    **dict.fromkeys(("us survey foot", "us survey feet", "ftus", "us-ft", "foot_us"), 1200 / 3937),
    "dm": 0.1,
    "cm": 0.01,
}
_OTHER_UNITS = ("deg", "degree", "degrees", "rad", "percent", "%", "db")
_WGS84 = CRS.from_epsg(4326)


class GeoTiffTile(Tile):
    def __init__(self, path: Path, name: str) -> None:
        self.path, self.name = path, name
        with self._opened() as file:
            self._check(file)
            self._unit_m, self.doubts = self._heights(file)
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
            heights_m *= file.scales[0] * self._unit_m
            heights_m += file.offsets[0] * self._unit_m
        return heights_m

    def _check(self, file: Any) -> None:
        if file.crs is None or file.transform.is_identity or file.transform.is_degenerate:
            raise TileError(self.name, "it does not say where on Earth it lies")
        if file.count > 2:
            raise TileError(self.name, f"it has {file.count} bands, so it is a picture and not a grid of heights")
        if math.prod(file.block_shapes[0]) > _MOST_BLOCK_SAMPLES:
            raise TileError(self.name, "its blocks are too large to unpack; save it as a tiled GeoTIFF")

    def _heights(self, file: Any) -> tuple[float, tuple[Doubt, ...]]:
        """The metres in one unit of its heights, and any doubts about them. Raises if they are no heights."""
        labels = [Path(self.name).stem, file.descriptions[0] or "", file.tags().get("TIFFTAG_IMAGEDESCRIPTION", "")]
        unit, crs = (file.units[0] or "").lower(), _system(file.crs.to_wkt(version="WKT2_2019"))
        if content := next(filter(None, map(other_content, labels)), unit if unit in _OTHER_UNITS else None):
            raise TileError(self.name, f"it is marked {content!r}, so it holds no heights; take it out of the folder")
        if file.dtypes[0] in ("uint8", "int8") and unit not in _UNITS_M:
            cause = "it has only 256 levels and no unit, as a mask or a hillshade has"
            raise TileError(self.name, f"{cause}; take it out of the folder, or save its heights with 16 bits")
        doubts = [doubt for label in labels for doubt in doubts_of_label(label)]
        upward = [axis for axis in crs.axis_info if axis.direction == "up"]
        unit_m = _UNITS_M.get(unit) or next((axis.unit_conversion_factor for axis in upward), None)
        if upward and not crs.is_compound:
            doubts.append(ELLIPSOID)
        is_mapped_in_feet = "foot" in crs.axis_info[0].unit_name.lower()
        if unit_m is None and (is_mapped_in_feet or re.search(r"[\W_](ft|feet)(?![a-z])", " ".join(labels).lower())):
            doubts.append(FEET)
        return unit_m or 1.0, tuple(dict.fromkeys(doubts))

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        """As a GeoTIFF only, and without the files beside it: GDAL's other formats can name further files and URLs."""
        try:
            with rasterio.Env(
                GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR", GDAL_CACHEMAX=_CACHE_BYTES, GTIFF_REPORT_COMPD_CS="YES"
            ):
                with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
                    file = rasterio.open(self.path.absolute(), driver="GTiff")
                with file:
                    yield file
        except (RasterioError, OSError):
            raise TileError(self.name, "it is damaged, unreadable or not a GeoTIFF") from None
        except (CRSError, ProjError):
            raise TileError(self.name, "its coordinate system cannot be converted to WGS84") from None


_system = lru_cache(CRS.from_wkt)


@lru_cache
def _conversion(wkt: str) -> tuple[Transformer, bool]:
    """From WGS84 to a coordinate system, and whether that is WGS84 itself. Many tiles share one, and it is slow."""
    crs = CRS.from_wkt(wkt).to_2d()
    return Transformer.from_crs(_WGS84, crs, always_xy=True), crs.equals(_WGS84, ignore_axis_order=True)


def _mapped(affine: Any, x: Any, y: Any) -> tuple[Floats, Floats]:
    return affine.a * x + affine.b * y + affine.c, affine.d * x + affine.e * y + affine.f
