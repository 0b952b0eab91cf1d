"""Probes and metrics."""

import asyncio
from typing import Literal

from fastapi import APIRouter, HTTPException, Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest
from sqlalchemy.orm import Session

from fairhaul.api.access import Reader
from fairhaul.jobs.plans import SIZE_CLASSES
from fairhaul.jobs.readiness import takes_plans, why_nothing_can_be_stored
from fairhaul.jobs.solver_pool import POOL, describe
from fairhaul.schema.base import Output
from fairhaul.store.database import reading
from fairhaul.store.jobs import count_ready_workers
from fairhaul.store.plans import count_by_size_class

router = APIRouter(tags=["operations"])

_READY_WITHIN_S = 3.0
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
    return count_ready_workers(session) or int(takes_plans())


@router.get("/healthz")
async def health() -> Health:
    """200 while the process answers. It checks nothing else, and needs no key."""
    return Health()


def _not_ready(detail: str) -> HTTPException:
    return HTTPException(503, detail, {"Retry-After": "2"})


def _check_readiness() -> Readiness:
    with reading() as session:
        workers = _count_ready_workers(session)
    if cause := why_nothing_can_be_stored():
        raise _not_ready(cause)
    if not workers and (progress := POOL.compiling):
        raise _not_ready(f"the solver is being prepared: {describe(progress)}. Audits come first, and other plans wait")
    if not workers:
        raise _not_ready(
            "no worker is ready: none runs, reaches its queues or has loaded its kernels. Plans are accepted, and wait"
        )
    return Readiness(workers=workers)


@router.get("/readyz")
async def readiness() -> Readiness:
    """200 if a plan can be stored and a living worker is ready to solve it, else 503. It needs no key."""
    try:
        return await asyncio.wait_for(asyncio.to_thread(_check_readiness), _READY_WITHIN_S)
    except TimeoutError:
        raise _not_ready(f"the database or the disk gave no answer within {_READY_WITHIN_S:g} s") from None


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
