import numpy as np
import pytest

from fairhaul.radio.multipath import (
    Fading,
    Hop,
    multipath_percent,
    occurrence_percent,
    outage_percent,
    required_margin_db,
    year_ratio_db,
)
from fairhaul.radio.rain import terrestrial_rain_db
from tests.shared_data import shared_rows

pytestmark = pytest.mark.filterwarnings("error")
HOPS = Hop(np.array([6000, 11_000, 23_000, 80_000]), np.array([45_000, 25_000, 8000, 900]), 80, 120, 50)


def test_the_reference_vectors():
    rows = shared_rows("coordination/vectors/p530_multipath.csv")
    assert len(rows) == 100
    for text in rows:
        row = {name: float(value) for name, value in text.items() if value and name not in ("method", "p0_from")}
        hop = Hop(row["f_ghz"] * 1000, row["d_km"] * 1000, row["he_m"], row["hr_m"], row["lat"])
        # Edition 18 finds the occurrence from maps that fairhaul does not use. Its rows check the steps after that.
        p0 = row["p0_percent"] if text["method"] == "18" else occurrence_percent(hop, row["dn1"], row.get("sa_m"))
        ratio_db, fade_db = year_ratio_db(hop), row["fade_db"]
        found = np.array([p0, multipath_percent(fade_db, p0), ratio_db, multipath_percent(fade_db, p0, ratio_db)])
        expected = [row[name] for name in ("p0_percent", "worst_month_percent", "delta_g_db", "year_percent")]
        assert found == pytest.approx(expected, rel=1e-6, abs=0)


def test_deep_fades_are_ten_times_rarer_for_every_10_db():
    assert multipath_percent([30, 40], 10) == pytest.approx([0.01, 0.001])
    assert required_margin_db(99.9999, HOPS, Fading(10)) == pytest.approx(50 - year_ratio_db(HOPS), abs=1e-5)


@pytest.mark.parametrize("percent", [0.001, 0.01, 1.0])
def test_rain_alone_calls_for_its_own_fade(percent):
    expected_db = terrestrial_rain_db(percent, HOPS.frequency_mhz, HOPS.distance_m, 90, 30)
    assert required_margin_db(100 - percent, HOPS, Fading(0, 30, 90)) == pytest.approx(expected_db, abs=1e-5)


def test_the_margin_for_both_causes_gives_the_availability_and_exceeds_that_for_each():
    availability, p0 = np.array([[95], [99.9], [99.99], [99.999], [99.9999]]), occurrence_percent(HOPS, -300, 40)
    both_db, rain_db, multipath_db = (
        required_margin_db(availability, HOPS, fading) for fading in (Fading(p0, 30), Fading(0, 30), Fading(p0))
    )
    assert outage_percent(both_db, HOPS, Fading(p0, 30)) / (100 - availability) == pytest.approx(1, abs=1e-4)
    assert (both_db >= np.maximum(rain_db, multipath_db)).all()
    assert (both_db > np.maximum(rain_db, multipath_db) + 0.5).any()


def test_outage_falls_steadily_from_always():
    outage = outage_percent(np.linspace(-1, 150, 1500)[:, None], HOPS, Fading([1900, 20, 0.1, 1e-6], 40))
    assert (outage[0] == 100).all() and (np.diff(outage, axis=0) <= 0).all() and (outage > 0).all()


def test_no_weather_needs_no_margin_and_absurd_weather_stays_a_percentage():
    assert required_margin_db(99.999, HOPS, Fading(0)) == pytest.approx(0, abs=1e-5)
    percent = multipath_percent(np.arange(0, 90), 1e7)
    assert ((percent > 0) & (percent <= 100)).all()
