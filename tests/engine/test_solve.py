"""Reproducibility, the clock, cancelling, progress and warming up."""

import copy
import itertools
import json
import random
import subprocess
import sys
from pathlib import Path

import pytest

from fairhaul import plan
from fairhaul.engine.solve import solve
from fairhaul.schema.validation import parse_request
from tests.engine import checks
from tests.engine.networks import complete_graph, medium
from tests.engine.options import OPTIONS, apply, tiny

ALGORITHMS = ["fair", "paper", "sum_rate"]
JOBS = [*({"algorithm": name} for name in ALGORITHMS), {"target": {"sinr_db": 20}}]


def essence(result):
    rows = sorted(row.model_dump_json() for row in [*result.links, *result.satellite_links, *result.mixed_sites])
    return rows, result.summary.model_dump(exclude={"solve_time_s", "proof_time_s"}), result.bottleneck


@pytest.mark.parametrize(
    ("algorithm", "options"),
    [
        *((algorithm, set()) for algorithm in ALGORITHMS),
        ("fair", {"operator", "demand", "fewest_retunes", "interferers", "path_losses", "beams"}),
    ],
)
def test_the_order_of_the_input_does_not_change_the_plan(algorithm, options):
    data = apply(random.Random(3), medium(3, 16, algorithm=algorithm, effort=0.1), options)
    shuffled = copy.deepcopy(data)
    for items in shuffled["topology"].values():
        random.Random(1).shuffle(items)
    result = plan(shuffled)
    assert essence(result) == essence(plan(data))
    assert [row.link for row in result.links[::2]] == [hop["id"] for hop in shuffled["topology"]["links"]]


def test_the_seed_decides_the_plan():
    first, again, other = (plan(medium(4, 25, effort=0.1), {"seed": seed}) for seed in (1, 1, 2**53))
    assert essence(first) == essence(again)
    assert first.links != other.links
    assert not first.summary.time_limit_hit


@pytest.mark.parametrize(
    ("extra", "time_limit_s"),
    [*((job, 1e-9) for job in JOBS), *((job, 0.1) for job in JOBS if job != {"algorithm": "paper"})],
    ids=str,
)
def test_a_time_out_is_flagged_and_is_never_a_proof(time_limit_s, extra):
    """No machine does this much work in time."""
    data = medium(5, 60, effort=1000, time_limit_s=time_limit_s, **extra)
    result = plan(data)
    if result.status == "succeeded":
        assert result.summary.time_limit_hit
        checks.check_legal_and_true(data, result)
    else:
        assert (result.status, result.error.code) == ("failed", "time_limit")


@pytest.mark.parametrize("parameters", [{"time_limit_s": 1e-9}, {"effort": 0.01}], ids=str)
def test_a_barely_feasible_network_is_not_called_infeasible_for_lack_of_work(parameters):
    data = complete_graph(10, carriers={"count": 5}, **parameters)
    result = plan(data)
    if result.status == "succeeded":
        checks.check_legal_and_true(data, result)
    else:
        assert result.status == "failed"


@pytest.mark.parametrize("extra", JOBS, ids=str)
@pytest.mark.parametrize("after_reports", [0, 2])
def test_a_cancelled_solve_stops_and_returns_no_plan(extra, after_reports):
    reports = []
    request = parse_request(medium(6, 100, effort=1000, **extra))
    result = solve(request, progress=reports.append, cancelled=lambda: len(reports) >= after_reports)
    assert (result.status, result.summary, result.links) == ("cancelled", None, [])


@pytest.mark.parametrize("extra", JOBS, ids=str)
def test_progress_only_moves_forward(extra):
    reports = []
    plan(medium(7, 12, effort=0.1, **extra), progress=reports.append)
    assert len({report.stage for report in reports}) > 1
    assert all(before.fraction <= after.fraction for before, after in itertools.pairwise(reports))


def test_progress_reports_levels_that_the_plan_keeps():
    reports = []
    result = plan(medium(7, 12, count=4), progress=reports.append)
    levels_db = [report.fair_level_db for report in reports if report.fair_level_db is not None]
    assert levels_db == sorted(levels_db)
    assert -0.01 <= result.summary.fair_level_db - levels_db[-1] <= 0.1


def test_no_request_compiles_anything_after_the_warm_up():
    requests = [tiny(seed, set(OPTIONS) - {"strict", "target", "victims"}) for seed in range(3)]
    requests += [tiny(0, [option]) for option in OPTIONS]
    requests += [medium(1, 25, algorithm=name, effort=0.02) for name in ALGORITHMS]
    requests += [medium(1, 300, effort=0.01), complete_graph(7, carriers={"count": 4})]
    child = subprocess.run(
        [sys.executable, Path(__file__).with_name("count_signatures.py")],
        input=json.dumps(requests),
        capture_output=True,
        text=True,
    )
    assert child.returncode == 0, child.stderr
    before, after = json.loads(child.stdout)
    assert before == after
    assert set(after) == {1}
