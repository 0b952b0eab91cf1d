import numpy as np
import pytest

from fairhaul.radio import rain
from tests.shared_data import shared_rows

pytestmark = pytest.mark.filterwarnings("error")


def columns(name):
    rows = shared_rows(f"vectors/{name}.csv")
    return {key: np.array([float(row[key]) for row in rows]) for key in rows[0] if key != "source"}


def test_coefficients_match_the_itu_examples():
    given = columns("p838")
    k, alpha = rain.rain_coefficients(1000 * given["frequency_ghz"], given["elevation_deg"], given["tilt_deg"])
    assert k == pytest.approx(given["k"], abs=1e-6)
    assert alpha == pytest.approx(given["alpha"], abs=1e-6)
    assert k * given["rain_mm_h"] ** alpha == pytest.approx(given["gamma_db_km"], abs=1e-6)


def test_terrestrial_fades_match_itu_rpy():
    given = columns("p530_rain")
    path = 1000 * given["frequency_ghz"], 1000 * given["distance_km"], given["tilt_deg"], given["r001_mm_h"]
    assert rain.terrestrial_rain_db(given["p_percent"], *path) == pytest.approx(given["attenuation_itur_db"], abs=1e-3)


def test_slant_fades_match_the_itu_examples():
    given = columns("p618_rain")
    ours = rain.slant_rain_db(
        given["p_percent"],
        1000 * given["frequency_ghz"],
        given["elevation_deg"],
        given["lat_deg"],
        1000 * given["station_height_km"],
        1000 * given["rain_height_km"],
        given["r001_mm_h"],
        given["tilt_deg"],
    )
    assert ours == pytest.approx(given["attenuation_db"], abs=1e-4)


@pytest.mark.parametrize("frequency_mhz", [6000, 18_700, 80_000, 200_000])
def test_terrestrial_outage_inverts_the_fade(frequency_mhz):
    percent, path = np.geomspace(0.0011, 0.99, 9), (frequency_mhz, 4000, 90, 35)
    found, beyond = rain.terrestrial_outage_percent(rain.terrestrial_rain_db(percent, *path), *path)
    assert found == pytest.approx(percent)
    assert not beyond.any()


@pytest.mark.parametrize(("elevation_deg", "lat_deg"), [(21, 60), (50, -20), (2, 78)])
def test_slant_outage_inverts_the_fade(elevation_deg, lat_deg):
    percent, path = np.geomspace(0.0011, 4.9, 9), (18_700, elevation_deg, lat_deg, 20, 2500, 30)
    found, beyond = rain.slant_outage_percent(rain.slant_rain_db(percent, *path), *path)
    assert found == pytest.approx(percent)
    assert not beyond.any()


def test_margins_beyond_the_models_are_clamped_and_flagged():
    margins_db = [-5, 0, 300]
    hop = rain.terrestrial_outage_percent(margins_db, 18_700, 1000, 0, 30)
    dish = rain.slant_outage_percent(margins_db, 18_700, 21, 60, 20, 2000, 30)
    assert [part.tolist() for part in hop] == [[1, 1, 0.001], [1, 1, -1]]
    assert [part.tolist() for part in dish] == [[5, 5, 0.001], [1, 1, -1]]


def test_without_rain_only_a_negative_margin_is_an_outage():
    margins_db = [-1, 0, 1]
    assert rain.terrestrial_outage_percent(margins_db, 18_700, 60_000, 0, 0)[1].tolist() == [1, -1, -1]
    assert rain.slant_outage_percent(margins_db, 18_700, 21, 60, 20, 2000, 0)[1].tolist() == [1, -1, -1]


def test_a_dish_above_the_rain_never_fades():
    assert rain.slant_rain_db(0.001, 18_700, 30, 45, 3500, 3000, 50) == 0


def test_a_lower_satellite_fades_more_but_finitely():
    fades_db = rain.slant_rain_db(0.1, 18_700, [10, 5, 4.9, 2, 1], 70, 0, 2000, 20)
    assert np.all(np.diff(fades_db) > 0)
    assert 0 < rain.slant_rain_db(0.1, 18_700, 0, 70, 0, 2000, 20) < 100
