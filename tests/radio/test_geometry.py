import numpy as np
import pytest
from pytest import approx

from fairhaul.radio.geometry import ecef_m, look_angles, pointing, satellite_ecef_m
from tests.engine.reference import physics
from tests.shared_data import shared_rows

PLACES = [(60.17, 24.94, 30), (-33.9, 18.4, 0), (0, -180, 9000), (90, 0, -500), (-17, 359.5, 12)]


def test_look_angles_match_the_reference_vectors():
    rows = shared_rows("vectors/look_angles.csv")
    assert len(rows) == 9
    for row in rows:
        azimuth, elevation, range_m = look_angles(
            *(float(row[name]) for name in ("lat_deg", "lon_deg", "height_m", "sat_lon_deg"))
        )
        assert (azimuth - float(row["azimuth_deg"]) + 180) % 360 - 180 == approx(0, abs=0.001), row
        assert elevation == approx(float(row["elevation_deg"]), abs=0.001), row
        assert range_m / 1000 == approx(float(row["slant_range_km"]), abs=0.01), row
        assert (elevation > 0) == (row["visible"] == "true")


def test_the_ellipsoid_has_the_axes_of_wgs84():
    assert ecef_m(0, 90, 0) == approx([0, 6_378_137, 0], abs=1e-3)
    assert ecef_m(-90, 0, 0) == approx([0, 0, -6_356_752.3142], abs=1e-3)


def test_positions_come_in_bulk_and_equal_the_plain_ones():
    expected = np.array([physics.position(*place) for place in PLACES])
    assert ecef_m(*np.transpose(PLACES)) == approx(expected, abs=1e-6)


@pytest.mark.parametrize("place", PLACES)
def test_an_antenna_turned_to_the_look_angles_points_at_the_satellite(place):
    azimuth, elevation, range_m = look_angles(*place, 13)
    reached = ecef_m(*place) + range_m * pointing(*place[:2], azimuth, elevation)
    assert reached == approx(satellite_ecef_m(13), abs=1e-3)
    assert reached == approx(physics.satellite_position(13), abs=1e-3)
