"""The database goes away, or has no room."""

import os
import resource
import shutil
import subprocess
import tempfile
from pathlib import Path

import psutil
import pytest

from tests.service_harness import POSTGRESQL_URL, Deployment, chain, running_server, until

SMALL = {"topology": chain(3)}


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


@pytest.mark.skipif(not hasattr(psutil.Process, "rlimit"), reason="needs Linux to limit a running process")
def test_a_disk_that_takes_no_more_gives_503_and_no_half_written_plan(tmp_path):
    with running_server(tmp_path, solvers=1) as server:
        solver, plan_ids = hold_two_plans(server)
        process, unlimited = psutil.Process(server.popen.pid), resource.RLIM_INFINITY
        # Neither write-ahead log may grow from here on.
        process.rlimit(resource.RLIMIT_FSIZE, (min(path.stat().st_size for path in tmp_path.glob("*-wal")), unlimited))
        solver.resume()
        server.wait_for_log("waiting for the database")
        assert_unavailable(server.client.post("/v1/plans", json=SMALL))
        held = server.get(f"/v1/plans/{plan_ids[0]}")
        assert (held["status"], server.deployment.sql("SELECT * FROM plan_links")) == ("running", [])

        process.rlimit(resource.RLIMIT_FSIZE, (unlimited, unlimited))
        assert_all_solved(server, plan_ids)
        until(lambda: not server.deployment.sql("SELECT id FROM jobs"), "the job rows to be cleared", timeout_s=60)
