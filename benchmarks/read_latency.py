"""How much slower a plan is to read while every core solves.

The 44-link example is read 500 times, 5 ms apart, from an idle `fairhaul serve`, and again while it runs one long
plan for each core. Set FAIRHAUL_TEST_DATABASE_URL to add PostgreSQL.
"""

import os
import tempfile
import time

import numpy as np

from fairhaul import examples
from tests.service_harness import DATABASES, endless_request, running_server, until

READS = 500
CORES = os.cpu_count()


def p95_of_reading_ms(server, path):
    times_ms = []
    for _ in range(READS):
        time.sleep(0.005)
        started_s = time.perf_counter()
        server.client.get(path).raise_for_status()
        times_ms.append(1000 * (time.perf_counter() - started_s))
    return np.percentile(times_ms, 95)


def solver_cpu_s(server):
    return sum(sum(solver.cpu_times()[:2]) for solver in server.solvers())


def measure(server):
    path = f"/v1/plans/{server.plan(examples.load('paper'))['id']}"
    idle_ms = p95_of_reading_ms(server, path)
    long_plans = [server.running(server.submit(endless_request())) for _ in range(CORES)]
    until(lambda: len(server.logs("a solver process is ready")) > CORES, "the spare solver")
    cpu_s, started_s = solver_cpu_s(server), time.perf_counter()
    busy_ms = p95_of_reading_ms(server, path)
    cores_solving = (solver_cpu_s(server) - cpu_s) / (time.perf_counter() - started_s)
    assert all(server.running(plan_id) for plan_id in long_plans)
    return idle_ms, busy_ms, cores_solving


def main():
    print("| Database | 95th percentile, idle | While solving | Ratio (target: 5) | Cores that the solvers used |")
    print("|---|---|---|---|---|")
    for kind in DATABASES:
        with tempfile.TemporaryDirectory() as folder, running_server(folder, kind, solvers=2 * CORES) as server:
            idle_ms, busy_ms, cores = measure(server)
        print(f"| {kind} | {idle_ms:.1f} ms | {busy_ms:.1f} ms | {busy_ms / idle_ms:.1f} | {cores:.1f} of {CORES} |")


if __name__ == "__main__":
    main()
