from types import SimpleNamespace

import numpy as np
import pytest
from pyproj import Geod

from fairhaul.compiled import vector_kernel
from fairhaul.terrain.course import at_share, course_between, site_table


@vector_kernel
def place_at(sites, share):
    course = course_between(sites[0], sites[1])
    return at_share(course.lon_deg, share), at_share(course.lat_deg, share), course.length_m


@pytest.mark.parametrize(("length_m", "tolerance_m"), [(50, 1e-4), (100_000, 0.01), (500_000, 3)])
@pytest.mark.parametrize("lat", [-45.0, 0.0, 20.0, 70.0])
def test_a_course_follows_the_geodesic(lat, length_m, tolerance_m):
    geodesics = Geod(ellps="WGS84")
    for azimuth_deg in range(0, 360, 45):
        far_lon, far_lat, _ = geodesics.fwd(179.9, lat, azimuth_deg, length_m)
        sites = site_table(SimpleNamespace(middle_lon_deg=180), np.array([lat, far_lat]), np.array([179.9, far_lon]))
        for share in (0.2, 0.5, 0.8):
            *place, found_m = place_at(sites, share)
            assert geodesics.inv(*place, *geodesics.fwd(179.9, lat, azimuth_deg, share * length_m)[:2])[2] < tolerance_m
            assert found_m == pytest.approx(length_m, abs=tolerance_m)
