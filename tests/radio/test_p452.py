import numpy as np
import pytest

from fairhaul.radio.gas import gas_db_per_km, humid_gas_db_per_km
from fairhaul.radio.p452.conditions import Weather
from fairhaul.radio.p452.prediction import predict_db
from tests.shared_data import shared, shared_rows


def middle_lat_deg(row, length_km):
    """Half the profile's length from the sender, on the great circle to the receiver."""
    lat, far_lat, east = np.radians([row["phit_n"], row["phir_n"], row["phir_e"] - row["phit_e"]])
    north = np.cos(lat) * np.sin(far_lat) - np.sin(lat) * np.cos(far_lat) * np.cos(east)
    bearing, arc = np.arctan2(np.sin(east) * np.cos(far_lat), north), length_km / 2 / 6371
    return np.degrees(np.arcsin(np.sin(lat) * np.cos(arc) + np.cos(lat) * np.sin(arc) * np.cos(bearing)))


def example_errors_db(results):
    profile = results.parents[1] / "profiles" / results.name.replace("result", "profile")
    x, h, clutter, zone = np.loadtxt(profile, delimiter=",", skiprows=1, usecols=(0, 1, 2, 4), unpack=True)
    for text in shared_rows(f"coordination/p452/results/{results.name}"):
        row = {name.split()[0]: float(value) for name, value in text.items() if name not in ("profile", "path")}
        loss_db = predict_db(
            x,
            h,
            (row["htg"], row["hrg"]),
            middle_lat_deg(row, x[-1]),
            row["f"] * 1000,
            Weather(row["p"], row["DN"], row["N0"]),
            clutter_m=clutter,
            zone=zone,
            coasts_km=(row["dct"], row["dcr"]),
            gains_dbi=row["Gt"] + row["Gr"],
            vertical=row["pol"] == 2,
            dry_hpa=row["press"],
            temperature_k=row["temp"] + 273.15,
        )
        yield loss_db - row["Lb"]


def test_all_of_itus_examples():
    errors_db = [error for file in shared("coordination/p452/results").iterdir() for error in example_errors_db(file)]
    assert len(errors_db) == 595
    assert np.abs(errors_db).max() < 0.001


def test_gas_at_other_humidities():
    for row in shared_rows("coordination/p452/gas.csv"):
        ghz, hpa, celsius, vapour, expected = map(float, row.values())
        assert humid_gas_db_per_km(ghz * 1000, vapour, hpa, celsius + 273.15) == pytest.approx(expected, rel=1e-6)


def ridge_db(ridge_m, frequency_mhz=18_000.0, percent=50, **options):
    """10 km of plain between 100 m masts, with a ridge in the middle."""
    ground_m = np.where(np.arange(101) == 50, ridge_m, 0.0)
    return predict_db(np.linspace(0, 10, 101), ground_m, (100, 100), 50, frequency_mhz, Weather(percent), **options)


FREE_DB = 92.4 + 20 * np.log10(18) + 20 + 10 * gas_db_per_km(18_000)


def test_a_clear_path_has_the_loss_of_free_space_and_less_for_short_spells():
    assert ridge_db(0) == pytest.approx(FREE_DB, abs=1e-6)
    assert ridge_db(0, percent=0.5) == pytest.approx(FREE_DB - 2 * 2.6 * (1 - np.exp(-1)), abs=1e-6)


def test_a_ridge_costs_its_knife_edge_loss_and_bullingtons_correction():
    above_ray_m = 20 + 500 * 25 / (6371 * 157 / 112)
    nu = above_ray_m * np.sqrt(0.002 * 10 / (0.2998 / 18 * 25))
    edge_db = 6.9 + 20 * np.log10(np.hypot(nu - 0.1, 1) + nu - 0.1)
    assert ridge_db(120) - FREE_DB == pytest.approx(edge_db + 10.2 * (1 - np.exp(-edge_db / 6)), abs=0.001)


def test_clutter_counts_as_ground_except_beside_an_antenna():
    assert ridge_db(110, clutter_m=np.where(np.arange(101) == 50, 10, 0)) == pytest.approx(ridge_db(120), abs=0.01)
    x, near = [0, 0.04, 1, 2], [0, 90, 0, 0]
    assert len({float(predict_db(x, [0] * 4, (30, 30), 0, 6000, Weather(20), clutter_m=c)) for c in (0, near)}) == 1


def test_several_frequencies_at_once_equal_each_alone():
    frequencies_mhz = [6000.0, 38_000.0, 80_000.0]
    assert ridge_db(130, frequencies_mhz, 1) == pytest.approx([float(ridge_db(130, f, 1)) for f in frequencies_mhz])


def test_extreme_paths_stay_finite():
    x = np.linspace(0, 1000, 400)
    mountains_m = 4000 + 4000 * np.sin(x)
    for lat_deg, percent in ((-80, 0.001), (0, 50)):
        loss_db = predict_db(x, mountains_m, (1, 1), lat_deg, [100, 60_000, 170_000], Weather(percent))
        assert np.isfinite(loss_db).all() and (loss_db > 200).all()


@pytest.mark.parametrize(
    ("x", "h", "mast_m", "percent", "cause"),
    [
        ([0, 1, 2], [0] * 3, 10, 20, "at least 4 points"),
        ([0, 1, 1, 2], [0] * 4, 10, 20, "distances that rise"),
        ([0, 1, 2, 3], [0, np.nan, 0, 0], 10, 20, "needs a height"),
        ([0, 1, 2, 3], [0] * 4, 0, 20, "above the ground"),
        ([0, 1, 2, 3], [0] * 4, 10, 60, "not at 60 %"),
    ],
)
def test_input_outside_the_method_is_refused(x, h, mast_m, percent, cause):
    with pytest.raises(ValueError, match=cause):
        predict_db(x, h, (mast_m, 10), 50, 6000, Weather(percent))
