"""Jobs that went astray between fairhaul's tables and DBOS's."""

import base64
import pickle

import pytest
from sqlalchemy import MetaData, Table, select

from fairhaul.store.database import make_engine, parse_url
from tests.service_harness import DATABASES, chain, deployment, until


def plant_workflow(cluster, kind, job_id, model_id, **columns):
    """Gives DBOS a record of the job, which is a copy of another job's with some columns changed."""
    url = f"{cluster.database_url}-workflows" if kind == "sqlite" else cluster.database_url
    engine = make_engine(parse_url(url))
    with engine.begin() as connection:
        for name in ("workflow_status", "workflow_input"):
            table = Table(name, MetaData(), autoload_with=connection, schema=None if kind == "sqlite" else "dbos")
            row = connection.execute(select(table).filter_by(workflow_uuid=model_id)).mappings().one()
            changes = {column: value for column, value in columns.items() if column in row}
            connection.execute(table.insert(), {**row, **changes, "workflow_uuid": job_id})
    engine.dispose()


def arguments(plan_id):
    return base64.b64encode(pickle.dumps({"args": (plan_id,), "kwargs": {}})).decode()


@pytest.mark.parametrize("kind", DATABASES)
def test_a_job_that_dbos_dropped_or_holds_in_a_queue_runs_and_one_that_it_gave_up_fails(tmp_path, kind):
    with deployment(tmp_path, kind, solvers=1) as cluster:
        server = cluster.serve().wait_until_ready()
        (solver,) = server.solvers()
        solver.suspend()
        holding = server.running(server.submit({"topology": chain(1)}))
        waiting, in_queue, dropped, given_up = (server.submit({"topology": chain(1)}) for _ in range(4))
        jobs = dict(cluster.sql("SELECT subject_id, id FROM jobs"))

        for plan_id, columns in [
            (in_queue, {"status": "ENQUEUED", "queue_name": "plans-small"}),
            (dropped, {"status": "PENDING"}),
            (given_up, {"status": "MAX_RECOVERY_ATTEMPTS_EXCEEDED"}),
        ]:
            plant_workflow(cluster, kind, jobs[plan_id], jobs[holding], inputs=arguments(plan_id), **columns)
        solver.resume()

        plans = [server.finished(plan_id) for plan_id in (holding, waiting, in_queue, dropped, given_up)]
        assert [plan["status"] for plan in plans] == ["succeeded"] * 4 + ["failed"]
        assert "died again and again" in plans[-1]["error"]["detail"]
        until(lambda: not cluster.sql("SELECT id FROM jobs"), "the job rows to be cleared", timeout_s=60)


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
