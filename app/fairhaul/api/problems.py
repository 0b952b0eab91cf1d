"""Every error as an RFC 9457 problem document."""

import errno
import logging
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import ConfigDict, Field
from sqlalchemy.exc import IntegrityError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.jobs.limits import QueueFullError
from fairhaul.jobs.readiness import why_disk_takes_no_writes
from fairhaul.jobs.solver import SolverError
from fairhaul.logs import current_request_id
from fairhaul.schema.base import Output
from fairhaul.store import database
from fairhaul.store.errors import ConflictError, NotFoundError

PROBLEM_MEDIA_TYPE = "application/problem+json"
_RETRY_SOON = {"Retry-After": "5"}
_UNWRITABLE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EIO)
_log = logging.getLogger(__name__)


class ProblemFault(Output):
    """One thing wrong with the request."""

    pointer: str
    """A JSON pointer into the body. Empty for the body as a whole, and for a `parameter`."""
    detail: str
    parameter: str | None = None
    """The query parameter or header at fault."""
    row: int | None = None
    """In a table, counted from 1."""
    column: str | None = None


class Problem(Output):
    """An error, as RFC 9457 lays it out. A route may add members of its own."""

    model_config = ConfigDict(extra="allow")

    type: str = "about:blank"
    title: str
    status: int
    detail: str
    request_id: str | None = None
    """Finds the request in the service's log."""
    errors: list[ProblemFault] | None = Field(None, description="With a 422: the faults, up to 1,000.")


def _printable(text: str) -> str:
    """Input can hold half a surrogate pair, which UTF-8 cannot carry back."""
    return text.encode(errors="backslashreplace").decode()


def problem(status: int, detail: str, headers: Mapping[str, str] | None = None, **members: Any) -> Response:
    title, request_id = HTTPStatus(status).phrase, current_request_id()
    body = Problem(title=title, status=status, detail=_printable(detail), request_id=request_id, **members)
    return Response(body.model_dump_json(exclude_none=True), status, headers, PROBLEM_MEDIA_TYPE)


def _entry(fault: Fault, parameter: str | None = None) -> ProblemFault:
    fields = vars(fault) | {"parameter": parameter}
    return ProblemFault(**{name: _printable(text) if isinstance(text, str) else text for name, text in fields.items()})


def _listing(first: str, errors: list[ProblemFault], **members: Any) -> Response:
    more = f" (and {len(errors) - 1:,} more under errors)" if len(errors) > 1 else ""
    return problem(422, f"{first}{more}", errors=errors, **members)


def unprocessable(error: InvalidInputError, **members: Any) -> Response:
    """A 422 with the faults, and any further `members` of the problem document."""
    return _listing(str(error.faults[0]), [_entry(fault) for fault in error.faults], **members)


def _framework_fault(error: Mapping[str, Any]) -> ProblemFault:
    place, *path = error["loc"]
    given = "" if error.get("input") is None else f" (got {error['input']!r:.100})"
    if place == "body":
        return _entry(Fault("".join(f"/{step}" for step in path), f"{error['msg']}{given}"))
    name = str(path[0]) if path else None
    return _entry(Fault("", f"{name or place}: {error['msg']}{given}"), name)


def _unavailable(error: Exception) -> Response:
    reason = database.reason(error)
    _log.error("the database is unavailable", extra={"reason": reason})
    state = "has no room left" if "full" in reason or "No space" in reason else "is unavailable"
    return problem(503, f"the database {state}; try again later", headers=_RETRY_SOON)


def _no_route(request: Request, error: HTTPException) -> Response:
    # The framework's own Allow header names one of the methods only.
    methods = request.app.openapi()["paths"].get(getattr(request.scope.get("route"), "path", None))
    headers = {"Allow": ", ".join(sorted(methods)).upper()} if methods else error.headers
    detail = f"there is no route {request.method} {request.scope['path']}; /docs lists them"
    return problem(error.status_code, detail, headers=headers)


def _answer(request: Request, error: Exception) -> Response:
    match error:
        case InvalidInputError():
            return unprocessable(error)
        case RequestValidationError():
            errors = [_framework_fault(fault) for fault in error.errors()]
            return _listing(errors[0].detail, errors)
        case HTTPException(status_code=404 | 405) if error.detail == HTTPStatus(error.status_code).phrase:
            return _no_route(request, error)
        case HTTPException():
            return problem(error.status_code, error.detail, headers=error.headers)
        case NotFoundError():
            return problem(404, str(error))
        case ConflictError():
            return problem(409, str(error))
        case IntegrityError():
            return problem(409, "another record refers to this one, or another request changed it just now")
        case QueueFullError():
            return problem(429, str(error), headers=_RETRY_SOON)
        case SolverError():
            return problem(503, f"no solver process could answer: {error}", headers=_RETRY_SOON)
        case ClientDisconnect():
            return problem(400, "the client went away before its body had arrived")
    return _unavailable(error)


def _disk_fault(error: OSError) -> str | None:
    """Where no folder takes a temporary file, Python's error is that none was found."""
    return f"the disk takes no writes: {error.strerror}" if error.errno in _UNWRITABLE else why_disk_takes_no_writes()


def unexpected(error: Exception) -> Response:
    if isinstance(error, OSError) and (cause := _disk_fault(error)):
        _log.error(cause)
        return problem(503, f"{cause}; try again later", headers=_RETRY_SOON)
    _log.error("unhandled error", exc_info=error)
    return problem(500, "an error in fairhaul itself; the service's log has it under this request id")


def answer_errors_as_problems(app: FastAPI) -> None:
    refusals = (InvalidInputError, RequestValidationError, HTTPException, NotFoundError, ConflictError, IntegrityError)
    for kind in (*refusals, ClientDisconnect, QueueFullError, SolverError, *database.UNAVAILABLE):
        app.add_exception_handler(kind, _answer)
