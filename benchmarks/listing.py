"""Listing plans with 100,000 of them stored, against 1,000.

One plan is solved, and its row is copied back in time, a second apart, with the oldest 100 made rare: failed, by
another algorithm, and of another topology. Figures are medians of 100 requests for a page of 50, sent in turn to a
server on each database. Set FAIRHAUL_TEST_DATABASE_URL to add PostgreSQL.
"""

import statistics
import tempfile
import time
from contextlib import contextmanager
from datetime import timedelta

from sqlalchemy import select

from fairhaul.store.base import new_id
from fairhaul.store.database import make_engine, parse_url
from fairhaul.store.plans import PlanRow
from tests.service_harness import DATABASES, chain, running_server

COUNTS = (1000, 100_000)
RARE = 100
REQUESTS = 100


def copy_plan(server, count):
    """Returns the queries to time, by name."""
    server.plan({"topology": chain(22)})
    rare = {"status": "failed", "algorithm": "paper"}
    rare["topology_id"] = server.client.post("/v1/topologies", json=chain(1)).json()["id"]
    engine = make_engine(parse_url(server.deployment.database_url))
    with engine.begin() as connection:
        plan = dict(connection.execute(select(PlanRow.__table__)).mappings().one())
        moments = [plan["created_at"] - timedelta(seconds=age_s) for age_s in range(count - 1, 0, -1)]
        rows = [plan | {"id": new_id(moment), "created_at": moment} for moment in moments]
        rows[:RARE] = [row | rare for row in rows[:RARE]]
        if engine.name == "sqlite":
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        connection.execute(PlanRow.__table__.insert(), rows)
        if engine.name == "postgresql":
            connection.exec_driver_sql("ANALYZE")  # Autovacuum would have, had the rows come over time.
    engine.dispose()
    return {
        "first page": {},
        "a page near the end": {"cursor": rows[RARE]["id"]},
        "before an early time": {"created_before": moments[RARE].isoformat()},
        **{f"a rare {name}": {name: value} for name, value in rare.items()},
        "a rare topology and a common status": {"topology_id": rare["topology_id"], "status": "succeeded"},
        "a rare status and a common algorithm": {"status": "failed", "algorithm": "fair"},
    }


@contextmanager
def filled_server(kind, count):
    with tempfile.TemporaryDirectory() as folder, running_server(folder, kind) as server:
        yield server, copy_plan(server, count)


def time_ms(server, query):
    started_s = time.perf_counter()
    server.client.get("/v1/plans", params=query).raise_for_status()
    return 1000 * (time.perf_counter() - started_s)


def main():
    print("| Database | Listing | 1,000 plans | 100,000 plans | Ratio (target: 2) |")
    print("|---|---|---|---|---|")
    for kind in DATABASES:
        with filled_server(kind, COUNTS[0]) as few, filled_server(kind, COUNTS[1]) as many:
            for name in few[1]:
                pairs = [[time_ms(server, queries[name]) for server, queries in (few, many)] for _ in range(REQUESTS)]
                few_ms, many_ms = map(statistics.median, zip(*pairs, strict=True))
                print(f"| {kind} | {name} | {few_ms:.1f} ms | {many_ms:.1f} ms | {many_ms / few_ms:.2f} |")


if __name__ == "__main__":
    main()
