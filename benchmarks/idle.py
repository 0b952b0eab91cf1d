"""The share of one core that a `fairhaul serve` without work uses, with its solver process and without its database.

A busy machine reads about half the share, since waking a sleeping core costs more. The wake-ups do not depend on that.
It needs Linux. Set FAIRHAUL_TEST_DATABASE_URL to add PostgreSQL.
"""

import json
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.support import header, row
from tests.managers.support import WEBHOOK_SECRET, Receiver, running
from tests.service_harness import DATABASES, chain, running_server, until

WATCH_S = 30


def used(pids):
    """Nanoseconds on a processor, nanoseconds of waiting for one, and turns on one, for each thread."""
    threads = (thread for pid in pids for thread in Path(f"/proc/{pid}/task").iterdir())
    return {thread: np.array((thread / "schedstat").read_text().split(), dtype=int) for thread in threads}


def watch(server):
    """After a plan, so that whatever a job wakes has had to go back to sleep."""
    server.plan({"topology": chain(2)})
    until(lambda: not server.deployment.sql("SELECT id FROM jobs"), "the jobs to be cleared")
    pids = [server.popen.pid, *(solver.pid for solver in server.solvers())]
    before = used(pids)
    time.sleep(WATCH_S)
    running_ns, _, turns = sum(after - before.get(thread, 0) for thread, after in used(pids).items())
    return f"{100 * running_ns / 1e9 / WATCH_S:.2f} %", f"{turns / WATCH_S:.0f}"


def main():
    header("Database", "Webhook target", "Share of a core", "Wake-ups a second")
    with running(Receiver()) as receiver:
        target = {"desk": {"url": receiver.url, "secret": WEBHOOK_SECRET}}
        for kind in DATABASES:
            for label, settings in (("none", {}), ("one", {"webhooks": json.dumps(target)})):
                with tempfile.TemporaryDirectory() as folder, running_server(folder, kind, **settings) as server:
                    row(kind, label, *watch(server))


if __name__ == "__main__":
    main()
