import numba
import numpy as np
import pytest

from fairhaul.radio import diffraction
from fairhaul.radio.arrays import LIGHT_SPEED_M_S
from tests.shared_data import shared_rows

compiled_loss_db = diffraction.bullington_db


@np.vectorize
@numba.njit
def loss_db(nu, distance_m):
    """Only compiled code can call the function under test."""
    return compiled_loss_db(nu, distance_m)


def bullington_db(frequency_mhz, distances_m, *profile):
    wavelength_m = LIGHT_SPEED_M_S / np.asarray(frequency_mhz) / 1e6
    return loss_db(diffraction.bullington_edge(distances_m, *profile) / np.sqrt(wavelength_m), float(distances_m[-1]))


def test_losses_match_the_reference_implementation():
    for row in shared_rows("vectors/bullington.csv"):
        distances_km, ground_m = (np.array(row[key].split(), dtype=float) for key in ("profile_km", "profile_m"))
        ends = (float(row[key]) for key in ("tx_amsl_m", "rx_amsl_m", "earth_radius_km"))
        found_db = bullington_db(1000 * float(row["frequency_ghz"]), 1000 * distances_km, ground_m, *ends)
        assert found_db == pytest.approx(float(row["loss_db"]), abs=0.01)


def test_a_grazing_edge_costs_the_knife_edge_s_six_decibels_and_the_correction():
    edge_db = 6.9 + 20 * np.log10(np.sqrt(1.01) - 0.1)
    expected_db = edge_db + (1 - np.exp(-edge_db / 6)) * 10.04
    assert bullington_db(18_700, [0, 1000, 2000], [0, 30, 0], 30, 30, np.inf) == pytest.approx(expected_db)


def test_the_loss_is_the_same_in_both_directions():
    distances_m, ground_m = np.linspace(0, 9000, 7), np.array([5, 60, 10, 20, 45, 70, 12])
    forward = bullington_db(23_000, distances_m, ground_m, 25, 40, 8500)
    assert forward > 20
    assert bullington_db(23_000, distances_m, ground_m[::-1], 40, 25, 8500) == pytest.approx(forward)


def test_frequencies_and_heights_broadcast_against_one_profile():
    profile = [0, 3000, 8000], [0, 50, 0]
    grid = bullington_db([[7000], [38_000]], *profile, [10, 40, 200], 30, 8500)
    assert grid.tolist() == [[bullington_db(f, *profile, h, 30, 8500) for h in (10, 40, 200)] for f in (7000, 38_000)]
