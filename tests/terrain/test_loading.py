import subprocess
import sys
import zipfile

import numpy as np
import pytest
import rasterio

from fairhaul.errors import TerrainError
from fairhaul.terrain.ground import ground_heights_m
from tests.terrain.tiles import gzipped, hgt_bytes, loaded, write_surface, write_tiff, zipped

CORNERS = [50.1, 50.1, 50.9, 50.9], [10.1, 10.9, 10.1, 10.9]
SLOPE_M = np.add.outer(np.arange(1201), 2 * np.arange(1201))
"""In N50E010, 1200 m for each degree south and 2400 m for each degree east."""


def slope_m(lat, lon):
    return 1200 * (51 - np.asarray(lat)) + 2400 * (np.asarray(lon) - 10)


def heights(folder, lat, lon, **options):
    return ground_heights_m(loaded(folder, lat, lon, **options).ground, lat, lon)


def test_every_packing_gives_the_same_heights_and_fingerprint(tmp_path):
    plain = hgt_bytes(SLOPE_M)
    packings = {
        "N50E010.hgt": plain,
        "n50e010.HGT.gz": gzipped(plain),
        "N50E010.hgt.gz": plain,
        "N50/N50E010.SRTMGL3.hgt.zip": zipped({"__MACOSX/._N50E010.hgt": b"x", "a/N50E010.hgt": plain}),
        "NASADEM_HGT_n50e010.zip": zipped({"n50e010.num": b"x", "n50e010.hgt": plain}),
    }
    fingerprints = set()
    for number, (name, contents) in enumerate(packings.items()):
        folder = tmp_path / str(number)
        (folder / name).parent.mkdir(parents=True)
        for file, data in {name: contents, "._N50E010.hgt": b"x", "notes.txt": b"x"}.items():
            (folder / file).write_bytes(data)
        terrain = loaded(folder, *CORNERS)
        assert ground_heights_m(terrain.ground, 50.4321, 10.1234) == pytest.approx(slope_m(50.4321, 10.1234))
        assert (terrain.tiles, terrain.missing, terrain.notes) == ((name,), (), ())
        fingerprints.add(terrain.fingerprint)
    assert len(fingerprints) == 1
    (tmp_path / "0/N50E010.hgt").write_bytes(hgt_bytes(SLOPE_M + (SLOPE_M == 1800)))
    assert loaded(tmp_path / "0", *CORNERS).fingerprint not in fingerprints


def test_missing_ground_is_named_and_has_no_height(tmp_path):
    assert np.isnan(heights(tmp_path, *CORNERS)).all()
    (tmp_path / "N50E010.hgt").write_bytes(hgt_bytes())
    terrain = loaded(tmp_path, [50.5, 50.5], [10.5, 11.5])
    assert terrain.missing == ("N50E011",)
    assert ground_heights_m(terrain.ground, 50.5, [11, 11.0001]) == pytest.approx([100, np.nan], nan_ok=True)
    with pytest.raises(TerrainError, match=r"folder .*absent cannot be read"):
        loaded(tmp_path / "absent", *CORNERS)


def test_only_what_is_needed_is_read(tmp_path):
    (tmp_path / "N50E010.hgt").write_bytes(hgt_bytes())
    (tmp_path / "N50E011.hgt").write_bytes(b"damaged, but not needed")
    terrain = loaded(tmp_path, [50.5, 50.55], [10.5, 10.55])
    assert terrain.tiles == ("N50E010.hgt",) and terrain.ground.heights_m.size < 1201**2 / 50


def test_hgt_needs_no_rasterio(tmp_path):
    (tmp_path / "N50E010.hgt").touch()
    code = "import sys, pathlib, fairhaul.terrain.loading as t; t.find_tiles(pathlib.Path(sys.argv[1]))"
    code += "; print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code, tmp_path], capture_output=True, text=True).stdout.split()
    assert "fairhaul.terrain.hgt" in modules and "rasterio" not in modules


DAMAGED = {
    "empty": ("N50E010.hgt", lambda: b"", "0 bytes"),
    "cut short": ("N50E010.hgt", lambda: hgt_bytes()[:-2], "not a square"),
    "bytes swapped": ("N50E010.hgt", lambda: np.full(1201**2, 100, "<i2").tobytes(), "height of 25600 m"),
    "misnamed": ("hills.hgt", hgt_bytes, "south-west corner"),
    "gzip cut short": ("N50E010.hgt.gz", lambda: gzipped(hgt_bytes())[:-9], "cannot be read"),
    "wrong checksum": ("N50E010.hgt.gz", lambda: gzipped(hgt_bytes())[:-8] + bytes(8), "cannot be read"),
    "oversized gzip": ("N50E010.hgt.gz", lambda: gzipped(bytes(30_000_000)), "larger than"),
    "oversized zip": ("N50E010.hgt.zip", lambda: zipped({"N50E010.hgt": bytes(30_000_000)}), "larger than"),
    "bzip2": ("N50E010.hgt.zip", lambda: zipped({"N50E010.hgt": b"x"}, zipfile.ZIP_BZIP2), "deflate"),
    "zip cut short": ("N50E010.hgt.zip", lambda: zipped({"N50E010.hgt": hgt_bytes()})[:-30], "cannot be read"),
    "another tile": ("N50E010.hgt.zip", lambda: zipped({"N51E010.hgt": hgt_bytes()}), "holds no N50E010.hgt"),
    "a web page": ("N50E010.hgt.zip", lambda: b"<html>Log in</html>", "19 bytes"),
    "another format": ("a.tif", lambda: b'<VRTDataset rasterXSize="9" rasterYSize="9"/>', "not a GeoTIFF"),
}


@pytest.mark.parametrize(("name", "contents", "cause"), DAMAGED.values(), ids=DAMAGED)
def test_a_damaged_tile_is_named(tmp_path, name, contents, cause):
    (tmp_path / name).write_bytes(contents())
    with pytest.raises(TerrainError, match=f"{name}.*{cause}"):
        loaded(tmp_path, *CORNERS)


@pytest.mark.parametrize("options", [{}, {"compress": "deflate"}, {"tiled": True}])
def test_a_geotiff_cut_short_is_named(tmp_path, options):
    path = tmp_path / "a.tif"
    write_tiff(path, SLOPE_M[:500, :500].astype("int16"), 10, 51, 0.002, **options)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(TerrainError, match=r"a\.tif.*damaged"):
        loaded(tmp_path, *CORNERS)


@pytest.mark.parametrize(("shape", "crs", "cause"), [((3, 9, 9), "EPSG:4326", "picture"), ((9, 9), None, "where on")])
def test_a_tiff_that_is_no_map_of_heights_is_named(tmp_path, shape, crs, cause):
    write_tiff(tmp_path / "a.tif", np.zeros(shape, "uint8"), 10, 51, 0.2, crs)
    with pytest.raises(TerrainError, match=cause):
        loaded(tmp_path, *CORNERS)


@pytest.mark.parametrize(("block", "cause"), [(16_384, "blocks are too large"), (2048, "too large and fine")])
def test_an_oversized_geotiff_is_named(tmp_path, block, cause):
    layout = {"width": 100_000, "height": 100_000, "count": 1, "dtype": "int16", "crs": "EPSG:4326"}
    layout |= {"tiled": True, "blockxsize": block, "blockysize": block, "sparse_ok": True, "compress": "deflate"}
    rasterio.open(tmp_path / "a.tif", "w", transform=rasterio.Affine(1e-5, 0, 10, 0, -1e-5, 51), **layout).close()
    with pytest.raises(TerrainError, match=cause):
        loaded(tmp_path, *CORNERS, most_bytes=10**6)


def test_small_voids_are_filled_and_wide_ones_stay_unknown(tmp_path):
    tile_m = SLOPE_M.copy()
    tile_m[595:605, 590:610] = tile_m[200:300, 200:300] = -32768
    (tmp_path / "N50E010.hgt").write_bytes(hgt_bytes(tile_m))
    terrain = loaded(tmp_path, *CORNERS)
    found_m = ground_heights_m(terrain.ground, [50.5, 50.8], [10.5, 10.2])
    assert found_m == pytest.approx([1800, np.nan], nan_ok=True)
    assert "filled from the ground around them (200 " in terrain.notes[0] and "missing (10,000 " in terrain.notes[1]


def test_the_sea_floor_reads_as_the_sea_unless_the_network_stands_lower(tmp_path):
    (tmp_path / "N50E010.hgt").write_bytes(hgt_bytes(-400))
    assert heights(tmp_path, [50.5], [10.5]) == 0 and heights(tmp_path, [50.5], [10.5], floor_m=-430) == -400
    assert "below 0 m is taken as water" in loaded(tmp_path, [50.5], [10.5]).notes[0]


def test_a_tile_of_zeros_is_not_sea_in_silence(tmp_path):
    (tmp_path / "N50E010.hgt").write_bytes(hgt_bytes(0))
    assert "N50E010.hgt: every height that was needed is 0 m" in loaded(tmp_path, *CORNERS).notes[0]


def test_tiles_that_share_no_edge_join_without_a_step(tmp_path):
    for west in (10, 10.5):
        for north in (50.5, 51):
            write_surface(tmp_path / f"{west}-{north}.tif", slope_m, west, north, 0.005, 100)
    lat, lon = np.meshgrid(np.linspace(50.49, 50.51, 21), np.linspace(10.49, 10.51, 21))
    assert heights(tmp_path, lat, lon) == pytest.approx(slope_m(lat, lon), abs=0.01)
    assert loaded(tmp_path, *CORNERS).missing == ()


def test_projected_tiles_join_too(tmp_path):
    for west in (600_000, 605_000):
        write_surface(tmp_path / f"{west}.tif", slope_m, west, 5_600_000, 50, 100, "EPSG:25832")
    lat, lon = np.full(2000, 50.52), np.linspace(10.43, 10.53, 2000)
    assert heights(tmp_path, lat, lon) == pytest.approx(slope_m(lat, lon), abs=0.01)
    assert (loaded(tmp_path, lat, lon).missing, loaded(tmp_path, *CORNERS).missing) == ((), ("N50E010",))


def test_across_the_date_line(tmp_path):
    (tmp_path / "S17E179.hgt").write_bytes(hgt_bytes(10))
    (tmp_path / "S17W180.hgt").write_bytes(hgt_bytes(20))
    assert heights(tmp_path, [-16.5] * 3, [179.9, -179.9, 180.2]).tolist() == [10, 20, 20]


def test_the_finer_tile_wins_where_it_has_data(tmp_path):
    (tmp_path / "N50E010.hgt").write_bytes(hgt_bytes(100))
    fine_m = np.full((200, 200), 150, "int16")
    fine_m[:100, 100:], fine_m[100:, 100:] = 7, -9999
    write_tiff(tmp_path / "z.tif", fine_m, 10.4, 50.6, 0.0005, nodata=7)
    assert heights(tmp_path, [50.55, 50.58, 50.52, 50.55], [10.42, 10.48, 10.48, 10.3]).tolist() == [150, 100, 100, 100]


def test_a_geotiffs_scale_and_unit_apply(tmp_path):
    write_tiff(tmp_path / "a.tif", np.full((10, 10), 5000, "int16"), 10, 51, 0.1)
    with rasterio.open(tmp_path / "a.tif", "r+") as file:
        file.scales, file.offsets, file.units = [0.1], [500], ["ft"]
    assert heights(tmp_path, [50.5], [10.5]) == pytest.approx(304.8)


@pytest.mark.parametrize("name", ["N50E010.hgt", "a.tif"])
def test_ground_that_exceeds_the_memory_is_thinned_and_says_so(tmp_path, name):
    if name.endswith(".hgt"):
        (tmp_path / name).write_bytes(hgt_bytes(SLOPE_M))
    else:
        write_surface(tmp_path / name, slope_m, 10, 51, 1 / 1200, 1200)
    terrain = loaded(tmp_path, *CORNERS, most_bytes=200_000)
    assert 150_000 < terrain.ground.heights_m.nbytes <= 200_000 and "thinned" in terrain.notes[0]
    assert ground_heights_m(terrain.ground, *CORNERS) == pytest.approx(slope_m(*CORNERS), abs=1.5)
