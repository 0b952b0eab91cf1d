"""The reference's physics against figures that others computed. Its antennas are in tests/radio/test_antennas.py."""

import math

from pytest import approx

from tests.engine.reference import absorption, bullington, fading, ladders, physics
from tests.shared_data import shared_rows


def vectors(name):
    rows = shared_rows(f"vectors/{name}.csv")
    assert rows
    return rows


def numbers(row, *names):
    return [float(row[name]) for name in names]


def test_diffraction_equals_py452():
    for row in vectors("bullington"):
        frequency_ghz, *rest = numbers(row, "frequency_ghz", "tx_amsl_m", "rx_amsl_m", "earth_radius_km")
        distances_m = [1000 * float(km) for km in row["profile_km"].split()]
        ground_m = [float(level) for level in row["profile_m"].split()]
        loss_db = bullington.profile_db(1000 * frequency_ghz, distances_m, ground_m, *rest)
        assert loss_db == approx(float(row["loss_db"]), abs=0.01), row


def test_gas_equals_the_itu_examples():
    for row in vectors("p676_gamma"):
        frequency_ghz, *air = numbers(row, "frequency_ghz", "dry_pressure_hpa", "temperature_k", "water_vapour_g_m3")
        expected = approx(float(row["gamma_db_km"]), abs=1e-6)
        assert absorption.specific_db_per_km(frequency_ghz, *air) == expected, row
        assert absorption.level_db_per_km(1000 * frequency_ghz) == expected, row


def test_gas_on_the_slant_path_from_helsinki_is_near_itu_rpy():
    assert absorption.slant_db(18_700, 21) == approx(0.46, abs=0.01)


def test_rain_coefficients_equal_the_itu_examples():
    for row in vectors("p838"):
        found = fading.coefficients(*numbers(row, "frequency_ghz", "elevation_deg", "tilt_deg"))
        assert found == approx(numbers(row, "k", "alpha"), abs=1e-6), row


def test_rain_on_a_hop_equals_itu_rpy():
    for row in vectors("p530_rain"):
        path = numbers(row, "frequency_ghz", "distance_km", "tilt_deg", "r001_mm_h")
        percent, fade_db = numbers(row, "p_percent", "attenuation_itur_db")
        assert fading.hop_fade(*path)(percent) == approx(fade_db, abs=1e-3), row
        assert fading.hop_outage(fade_db, *path)[0] == approx(percent, rel=1e-3), row


def test_rain_on_a_downlink_equals_the_itu_examples():
    for row in vectors("p618_rain"):
        depth_km = float(row["rain_height_km"]) - float(row["station_height_km"])
        dish = numbers(row, "frequency_ghz", "elevation_deg", "lat_deg")
        path = *dish, depth_km, *numbers(row, "tilt_deg", "r001_mm_h")
        percent, fade_db = numbers(row, "p_percent", "attenuation_db")
        assert fading.downlink_fade(*path)(percent) == approx(fade_db, abs=1e-4), row
        assert fading.downlink_outage(fade_db, *path)[0] == approx(percent, rel=1e-3), row


def test_the_dvb_modes_are_the_published_ones():
    expected = {
        (row["standard"].lower(), f"{row['modulation']} {row['code_rate']}"): approx(
            numbers(row, "bits_per_symbol", "esn0_db"), abs=1e-6
        )
        for row in vectors("dvb_modcod")
    }
    found = {(part, name): figures for part in ("dvb-s2", "dvb-s2x") for name, *figures in ladders.dvb_modes(part)}
    assert found == expected


def test_look_angles_equal_pymap3d():
    for row in vectors("look_angles"):
        lat, lon, height_m, *angles_deg = numbers(row, "lat_deg", "lon_deg", "height_m", "azimuth_deg", "elevation_deg")
        dish, satellite = physics.position(lat, lon, height_m), physics.satellite_position(float(row["sat_lon_deg"]))
        expected = physics.compass_direction(lat, lon, *angles_deg)
        assert physics.angle_deg(physics.direction(dish, satellite), expected) < 0.001, row
        assert math.dist(dish, satellite) / 1000 == approx(float(row["slant_range_km"]), abs=0.01), row
