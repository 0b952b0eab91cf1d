"""What the service itself adds for a network of 100,000 directed links, and whether it keeps answering meanwhile.

The plan runs at the least effort, since only the time around the solve matters here. A second client asks for
/healthz every 20 ms throughout. Set FAIRHAUL_TEST_DATABASE_URL to add PostgreSQL.
"""

import json
import subprocess
import sys
import tempfile
import time

import psutil

from benchmarks.regions import region
from tests.service_harness import DATABASES, running_server, until

LINKS = 100_000
# In a process of its own, so that this one's work on large documents is not taken for the service's.
PROBE = """
import http.client, select, sys, time
connection, longest_s = http.client.HTTPConnection(sys.argv[1]), 0
while not select.select([sys.stdin], [], [], 0.02)[0]:
    started_s = time.perf_counter()
    connection.request("GET", "/healthz")
    connection.getresponse().read()
    longest_s = max(longest_s, time.perf_counter() - started_s)
print(longest_s)
"""


def timed(work):
    started_s = time.perf_counter()
    return work(), time.perf_counter() - started_s


def measure(server, body):
    command = [sys.executable, "-c", PROBE, server.url.removeprefix("http://")]
    probe = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    accepted, accept_s = timed(lambda: server.client.post("/v1/plans?wait=0", content=body).raise_for_status())
    _, run_s = timed(lambda: until(lambda: server.get("/v1/plans")["items"][0]["finished_at"], "the plan", 3600))
    answer, read_s = timed(lambda: server.client.get(accepted.headers["Location"]))
    stall_s, plan = float(probe.communicate()[0]), answer.json()
    assert len(plan["links"]) == LINKS, plan["error"]
    solve_s, memory_mb = plan["summary"]["solve_time_s"], psutil.Process(server.popen.pid).memory_info().rss / 2**20
    times = " | ".join(f"{time_s:.1f} s" for time_s in (accept_s, solve_s, run_s - solve_s, read_s, stall_s))
    return f"{times} | {memory_mb:.0f} MB"


def main():
    body = json.dumps({"topology": region(LINKS), "parameters": {"effort": 0.01}})
    print("| Database | Check and accept | Solve | Hand over and store | Read back | Longest stall | API's memory |")
    print("|---|---|---|---|---|---|---|")
    for kind in DATABASES:
        with tempfile.TemporaryDirectory() as folder, running_server(folder, kind) as server:
            print(f"| {kind} | {measure(server.wait_until_ready(), body)} |")


if __name__ == "__main__":
    main()
