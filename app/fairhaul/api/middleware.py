"""What happens around every request: its id, its log line, its metrics and the checks that come before any route."""

import logging
import re
import secrets
import time

from fastapi import HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from prometheus_client import Counter, Histogram
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fairhaul.api.access import foreign_header, has_keys
from fairhaul.api.problems import problem, unexpected
from fairhaul.logs import log_context
from fairhaul.settings import get_settings

_REQUEST_ID = re.compile(r"[A-Za-z0-9._-]{1,100}")
_METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS")
_PROBES = ("/healthz", "/readyz", "/metrics")
_REQUESTS = Counter("fairhaul_http_requests", "HTTP requests answered.", ["method", "route", "status"])
_DURATION = Histogram("fairhaul_http_request_duration_seconds", "Time to answer a request.", ["method", "route"])
_log = logging.getLogger("fairhaul.api")


class Observer:
    """Gives each request an id, logs and counts it, and turns an unforeseen error into a problem document."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        given_id = Request(scope).headers.get("x-request-id", "")
        request_id = given_id if _REQUEST_ID.fullmatch(given_id) else secrets.token_hex(8)
        started_s, status = time.perf_counter(), 0

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                MutableHeaders(scope=message).update({"X-Request-ID": request_id, "X-Content-Type-Options": "nosniff"})
            await send(message)

        with log_context(request_id=request_id):
            try:
                await self._app(scope, receive, send_with_id)
            except Exception as error:
                if status:
                    raise
                await unexpected(error)(scope, receive, send_with_id)
            finally:
                _record(scope, status, time.perf_counter() - started_s)
        return None


def _record(scope: Scope, status: int, duration_s: float) -> None:
    method = scope["method"] if scope["method"] in _METHODS else "other"
    route = getattr(scope.get("route"), "path", "other")
    _REQUESTS.labels(method, route, status).inc()
    _DURATION.labels(method, route).observe(duration_s)
    fields = {"method": method, "path": scope["path"], "status": status, "duration_s": round(duration_s, 4)}
    fields["plan_id"] = scope.get("path_params", {}).get("plan_id") or scope.get("state", {}).get("plan_id")
    _log.log(logging.DEBUG if route in _PROBES else logging.INFO, "request", extra=fields)


def _too_large() -> HTTPException:
    limit = f"{get_settings().max_body_mb:g} MB (FAIRHAUL_MAX_BODY_MB)"
    return HTTPException(413, f"the body is larger than the limit of {limit}")


class Gate:
    """Refuses another site's requests to a service without keys, and bodies over the limit however they are sent."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = await _refusal(Request(scope)) if scope["type"] == "http" else None
        received_bytes = 0

        async def receive_within_limit() -> Message:
            nonlocal received_bytes
            message = await receive()
            received_bytes += len(message.get("body", b""))
            if received_bytes > get_settings().max_body_bytes:
                raise _too_large()
            return message

        await (refusal or self._app)(scope, receive_within_limit, send)


async def _refusal(request: Request) -> Response | None:
    foreign = foreign_header(request.headers) if request.app.state.on_loopback else None
    if foreign and not await run_in_threadpool(has_keys):
        return problem(
            403, f"{foreign} is refused: without API keys the service answers its own machine's callers only"
        )
    if int(request.headers.get("content-length", 0)) > get_settings().max_body_bytes:
        return problem(413, _too_large().detail)
    if "\0" in request.scope["path"] or b"%00" in request.scope["query_string"]:
        return problem(400, "the URL holds a NUL character (%00)")
    return None
