"""Real fairhaul processes on a database of their own, for tests and benchmarks.

@pytest.fixture(scope="module", params=DATABASES)
def server(request, tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("service"), request.param) as server:
        yield server

def test_a_plan_is_made(server):
    assert server.plan({"topology": chain(3)})["status"] == "succeeded"
"""

import json
import os
import random
import re
import secrets
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil
from sqlalchemy import create_engine, text

from fairhaul.store.database import make_engine, parse_url

POSTGRESQL_URL = os.environ.get("FAIRHAUL_TEST_DATABASE_URL")
DATABASES = ["sqlite", "postgresql"] if POSTGRESQL_URL else ["sqlite"]
FINAL = ("succeeded", "infeasible", "failed", "cancelled")
PATIENCE_S = 280
"""Long enough for a first start, which compiles the kernels."""


def until(condition, what="the condition", timeout_s=PATIENCE_S):
    """Waits for `condition()` to be true, and returns its value."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return value


def chain(hops, name="chain"):
    """A topology of `hops` hops in a zigzag."""
    sites = [{"id": f"S{n}", "lat": 50 + 0.02 * (n % 2), "lon": 8 + 0.03 * n} for n in range(hops + 1)]
    links = [{"id": f"L{n}", "a": f"S{n}", "b": f"S{n + 1}"} for n in range(hops)]
    return {"name": name, "sites": sites, "links": links, "satellite_terminals": [{"id": "T1", "site": "S0"}]}


def crowd(hops, name="crowd"):
    """A topology of hops that cross one town in all directions, so that every link hears many others."""
    draw = random.Random(hops).uniform
    sites = [{"id": f"S{n}", "lat": draw(50, 50.05), "lon": draw(8, 8.08)} for n in range(2 * hops)]
    links = [{"id": f"L{n}", "a": f"S{2 * n}", "b": f"S{2 * n + 1}"} for n in range(hops)]
    return {"name": name, "sites": sites, "links": links}


def endless_request():
    """A large plan that keeps its solver busy for longer than any test waits."""
    parameters = {"carriers": {"count": 6}, "effort": 1000, "tolerance_db": 0}
    return {"topology": crowd(400), "parameters": parameters}


@contextmanager
def fresh_database(directory, kind="sqlite"):
    """The URL of an empty database, which is dropped afterwards."""
    name = f"fairhaul_test_{secrets.token_hex(6)}"
    if kind == "sqlite":
        yield f"sqlite:///{Path(directory) / name}.sqlite"
        return
    url = parse_url(POSTGRESQL_URL)
    admin = create_engine(url, isolation_level="AUTOCOMMIT")
    with admin.connect() as connection:
        connection.execute(text(f"CREATE DATABASE {name}"))
    try:
        yield url.set(database=name).render_as_string(hide_password=False)
    finally:
        with admin.connect() as connection:
            connection.execute(text(f"DROP DATABASE {name} WITH (FORCE)"))
        admin.dispose()


class Process:
    """A running `fairhaul` command, with its output in files."""

    def __init__(self, arguments, directory, environment):
        stem = Path(directory) / f"{arguments[0]}-{secrets.token_hex(3)}"
        self.output_path, self.log_path = stem.with_suffix(".out"), stem.with_suffix(".log")
        with self.output_path.open("w") as output, self.log_path.open("w") as log:
            command = [sys.executable, "-m", "fairhaul", *arguments]
            self.popen = subprocess.Popen(command, cwd=directory, env=environment, stdout=output, stderr=log)

    def _check_alive(self):
        assert self.popen.poll() is None, f"the process exited:\n{self.log_path.read_text()}"
        return True

    def logs(self, message=None):
        """The log's complete lines, parsed."""
        lines = [json.loads(line) for line in self.log_path.read_text().split("\n")[:-1] if line.startswith("{")]
        return [line for line in lines if message in (None, line["message"])]

    def wait_for_log(self, message):
        return until(lambda: self._check_alive() and self.logs(message), f"the log line {message!r}")

    def solvers(self):
        return psutil.Process(self.popen.pid).children()

    def kill(self):
        self.popen.kill()
        self.popen.wait()

    def stop(self):
        """Sends SIGTERM, and returns the exit code."""
        self.popen.send_signal(signal.SIGTERM)
        return self.popen.wait(timeout=60)


class Server(Process):
    """`fairhaul serve`. `client` is an httpx client on it, and `deployment` what it belongs to."""

    def connect(self, deployment):
        found = until(lambda: self._check_alive() and re.search(r"http://\S+", self.output_path.read_text()), "the URL")
        self.url, self.deployment = found[0], deployment
        self.client = httpx.Client(base_url=self.url, timeout=PATIENCE_S + 10, trust_env=False)
        return self

    def wait_until_ready(self):
        until(lambda: self.client.get("/readyz").status_code == 200, "a ready worker")
        return self

    def submit(self, request, **headers):
        """Queues a plan and returns its id."""
        response = self.client.post("/v1/plans?wait=0", json=request, headers=headers)
        assert response.status_code in (201, 202), response.text
        return response.json()["id"]

    def get(self, path, **query):
        return self.client.get(path, params=query or None).raise_for_status().json()

    def running(self, plan_id):
        until(lambda: self.get(f"/v1/plans/{plan_id}")["status"] != "queued", "the plan to start")
        assert self.get(f"/v1/plans/{plan_id}")["status"] == "running"
        return plan_id

    def finished(self, plan_id):
        plan = self.client.get(f"/v1/plans/{plan_id}?wait={PATIENCE_S}").raise_for_status().json()
        assert plan["status"] in FINAL, plan
        return plan

    def plan(self, request):
        return self.finished(self.submit(request))


class Deployment:
    """Processes that share a database. Keyword settings become variables: `solvers=0` is `FAIRHAUL_SOLVERS=0`."""

    def __init__(self, directory, database_url, **settings):
        self.directory, self.database_url = Path(directory), database_url
        self._settings = {"database_url": database_url, "log_format": "json", **settings}
        self._processes = []
        self._engine = make_engine(parse_url(database_url))

    def environment(self, **settings):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("FAIRHAUL_")}
        return inherited | {
            f"FAIRHAUL_{name.upper()}": str(value) for name, value in (self._settings | settings).items()
        }

    def start(self, *arguments, **settings):
        kind = Server if arguments[0] == "serve" else Process
        self._processes.append(kind(arguments, self.directory, self.environment(**settings)))
        return self._processes[-1]

    def serve(self, *arguments, **settings):
        """Returns once it answers. Plans wait until a solver has warmed up."""
        return self.start("serve", "--port", "0", *arguments, **settings).connect(self)

    def worker(self, **settings):
        return self.start("worker", **settings)

    def run(self, *arguments, **settings):
        """Runs a `fairhaul` command to its end."""
        command, environment = [sys.executable, "-m", "fairhaul", *map(str, arguments)], self.environment(**settings)
        return subprocess.run(command, cwd=self.directory, env=environment, capture_output=True, text=True, timeout=120)

    def create_key(self, name, *scopes):
        """Returns the header that carries the new key."""
        made = self.run("keys", "create", name, *(f"--scope={scope}" for scope in scopes))
        assert made.returncode == 0, made.stderr
        return {"Authorization": f"Bearer {made.stdout.strip()}"}

    def sql(self, statement, **values):
        with self._engine.begin() as connection:
            result = connection.execute(text(statement), values)
            return result.all() if result.returns_rows else None

    def close(self):
        for process in self._processes:
            process.kill()
            with suppress(AttributeError):
                process.client.close()
        self._engine.dispose()


@contextmanager
def deployment(directory, kind="sqlite", **settings):
    """A fresh database. Every process started on it is killed afterwards."""
    with fresh_database(directory, kind) as url:
        made = Deployment(directory, url, **settings)
        try:
            yield made
        finally:
            made.close()


@contextmanager
def running_server(directory, kind="sqlite", **settings):
    with deployment(directory, kind, **settings) as made:
        yield made.serve()
