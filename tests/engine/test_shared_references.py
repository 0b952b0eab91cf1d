"""Figures that others computed or published."""

import pytest
from pytest import approx

from fairhaul import plan
from tests.engine import checks
from tests.shared_data import shared_json, shared_rows


def test_as_is_matches_the_reference_vector():
    data = shared_json("vectors/as_is_request.json")
    result = plan(data)
    rows = {(row.link, row.from_): row for row in result.links} | {row.terminal: row for row in result.satellite_links}
    expected_rows = shared_rows("vectors/as_is_expected.csv")
    assert len(rows) == len(expected_rows) == 46
    for expected in expected_rows:
        row = rows.get(expected["link_or_terminal"]) or rows[expected["link_or_terminal"], expected["from"]]
        assert row.frequency_mhz == float(expected["frequency_mhz"])
        assert row.sinr_db == approx(float(expected["sinr_db"]), abs=0.02)
        assert row.degradation_db == approx(float(expected["degradation_db"]), abs=0.02)
        assert row.rate_mbps == approx(float(expected["rate_mbps"]), abs=0.4)
    checks.check_figures(data, result)


@pytest.mark.parametrize(("count", "published"), [(3, 2.37), (4, 1.78), (5, 1.42), (6, 1.19), (7, 1.02), (8, 0.89)])
def test_the_satellite_alone_has_the_efficiency_of_table_ii(count, published):
    result = plan(shared_json("networks/table-i-1.json"), {"algorithm": "paper", "carriers": {"count": count}})
    assert result.summary.spectral_efficiency.satellite_without_terrestrial == approx(published, abs=0.01)


@pytest.mark.parametrize(
    ("network", "count"), [("table-i-1", 3), ("table-i-2", 4), ("table-i-3", 6), ("emilia", 6), ("gothenburg", 4)]
)
def test_a_reference_network_is_proved_optimal_with_a_sound_bound(network, count):
    rows = shared_rows("networks/reference.csv")
    known = next(row for row in rows if (row["network"], int(row["carriers"])) == (network, count))
    summary = plan(shared_json(f"networks/{network}.json"), {"carriers": {"count": count}}).summary
    assert summary.optimal
    assert summary.upper_bound_db >= float(known["level_reached_db"])
    assert summary.upper_bound_db - 0.1001 <= summary.fair_level_db < float(known["level_impossible_db"])


def test_a_crowded_real_hub_is_proved_under_real_filters():
    data = {"topology": shared_json("networks/gothenburg.json")}
    summary = plan(data, {"profile": "operator", "carriers": {"count": 10}}).summary
    assert summary.optimal
