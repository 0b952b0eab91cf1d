"""The search's moves and its screen, directly."""

import random

import numpy as np
import pytest
from pytest import approx

from fairhaul.engine.model.problem import problem_of
from fairhaul.engine.model.rules import any_clash
from fairhaul.engine.model.sides import side_of
from fairhaul.engine.run import Run
from fairhaul.engine.search.screen import ceilings_of, screen
from fairhaul.engine.search.state import BLAMES, FORGIVEN
from fairhaul.engine.steps.legal import find_legal
from fairhaul.network.network import resolve
from fairhaul.schema.validation import parse_request
from tests.engine.networks import link, medium, request, site, tuned
from tests.engine.options import apply


def search_of(data):
    search = find_legal(problem_of(resolve(parse_request(data))), Run(60)).search
    search.refit(np.zeros(len(search.problem.paths)))
    return search


def exact_w(search):
    tunings = search.problem.tunings(search.assignment)
    return search.problem.heard(tunings, tunings).total_w


def check_invariant(search):
    """What the moves have kept up to date is what a fresh count gives."""
    problem, state = search.problem, search.state
    assert (state.tuning == problem.tunings(search.assignment)).all()
    assert state.load_w / problem.receivers.floor_w[state.tuning] == approx(
        exact_w(search) / problem.receivers.floor_w[state.tuning], rel=1e-5, abs=1e-4
    )
    assert state.clashes.any() == any_clash(
        problem.rivals, problem.channels, problem.decisions.tuning_channel[state.tuning]
    )
    assert set(search.broken) == set(np.flatnonzero((state.load_w > state.allowed_w) | (state.clashes > 0)))
    assert search.retunes == problem.retunes[state.tuning].sum()


@pytest.fixture(params=[(), ("duplex", "optimize", "filters", "current")], ids=["plain", "paired"])
def search(request):
    return search_of(apply(random.Random(2), medium(2, 20, count=4), request.param))


def test_a_repair_that_fails_keeps_its_books_and_mixes_no_site(search):
    mixed = search.sides.mixed(side_of(search.problem, search.assignment))
    start = search.assignment
    search.hold_to(search.problem.budgets_w(90.0))
    assert not search.repair(300_000)
    assert (search.assignment != start).any()
    assert (search.sides.mixed(side_of(search.problem, search.assignment)) <= mixed).all()
    check_invariant(search)


def test_the_weights_of_a_long_repair_fade(search):
    search.hold_to(search.problem.budgets_w(90.0))
    search.forget()
    search.repair(1e7)
    gained, blames = (search.state.weight - 1).sum(), search.state.counters[BLAMES]
    assert gained == blames - search.state.counters[FORGIVEN] and 0 < gained < blames / 2


def test_a_repair_reaches_a_level_and_moves_nothing_that_is_locked(search):
    start, level_db = search.assignment, search.level_db() + 3
    search.state.locked[-1] = True
    search.hold_to(search.problem.budgets_w(level_db))
    assert not search.whole and search.repair(1e6)
    assert search.problem.objective.scores_db(search.state.tuning, exact_w(search)).min() >= level_db - 1e-4
    assert search.assignment[-1] == start[-1]


def test_a_lift_that_fails_is_taken_back_whole(search):
    start, budget_w = search.assignment, search.state.budget_w.copy()
    assert not search.lift(np.array([0, 5]), np.full_like(budget_w, -1.0), 50_000).any()
    assert (search.assignment == start).all() and (search.state.budget_w == budget_w).all()
    check_invariant(search)


def test_cold_annealing_raises_the_sum_of_rates_within_the_rules(search):
    before_mbps = search.sum_rate_mbps()
    search.anneal(np.zeros(3))
    assert search.whole and search.sum_rate_mbps() > before_mbps
    check_invariant(search)


@pytest.mark.parametrize("cap", [0, 2, 100])
def test_the_descent_lowers_the_degradation_within_its_cap(cap):
    data = apply(random.Random(4), medium(4, 20, count=4), ["duplex", "optimize", "current"])
    data["parameters"] |= {"objective": "degradation", "current_is_legal": True, "max_retunes": cap}
    search = search_of(data)
    before_db = search.problem.receivers.degradation_db(search.state.tuning, exact_w(search)).sum()
    search.descend(0.5, 1e6)
    assert search.whole and search.retunes <= cap
    gain_db = before_db - search.problem.receivers.degradation_db(search.state.tuning, exact_w(search)).sum()
    assert gain_db > 0.5 * search.retunes and (search.retunes > 0) == (cap > 0)
    check_invariant(search)


def screened(data, room):
    """For the first receivers: the shortlisted senders, their ceilings, and every sender's true share of the noise."""
    problem = problem_of(resolve(parse_request(data)))
    tunings, paths = problem.decisions.first_tuning[:-1], len(problem.paths)
    listed, source = np.zeros(paths, np.int32), np.zeros((paths, min(room, paths)), np.int32)
    ceiling = screen(ceilings_of(problem, tunings), slice(0, min(32, paths)), listed, source)
    for rx in range(min(32, paths)):
        share = problem.received_w(tunings, np.full(paths, tunings[rx])) / problem.receivers.noise_w[tunings[rx]]
        yield source[rx, : listed[rx]], ceiling[rx, : listed[rx]], share


@pytest.mark.parametrize("pattern", ["F.1245", "ETSI-4", "FCC-B"])
@pytest.mark.parametrize("options", [(), ("propagation", "path_losses", "overrides")], ids=["free", "lossy"])
def test_no_coupling_exceeds_its_ceiling_and_none_that_matters_is_left_out(options, pattern):
    data = apply(random.Random(5), medium(5, 300, count=1, terminals=0), options)
    data["parameters"]["radio"] = {"antenna_pattern": pattern}
    for senders, ceiling, share in screened(data, room=64):
        assert (share[senders] <= ceiling * 1.001).all()
        assert np.delete(share, senders).max() <= max(ceiling.min() * 1.001, 1e-5)


def test_blocked_senders_do_not_crowd_out_one_in_sight():
    sites = [site("A", 0, 0), site("B", 1000, 0), site("far", -30_000, 0)]
    sites += [site(f"N{n}", -200 - 10 * n, 1) for n in range(40)]
    links = [
        link(a, "B", bidirectional=False, current=tuned(17_728, None))
        for a in [s["id"] for s in sites if s["id"] != "B"]
    ]
    data = request(sites, links, algorithm="as_is")
    far = len(links) - 1
    assert far not in next(screened(data, room=8))[0]
    data["topology"]["path_losses"] = [{"a": f"N{n}", "b": "B", "loss_db": 60} for n in range(40)]
    assert far in next(screened(data, room=8))[0]
