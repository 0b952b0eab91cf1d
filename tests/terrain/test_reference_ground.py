"""Real tiles, against values from GDAL and an independent P.452."""

import shutil
from itertools import groupby

import numpy as np
import pytest

from fairhaul.radio.p452.conditions import Weather
from fairhaul.terrain.clearance import Position
from fairhaul.terrain.ground import ground_heights_m
from fairhaul.terrain.losses import PathLosses
from tests.shared_data import shared, shared_rows
from tests.terrain.tiles import loaded, path_profile

SETS = pytest.mark.parametrize("name", ["gothenburg", "auckland", "auckland-1s", "pyrenees"])


def rows_of(file, name):
    return [row for row in shared_rows(f"coordination/elevation/{file}") if row["set"] == name]


def columns(rows, *names):
    return np.array([[float(row[name] or "nan") for row in rows] for name in names])


def assert_heights(found_m, expected_m):
    """A void has no reference value, but must have been filled."""
    assert np.isfinite(found_m).all()
    assert np.nanmax(np.abs(found_m - expected_m)) < 0.01


@SETS
def test_heights(name):
    lat, lon, expected_m = columns(rows_of("heights.csv", name), "lat", "lon", "bilinear_m")
    terrain = loaded(shared(f"coordination/elevation/{name}"), lat, lon)
    assert_heights(ground_heights_m(terrain.ground, lat, lon), expected_m)


@pytest.mark.parametrize(
    ("file", "column"), [("like-glo90-N57E011.tif", "like_glo90_m"), ("sweref99tm-50m.tif", "sweref99tm_m")]
)
def test_geotiff_layouts(tmp_path, file, column):
    shutil.copy(shared(f"coordination/elevation/layouts/{file}"), tmp_path)
    lat, lon, expected_m = columns(shared_rows("coordination/elevation/layouts/heights.csv"), "lat", "lon", column)
    assert_heights(ground_heights_m(loaded(tmp_path, lat, lon).ground, lat, lon), expected_m)


@SETS
def test_profiles_and_their_losses(name):
    losses, checked = rows_of("losses.csv", name), 0
    for number, rows in groupby(rows_of("profiles.csv", name), key=lambda row: row["profile"]):
        distance_km, lat, lon, expected_m = columns(list(rows), "distance_km", "lat", "lon", "bilinear_m")
        lat, lon = lat[[0, -1]], lon[[0, -1]]
        ground = loaded(shared(f"coordination/elevation/{name}"), lat, lon).ground
        altitude_m = ground_heights_m(ground, lat, lon) + 30
        profile = path_profile(ground, *map(Position, lat, lon, altitude_m), 18_700)
        assert profile.distance_m == pytest.approx(distance_km * 1000, abs=0.01)
        assert_heights(profile.ground_m, expected_m)
        for row in (row for row in losses if row["profile"] == number):
            ghz, percent, free_db, expected_db = map(float, list(row.values())[2:])
            paths = PathLosses(ground, lat, lon, altitude_m, [[0, 1]], ghz * 1000, 0, Weather(percent))
            paths.fill(*paths.slices)
            assert free_db + paths.excess_db[0] == pytest.approx(expected_db, abs=0.01)
            checked += 1
    assert checked == len(losses) > 0
