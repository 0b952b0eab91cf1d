"""Large networks: far senders bounded together, against the sum over every pair."""

import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from fairhaul import plan
from fairhaul.engine.model import far_field
from fairhaul.engine.model.envelopes import envelopes_of
from fairhaul.engine.model.far_field import FAR_ERROR_DB
from fairhaul.engine.model.paths import STATION
from fairhaul.engine.model.problem import Problem, problem_of
from fairhaul.engine.run import Run
from fairhaul.engine.scene.mounts import AntennaType
from fairhaul.engine.scene.patterns import Catalogue, VendorCurves
from fairhaul.engine.search.screen import ceilings_of, screen
from fairhaul.engine.solve import solve
from fairhaul.network.network import resolve
from fairhaul.radio.arrays import from_db
from fairhaul.schema.validation import parse_request
from tests.engine.networks import link, request, site, tuned
from tests.engine.options import apply


@pytest.fixture(autouse=True)
def every_network_is_large(monkeypatch):
    monkeypatch.setattr(far_field, "_MOST_SUMMED_PATHS", 0)


def towns(seed, count, hops_each, **parameters):
    """Up to 600 km apart, some on mountains, and tuned at random."""
    rng, sites, links = random.Random(seed), [], []
    for town in range(count):
        east_m, north_m, ground_m = rng.uniform(0, 6e5), rng.uniform(0, 2e5), rng.choice([0, 0, 0, 900])
        for n in range(hops_each + 1):
            spot = east_m + rng.gauss(0, 3000), north_m + rng.gauss(0, 3000)
            sites.append(site(f"{n}.{town}", *spot, antenna_height_m=rng.randint(8, 60), ground_m=ground_m))
        for n in range(1, hops_each + 1):
            parent, low_mhz = n - 1 - 2 * rng.randrange((n + 1) // 2), 17_727.5 + 55 * rng.randrange(3)
            ends = (f"{n}.{town}", f"{parent}.{town}")[:: 1 if n % 2 else -1]
            links.append(link(*ends, current=tuned(low_mhz, low_mhz + 1010, polarization=rng.choice("hv"))))
    return request(sites, links, **parameters)


def problem_in_towns(seed, pattern, options):
    data = apply(random.Random(seed), towns(seed, 25, 16, profile="operator", carriers={"count": 2}), options)
    data["parameters"] |= {"radio": {"antenna_pattern": pattern}, "propagation": {"gas": seed % 2 == 0}}
    hops = data["topology"]["links"]
    data["topology"]["path_losses"] = [{"a": hops[0]["a"], "b": hops[-1]["b"], "loss_db": 0}]
    hops.append(link(hops[20]["a"], hops[200]["b"]))  # its far end is not hidden, though it is beyond the horizon
    return problem_of(resolve(parse_request(data)))


@pytest.mark.parametrize(("seed", "pattern"), list(enumerate(["F.699", "ETSI-3", "FCC-A", "F.1245"])))
def test_a_sum_is_never_under_the_exact_one_and_within_the_stated_error(seed, pattern):
    problem = problem_in_towns(seed, pattern, ["overrides", "dual", "interferers", "victims"])
    first = problem.decisions.first_option
    tunings = problem.tunings(np.random.default_rng(seed).integers(first[:-1], first[1:]))
    count = len(tunings)
    each_w = problem.received_w(np.tile(tunings, count), tunings.repeat(count)).reshape(count, count)
    heard, exact_w = problem.heard(tunings, tunings), each_w.sum(axis=1)
    assert (heard.total_w >= exact_w * (1 - 1e-9)).all()
    assert (heard.total_w <= exact_w * from_db(FAR_ERROR_DB)).all()
    assert (heard.total_w > exact_w * (1 + 1e-6)).mean() > 0.5, "most receivers have senders that were only bounded"
    assert heard.worst_w == approx(each_w.max(axis=1), rel=1e-9, abs=0)
    stations = problem.kind == STATION
    assert stations.any()
    assert heard.total_w[stations] == approx(exact_w[stations], rel=2e-7, abs=0)
    assert (problem.heard(tunings, tunings[::7]).total_w == heard.total_w[::7]).all()
    assert not problem.heard(tunings[:0], tunings).total_w.any()
    assert problem.heard(tunings[:1], tunings).total_w == approx(each_w[:, 0], rel=1e-9, abs=0)


def test_an_envelope_covers_a_side_lobe_that_is_narrower_than_its_steps():
    vendor = VendorCurves("spiky", (0, 2, 70, 70.01, 70.02, 180), (0, -60, -60, -10, -60, -60), ())
    patterns, _ = Catalogue((vendor,), 30.0, 0.0).tabulate([(AntennaType("spiky", 40.0, None), 18_000.0)])
    envelope = envelopes_of(patterns)[0]
    assert (envelope[:48] >= 1000).all()
    assert envelope[-1] < 0.02


@pytest.mark.parametrize(("seed", "pattern"), list(enumerate(["F.699", "ETSI-3"])))
def test_the_screen_lists_the_same_senders_when_it_passes_over_far_tiles(seed, pattern, monkeypatch):
    problem = problem_in_towns(seed, pattern, [])
    count = len(problem.paths)

    def lists():
        listed, source = np.zeros(count, np.int32), np.zeros((count, count), np.int32)
        screen(ceilings_of(problem, problem.decisions.first_tuning[:-1]), slice(0, count), listed, source)
        return [set(row[:length].tolist()) for row, length in zip(source, listed, strict=True)]

    monkeypatch.setattr("fairhaul.engine.search.screen._CLUSTER", 16)
    by_tiles = lists()
    monkeypatch.setattr(far_field, "_MOST_SUMMED_PATHS", count)
    assert by_tiles == lists()


def test_a_mend_with_bounds_reaches_the_level_of_one_without(monkeypatch):
    data = towns(1, 12, 8, profile="live", effort=0.1)
    bounded = plan(data).summary
    monkeypatch.setattr(far_field, "_MOST_SUMMED_PATHS", 10**6)
    exact = plan(data).summary
    assert bounded.optimal and exact.optimal and bounded.retunes > 0
    assert bounded.fair_level_db <= exact.upper_bound_db and exact.fair_level_db <= bounded.upper_bound_db
    assert bounded.before.worst_degradation_db == approx(exact.before.worst_degradation_db, abs=FAR_ERROR_DB)


@pytest.mark.parametrize("stage", ["searching", "proving", "saving retunes", "lowering the degradation"])
def test_once_the_limit_has_passed_the_search_sums_the_whole_network_no_more(stage, monkeypatch):
    stages, sums, heard = [], [], Problem.heard

    def counted(problem, sending, receiving):
        sums.append(stage in stages and "scoring" not in stages and len(receiving) == len(problem.paths))
        return heard(problem, sending, receiving)

    def report(run, name, *_):
        stages.append(name)
        run.time_limit_hit |= name == stage

    monkeypatch.setattr(Problem, "heard", counted)
    monkeypatch.setattr(Run, "report", report)
    summary = solve(parse_request(towns(1, 12, 8, profile="live", effort=0.1))).summary
    assert summary.time_limit_hit and sums and not any(sums)
    assert summary.retunes > 0
    assert summary.worst_degradation_db < summary.before.worst_degradation_db


def test_building_the_problem_does_not_use_up_the_limit(monkeypatch):
    def long_ago(*given):
        return replace(Run(*given), _started=Run(1)._started - 1000)

    monkeypatch.setattr("fairhaul.engine.solve.Run", long_ago)
    summary = solve(parse_request(towns(1, 12, 8, profile="live", effort=0.1, time_limit_s=600))).summary
    assert summary.retunes > 0 and not summary.time_limit_hit
