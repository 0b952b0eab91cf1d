"""Real kills of real processes. A frozen solver holds a plan in `running` for as long as a test needs."""

import signal
import sqlite3
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import psutil
import pytest

from tests.service_harness import DATABASES, PATIENCE_S, chain, deployment, endless_request, until

SMALL = {"topology": chain(3)}
ADVISABLE = SMALL | {"parameters": {"carriers": {"count": 3}, "tolerance_db": 0}}


@pytest.fixture
def cluster(request, tmp_path):
    """On PostgreSQL where there is one, unless the test asks for each database."""
    kind = getattr(request, "param", DATABASES[-1])
    with deployment(tmp_path, kind, solvers=1, max_attempts=2, drain_s=120) as made:
        yield made


def freeze_solver(process):
    process.wait_for_log("a solver process is ready")
    (solver,) = process.solvers()
    solver.suspend()
    return solver


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def attempts(cluster, plan_id):
    return cluster.sql("SELECT attempts FROM plans WHERE id = :id", id=plan_id)[0][0]


def assert_solved_once(server, plan_id):
    plan = server.finished(plan_id)
    assert (plan["status"], len(plan["links"]), len(plan["satellite_links"])) == ("succeeded", 6, 1), plan["error"]
    return plan


@pytest.mark.parametrize("cluster", DATABASES, indirect=True)
def test_after_kill_9_of_the_server_finished_running_and_queued_plans_are_all_there(cluster):
    first = cluster.serve()
    finished = first.plan(SMALL)
    solver = freeze_solver(first)
    running, queued = first.running(first.submit(SMALL)), first.submit(SMALL)
    first.kill()
    until(lambda: has_ended(solver), "the solver to die with its parent", timeout_s=30)

    second = cluster.serve()
    assert second.get(f"/v1/plans/{finished['id']}") == finished
    for plan_id in (running, queued):
        assert assert_solved_once(second, plan_id)["links"] == finished["links"]
    until(lambda: not cluster.sql("SELECT id FROM jobs"), "the job rows to be cleared", timeout_s=60)


def test_a_killed_solver_is_replaced_and_a_plan_that_keeps_killing_it_fails(cluster):
    server = cluster.serve()
    solver = freeze_solver(server)
    unlucky = server.running(server.submit(SMALL))
    solver.kill()
    assert_solved_once(server, unlucky)

    deadly = server.submit(endless_request())
    for attempt in (1, 2):
        until(lambda attempt=attempt: attempts(cluster, deadly) == attempt, "the next attempt")
        for solver in server.solvers():
            solver.kill()
    error = server.finished(deadly)["error"]
    assert (error["code"], "signal 9" in error["detail"]) == ("solver_died", True)


def freeze_between_transactions(cluster, process):
    """SQLite has one writer, so a process frozen while it writes would stop all the others."""
    with ExitStack() as locks:
        for path in (*cluster.directory.glob("*.sqlite"), *cluster.directory.glob("*.sqlite-workflows")):
            locks.enter_context(closing(sqlite3.connect(path, timeout=60))).execute("BEGIN IMMEDIATE")
        process.popen.send_signal(signal.SIGSTOP)
        until(lambda: psutil.Process(process.popen.pid).status() == psutil.STATUS_STOPPED)


def test_a_plan_over_the_memory_cap_fails_with_the_reason_and_the_service_is_not_ready(cluster):
    server = cluster.serve(solver_memory_mb=128)
    error = server.plan(SMALL)["error"]
    assert (error["code"], "128 MB" in error["detail"]) == ("out_of_memory", True)
    assert server.client.get("/readyz").status_code == 503


def test_a_plan_whose_worker_keeps_dying_fails_with_the_reason(cluster):
    first = cluster.serve()
    plan_id = first.running(first.submit(endless_request()))
    first.kill()
    assert cluster.serve(max_attempts=1).finished(plan_id)["error"]["code"] == "worker_died"


def test_sigterm_finishes_the_running_plan_and_leaves_the_queue_to_the_next_process(cluster):
    first = cluster.serve()
    solver = freeze_solver(first)
    running, queued = first.running(first.submit(SMALL)), first.submit(SMALL)
    first.popen.terminate()
    first.wait_for_log("draining")
    solver.resume()
    assert first.popen.wait(timeout=60) == 0
    assert dict(cluster.sql("SELECT id, status FROM plans")) == {running: "succeeded", queued: "queued"}
    assert cluster.sql("SELECT id FROM workers") == []

    impatient = cluster.serve(drain_s=0)
    assert_solved_once(impatient, queued)
    too_long = impatient.running(impatient.submit(endless_request()))
    assert impatient.stop() == 0
    assert cluster.sql("SELECT status, attempts FROM plans WHERE id = :id", id=too_long) == [("queued", 0)]
    assert cluster.sql("SELECT id FROM jobs WHERE subject_id = :id ORDER BY id DESC LIMIT 1", id=too_long)


def test_workers_that_start_at_once_share_the_queue_and_take_over_from_a_frozen_or_killed_one(cluster):
    frozen, other = workers = [cluster.worker(worker_timeout_s=5) for _ in range(2)]
    api = cluster.serve(solvers=0)
    solvers = [freeze_solver(worker) for worker in workers]
    plan_ids = [api.running(api.submit(SMALL)) for _ in workers]
    assert [len(worker.wait_for_log("plan started")) for worker in workers] == [1, 1]

    freeze_between_transactions(cluster, frozen)
    solvers[1].resume()
    plans = [assert_solved_once(api, plan_id) for plan_id in plan_ids]
    solvers[0].resume()
    frozen.popen.send_signal(signal.SIGCONT)
    until(lambda: api.client.get("/readyz").json().get("workers") == 2, "the frozen worker to come back")

    endless = api.submit(endless_request())
    holder = until(lambda: next((worker for worker in workers if has_logged(worker, "plan started", endless)), None))
    holder.kill()
    survivor = other if holder is frozen else frozen
    until(lambda: has_logged(survivor, "plan started", endless), "the survivor to take over")
    api.client.post(f"/v1/plans/{endless}/cancel").raise_for_status()
    until(lambda: has_logged(survivor, "solver stopped", endless), "the cancel to reach the other process")

    assert [api.get(f"/v1/plans/{plan_id}") for plan_id in plan_ids] == plans
    assert frozen.logs("plan finished") == []


def has_logged(process, message, plan_id):
    return any(line["plan_id"] == plan_id for line in process.logs(message))


def test_a_question_on_a_small_plan_is_answered_while_one_on_a_large_plan_is_held(cluster):
    server = cluster.serve()
    small, large = (server.plan({"topology": chain(hops), "parameters": {"effort": 0.1}})["id"] for hops in (2, 1501))

    def ask(plan_id):
        return server.get(f"/v1/plans/{plan_id}/candidates", link="L0")["items"]

    def bytes_read():
        return Counter({solver: solver.io_counters().read_chars for solver in server.solvers()})

    ask(large)
    before = bytes_read()
    ask(large)
    (holder,) = (solver for solver in bytes_read() - before if solver in before)
    holder.suspend()
    with ThreadPoolExecutor() as threads:
        held = threads.submit(ask, large)
        try:
            assert all(ask(small) for _ in range(5)) and not held.done()
        finally:
            holder.resume()
        assert held.result()


def test_advice_that_was_running_when_its_server_was_killed_stores_its_options_once(cluster):
    first = cluster.serve()
    plan = first.plan(ADVISABLE)
    for solver in first.solvers():
        solver.suspend()
    location = first.client.post(f"/v1/plans/{plan['id']}/advice?wait=0").headers["Location"]
    until(lambda: first.get(location)["status"] == "running", "the advice to start")
    first.kill()

    advice = cluster.serve().get(location, wait=PATIENCE_S)
    assert advice["options"] and cluster.sql("SELECT count(*) FROM plans") == [(1 + len(advice["options"]),)]


def test_waiting_advice_fills_the_queue_can_be_cancelled_and_outlives_its_server(cluster):
    first = cluster.serve()
    route = f"/v1/plans/{first.plan(ADVISABLE)['id']}/advice?wait=0"
    first.kill()
    idle = cluster.serve(solvers=0, max_queued_plans=1)
    waiting = idle.client.post(route)
    assert (waiting.status_code, waiting.json()["status"]) == (202, "queued")
    assert idle.client.post(route).status_code == idle.client.post("/v1/plans", json=SMALL).status_code == 429
    assert idle.client.post(f"{waiting.headers['Location']}/cancel").json()["status"] == "cancelled"
    location = idle.client.post(route).headers["Location"]
    idle.kill()

    last = cluster.serve()
    assert last.get(location, wait=PATIENCE_S)["options"]
    until(lambda: not cluster.sql("SELECT id FROM jobs"), "the job rows to be cleared", timeout_s=60)
    assert last.get(waiting.headers["Location"])["options"] == []
