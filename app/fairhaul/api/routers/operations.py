"""Probes and metrics."""

from typing import Literal

from fastapi import APIRouter, HTTPException, Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from fairhaul.api.access import Reader
from fairhaul.jobs.plans import SIZE_CLASSES
from fairhaul.jobs.solver_pool import POOL
from fairhaul.schema.base import Output
from fairhaul.store.database import reading
from fairhaul.store.jobs import WorkerRow
from fairhaul.store.plans import count_by_size_class

router = APIRouter(tags=["operations"])

# Kept apart from the process's own metrics, which a worker serves too: only this route keeps them up to date.
_DEPLOYMENT = CollectorRegistry()
_UNFINISHED = Gauge(
    "fairhaul_plans_unfinished", "Plans that have not ended.", ["status", "size_class"], registry=_DEPLOYMENT
)
_WORKERS = Gauge("fairhaul_workers_ready", "Living processes that can solve plans.", registry=_DEPLOYMENT)


class Health(Output):
    """The process answers."""

    status: Literal["ok"] = "ok"


class Readiness(Health):
    """A plan sent now would be solved."""

    workers: int
    """Living processes whose kernels are loaded."""


def _count_ready_workers(session: Session) -> int:
    """This process counts even before its next heartbeat says so."""
    return session.scalar(select(func.count()).where(WorkerRow.ready)) or int(POOL.ready)


@router.get("/healthz")
async def health() -> Health:
    """200 while the process answers. It checks nothing else, and needs no key."""
    return Health()


@router.get("/readyz")
def readiness() -> Readiness:
    """200 if the database answers and a living worker has loaded its kernels, else 503. It needs no key."""
    with reading() as session:
        workers = _count_ready_workers(session)
    if not workers:
        detail = "no worker is ready: none runs, or they are still loading their kernels. Plans are accepted, and wait"
        raise HTTPException(503, detail, {"Retry-After": "2"})
    return Readiness(workers=workers)


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def metrics(_: Reader) -> Response:
    """Prometheus metrics. Counters and histograms are this process's; gauges cover the whole database."""
    with reading() as session:
        _WORKERS.set(_count_ready_workers(session))
        for status in ("queued", "running"):
            counts = count_by_size_class(session, status)
            for size_class in SIZE_CLASSES:
                _UNFINISHED.labels(status, size_class).set(counts.get(size_class, 0))
    return Response(generate_latest() + generate_latest(_DEPLOYMENT), media_type=CONTENT_TYPE_LATEST)
