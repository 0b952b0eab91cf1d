"""The bounds that follow a failed first proof, each against a brute force over tiny networks."""

import random
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest

from fairhaul import plan
from fairhaul.engine.model.blocks import nodes_of_odd_blocks
from fairhaul.engine.model.problem import problem_of
from fairhaul.engine.model.sides import side_of
from fairhaul.engine.outcome import Proof
from fairhaul.engine.proof.backtrack import REFUTED, UNDECIDED
from fairhaul.engine.proof.covering import Cover
from fairhaul.engine.proof.mixing import mixing_cases
from fairhaul.engine.proof.packing import Packer
from fairhaul.engine.proof.prover import Answer, Question
from fairhaul.engine.proof.retuning import count_retunes
from fairhaul.engine.run import Run
from fairhaul.engine.steps import level, narrowing
from fairhaul.engine.steps.attempt import Verdict, attempt
from fairhaul.engine.steps.legal import find_legal
from fairhaul.network.network import resolve
from fairhaul.radio.arrays import ints
from fairhaul.schema.validation import parse_request
from tests.engine import checks, networks
from tests.engine.options import apply, tiny
from tests.engine.reference.brute_force import BruteForce
from tests.engine.reference.network import Network
from tests.engine.test_backtrack import fits, random_relaxation
from tests.engine.test_live_brute_force import live

SEEDS = range(5)
WORK = 1e8
UNDER_DB = 0.01
"""The reference and the engine agree more closely than this."""
KINDS = {
    "paper": lambda seed: tiny(seed),
    "pins": lambda seed: tiny(seed, ("duplex", "filters", "pins", "victims", "interferers"), 5000),
    "polarised": lambda seed: tiny(seed, ("optimize", "dual", "bands", "no_tolerance"), 5000),
    "mixed": lambda seed: ringed(seed),
    "tdd": lambda seed: live(seed, ("duplex", "filters"), tdd=True),
    "capped": lambda seed: tiny(seed, ("duplex", "max_retunes", "waivers", "optimize"), 5000),
    "capped unpaired": lambda seed: tiny(seed, ("max_retunes", "filters", "pins", "demand"), 5000),
    "capped and kept": lambda seed: live(seed, ("duplex", "max_retunes", "pins", "dual"), tdd=seed % 2 == 1),
}
CAPPED = [kind for kind in KINDS if "capped" in kind]


def ringed(seed):
    rng = random.Random(seed)
    data = networks.grown(rng, 6, 0, 2, ring_share=0.6)
    apply(rng, data, ["duplex", "filters", *rng.choice([[], [], ["waivers"], ["pins"]])])
    data["parameters"]["duplex"]["mixed_site_guard_mhz"] = 0
    return data


@cache
def cases(kind):
    """Each request that has a plan and a finite level, with its best level."""
    brutes = [BruteForce(Network(KINDS[kind](seed))) for seed in SEEDS]
    found = [(brute.network.data, brute.levels_db[brute.legal].max()) for brute in brutes if brute.feasible()]
    return [(data, best_db) for data, best_db in found if best_db < np.inf]


def bench_of(data):
    return find_legal(problem_of(resolve(parse_request(data))), Run(60))


@pytest.mark.parametrize("seed", range(10))
def test_the_heaviest_set_is_that_of_an_enumeration(seed):
    relaxation, weight = random_relaxation(seed, carriers=2), np.random.default_rng(seed).integers(0, 9, 6)
    sets = [[2 * unit + value for unit, value in enumerate(row) if value < 2] for row in product(range(3), repeat=6)]
    feasible = {tuple(values) for values in sets if fits(relaxation, values)}
    packer, by_value = Packer(relaxation), weight[relaxation.unit]
    heaviest = packer.heaviest_set(weight, WORK)
    greedy = packer.greedy_sets(weight, np.tile(heaviest, (5, 1)), np.random.default_rng(0))
    assert heaviest @ by_value == max(by_value[list(values)].sum() for values in feasible)
    assert {tuple(np.flatnonzero(row)) for row in [heaviest, *greedy]} <= feasible
    assert Packer(relaxation).heaviest_set(weight, 1) is None


@pytest.mark.parametrize("kind", KINDS)
def test_a_cover_never_refutes_a_level_that_a_plan_reaches(kind):
    assert cases(kind)
    for (data, best_db), span in product(cases(kind), (1, 2)):
        assert covered(data, best_db - UNDER_DB, span) != REFUTED


def test_a_cover_refutes_levels_just_over_the_best():
    statuses = [covered(data, best_db + 0.5, 1) for kind in ("paper", "pins", "tdd") for data, best_db in cases(kind)]
    assert statuses.count(REFUTED) >= 3


def covered(data, level_db, span):
    prover = bench_of(data).prover
    problem, everything = prover.problem, ints(range(prover.problem.variable_count))
    return (
        Cover(problem, everything, problem.budgets_w(level_db), prover.orientation.ties, span)
        .go_on(WORK, prover.run)
        .status
    )


def test_a_count_of_retunes_refutes_only_levels_that_no_plan_reaches():
    refuted = 0
    for data, best_db in (case for kind in CAPPED for case in cases(kind)):
        bench = bench_of(data)
        search, problem = bench.search, bench.search.problem
        for level_db, share in product((best_db - UNDER_DB, best_db + UNDER_DB), (0, 0.5, 1)):
            search.hold_to(budget_w := problem.budgets_w(level_db), refit=True)
            placed = np.random.default_rng(0).random(problem.variable_count) < share
            question = Question(budget_w, problem.max_retunes, search.assignment)
            if count_retunes(bench.prover, question, search.edges, placed, WORK).status == REFUTED:
                assert level_db > best_db
                refuted += 1
    assert refuted >= 10


def test_every_way_to_mix_the_fewest_sites_keeps_the_ties_of_a_case():
    split = 0
    for data in [*map(ringed, range(25)), networks.complete_graph(5, profile="operator")]:
        if (data["parameters"].setdefault("carriers", {}).get("count", 8) == 2) and not BruteForce(
            Network(data)
        ).feasible():
            continue
        bench = bench_of(data)
        orientation, sides = bench.prover.orientation, bench.search.sides
        found = list(mixing_cases(orientation, sides.hops, side_of(bench.search.problem, bench.search.assignment)))
        split += bool(found)
        for side in map(np.array, product((0, 1), repeat=len(sides.hops))):
            keeps_pins = ((sides.pinned_side < 0) | (sides.pinned_side == side)).all()
            if keeps_pins and orientation.extra(side) <= orientation.spare:
                assert any(keeps(case.ties, side) for case in found or [orientation])
        assert all(orientation.extra(case.side) == 0 and keeps(case.ties, case.side) for case in found)
    assert split >= 5


def keeps(ties, side):
    faces = {(ties.anchored, 0), *zip(ties.group.tolist(), (side ^ ties.parity).tolist(), strict=True)}
    return len(faces) == len(dict(faces))


def test_only_blocks_with_an_odd_ring_may_mix():
    """A triangle, a bridge, a square, and a second triangle that shares the square's corner."""
    rings = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 6), (6, 3), (6, 7), (7, 8), (8, 6)]
    assert nodes_of_odd_blocks(10, [(a, b, 1) for a, b in rings]) == [0, 1, 2, 6, 7, 8]
    assert nodes_of_odd_blocks(3, [(0, 1, 0), (0, 1, 1), (1, 2, 1), (1, 2, 1)]) == [0, 1]
    assert nodes_of_odd_blocks(4, [(a, b, 0) for a, b in combinations(range(4), 2)]) == []


def undecided(search, _, budget_w, work):
    return Verdict(UNDECIDED, Question(budget_w, None, search.assignment), ints([]), work)


@pytest.mark.parametrize("kind", KINDS)
def test_a_narrowed_bound_and_its_bottleneck_hold(kind, monkeypatch):
    monkeypatch.setattr(level, "attempt", undecided)
    for data, best_db in cases(kind):
        result = plan(data, {"effort": 0.1})
        checks.check_legal_and_true(data, result)
        if not result.summary.bound_is_ceiling:
            checks.check_bottleneck(Network(data), result)
        assert best_db < result.summary.upper_bound_db


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in CAPPED])
def test_where_backtracking_settles_nothing_a_counted_bound_and_its_bottleneck_hold(kind, monkeypatch):
    counts, go_on = [], Cover.go_on
    monkeypatch.setattr(Cover, "go_on", lambda *arguments: counts.append(go_on(*arguments)) or counts[-1])
    monkeypatch.setattr(level.LevelSearch, "refine", lambda _: None)
    monkeypatch.setattr(level, "attempt", without_backtracking)
    for data, best_db in cases(kind)[:2]:
        result = plan(data, {"effort": 0.05})
        checks.check_legal_and_true(data, result)
        checks.check_bottleneck(Network(data), result)
        assert result.summary.fair_level_db - UNDER_DB <= best_db < result.summary.upper_bound_db
    assert counts


def without_backtracking(search, prover, budget_w, work):
    lame = prover.under(prover.orientation)
    lame.check = lambda variables, _, work: Answer(UNDECIDED, variables, work)
    return attempt(search, lame, budget_w, min(work, 1e7))


@pytest.mark.parametrize(
    "objective",
    [
        {},
        {"demand_mbps": 100},
        {"objective": "degradation"},
        {"objective": "availability", "propagation": {"rain_rate_mm_h": 30}},
    ],
    ids=["sinr", "demand", "degradation", "availability"],
)
def test_with_no_proof_at_all_the_bound_is_the_ceiling_and_says_so(objective, monkeypatch):
    data = apply(random.Random(0), networks.grown(random.Random(0), 5, 0, 2, ring_share=0), ["interferers"])
    data["parameters"] |= objective
    proved = plan(data).summary
    monkeypatch.setattr(level, "attempt", undecided)
    monkeypatch.setattr(
        narrowing, "persist", lambda search, prover, budget_w, work, _: level.attempt(search, prover, budget_w, work)
    )
    result = plan(data)
    assert proved.optimal and proved.upper_bound_db <= result.summary.upper_bound_db < 200
    assert result.summary.bound_is_ceiling and "not ruled out" in " ".join(result.verdict.details)
    assert not result.summary.optimal and "is not tight" in result.bottleneck.explanation


def test_a_ceiling_is_dropped_when_a_later_step_clears_every_receiver(monkeypatch):
    monkeypatch.setattr(level.LevelSearch, "proof", lambda _: Proof(100.0, ints([])))
    result = plan(networks.star(2, carriers={"count": 4}))
    assert (result.summary.fair_level_db, result.summary.upper_bound_db, result.bottleneck) == (None, None, None)


def test_an_even_hub_is_bounded_by_counting():
    summary = plan(networks.star(17, profile="operator", carriers={"count": 8}, effort=0.2)).summary
    assert summary.upper_bound_db - summary.fair_level_db < 0.5
