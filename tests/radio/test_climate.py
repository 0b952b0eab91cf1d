import numpy as np
import pytest

from fairhaul.radio import climate
from fairhaul.radio.climate import NoClimateError, climate_at, climate_installed
from tests.shared_data import shared_rows


@pytest.mark.skipif(not climate_installed(), reason="the extra fairhaul[climate] is not installed")
def test_itus_maps_at_twelve_places():
    rows = shared_rows("coordination/climate/points.csv")
    names = "lat", "lon", "r001_mm_h", "rain_height_km", "dn1", "sa_m", "p453_gradient_1km_50"
    lat, lon, *expected = np.array([[float(row[name]) for row in rows] for name in names])
    found = np.array(climate_at(lat, lon)) / [[1], [1000], [1], [1], [-1]]
    assert found == pytest.approx(np.array(expected), abs=0.001)


def test_each_map_is_read_in_its_own_layout(tmp_path, monkeypatch):
    """Made-up maps that hold the latitude plus a hundredth of the longitude east."""
    monkeypatch.setattr(climate, "_maps_folder", lambda: tmp_path)
    layouts = {"837/v7_r001": (1441, -90, -180), "839/v4_esa0height": (121, 90, 0), "530/v16_gtopo_30": (361, 90, 0)}
    layouts |= {"453/v12_dn65m_01d00_v1": (241, 90, 0), "453/v12_dn_50d00_v1": (241, 90, 0)}
    for name, (rows, lat, lon) in layouts.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        east = np.linspace(lon, lon + 360, 2 * rows - 1) % 360
        np.savez(tmp_path / name, np.add.outer(np.linspace(lat, -lat, rows), east / 100).astype("float32"))
    value = -23.55 + 3.1337
    for lon in (-46.63, 313.37):
        assert np.array(climate_at(-23.55, lon)) == pytest.approx([value, 1000 * value + 360, value, value, -value])


@pytest.mark.parametrize("installed", [False, True])
def test_without_the_maps_the_error_names_the_remedy(tmp_path, monkeypatch, installed):
    monkeypatch.setattr(climate, "_maps_folder", lambda: tmp_path if installed else None)
    with pytest.raises(NoClimateError, match=r"pip install 'fairhaul\[climate\]'"):
        climate_at(50, 10)
