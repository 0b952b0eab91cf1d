import numpy as np
import pytest

from fairhaul.radio.gas import gas_db_per_km, slant_gas_db
from tests.shared_data import shared_rows


def test_specific_attenuation_matches_the_itu_examples():
    rows = shared_rows("vectors/p676_gamma.csv")
    ours = gas_db_per_km([1000 * float(row["frequency_ghz"]) for row in rows])
    assert ours == pytest.approx([float(row["gamma_db_km"]) for row in rows], abs=1e-6)


def test_the_lines_of_water_and_oxygen_stand_out():
    frequencies_mhz = np.arange(1000, 200_001, 100)
    loss = gas_db_per_km(frequencies_mhz)
    peaks_mhz = frequencies_mhz[1:-1][(loss[1:-1] > loss[:-2]) & (loss[1:-1] > loss[2:])]
    assert peaks_mhz == pytest.approx([22_235, 60_400, 118_750, 183_310], abs=500)


def test_repeated_frequencies_keep_their_places():
    low, high = gas_db_per_km(18_000), gas_db_per_km(23_000)
    assert gas_db_per_km([[23_000, 18_000], [18_000, 23_000]]).tolist() == [[high, low], [low, high]]


def test_the_slant_path_from_helsinki_agrees_with_itu_rpy():
    assert slant_gas_db(18_700, 21.0) == pytest.approx(0.46, abs=0.03)


def test_slant_loss_follows_the_cosecant_law_and_stays_finite_at_the_horizon():
    zenith, middle, horizon, below = slant_gas_db([[18_700], [30_000]], [90, 30, 0, -1]).T
    assert middle == pytest.approx(2 * zenith, rel=0.01)
    assert np.all((20 * zenith < horizon) & (horizon < 100 * zenith) & (below == horizon))
