"""Jobs that went astray between fairhaul's tables and DBOS's."""

import pytest

from fairhaul.store.database import make_engine, parse_url
from tests.service_harness import DATABASES, chain, deployment, until

SMALL = {"topology": chain(1)}


def in_dbos(cluster, statement):
    """Runs SQL on DBOS's tables, whose names begin with `{dbos}`."""
    is_sqlite = cluster.database_url.startswith("sqlite")
    engine = make_engine(parse_url(cluster.database_url + "-workflows" * is_sqlite))
    with engine.begin() as connection:
        result = connection.exec_driver_sql(statement.format(dbos="" if is_sqlite else "dbos."))
        rows = result.all() if result.returns_rows else None
    engine.dispose()
    return rows


@pytest.mark.parametrize("kind", DATABASES)
def test_a_job_that_dbos_lost_or_dropped_runs_and_one_that_it_gave_up_fails(tmp_path, kind):
    with deployment(tmp_path, kind, solvers=1) as cluster:
        server = cluster.serve().wait_until_ready()
        (solver,) = server.solvers()
        solver.suspend()
        holding = server.running(server.submit(SMALL))
        waiting, lost, dropped, given_up = (server.submit(SMALL) for _ in range(4))
        jobs = dict(cluster.sql("SELECT subject_id, id FROM jobs"))
        until(lambda: len(in_dbos(cluster, "SELECT 1 FROM {dbos}workflow_status")) == 5, "the hand-over")

        cluster.sql("UPDATE jobs SET id = 'unknown to DBOS' WHERE subject_id = :id", id=lost)
        ((worker_id,),) = cluster.sql("SELECT id FROM workers")
        for plan_id, status in [(lost, "SUCCESS"), (dropped, "PENDING"), (given_up, "MAX_RECOVERY_ATTEMPTS_EXCEEDED")]:
            changes = f"status = '{status}', executor_id = '{worker_id}'"
            in_dbos(cluster, f"UPDATE {{dbos}}workflow_status SET {changes} WHERE workflow_uuid = '{jobs[plan_id]}'")
        solver.resume()

        plans = [server.finished(plan_id) for plan_id in (holding, waiting, lost, dropped, given_up)]
        assert [plan["status"] for plan in plans] == ["succeeded"] * 4 + ["failed"]
        assert "died again and again" in plans[-1]["error"]["detail"]
        until(lambda: not cluster.sql("SELECT id FROM jobs"), "the job rows to be cleared", timeout_s=60)


def test_a_worker_with_few_solvers_does_not_narrow_the_queues_of_one_with_more(tmp_path):
    with deployment(tmp_path, DATABASES[-1]) as cluster:
        for solvers in (3, 1):
            cluster.worker(solvers=solvers).wait_for_log("worker started")
        small = "SELECT worker_concurrency FROM {dbos}queues WHERE name = 'plans-small'"
        until(lambda: in_dbos(cluster, small) == [(3,)], "the larger concurrency to hold", timeout_s=60)


def test_workers_that_race_for_jobs_start_each_once_and_oldest_first(tmp_path):
    with deployment(tmp_path, DATABASES[-1], solvers=1) as cluster:
        workers, api = [cluster.worker(), cluster.worker()], cluster.serve(solvers=0)
        for worker in workers:
            worker.wait_for_log("a solver process is ready")
        plan_ids = [api.submit({"topology": chain(1)}) for _ in range(30)]
        assert {api.finished(plan_id)["status"] for plan_id in plan_ids} == {"succeeded"}
        started = [[line["plan_id"] for line in worker.logs("plan started")] for worker in workers]
        assert sorted(started[0] + started[1]) == plan_ids
        assert all(own and own == sorted(own) for own in started)
