from pathlib import Path

import pytest

from fairhaul.jobs.solver import OutOfMemoryError, Solver, SolverDiedError, TaskError, UnwantedError
from tests.jobs import unruly_tasks


@pytest.fixture
def solver(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).resolve().parents[2]))
    made = Solver(memory_cap_mb=200)
    made.run(unruly_tasks.pid)
    yield made
    made.kill()


def test_a_task_that_obeys_a_cancel_leaves_its_process_for_the_next(solver):
    pid = solver.run(unruly_tasks.pid)
    with pytest.raises(UnwantedError):
        solver.run(unruly_tasks.obey, watch=lambda _: False)
    assert solver.run(unruly_tasks.pid) == pid


def test_a_task_that_ignores_a_cancel_is_killed(solver):
    with pytest.raises(UnwantedError):
        solver.run(unruly_tasks.ignore_cancel, watch=lambda _: False)
    assert not solver.alive


@pytest.mark.parametrize("task", [unruly_tasks.grow, unruly_tasks.allocate_at_once])
def test_a_task_over_the_memory_cap_is_killed(solver, task):
    with pytest.raises(OutOfMemoryError, match="200 MB"):
        solver.run(task)
    assert not solver.alive


def test_an_exception_comes_back_with_its_traceback(solver):
    with pytest.raises(TaskError, match="ZeroDivisionError") as raised:
        solver.run(unruly_tasks.divide_by_zero)
    assert ("divide_by_zero" in raised.value.traceback, solver.alive) == (True, True)


def test_a_crash_is_reported_with_its_signal(solver):
    with pytest.raises(SolverDiedError, match="signal 6"):
        solver.run(unruly_tasks.abort)
