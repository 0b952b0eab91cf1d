from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from fairhaul.radio.gas import gas_db_per_km
from fairhaul.radio.p452.conditions import Weather
from fairhaul.radio.p452.prediction import predict_db
from fairhaul.terrain import clearance, losses
from fairhaul.terrain.clearance import Position
from fairhaul.terrain.ground import _find_heights, ground_heights_m
from fairhaul.terrain.losses import PathLosses
from fairhaul.terrain.warm_up import warm_terrain
from tests.terrain.tiles import hgt_bytes, loaded, path_profile, write_tiff

ROW, COLUMN = np.ogrid[:1201, :1201]


def ground_of(folder, heights_m):
    (folder / "N50E010.hgt").write_bytes(hgt_bytes(heights_m))
    return loaded(folder, [50, 50, 51, 51], [10, 11, 10, 11]).ground


@pytest.fixture(scope="module")
def hills(tmp_path_factory):
    return ground_of(tmp_path_factory.mktemp("hills"), 60 + 25 * np.sin(ROW / 17) + 25 * np.cos(COLUMN / 23))


def filled(*arguments, **options):
    paths = PathLosses(*arguments, **options)
    for part in paths.slices:
        paths.fill(part)
    return paths


def alone_db(ground, tx, rx, frequency_mhz, weather, **options):
    """The excess by way of the profile, with nothing shared or reversed."""
    profile = path_profile(ground, tx, rx, frequency_mhz)
    km, ground_m = profile.distance_m / 1000, profile.ground_m
    masts_m, lat_deg = (tx.altitude_m - ground_m[0], rx.altitude_m - ground_m[-1]), (tx.lat_deg + rx.lat_deg) / 2
    slant_km = np.hypot(km[-1], (tx.altitude_m - rx.altitude_m) / 1000)
    free_db = 92.4 + 20 * np.log10(frequency_mhz / 1000 * slant_km) + gas_db_per_km(frequency_mhz) * slant_km
    return predict_db(km, ground_m, masts_m, lat_deg, frequency_mhz, weather, **options) - free_db


def network(ground, sites, pairs):
    """Three antennas on each site, two of them at one height."""
    random = np.random.default_rng(4)
    lat, lon = np.repeat(random.uniform([50.3, 10.3], [50.6, 10.7], (sites, 2)), 3, axis=0).T
    altitude_m = ground_heights_m(ground, lat, lon) + np.tile([20, 45, 20], sites)
    ends = random.integers(0, 3 * sites, (pairs, 2))
    return lat, lon, altitude_m, ends, [6000.0, 23_000.0], random.uniform(-20, 80, pairs)


def test_each_pair_of_a_batch_has_the_loss_of_its_own_profile(hills):
    lat, lon, altitude_m, ends, frequency_mhz, gains_dbi = arguments = network(hills, 7, 120)
    paths, antennas = filled(hills, *arguments, Weather(1)), list(map(Position, lat, lon, altitude_m))
    expected_db = [
        0 if a // 3 == b // 3 else float(alone_db(hills, antennas[a], antennas[b], mhz, Weather(1), gains_dbi=gains))
        for (a, b), gains in zip(ends, gains_dbi, strict=True)
        for mhz in frequency_mhz
    ]
    assert paths.excess_db.ravel() == pytest.approx(expected_db, abs=0.001)
    assert not paths.off_tiles.any() and min(expected_db) < 0 and max(expected_db) > 30


def test_threads_and_slices_change_nothing(hills):
    arguments = network(hills, 20, 25_000)
    whole, threaded = (PathLosses(hills, *arguments, Weather(20)) for _ in range(2))
    whole.fill(slice(None))
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(threaded.fill, threaded.slices))
    assert len(threaded.slices) > 1 and np.array_equal(whole.excess_db, threaded.excess_db)


def test_pairs_between_two_sites_follow_each_other(hills):
    arguments = network(hills, 6, 2000)
    paths = PathLosses(hills, *arguments, Weather(20))
    sites = np.sort(arguments[3][paths._order] // 3, axis=1)
    assert np.diff(sites, axis=0).any(axis=1).sum() + 1 == len(np.unique(sites, axis=0))


def test_a_path_over_unknown_ground_is_marked(tmp_path):
    ground = ground_of(tmp_path, np.where((abs(ROW - 600) < 60) & (abs(COLUMN - 600) < 60), -32768, 10))
    lat, lon = [50.5, 50.5, 50.8, 50.5], [10.3, 10.7, 10.3, 11.2]
    paths = filled(ground, lat, lon, [40] * 4, [[0, 1], [0, 2], [1, 3], [3, 1], [3, 3]], 6000, 0, Weather(20))
    assert paths.off_tiles.tolist() == [True, False, True, True, False]
    assert path_profile(ground, Position(50.5, 10.3, 40), Position(50.5, 10.7, 40), 6000) is None


def test_antennas_under_the_ground_or_metres_apart_give_finite_losses(hills):
    lat, lon = [50.5, 50.6, 50.50002, 50.500001], [10.5] * 4
    buried = filled(hills, lat, lon, [-50] * 4, [[0, 1], [0, 2], [0, 3]], 6000, 0, Weather(20))
    lifted = filled(hills, lat, lon, ground_heights_m(hills, lat, lon) + 1, [[0, 1]], 6000, 0, Weather(20))
    assert buried.excess_db == pytest.approx([lifted.excess_db[0], 0, 0], abs=0.01)


def test_a_profile_enters_a_finer_tile_on_its_way(tmp_path):
    write_tiff(tmp_path / "fine.tif", np.full((200, 200), 150, "int16"), 10.4, 50.6, 0.0005)
    profile = path_profile(ground_of(tmp_path, 100), Position(50.55, 10.3, 200), Position(50.55, 10.6, 200), 6000)
    assert profile.ground_m[[0, len(profile.ground_m) // 2, -1]].tolist() == [100, 150, 100]


def test_clearance_over_a_plain(tmp_path):
    profile = path_profile(ground_of(tmp_path, 100), Position(50.5, 10.5, 130), Position(50.589895, 10.5, 130), 18_700)
    bulge_m, radius_m = 5000**2 / (2 * 6_371_000 * 4 / 3), 6.331
    assert (profile.distance_m[-1], profile.tightest_m) == pytest.approx((10_000, 5000), abs=1)
    assert profile.clearance == pytest.approx((30 - bulge_m) / radius_m, abs=0.001)
    assert profile.raise_both_m == 0 and profile.tx_mast_m < 30


@pytest.mark.parametrize("needed", [0.6, 1.0])
def test_the_masts_that_it_names_just_clear_the_path(hills, needed):
    def between(tx_m, rx_m):
        return path_profile(hills, Position(50.4, 10.4, tx_m), Position(50.55, 10.6, rx_m), 8000, needed=needed)

    blocked = between(0, 0)
    tx_m, rx_m, ground_m, rise_m = blocked.tx_altitude_m, blocked.rx_altitude_m, blocked.ground_m, blocked.raise_both_m
    remedies = (ground_m[0] + blocked.tx_mast_m, rx_m), (tx_m, ground_m[-1] + blocked.rx_mast_m)
    assert blocked.clearance < 0
    for altitudes_m in (*remedies, (tx_m + rise_m, rx_m + rise_m)):
        assert between(*altitudes_m).clearance == pytest.approx(needed)


def test_bad_pairs_never_reach_the_kernel(hills):
    assert filled(hills, [], [], [], [], [], 0, Weather(20)).excess_db.size == 0
    with pytest.raises(ValueError, match="does not exist"):
        PathLosses(hills, [50.5], [10.5], [90], [[0, 1]], 6000, 0, Weather(20))
    with pytest.raises(ValueError, match="finite"):
        PathLosses(hills, [50.5], [10.5], [np.nan], [[0, 0]], 6000, 0, Weather(20))


def test_each_kernel_has_the_one_signature_of_the_warm_up(hills):
    warm_terrain()
    filled(hills, *network(hills, 3, 9), Weather(20, 40, 320))
    path_profile(hills, Position(50, 10, 90), Position(51, 11, 90), 6000)
    ground_heights_m(hills, [[50], [51]], [10, 11])
    assert [len(kernel.signatures) for kernel in (losses._fill, clearance._trace, _find_heights)] == [1, 1, 1]
