"""One physics: what a figure depends on, and that every consumer reads the same."""

import copy
import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from fairhaul import plan
from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.engine.inspection.link_budget import link_budget
from fairhaul.engine.model.problem import problem_of
from fairhaul.engine.solve import solve
from fairhaul.network.diff import diff_plans
from fairhaul.network.network import resolve
from fairhaul.schema.validation import parse_request
from tests.engine.networks import link, medium, request, site, tuned
from tests.engine.options import apply, mixture


def over_a_hill(*more_links, **parameters):
    low = link("A", "B", a_height_m=15, b_height_m=15, current=tuned(19_400, 19_600))
    data = request([site("A", 0, 0), site("B", 10_000, 0), site("C", 0, 5000)], [low, *more_links], **parameters)
    data["topology"]["path_losses"] = [{"a": "A", "b": "B", "terrain_m": [0, 0, 30, 0, 0]}]
    return data


def budget_of(data, result, **receiver):
    return link_budget(Deployment.of(parse_request(data), result), **receiver)


def test_a_tall_antenna_does_not_lift_its_neighbour_over_a_hill():
    def level_dbm(height_m):
        neighbour = link("A", "C", a_height_m=height_m, current=tuned(18_000, 18_200))
        return plan(over_a_hill(neighbour, algorithm="as_is")).links[0].received_level_dbm

    in_the_open = over_a_hill(algorithm="as_is")
    del in_the_open["topology"]["path_losses"]
    assert level_dbm(90) == level_dbm(15) < plan(in_the_open).links[0].received_level_dbm - 30


def test_a_carrier_that_is_only_on_offer_changes_no_figure():
    figures = []
    for centres_mhz in ([19_400, 19_600], [7100, 19_400, 19_600]):
        data = over_a_hill(carriers={"centres_mhz": centres_mhz}, max_retunes=0)
        result = plan(data)
        figures += [result.links[0].sinr_db, budget_of(data, result, link="A-B").sinr_db]
    assert len(set(figures)) == 1


@pytest.mark.parametrize(("today", "wanted"), [("dual", "horizontal"), ("vertical", "dual")])
def test_dropping_or_adding_a_polarisation_is_a_retune_as_the_diff_says(today, wanted):
    hop = link("A", "B", polarization=wanted, current=tuned(17_728, 17_784, polarization=today))
    data = request([site("A", 0, 0), site("B", 3000, 0)], [hop])
    assert plan(data, {"max_retunes": 0}).error.code == "too_few_retunes"
    after = plan(data, {"fewest_retunes": True})
    assert after.summary.retunes == diff_plans(plan(data, {"algorithm": "as_is"}), after).retunes == 2
    assert all(row.retuned for row in after.links)
    assert [(one.before.polarization, one.after.polarization) for one in after.retunes] == [(today, wanted)]


@pytest.mark.parametrize(("today_mhz", "moved"), [(15_000, True), (21_400, True), (19_600, False)])
def test_a_move_to_another_band_takes_new_radios(today_mhz, moved):
    hop = link("A", "B", current=tuned(today_mhz, today_mhz + 90))
    result = plan(request([site("A", 0, 0), site("B", 3000, 0)], [hop]))
    assert [finding.links for finding in result.findings if finding.code == "band_change"] == [["A-B"]] * moved
    assert any("new radios" in warning for warning in result.warnings) == moved


@pytest.mark.parametrize("seed", range(12))
def test_every_link_budget_equals_its_row(seed):
    options = set(mixture(seed)) - {"target", "strict", "max_retunes", "pins", "victims"} | {"path_losses"}
    data = apply(random.Random(seed), medium(seed, 7, effort=0.02), options)
    result = plan(data)
    deployment = Deployment.of(parse_request(data), result)
    asked = [{"link": row.link, "from_site": row.from_, "polarization": row.polarization} for row in result.links]
    asked += [{"terminal": row.terminal} for row in result.satellite_links]
    for row, receiver in zip([*result.links, *result.satellite_links], asked, strict=True):
        budget = link_budget(deployment, **receiver)
        found = budget.sinr_db, budget.degradation_db, budget.signal_dbw + 30
        assert found == approx((row.sinr_db, row.degradation_db, row.received_level_dbm), abs=2e-4)


@pytest.mark.parametrize("pattern", ["F.699", "ETSI-3", "FCC-A"])
@pytest.mark.parametrize("seed", range(3))
def test_the_vectorised_evaluator_equals_the_scalar_physics(seed, pattern):
    """With more senders on a channel than one tile holds, and with a power of its own for each tuning."""
    options = ["operator", "overrides", "dual", "propagation", "path_losses", "interferers", "victims"]
    data = apply(random.Random(seed), medium(seed, 500, count=1), options)
    data["parameters"]["radio"] = {"antenna_pattern": pattern}
    for hop in data["topology"]["links"][::7]:
        hop["duplex"] = "tdd"
    problem, rng = problem_of(resolve(parse_request(data))), np.random.default_rng(seed)
    power_w = problem.physics.power_w * rng.uniform(0.1, 1, len(problem.physics.power_w))
    problem = replace(problem, physics=problem.physics._replace(power_w=power_w))
    first = problem.decisions.first_option
    tunings = problem.tunings(rng.integers(first[:-1], first[1:]))
    receivers = np.concatenate([tunings[:40], tunings[-8:]])
    each_w = problem.received_w(np.tile(tunings, len(receivers)), receivers.repeat(len(tunings))).reshape(48, -1)
    heard = problem.heard(tunings, receivers)
    assert heard.total_w == approx(each_w.sum(axis=1), rel=1e-5, abs=0)
    assert heard.worst_w == approx(each_w.max(axis=1), rel=1e-5, abs=0)
    assert np.count_nonzero(heard.total_w) > 30


def test_requests_share_a_scene_unless_antennas_or_losses_differ():
    data = over_a_hill()
    scene = problem_of(resolve(parse_request(data))).scene

    def scene_with(change):
        changed = copy.deepcopy(data)
        change(changed["topology"], changed["parameters"])
        return problem_of(resolve(parse_request(changed))).scene

    assert scene_with(lambda _, given: given.update(carriers={"count": 3}, seed=4, algorithm="sum_rate")) is scene
    assert scene_with(lambda topology, _: topology["links"][0].update(pinned=True, tx_power_dbw=-5)) is scene
    assert scene_with(lambda topology, _: topology["links"][0].update(a_height_m=16)) is not scene
    assert scene_with(lambda topology, _: topology["path_losses"][0].update(loss_db=1)) is not scene


def test_a_solve_begins_from_a_given_plan():
    data = medium(3, 12, effort=0.1)
    best = solve(parse_request(data))
    data["parameters"] |= {"seed": 1, "time_limit_s": 1e-9}
    hurried = solve(parse_request(data), start=best)
    assert hurried.summary.time_limit_hit
    assert [row.frequency_mhz for row in hurried.links] == [row.frequency_mhz for row in best.links]
