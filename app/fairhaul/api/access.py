"""Who may call: anyone on this machine while there are no keys, and otherwise the holder of a key."""

import ipaddress
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from starlette.datastructures import Headers

from fairhaul.store import keys
from fairhaul.store.database import reading

_BEARER = HTTPBearer(
    scheme_name="ApiKey",
    description="A key from `fairhaul keys create`. Not needed on loopback until the first key is made.",
    auto_error=False,
)
_Credentials = Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]


@dataclass(frozen=True)
class Caller:
    name: str | None
    """The name of the key. None where the service has no keys."""


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _host_name(authority: str) -> str:
    name, colon, port = authority.rpartition(":")
    return (name if colon and port.isdigit() else authority).removeprefix("[").removesuffix("]")


def foreign_header(headers: Headers) -> str | None:
    """Describes a Host or Origin which shows that a browser sent the request for some other site's page."""
    host, origin = headers.get("host", ""), headers.get("origin")
    if not is_loopback(_host_name(host)):
        return f"Host {host!r}"
    if origin is not None and origin.lower() != f"http://{host.lower()}":
        return f"Origin {origin!r}"
    return None


def has_keys() -> bool:
    with reading() as session:
        return keys.has_keys(session)


def _requires(scope: keys.Scope) -> Callable[..., Caller]:
    def caller(request: Request, credentials: _Credentials) -> Caller:
        with reading() as session:
            key = keys.find_valid_key(session, credentials.credentials) if credentials else None
            if key is None and request.app.state.on_loopback and not keys.has_keys(session):
                return Caller(None)
        if key is None:
            detail = "the API key is unknown or revoked" if credentials else "send 'Authorization: Bearer <API key>'"
            raise HTTPException(401, detail, {"WWW-Authenticate": "Bearer"})
        if scope not in key.scopes:
            raise HTTPException(403, f"this needs the scope {scope!r}; key {key.name!r} has {', '.join(key.scopes)}")
        return Caller(key.name)

    return caller


Reader = Annotated[Caller, Depends(_requires("read"))]
Planner = Annotated[Caller, Depends(_requires("plan"))]
Operator = Annotated[Caller, Depends(_requires("rollout"))]
