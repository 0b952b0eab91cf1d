import numpy as np
import pytest
from pyproj import Geod

from fairhaul.errors import InvalidInputError
from fairhaul.terrain.area import area_around, near_lon_deg


@pytest.mark.parametrize(
    ("lat", "lon", "expected"),
    [
        ([], [], ""),
        ([57.7], [11.9], "N57E011"),
        ([-36.5, -36.6], [174.5, 175.5], "S37E174 S37E175"),
        ([0.5, -0.5], [-0.5, 359.5], "S01W001 N00W001"),
        ([-16.5, -16.6], [179.5, -179.5], "S17E179 S17W180"),
        ([42.0, 43.0, 42.5], [1.0, 2.0, 1.2], "N42E001"),
        ([10.5, 11.5, 12.5], [20.1, 21.2, 22.3], "N10E020 N11E020 N11E021 N12E021 N12E022"),
        ([59.999, 59.999], [10.01, 10.99], "N59E010"),
        ([59.9995, 59.9995], [10.01, 10.99], "N59E010 N60E010"),
    ],
)
def test_the_tiles_under_the_paths(lat, lon, expected):
    assert " ".join(cell.name for cell in area_around(lat, lon).cells()) == expected


@pytest.mark.parametrize("middle", [(60, 10), (-40, 180), (0, 0)])
def test_every_path_between_sites_stays_in_the_area(middle):
    lat, lon = (np.random.default_rng(1).uniform(-2, 2, (12, 2)) + middle).T
    area, geodesics = area_around(lat, lon), Geod(ellps="WGS84")
    points = [
        point for a in range(12) for b in range(a) for point in geodesics.npts(lon[a], lat[a], lon[b], lat[b], 50)
    ]
    x, y = near_lon_deg(np.array(points)[:, :1], area.middle_lon_deg), np.array(points)[:, 1:]
    south, north, west, east = np.array([strip.widened(0.002) for strip in area.strips]).T
    assert ((south <= y) & (y <= north) & (west <= x) & (x <= east)).any(axis=1).all()


def test_a_site_on_the_other_side_of_the_world_is_named():
    with pytest.raises(InvalidInputError, match="site at -57, -168"):
        area_around([57, 57.1, 57.2, -57], [12, 12, 12.1, -168])
