"""The one way out: a request that stays on its host, and whose answer is bounded in time and size."""

import asyncio
import functools
import json
import os
import ssl
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import httpx
from pydantic import BaseModel, ConfigDict, ValidationError

from fairhaul.errors import FairhaulError
from fairhaul.managers.complaints import read_complaint
from fairhaul.managers.settings import Endpoint

_QUOTED_CHARACTERS = 300
_PASSING_TAGS = {"lock-denied", "in-use", "resource-denied"}
_PASSING_STATUSES = (httpx.codes.LOCKED, httpx.codes.TOO_MANY_REQUESTS)
_REMEDIES = {
    (2, 18, 19, 20, 21): "set ca_file to a PEM file with the root CA and each CA between it and the server",
    (9, 10): "check the clock of this machine, and renew the certificate if it has expired",
    (62, 64): "use a host in the url that the certificate lists under subjectAltName",
    (66, 67, 68): "issue it again with a key of at least 2048 bits, and SHA-256",
    (24, 32, 79): "the certificate that signed it is not a CA's; issue that with CA:TRUE and keyCertSign",
    (78, *range(80, 95)): (
        "this is one of the strict checks of Python 3.13 and later. Issue the CA's certificate again with critical "
        "basicConstraints, keyUsage and subjectKeyIdentifier, and the server's with authorityKeyIdentifier. "
        "Or run fairhaul on Python 3.11 or 3.12, as its container does"
    ),
}
"""By OpenSSL's X509_V_ERR codes."""


class ManagerError(FairhaulError):
    """A manager or webhook target did not do what was asked. The message holds no secret."""


class RefusedError(ManagerError):
    """It said no, so nothing has changed."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class BusyError(RefusedError):
    """It said no for a reason that passes, such as another session's lock."""


class FailedError(ManagerError):
    """A controller answered that the operation failed. It may have lost the radio's own answer."""


class NoAnswerError(ManagerError):
    """It did not answer in time, or failed while it worked. A change may or may not have been made."""


class Received(BaseModel):
    """Part of a manager's answer. Members that fairhaul does not use are ignored."""

    model_config = ConfigDict(allow_inf_nan=False)


R = TypeVar("R", bound=BaseModel)


@dataclass(frozen=True)
class Answer:
    status: int
    headers: Mapping[str, str]
    body: bytes


def exchange(
    endpoint: Endpoint,
    method: str,
    url: httpx.URL,
    headers: Mapping[str, str],
    body: bytes | None = None,
    *,
    read_body: bool = True,
) -> Answer:
    """Send one request, and follow no redirect. Raises `ManagerError` unless an answer arrives."""
    home = httpx.URL(endpoint.url.get_secret_value())
    if (url.scheme, url.raw_host, url.port) != (home.scheme, home.raw_host, home.port) or url.userinfo:
        raise RefusedError("it pointed to another scheme, host or port, which is not followed")
    sent = {**headers, "User-Agent": "fairhaul", "Accept-Encoding": "identity"}
    if authorization := endpoint.authorization():
        sent["Authorization"] = authorization
    try:
        return asyncio.run(_exchange(endpoint, httpx.Request(method, url, headers=sent, content=body), read_body))
    except TimeoutError:
        raise NoAnswerError(f"no answer within {endpoint.timeout_s:g} s") from None
    except (httpx.HTTPError, OSError) as error:
        raise NoAnswerError(f"the connection failed: {_cause(error)}") from None


async def _exchange(endpoint: Endpoint, request: httpx.Request, read_body: bool) -> Answer:
    # A bare transport neither logs URLs, follows redirects nor reads proxy settings, as a client would. It is
    # asynchronous because only so can one deadline cover a server that drips its answer.
    transport = httpx.AsyncHTTPTransport(verify=_trust(endpoint.ca_file))
    async with transport, asyncio.timeout(endpoint.timeout_s):
        response = await transport.handle_async_request(request)
        body = bytearray()
        if read_body:
            async for chunk in response.aiter_raw():
                body += chunk
                if len(body) > endpoint.max_answer_bytes:
                    raise too_large(endpoint)
        return Answer(response.status_code, response.headers, bytes(body))


@functools.cache
def _trust(ca_file: Path | None) -> ssl.SSLContext:
    return ssl.create_default_context(cafile=ca_file)


def _cause(error: BaseException) -> str:
    """The innermost cause in words of our own, since a library's message may quote what was sent."""
    inner: BaseException | None = error
    while inner is not None:
        if isinstance(inner, ssl.SSLCertVerificationError):
            return _distrust(inner)
        if isinstance(inner, ssl.SSLError):
            return f"TLS error {inner.reason}"
        if isinstance(inner, OSError) and inner.errno:
            return os.strerror(inner.errno) if inner.errno > 0 else "the host's name was not found"
        inner = inner.__cause__ or inner.__context__
    return type(error).__name__


def _distrust(error: ssl.SSLCertVerificationError) -> str:
    remedy = next((f": {text}" for codes, text in _REMEDIES.items() if error.verify_code in codes), "")
    return f"its certificate is not trusted ({error.verify_message}){remedy}"


def too_large(endpoint: Endpoint) -> ManagerError:
    return ManagerError(f"its answer is larger than max_answer_bytes ({endpoint.max_answer_bytes})")


def call(endpoint: Endpoint, method: str, url: httpx.URL, media_type: str, document: object = None) -> bytes:
    """Exchange JSON with a manager. Anything but a 2xx raises `ManagerError`, with the server's reason."""
    headers = {"Accept": media_type} | ({} if document is None else {"Content-Type": media_type})
    answer = exchange(endpoint, method, url, headers, None if document is None else json.dumps(document).encode())
    if httpx.codes.is_success(answer.status):
        return answer.body
    if httpx.codes.is_redirect(answer.status):
        raise RefusedError(f"HTTP {answer.status}: a redirect, which is not followed")
    raise _failure(endpoint, answer)


def _failure(endpoint: Endpoint, answer: Answer) -> ManagerError:
    complaint = read_complaint(answer.body)
    message = ": ".join(filter(None, [f"HTTP {answer.status}", quotable(endpoint, complaint.text)]))
    is_bare_conflict = answer.status == httpx.codes.CONFLICT and not complaint.tags
    if _PASSING_TAGS.intersection(complaint.tags) or answer.status in _PASSING_STATUSES or is_bare_conflict:
        return BusyError(message, answer.status)
    if not httpx.codes.is_server_error(answer.status):
        return RefusedError(message, answer.status)
    return FailedError(message) if complaint.tags else NoAnswerError(message)


def quotable(endpoint: Endpoint, text: str) -> str:
    """A server's words without our secrets, on one short line."""
    for secret in sorted(filter(None, endpoint.secrets()), key=len, reverse=True):
        text = text.replace(secret, "[hidden]")
    return "".join(letter if letter.isprintable() else " " for letter in text[:_QUOTED_CHARACTERS]).strip()


def parse(model: type[R], body: bytes, subject: str = "its answer") -> R:
    """Read an answer. The error says where it is faulty but quotes nothing, as answers may hold keys."""
    try:
        return model.model_validate_json(body)
    except ValidationError as error:
        first = error.errors(include_url=False, include_context=False, include_input=False)[0]
        place = "/".join(map(str, first["loc"]))
        raise ManagerError(f"{subject} cannot be read{f' at /{place}' if place else ''}: {first['msg']}") from None
