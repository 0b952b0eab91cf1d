"""The share of one core that a `fairhaul serve` without work uses, with its solver process and without its database.

Set FAIRHAUL_TEST_DATABASE_URL to add PostgreSQL.
"""

import tempfile
import time

import psutil

from benchmarks.support import header, row
from tests.service_harness import DATABASES, running_server

SETTLE_S = 3
WATCH_S = 30


def used_s(processes):
    return sum(process.cpu_times().user + process.cpu_times().system for process in processes)


def main():
    header("Database", "Share of a core")
    for kind in DATABASES:
        with tempfile.TemporaryDirectory() as folder, running_server(folder, kind) as server:
            processes = [psutil.Process(server.wait_until_ready().popen.pid), *server.solvers()]
            time.sleep(SETTLE_S)
            before_s = used_s(processes)
            time.sleep(WATCH_S)
            row(kind, f"{100 * (used_s(processes) - before_s) / WATCH_S:.1f} %")


if __name__ == "__main__":
    main()
