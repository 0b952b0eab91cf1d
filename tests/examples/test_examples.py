import runpy
from functools import cache
from pathlib import Path

import pytest
from pyproj import Geod

import fairhaul
from fairhaul import examples

FOLDER = Path(__file__).resolve().parents[2] / "examples"


def test_an_unknown_name_lists_the_examples():
    with pytest.raises(LookupError, match="operator, paper, tiny"):
        examples.load("../pyproject")


@cache
def planned(name):
    return fairhaul.plan(examples.load(name))


@pytest.mark.parametrize("name", examples.names())
def test_each_example_is_planned_and_proved(name):
    plan = planned(name)
    assert (plan.status, plan.summary.optimal) == ("succeeded", True)


def test_the_paper_example_has_the_published_dimensions_and_fits_three_carriers():
    topology = examples.load("paper")["topology"]
    places = {site["id"]: (site["lon"], site["lat"]) for site in topology["sites"]}
    lengths_m = [Geod(ellps="WGS84").inv(*places[link["a"]], *places[link["b"]])[2] for link in topology["links"]]
    heights_m = [site["antenna_height_m"] for site in topology["sites"]]
    assert (len(places), len(lengths_m), len(topology["satellite_terminals"])) == (15, 22, 2)
    assert (round(min(lengths_m)), round(max(lengths_m)), min(heights_m), max(heights_m)) == (427, 1750, 10, 48)
    assert fairhaul.plan(topology, {"carriers": {"count": 3}, "algorithm": "paper"}).status == "succeeded"


def test_the_paper_example_is_what_its_script_writes():
    assert runpy.run_path(str(FOLDER / "make_paper.py"))["paper_request"]() == (FOLDER / "paper.json").read_text()


def test_the_paper_example_s_current_plan_is_legal_and_uses_all_eight_carriers():
    topology = examples.load("paper")["topology"] | {"satellite_terminals": []}
    plan = fairhaul.plan(topology, {"algorithm": "as_is"})
    assert ({row.carrier for row in plan.links}, plan.findings) == (set(range(1, 9)), [])
    assert ['"live"' in warning for warning in plan.warnings] == [True]


def test_the_operator_example_keeps_its_pins_and_protects_its_neighbour():
    plan = planned("operator")
    assert [row.frequency_mhz for row in plan.links if row.link == "Hospital"] == [17755, 18765]
    assert [station.protected for station in plan.external_stations] == [True]
    assert all(row.mode and row.availability_percent and row.demand_share for row in plan.links)


def test_the_live_example_has_a_high_low_clash_and_degraded_receivers_that_three_retunes_cure():
    today = fairhaul.plan(examples.load("live"), {"algorithm": "as_is"})
    assert [(finding.code, finding.sites) for finding in today.findings if finding.code == "mixed_site"] == [
        ("mixed_site", ["Water tower"])
    ]
    assert today.summary.degraded_over_3_db >= 4
    mended = fairhaul.plan(examples.load("live"), {"max_retunes": 3})
    assert (mended.summary.not_clear, mended.summary.retunes) == (0, 3)
