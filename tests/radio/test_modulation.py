import numpy as np
import pytest

from fairhaul.radio.modulation import acm_ladder, dvb_ladder, dvb_modes
from tests.shared_data import shared_rows

LADDERS = [acm_ladder(3), dvb_ladder("dvb-s2", 1, 0.2), dvb_ladder("dvb-s2x", 1, 0.05)]


@pytest.mark.parametrize("standard", ["dvb-s2", "dvb-s2x"])
def test_efficiencies_from_the_frame_structure_match_the_published_ones(standard):
    rows = [row for row in shared_rows("vectors/dvb_modcod.csv") if row["standard"].lower() == standard]
    assert list(dvb_modes(standard)) == [
        (
            f"{row['modulation']} {row['code_rate']}",
            float(row["esn0_db"]),
            pytest.approx(float(row["bits_per_symbol"]), abs=2e-6),
        )
        for row in rows
    ]


@pytest.mark.parametrize("ladder", LADDERS)
def test_each_step_needs_more_and_gives_more(ladder):
    assert np.all(np.diff(ladder.sinr_db) > 0)
    assert np.all(np.diff(ladder.efficiency_bps_hz) > 0)


@pytest.mark.parametrize("ladder", LADDERS)
def test_the_required_sinr_is_the_least_that_gives_the_efficiency(ladder):
    wanted = np.append(np.linspace(0.01, ladder.efficiency_bps_hz[-1], 50), ladder.efficiency_bps_hz)
    sinr_db = ladder.required_sinr_db(wanted)
    assert np.all(ladder.efficiency(sinr_db) >= wanted)
    assert np.all(ladder.efficiency(sinr_db - 1e-6) < wanted)
    assert ladder.required_sinr_db(ladder.efficiency_bps_hz[-1] + 0.01) == np.inf


def test_margin_and_back_off_raise_a_threshold_and_dominated_modes_go():
    ladder = acm_ladder(3, [("fast", 20, 6, 4), ("poor", 25, 5, 0), ("safe", 5, 1, 0), ("twin", 5, 0.5, 0)])
    assert (ladder.names, ladder.sinr_db.tolist(), ladder.outage_sinr_db) == (("safe", "fast"), [8, 27], 5)
    assert ladder.mode_index([7.9, 8, 26.9, 27]).tolist() == [-1, 0, 0, 1]
    assert ladder.efficiency([7.9, 8, 99]).tolist() == [0, 1, 6]


def test_roll_off_narrows_both_the_rate_and_the_noise():
    ladder = dvb_ladder("dvb-s2", 1, 0.25)
    assert ladder.names[0] == "QPSK 1/4"
    assert ladder.efficiency_bps_hz[0] == pytest.approx(0.490243 / 1.25, abs=1e-6)
    assert ladder.sinr_db[0] == ladder.outage_sinr_db == pytest.approx(-2.35 + 1 - 0.9691, abs=1e-4)


def test_s2x_is_never_slower_than_s2():
    sinr_db = np.linspace(-5, 25, 301)
    gain = dvb_ladder("dvb-s2x", 1, 0.2).efficiency(sinr_db) - dvb_ladder("dvb-s2", 1, 0.2).efficiency(sinr_db)
    assert gain.min() == 0 < gain.max()
