"""Grids that are not bare ground in metres above the sea."""

import numpy as np
import pytest

from fairhaul import plan
from fairhaul.errors import TerrainError
from fairhaul.terrain.area import area_around
from fairhaul.terrain.doubts import doubt_of_sites
from fairhaul.terrain.ground import ground_heights_m
from fairhaul.terrain.sea import mark_sea
from tests.terrain.tiles import hgt_bytes, loaded, write_tiff

SLOPE = np.tile(np.linspace(300, 400, 200, dtype="float32"), (200, 1))
PLACES = [49.99, 49.985], [8.005, 8.015]


def terrain_of(folder, heights=SLOPE, name="a.tif", crs="EPSG:4326"):
    write_tiff(folder / name, heights, 8, 50, 0.0001, crs)
    return loaded(folder, *PLACES)


@pytest.mark.parametrize(
    ("name", "heights"),
    [("a.tif", (SLOPE - 200).astype("uint8")), ("dem_hillshade.tif", SLOPE), ("DSM_N49_E008_WBM.tif", SLOPE)],
)
def test_a_mask_or_hillshade_is_refused_by_name(tmp_path, name, heights):
    with pytest.raises(TerrainError, match=f"{name}.*out of the folder"):
        terrain_of(tmp_path, heights, name)


def with_house():
    heights = SLOPE.copy()
    heights[110:120, 90:100] += 15
    return heights


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"heights": (SLOPE > 350).astype("int16")}, "mask"),
        ({"crs": "EPSG:4979"}, "ellipsoid"),
        ({"name": "county_ft.tif"}, "feet"),
        ({"name": "Copernicus_DSM_COG_10_N49_00_E008_00_DEM.tif"}, "marked as a surface"),
        ({"heights": with_house()}, "walls"),
    ],
)
def test_a_doubtful_tile_is_flagged(tmp_path, options, cause):
    ((_, doubt),) = terrain_of(tmp_path, **options).doubts
    assert cause in doubt.cause


def test_bare_ground_is_not_and_feet_are_converted_where_the_file_states_them(tmp_path):
    terrain = terrain_of(tmp_path, name="north_slope_dem.tif", crs="EPSG:4326+6360")
    assert terrain.doubts == ()
    assert ground_heights_m(terrain.ground, 49.988, 8.01) == pytest.approx(350 * 0.3048, abs=0.1)


def test_the_sites_own_ground_shows_feet_and_the_ellipsoid():
    stated_m = np.array([120.0, 340.0, 95.0, 210.0])
    assert "feet" in doubt_of_sites(stated_m, stated_m / 0.3048 + 3).cause
    assert "47 m above" in doubt_of_sites(stated_m, stated_m + np.array([46, 48, 47, 47])).cause
    assert doubt_of_sites(stated_m, stated_m + np.array([2, -3, 80, 1])) is None


@pytest.mark.parametrize(("shore_m", "east_deg", "is_sea"), [(0, 12.5, True), (60, 12.5, False), (0, 11.5, False)])
def test_an_absent_square_is_sea_if_it_has_no_site_and_its_neighbours_end_in_water(tmp_path, shore_m, east_deg, is_sea):
    (tmp_path / "N50E010.hgt").write_bytes(hgt_bytes(np.where(np.arange(1201) < 1000, 80, shore_m)))
    places = [(50.5, 10.5), (50.5, east_deg)]
    absent = [cell for cell in area_around(*zip(*places, strict=True)).cells() if cell.name == "N50E011"]
    assert mark_sea(absent, tmp_path, places) == (absent if is_sea else [])
    terrain = loaded(tmp_path, [50.5, 50.5], [10.5, 11.9])
    assert (terrain.missing == ()) == is_sea == any("open sea" in note for note in terrain.notes)


def test_a_plan_has_a_finding_for_a_site_on_a_roof_and_for_a_doubtful_tile(tmp_path):
    heights = np.full((200, 200), 300, "float32")
    heights[97:103, 47:53] += 18
    write_tiff(tmp_path / "town_ft.tif", heights, 8, 50, 0.0001)
    sites = [{"id": name, "lat": 49.99, "lon": lon, "ground_m": 300} for name, lon in (("A", 8.005), ("B", 8.015))]
    sites += [{"id": name, "lat": lat, "lon": 8.002} for name, lat in (("N", 49.998), ("S", 49.982))]
    result = plan({"sites": sites, "links": [{"id": "K", "a": "A", "b": "B"}]}, terrain=tmp_path)
    found = [(finding.code, finding.sites) for finding in result.findings]
    assert ("surface_model", ["A"]) in found and ("doubtful_terrain", []) in found
