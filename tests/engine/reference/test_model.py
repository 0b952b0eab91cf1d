"""What the reference makes of a terrain profile and of a change of polarisation."""

import pytest
from pytest import approx

from tests.engine.reference import bullington, physics, powers
from tests.engine.reference.network import Network, Setting
from tests.engine.reference.physics import Channel

SITES = [{"id": "A", "lat": 0, "lon": 10}, {"id": "B", "lat": 0, "lon": 10.09}]
LENGTH_M = 10_018.753
"""The chord of 0.09° on the equator."""
HILL_M = [0, 40, 10, 0, 0]
TUNING = (Channel(17_728, 56), Channel(19_600, 56))


def hop(name, a_height_m, b_height_m):
    return {"id": name, "a": "A", "b": "B", "a_height_m": a_height_m, "b_height_m": b_height_m}


def terrain_db(links, power_w, **parameters):
    """What the hill takes from a power, which is a function of the network and each hop's two signals."""
    levels_db = []
    for path_losses in ([], [{"a": "A", "b": "B", "terrain_m": HILL_M}]):
        topology = {"sites": SITES, "links": links, "path_losses": path_losses}
        network = Network({"topology": topology, "parameters": parameters})
        levels_db.append(physics.decibels(power_w(network, *(one.signals(Setting(TUNING)) for one in network.hops))))
    return levels_db[0] - levels_db[1]


def hill_db(frequency_mhz, a_altitude_m, b_altitude_m):
    loss_db = bullington.even_profile_db(frequency_mhz, LENGTH_M, tuple(HILL_M), a_altitude_m, b_altitude_m, 8500)
    assert loss_db > 10
    return approx(loss_db, abs=1e-4)


@pytest.mark.parametrize("neighbours", [[], [hop("tall", 90, 90)]])
@pytest.mark.parametrize("centres_mhz", [[17_728, 19_600], [7100, 17_728, 19_600]])
@pytest.mark.parametrize("way", [0, 1])
def test_terrain_counts_between_a_hops_own_antennas_at_the_senders_frequency(neighbours, centres_mhz, way):
    loss_db = terrain_db(
        [hop("low", 10, 35), *neighbours],
        lambda network, low, *_: powers.wanted_w(network, low[way]),
        carriers={"centres_mhz": centres_mhz},
    )
    assert loss_db == hill_db(TUNING[way].centre_mhz, 10, 35)


def test_terrain_counts_between_the_interfering_and_the_disturbed_antenna():
    links = [hop("low", 10, 35), hop("tall", 90, 90)]
    from_low_db = terrain_db(links, lambda network, low, tall: powers.interference_w(network, low[0], tall[0]))
    from_tall_db = terrain_db(links, lambda network, low, tall: powers.interference_w(network, tall[0], low[0]))
    assert (from_low_db, from_tall_db) == (hill_db(17_728, 10, 90), 0)


@pytest.mark.parametrize(
    ("today", "planned", "retunes"),
    [("dual", "horizontal", 2), ("vertical", "dual", 2), ("dual", "dual", 0), (None, "dual", 0)],
)
def test_adding_or_dropping_a_polarisation_retunes_both_directions(today, planned, retunes):
    current = {"a_to_b_mhz": 17_728, "b_to_a_mhz": 19_600, "polarization": today}
    link = {"id": "AB", "a": "A", "b": "B", "polarization": planned, "current": current}
    network = Network({"topology": {"sites": SITES, "links": [link]}})
    assert network.hops[0].retunes(Setting(TUNING, planned)) == retunes
