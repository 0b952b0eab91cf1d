import math

import numpy as np
import pytest
from pytest import approx

from fairhaul.radio.antennas import measured_pattern, reference_pattern
from fairhaul.radio.gains import gain_table, gains_dbi
from tests.engine.reference import physics
from tests.shared_data import shared_rows

VECTOR_NAMES = {"F.1245-3": "F.1245", "F.699-8": "F.699", "S.465-6-rx": "S.465", "S.580-6": "S.580"}
ANGLES_DEG = [0.0, *np.geomspace(0.013, 179.9, 300).tolist(), 180.0]


def gains(pattern, angles_deg):
    table = gain_table([measured_pattern(0, [0, 180], [0, 0]), pattern])
    return gains_dbi(table, np.ones(len(angles_deg), dtype=np.int32), np.array(angles_deg, dtype=float))


def test_both_the_patterns_and_their_plain_tables_match_every_reference_row():
    rows = shared_rows("vectors/antenna.csv")
    assert {row["pattern"] for row in rows} == set(VECTOR_NAMES)
    for row in rows:
        diameter_m = float(row["diameter_m"]) if row["diameter_m"] else None
        antenna = VECTOR_NAMES[row["pattern"]], float(row["gmax_dbi"]), diameter_m, 1000 * float(row["frequency_ghz"])
        angle_deg, expected = float(row["angle_deg"]), approx(float(row["gain_dbi"]), abs=0.01)
        assert gains(reference_pattern(*antenna), [angle_deg])[0] == expected, row
        assert physics.itu_gain_dbi(*antenna, angle_deg) == expected, row


@pytest.mark.parametrize("name", VECTOR_NAMES.values())
@pytest.mark.parametrize(
    ("gain_dbi", "diameter_m", "frequency_mhz"),
    [(38, None, 18_000), (40, None, 18_000), (42.1, 0.9, 17_700), (42.1, 0.9, 18_700), (52, 0.6, 80_000)],
)
def test_a_pattern_equals_its_plain_table_at_every_angle(name, gain_dbi, diameter_m, frequency_mhz):
    antenna = name, gain_dbi, diameter_m, frequency_mhz
    expected = [physics.itu_gain_dbi(*antenna, angle_deg) for angle_deg in ANGLES_DEG]
    assert gains(reference_pattern(*antenna), ANGLES_DEG) == approx(expected, abs=1e-6)


def test_the_back_lobe_of_a_small_f699_dish_is_ten_above_its_size_term():
    ratio = 0.55 * 18.7e9 / physics.LIGHT_M_S
    assert gains(reference_pattern("F.699", 38, 0.55, 18_700), [90, 180]) == approx([10 - 10 * math.log10(ratio)] * 2)


def test_exactly_70_ghz_is_below_e_band():
    at, above = (gains(reference_pattern("F.699", 50, None, mhz), [180])[0] for mhz in (70_000, 70_001))
    assert (at, above) == approx((-10, -20))


def test_a_measured_pattern_is_linear_in_decibels_between_its_points():
    pattern = measured_pattern(40, [0, 2, 10, 180], [0, -10, -30, -64])
    assert gains(pattern, [0, 1, 2, 6, 95, 180]) == approx([40, 35, 30, 20, -7, -24])
