"""Jobs that went astray between fairhaul's tables and DBOS's."""

import pytest
from sqlalchemy import text

from fairhaul.store.database import make_engine, parse_url
from tests.service_harness import DATABASES, chain, deployment, until


def change_workflow(cluster, kind, job_id, change):
    url, table = cluster.database_url, "dbos.workflow_status"
    if kind == "sqlite":
        url, table = f"{url}-workflows", "workflow_status"
    engine = make_engine(parse_url(url))
    with engine.begin() as connection:
        statement = text(f"{change.format(table=table)} WHERE workflow_uuid = :id AND status = 'ENQUEUED'")
        until(lambda: connection.execute(statement, {"id": job_id}).rowcount, "the job to be queued", timeout_s=30)
    engine.dispose()


@pytest.mark.parametrize("kind", DATABASES)
def test_a_job_that_dbos_lost_or_dropped_runs_and_one_that_it_gave_up_fails(tmp_path, kind):
    with deployment(tmp_path, kind, solvers=1) as cluster:
        server = cluster.serve().wait_until_ready()
        (solver,) = server.solvers()
        solver.suspend()
        holding = server.running(server.submit({"topology": chain(1)}))
        # The first plan skipped the queue, so the queue hands out one more before it counts this process as full.
        next_up, lost, dropped, given_up = (server.submit({"topology": chain(1)}) for _ in range(4))
        jobs = dict(cluster.sql("SELECT subject_id, id FROM jobs"))
        ((worker_id,),) = cluster.sql("SELECT id FROM workers")

        for plan_id, change in [
            (lost, "DELETE FROM {table}"),
            (dropped, f"UPDATE {{table}} SET status = 'PENDING', executor_id = '{worker_id}'"),
            (given_up, "UPDATE {table} SET status = 'MAX_RECOVERY_ATTEMPTS_EXCEEDED'"),
        ]:
            change_workflow(cluster, kind, jobs[plan_id], change)
        solver.resume()

        plans = [server.finished(plan_id) for plan_id in (holding, next_up, lost, dropped, given_up)]
        assert [plan["status"] for plan in plans] == ["succeeded"] * 4 + ["failed"]
        assert "died again and again" in plans[-1]["error"]["detail"]
        until(lambda: not cluster.sql("SELECT id FROM jobs"), "the job rows to be cleared", timeout_s=60)
