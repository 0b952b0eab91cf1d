"""The database goes away, falls silent, or has no room."""

import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from fairhaul.store.database import UNAVAILABLE, parse_url
from fairhaul.store.postgresql import cut_silent_connections, postgresql_engine
from tests.service_harness import DATABASES, POSTGRESQL_URL, Deployment, chain, deployment, running_server, until
from tests.silent_proxy import silent_proxy

SMALL = {"topology": chain(3)}
needs_a_proxy = pytest.mark.skipif(
    not (POSTGRESQL_URL and parse_url(POSTGRESQL_URL).host and sys.platform == "linux"),
    reason="needs Linux, and a FAIRHAUL_TEST_DATABASE_URL with a host",
)
needs_limits = pytest.mark.skipif(
    not hasattr(psutil.Process, "rlimit"), reason="needs Linux to limit a running process"
)


class PrivatePostgres:
    """A cluster that may be crashed. It listens on a socket in its own folder only."""

    def __init__(self, programs, folder):
        self._programs, self._folder = programs, folder
        self._user = "nobody" if os.getuid() == 0 else None
        self.url = f"postgresql://owner@/postgres?host={folder}"
        if self._user:
            shutil.chown(folder, self._user)
        self._run("initdb", "--username=owner", "--auth=trust", "--encoding=UTF8", "--no-sync")

    def _run(self, program, *arguments):
        command = [self._programs / program, "-D", "data", *arguments]
        subprocess.run(command, cwd=self._folder, user=self._user, check=True, stdout=subprocess.DEVNULL)

    def start(self):
        self._run("pg_ctl", "start", "--log=log", f"--options=-k {self._folder} -c listen_addresses='' -c fsync=off")

    def crash(self):
        self._run("pg_ctl", "stop", "--mode=immediate")


@pytest.fixture
def postgres():
    found = [*Path("/usr/lib/postgresql").glob("*/bin/initdb"), *filter(None, [shutil.which("initdb")])]
    if not (POSTGRESQL_URL and found):
        pytest.skip("needs FAIRHAUL_TEST_DATABASE_URL and PostgreSQL's initdb")
    with tempfile.TemporaryDirectory() as folder:
        cluster = PrivatePostgres(Path(found[0]).resolve().parent, folder)
        cluster.start()
        yield cluster
        cluster.crash()


def hold_two_plans(server):
    server.wait_until_ready()
    (solver,) = server.solvers()
    solver.suspend()
    return solver, [server.running(server.submit(SMALL)), server.submit(SMALL)]


def assert_unavailable(response):
    assert (response.status_code, response.headers["Content-Type"]) == (503, "application/problem+json")
    assert response.headers["Retry-After"]


def assert_all_solved(server, plan_ids):
    plans = [server.finished(plan_id) for plan_id in (*plan_ids, server.submit(SMALL))]
    assert [(plan["status"], len(plan["links"])) for plan in plans] == [("succeeded", 6)] * 3
    assert len(server.get("/v1/plans")["items"]) == len(server.get("/v1/topologies")["items"]) == 3


def test_a_database_crash_gives_503_and_loses_no_plan(postgres, tmp_path):
    cluster = Deployment(tmp_path, postgres.url, solvers=1)
    try:
        server = cluster.serve()
        solver, plan_ids = hold_two_plans(server)
        postgres.crash()
        try:
            solver.resume()
            server.wait_for_log("waiting for the database")
            for response in (server.client.post("/v1/plans", json=SMALL), server.client.get("/readyz")):
                assert_unavailable(response)
            assert server.client.get("/healthz").status_code == 200
        finally:
            postgres.start()
        assert_all_solved(server, plan_ids)
    finally:
        cluster.close()


@needs_a_proxy
@pytest.mark.parametrize("acknowledging", [False, True], ids=["a dead host", "a stuck proxy"])
def test_work_goes_on_after_every_connection_has_fallen_silent_and_readiness_says_when(tmp_path, acknowledging):
    with deployment(tmp_path, "postgresql", solvers=1) as cluster, silent_proxy(cluster.database_url) as proxy:
        server = cluster.serve(database_url=proxy.url)
        solver, plan_ids = hold_two_plans(server)
        proxy.fall_silent(acknowledging=acknowledging)
        solver.resume()
        assert_unavailable(server.client.get("/readyz"))
        assert server.client.get("/healthz").status_code == 200
        server.wait_until_ready()
        assert_all_solved(server, plan_ids)
        until(lambda: not cluster.sql("SELECT id FROM jobs"), "the job rows to be cleared", timeout_s=60)


@needs_a_proxy
def test_only_a_connection_that_waits_in_silence_is_cut():
    engine = postgresql_engine(parse_url(POSTGRESQL_URL))
    talk = "DO $$ BEGIN FOR n IN 1..60 LOOP RAISE NOTICE 'busy'; PERFORM pg_sleep(0.03); END LOOP; END $$"
    with (
        engine.connect() as idle,
        engine.connect() as busy,
        engine.connect() as silent,
        ThreadPoolExecutor() as threads,
    ):
        talking = threads.submit(busy.exec_driver_sql, talk)
        waiting = threads.submit(silent.exec_driver_sql, "SELECT pg_sleep(10)")
        until(lambda: cut_silent_connections(silence_s=1) or (talking.done() and waiting.done()))
        assert isinstance(waiting.exception(), UNAVAILABLE) and talking.exception() is None
        assert idle.exec_driver_sql("SELECT 1").scalar() == 1
    engine.dispose()


@needs_limits
@pytest.mark.parametrize("kind", DATABASES)
def test_a_disk_that_takes_no_writes_gives_503_from_uploads_and_readiness(tmp_path, kind):
    large = {"file": ("chain.json", json.dumps(chain(1)) + " " * 2**21)}
    with running_server(tmp_path, kind, solvers=1) as server:
        process, unlimited = psutil.Process(server.wait_until_ready().popen.pid), resource.RLIM_INFINITY
        process.rlimit(resource.RLIMIT_FSIZE, (0, unlimited))
        for response in (server.client.post("/v1/topologies/import", files=large), server.client.get("/readyz")):
            assert_unavailable(response)
            assert "the disk takes no writes" in response.json()["detail"]
        process.rlimit(resource.RLIMIT_FSIZE, (unlimited, unlimited))
        assert server.wait_until_ready().client.post("/v1/topologies/import", files=large).status_code == 201


@needs_limits
def test_a_disk_that_takes_no_more_gives_503_and_no_half_written_plan(tmp_path):
    with running_server(tmp_path, solvers=1) as server:
        solver, plan_ids = hold_two_plans(server)
        process, unlimited = psutil.Process(server.popen.pid), resource.RLIM_INFINITY
        # Neither write-ahead log may grow from here on.
        process.rlimit(resource.RLIMIT_FSIZE, (min(path.stat().st_size for path in tmp_path.glob("*-wal")), unlimited))
        solver.resume()
        server.wait_for_log("waiting for the database")
        assert_unavailable(server.client.post("/v1/plans", json=SMALL))
        until(lambda: server.client.get("/readyz").status_code == 503, "readiness to tell", timeout_s=60)
        held = server.get(f"/v1/plans/{plan_ids[0]}")
        assert (held["status"], server.deployment.sql("SELECT * FROM plan_links")) == ("running", [])

        process.rlimit(resource.RLIMIT_FSIZE, (unlimited, unlimited))
        assert_all_solved(server, plan_ids)
        until(lambda: not server.deployment.sql("SELECT id FROM jobs"), "the job rows to be cleared", timeout_s=60)
