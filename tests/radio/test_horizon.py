from itertools import product

import numba
import pytest
from pytest import approx

from fairhaul.radio.horizon import smooth_earth_db
from tests.engine.reference.bullington import flat_profile_db
from tests.engine.reference.physics import LIGHT_M_S


@numba.njit
def compiled_loss_db(distance_m, tx_height_m, rx_height_m, wavelength_m, earth_radius_m):
    """Only compiled code can call the function under test."""
    return smooth_earth_db(distance_m, tx_height_m, rx_height_m, wavelength_m, earth_radius_m)


def loss_db(frequency_mhz, distance_m, tx_height_m, rx_height_m, earth_radius_km=8500):
    wavelength_m = LIGHT_M_S / frequency_mhz / 1e6
    return compiled_loss_db(*map(float, (distance_m, tx_height_m, rx_height_m, wavelength_m, 1000 * earth_radius_km)))


@pytest.mark.parametrize("frequency_mhz", [2000, 18_000, 80_000])
@pytest.mark.parametrize("earth_radius_km", [6371, 8500])
def test_the_closed_form_equals_bullington_on_a_fine_flat_profile(frequency_mhz, earth_radius_km):
    for path in product([150, 3000, 6000, 20_000, 45_000, 100_000, 500_000], [1, 4, 30], [1, 30, 200, 2000]):
        expected = flat_profile_db(frequency_mhz, *path, earth_radius_km, points=4001)
        assert loss_db(frequency_mhz, *path, earth_radius_km) == approx(expected, abs=0.01), path


def test_a_path_well_inside_the_horizon_loses_nothing():
    assert loss_db(18_000, 10_000, 30, 30) == 0


def test_the_loss_has_no_step_at_the_horizon():
    horizon_m = sum((2 * 8.5e6 * height_m) ** 0.5 for height_m in (10, 60))
    at_grazing = approx(loss_db(18_000, horizon_m, 10, 60), abs=0.001)
    assert [loss_db(18_000, horizon_m + offset_m, 10, 60) for offset_m in (-0.01, 0.01)] == [at_grazing] * 2


def test_heights_under_a_metre_count_as_a_metre():
    assert loss_db(18_000, 20_000, -40, 0) == loss_db(18_000, 20_000, 1, 1) > 0
