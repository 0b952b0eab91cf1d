"""500 plans on two workers, through 20 random kills and two silences: none may be lost, and none doubled.

Clients repeat each POST under its Idempotency-Key until it is answered. After a random number of plans has ended,
SIGKILL hits a worker, a worker's solver processes, or the API, and what died is started again. It runs on PostgreSQL
if FAIRHAUL_TEST_DATABASE_URL is set, and else on SQLite. On PostgreSQL every open connection also falls silent twice,
as in a failover: once as to a dead host, and once as to a stuck proxy. It exits with 1 if a count is wrong.
"""

import random
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress

import httpx
import psutil

from fairhaul import examples
from tests.service_harness import DATABASES, deployment, until
from tests.silent_proxy import silent_proxy

PLANS = 500
KILLS = 20
AHEAD = 20
"""Clients stay this many plans ahead of the workers, so that kills of the API meet requests too."""
ROWS_OF_A_PLAN = 44


class Soak:
    def __init__(self, cluster, proxy):
        self.cluster, self.proxy = cluster, proxy
        self.route = {"database_url": proxy.url} if proxy else {}
        self.processes = []
        self.api, self.workers = self.start_api(), [self.start_worker(), self.start_worker()]
        self.kills = Counter()
        self.stalls_s = []

    def start_api(self):
        self.processes.append(self.cluster.serve(solvers=0, **self.route))
        return self.processes[-1]

    def start_worker(self):
        self.processes.append(self.cluster.worker(**self.route))
        return self.processes[-1]

    def count(self, condition):
        return self.cluster.sql(f"SELECT count(*) FROM plans WHERE {condition}")[0][0]

    def count_ended(self):
        return self.count("finished_at IS NOT NULL")

    def plan(self, seed):
        """The plan as its client first saw it finished."""
        request = examples.load("paper")
        request["parameters"] |= {"seed": seed, "effort": 0.1}

        def ask():
            with suppress(httpx.TransportError):
                response = self.api.client.post("/v1/plans", json=request, headers={"Idempotency-Key": str(seed)})
                if response.status_code != 503:
                    return response.raise_for_status().status_code == 201 and response.json()
            return None

        return until(ask, f"plan {seed}")

    def disturb_at_random(self, draw):
        silences = {KILLS // 3: False, 2 * KILLS // 3: True} if self.proxy else {}
        for number, ended in enumerate(sorted(draw.sample(range(1, PLANS - 2 * AHEAD), KILLS))):
            while (so_far := self.count_ended()) < ended:
                until(lambda so_far=so_far: self.count_ended() > so_far, "any plan to end")
            if number in silences:
                self.silence(acknowledging=silences[number])
            self.kill(draw.choice(["worker", "worker", "solver", "solver", "API"]), draw.randrange(2))

    def silence(self, acknowledging):
        """Times it until a plan sent afterwards has ended. It waits for a worker that is starting, so none escapes."""
        for worker in self.workers:
            worker.wait_for_log("a solver process is ready")
        self.proxy.fall_silent(acknowledging=acknowledging)
        started_s = time.monotonic()
        ((newest,),) = self.cluster.sql("SELECT max(id) FROM plans")
        until(lambda: self.count(f"finished_at IS NOT NULL AND id > '{newest}'"), "work to go on")
        self.stalls_s.append(time.monotonic() - started_s)

    def kill(self, victim, index):
        if victim == "solver":
            for solver in until(self.workers[index].solvers, "a solver to kill"):
                with suppress(psutil.NoSuchProcess):
                    solver.kill()
        elif victim == "worker":
            self.workers[index].kill()
            self.workers[index] = self.start_worker()
        else:
            self.api.kill()
            self.api = self.start_api()
        self.kills[victim] += 1

    def faults(self, seen):
        endings = Counter(line["plan_id"] for process in self.processes for line in process.logs("plan finished"))
        rows = dict(self.cluster.sql("SELECT plan_id, count(*) FROM plan_links GROUP BY plan_id"))
        return {
            "Lost": PLANS - self.count_ended(),
            "Stored twice": self.count("TRUE") - len({plan["id"] for plan in seen}),
            "Ended twice": sum(count > 1 for count in endings.values()),
            "Changed after it ended": sum(self.api.get(f"/v1/plans/{plan['id']}") != plan for plan in seen),
            "Not succeeded whole": sum(rows.get(plan["id"]) != ROWS_OF_A_PLAN for plan in seen),
        }


def main():
    kind, started_s = DATABASES[-1], time.monotonic()
    # As many attempts as there are kills, so that bad luck alone cannot fail a plan.
    with ExitStack() as stack:
        cluster = stack.enter_context(
            deployment(stack.enter_context(tempfile.TemporaryDirectory()), kind, max_attempts=KILLS)
        )
        soak = Soak(cluster, stack.enter_context(silent_proxy(cluster.database_url)) if kind == "postgresql" else None)
        with ThreadPoolExecutor(AHEAD) as clients:
            answers = clients.map(soak.plan, range(PLANS))
            soak.disturb_at_random(random.Random(0))
            faults = soak.faults(list(answers))
        kills = ", ".join(f"{victim} {count}" for victim, count in soak.kills.most_common())
        facts = {"Database": kind, "Plans": PLANS, "Kills": kills, "Solved again": soak.count("attempts > 1")}
        facts["Work went on after"] = " and ".join(f"{stall_s:.0f} s" for stall_s in soak.stalls_s) or "no silence"
    columns = facts | faults | {"Time": f"{time.monotonic() - started_s:.0f} s"}
    for cells in (columns, ["---"] * len(columns), columns.values()):
        print(f"| {' | '.join(map(str, cells))} |")
    sys.exit(any(faults.values()))


if __name__ == "__main__":
    main()
