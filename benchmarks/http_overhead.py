"""What HTTP, storage and the job engine add to the solve time of the 44-link example.

Each figure is over 60 plans, sent one at a time to a warm `fairhaul serve`: the client's time for the whole POST,
less the plan's own `solve_time_s`. Set FAIRHAUL_TEST_DATABASE_URL to add PostgreSQL.
"""

import tempfile
import time

import numpy as np

from fairhaul import examples
from tests.service_harness import DATABASES, running_server

PLANS = 60
TARGET_MS = 100


def time_one_plan_ms(server, request):
    started_s = time.perf_counter()
    response = server.client.post("/v1/plans", json=request)
    total_s = time.perf_counter() - started_s
    plan = response.json()
    assert (response.status_code, len(plan["links"])) == (201, 44), plan
    return 1000 * plan["summary"]["solve_time_s"], 1000 * (total_s - plan["summary"]["solve_time_s"])


def main():
    print(f"| Database | Solve, median | Above it: first plan | Median | 95th percentile | Within {TARGET_MS} ms |")
    print("|---|---|---|---|---|---|")
    for kind in DATABASES:
        with tempfile.TemporaryDirectory() as folder, running_server(folder, kind) as server:
            server.wait_until_ready()
            request = examples.load("paper")
            solve_ms, above_ms = np.transpose([time_one_plan_ms(server, request) for _ in range(PLANS)])
        figures = (np.median(solve_ms), above_ms[0], np.median(above_ms), np.percentile(above_ms, 95))
        cells = " | ".join(f"{figure:.0f} ms" for figure in figures)
        print(f"| {kind} | {cells} | {np.sum(above_ms <= TARGET_MS)} of {PLANS} |")


if __name__ == "__main__":
    main()
