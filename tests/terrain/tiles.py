"""Writes small elevation files whose ground is a known function of the place."""

import gzip
import io
import zipfile

import numpy as np
import rasterio
from pyproj import Transformer
from rasterio.transform import Affine

from fairhaul.terrain.area import area_around
from fairhaul.terrain.clearance import path_profiles
from fairhaul.terrain.loading import load_terrain


def path_profile(ground, tx, rx, frequency_mhz, needed=1.0):
    return next(path_profiles(ground, [(tx, rx, frequency_mhz)], k_factor=4 / 3, needed=needed))


def hgt_bytes(heights_m=100, side=1201):
    return np.broadcast_to(heights_m, (side, side)).astype(">i2").tobytes()


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method, compresslevel=1) as archive:
        for name, contents in members.items():
            archive.writestr(name, contents)
    return buffer.getvalue()


def gzipped(contents):
    return gzip.compress(contents, 1)


def write_tiff(path, heights, west, north, step, crs="EPSG:4326", **options):
    """`west` and `north` are the outer corner of the first sample."""
    bands = heights.reshape(-1, *heights.shape[-2:])
    layout = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    transform = Affine(step, 0, west, 0, -step, north)
    with rasterio.open(
        path, "w", "GTiff", dtype=bands.dtype, crs=crs, transform=transform, **layout, **options
    ) as file:
        file.write(bands)


def write_surface(path, surface, west, north, step, side, crs="EPSG:4326"):
    x, y = np.meshgrid(west + (np.arange(side) + 0.5) * step, north - (np.arange(side) + 0.5) * step)
    lon, lat = Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(x, y)
    write_tiff(path, surface(lat, lon).astype("float32"), west, north, step, crs)


def loaded(folder, lat, lon, **options):
    return load_terrain(folder, area_around(lat, lon), **options)
