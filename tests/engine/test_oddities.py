"""Valid requests that are unusual or extreme."""

import pytest
from pytest import approx

from fairhaul import plan
from tests.engine import checks
from tests.engine.networks import link, medium, request, site, star

SQUARE = [site("A", 0, 0), site("B", 1000, 0), site("C", 0, 90), site("D", 1000, 90)]


def dishes(count, at="hub", **fields):
    return [{"id": f"T{index}", "site": at, **fields} for index in range(count)]


def with_dishes(data, count, **fields):
    data["topology"]["satellite_terminals"] = dishes(count, **fields)
    return data


def small(sites, links=(), terminals=(), count=2, **parameters):
    return request(sites, links, terminals, carriers={"count": count}, **parameters)


def hub(**parameters):
    return star(5, **{"carriers": {"count": 3}} | parameters)


ONE_WAY = [link("A", "B", bidirectional=False), link("C", "D", bidirectional=False)]
POLE = [{"id": "P", "lat": 90, "lon": 0}, *({"id": f"S{n}", "lat": 89.98, "lon": 70 * n} for n in range(4))]
TINY = {
    "parallel hops": small(SQUARE, [link("A", "B"), link("B", "A"), link("A", "B", id="third")], count=3),
    "one-way links on one carrier": small(SQUARE, ONE_WAY, dishes(1, "A"), count=1),
    "terminals only": small(SQUARE, [], dishes(3, "A"), count=4, tolerance_db=0),
    "disconnected, with a site unused": small([*SQUARE, site("E", 0, 9e4)], [link("A", "B"), link("C", "D")]),
    "two sites in one place": small([*SQUARE, site("E", 0, 0)], [link("A", "B"), link("E", "D"), link("C", "E")]),
    "a vertical hop": small([*SQUARE, site("E", 0, 0, antenna_height_m=200)], [link("A", "E"), link("E", "B")]),
    "dishes level with the antennas": with_dishes(star(3, carriers={"count": 2}), 2, height_m=30),
    "the date line": with_dishes(hub(origin=(-17, 179.999), satellite={"longitude_deg": 180}), 1),
    "the pole": small(POLE, [link("P", f"S{n}") for n in range(4)], count=3),
    "the satellite overhead": with_dishes(hub(origin=(0, 13), propagation={"gas": True, "rain_rate_mm_h": 300}), 1),
    "the loudest radios": hub(radio={"antenna_gain_dbi": 80, "tx_power_dbw": 60, "noise_dbw": -200}),
    "the faintest radios": hub(radio={"antenna_gain_dbi": 0, "tx_power_dbw": -100, "noise_dbw": -50}, tolerance_db=0),
    "no working mode": hub(radio={"tx_power_dbw": -100}, rates={"links": "acm"}, demand_mbps=100, tolerance_db=0),
    "the greatest demand": hub(demand_mbps=1e6),
    "the least demand": hub(demand_mbps=0.001),
    "the greatest tolerance": hub(tolerance_db=30),
    "a vanishing tolerance": hub(tolerance_db=1e-12),
    "one pair": hub(carriers={"preset": "18ghz-55", "count": 1}),
    "carriers that overlap": star(3, carriers={"count": 7, "step_mhz": 14, "bandwidth_mhz": 56}),
    "carriers listed out of order": hub(carriers={"centres_mhz": [19_000, 17_728, 18_300]}),
    "the narrowest carriers": hub(carriers={"count": 3, "bandwidth_mhz": 0.01}),
    "E-band": hub(carriers={"count": 2, "first_centre_mhz": 71_250, "step_mhz": 250, "duplex_spacing_mhz": 10_000}),
}
LARGE = {
    "256 carriers": with_dishes(star(4, carriers={"count": 256, "bandwidth_mhz": 7}), 3),
    "70 pairs": medium(1, 20, profile="operator", carriers={"preset": "18ghz-13.75"}),
    "60 terminals in a beam": with_dishes(star(5, carriers={"count": 64, "bandwidth_mhz": 28}, effort=0.02), 60),
    "a hub of 100 hops": star(100, effort=0.01),
}


@pytest.mark.parametrize("name", TINY)
def test_an_odd_network_gets_its_best_plan(name):
    assert checks.check_against_brute_force(TINY[name], plan(TINY[name])) is not None


@pytest.mark.parametrize("name", LARGE)
def test_an_extreme_network_gets_a_legal_plan(name):
    checks.check_legal_and_true(LARGE[name], plan(LARGE[name]))


def test_longitudes_from_0_to_360_mean_the_same():
    data = with_dishes(hub(origin=(40, -3), satellite={"longitude_deg": -30}), 1)
    west = plan(data)
    for place in data["topology"]["sites"]:
        place["lon"] += 360
    east = plan(data, {"satellite": {"longitude_deg": 330}})
    assert east.summary.fair_level_db == approx(west.summary.fair_level_db, abs=0.001)
    assert east.summary.sum_rate_mbps == approx(west.summary.sum_rate_mbps, rel=1e-4)
