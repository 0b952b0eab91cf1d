"""The reference files in the shape of real exports give the results that are stated for them."""

import numpy as np
import pytest

from fairhaul import plan
from fairhaul.formats import read_antenna
from tests.formats.support import read
from tests.shared_data import shared

BY_NUMBER = {"3": "a_lat", "4": "a_lon", "6": "b_lat", "7": "b_lon", "9": "frequency_mhz"}
CHANNELS_MHZ = {
    "mispaired-11ghz.csv": [(10755, 11245), (11405, 10915)],
    "sublinks-opensense.csv": [(28206.5, 29214.5), (28262.5, 29270.5)],
    "xpic-two-rows.csv": [(17755, 18765)],
    "directions-with-tx-and-rx-frequency.csv": [(17755, 18765)],
    "pathloss-s1-s2.csv": [(5945.2, 6197.24), (6226.89, 5974.85)],
    "uke-register.csv": [(18140, 19150), (18195, 19205)],
    "ofcom-one-end-per-row.csv": [(22078, 23086)],
    "afc-fixed-stations.csv": [(6004.5, 6256.54)],
    "headerless.txt": [(6123.1, 6375.14), (11245, None), (11325, None)],
    "tdd-one-frequency.csv": [(5500, 5500), (5580, 5580), (5660, 5660)],
}


def case(name):
    return shared(f"cases/files/{name}").read_bytes()


@pytest.mark.parametrize("name", CHANNELS_MHZ)
def test_a_file_gives_its_hops(name):
    links = read(case(name), columns=BY_NUMBER if name == "headerless.txt" else {}).topology.links
    assert [(link.current.a_to_b_mhz, link.current.b_to_a_mhz) for link in links] == CHANNELS_MHZ[name]


@pytest.mark.parametrize(
    ("name", "sites", "count", "first"),
    [
        ("pathloss-s1-s2.csv", None, 3, (51.170556, -112.596667)),
        ("uke-register.csv", None, 3, (52.175, 19.504167)),
        ("coordinates-array-links.json", "coordinates-array-nodes.json", 3, (39.902, -75.101)),
        ("coordinates-array-links.json", "coordinates-array-nodes-2d.json", 3, (50.102, 14.401)),
    ],
)
def test_a_file_gives_its_sites(name, sites, count, first):
    found = read(case(name), sites=sites and case(sites)).topology.sites
    assert (len(found), found[0].lat, found[0].lon) == pytest.approx((count, *first), abs=1e-6)


@pytest.mark.parametrize("name", ["pattern-nsma-1989.dat", "pattern-planet.msi", "pattern-step.adf"])
def test_a_pattern_gives_its_gains(name):
    pattern = read_antenna(case(name), "dish")
    gains_db = np.interp([10, 30, 80, 180], pattern.angles_deg, pattern.co_polar_db)
    assert (pattern.gain_dbi, *gains_db) == (38.7, -31, -44, -52, -67)


def test_two_rows_of_one_xpic_hop_are_scored_as_a_dual_hop():
    result = plan(shared("cases/files/xpic-two-rows.csv"), {"profile": "operator", "algorithm": "as_is"})
    assert [row.link for row in result.links] == ["L1"] * 4
    assert min(row.sinr_db for row in result.links) == pytest.approx(38.67, abs=0.01)
