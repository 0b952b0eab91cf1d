"""Builds the application."""

from functools import cache
from importlib.metadata import version

from fastapi import Depends, FastAPI
from fastapi_offline import FastAPIOffline

from fairhaul.api.inputs import refuse_unknown_query
from fairhaul.api.middleware import Gate, Observer
from fairhaul.api.openapi import describe
from fairhaul.api.problems import answer_errors_as_problems
from fairhaul.api.routers import (
    advice,
    antennas,
    assignments,
    catalogue,
    examples,
    exports,
    figures,
    imports,
    inspection,
    managers,
    operations,
    page,
    plans,
    relief,
    rollouts,
    studies,
    topologies,
    webhooks,
)

ROUTERS = (
    advice.router,
    antennas.router,
    assignments.router,
    catalogue.router,
    examples.router,
    exports.router,
    figures.router,
    imports.router,
    inspection.router,
    managers.router,
    operations.router,
    page.router,
    plans.router,
    relief.router,
    rollouts.router,
    studies.router,
    topologies.router,
    webhooks.router,
)

_DESCRIPTION = """Fair carrier plans for microwave links and satellite terminals that share a band.

Start with `POST /v1/plans`: its example runs as it is. Every physical value carries its unit in its name.
Errors are RFC 9457 problem documents, and a 422 lists the faults, up to 1,000."""


def create_app(*, on_loopback: bool) -> FastAPI:
    """A service that is not `on_loopback` needs an API key even while none exists."""
    app: FastAPI = FastAPIOffline(
        title="fairhaul",
        version=version("fairhaul"),
        description=_DESCRIPTION,
        dependencies=[Depends(refuse_unknown_query)],
        redoc_url=None,
        static_url="/docs/static",
        swagger_ui_parameters={"validatorUrl": None},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.on_loopback = on_loopback
    app.add_middleware(Gate)
    app.add_middleware(Observer)
    answer_errors_as_problems(app)
    for router in ROUTERS:
        app.include_router(router)
    app.openapi = cache(lambda: describe(app))  # type: ignore[method-assign]
    return app
