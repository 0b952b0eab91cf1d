"""Real processes, which load no kernels."""

import os
from pathlib import Path

import pytest

from fairhaul.jobs import solver_pool, solver_tasks
from fairhaul.jobs.solver_pool import SolverPool
from fairhaul.settings import Settings
from tests.jobs import unruly_tasks
from tests.service_harness import until


@pytest.fixture
def pool(monkeypatch, tmp_path):
    """Its first process compiles until the test makes the file `compiled`."""
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).resolve().parents[2]), prepend=os.pathsep)
    monkeypatch.setenv("COMPILED", str(tmp_path / "compiled"))
    monkeypatch.setattr(solver_tasks, "warm", unruly_tasks.compile_until_told)
    monkeypatch.setattr(solver_tasks, "warm_audit", unruly_tasks.pid)
    monkeypatch.setattr(solver_pool, "_COMPILING_AFTER_S", 0)
    made = SolverPool()
    made.open(Settings(solvers=1))
    yield made
    made.turn_away_waiters()
    for solver in made._idle:
        solver.kill()


def test_an_audit_gets_a_process_while_the_first_still_compiles_and_the_progress_is_told(pool, tmp_path, caplog):
    caplog.set_level("INFO")
    with pool.borrow() as solver:
        assert solver.run(unruly_tasks.pid)
    assert (pool.ready, pool.wait_for_every_kernel(0)) == (False, False)
    assert "50 % done, compiling for mends" in caplog.text

    (tmp_path / "compiled").touch()
    until(lambda: pool.wait_for_every_kernel(1))
    assert (pool.ready, pool.compiling) == (True, None)


def test_a_large_question_leaves_a_process_and_each_size_gets_its_own_again(pool, tmp_path):
    (tmp_path / "compiled").touch()
    with pool.borrow("large", leave=1) as large:
        assert len(pool._idle) == 1
    with pool.borrow("small") as small:
        assert small is not large
    with pool.borrow("large", leave=1) as again:
        assert again is large
