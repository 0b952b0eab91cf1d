"""What routes take: bodies, paging, waiting and idempotency keys."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Generic, TypeVar

from fastapi import Depends, Header, HTTPException, Query, Request, params
from fastapi.dependencies.utils import get_flat_params
from fastapi.exceptions import RequestValidationError
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from fairhaul.api.access import Caller
from fairhaul.schema.base import Output
from fairhaul.schema.validation import load_json
from fairhaul.schema.validation.wording import MAX_FAULTS, Suggester
from fairhaul.settings import get_settings
from fairhaul.store.database import reading, writing
from fairhaul.store.idempotency import IdempotencyKey, recall, remember

Item = TypeVar("Item")
Prepared = TypeVar("Prepared")

_CONTAINERS_PER_LINK = 10
_LEAST_CONTAINER_LIMIT = 100_000


async def _body(request: Request) -> bytes:
    return await request.body()


Body = Annotated[bytes, Depends(_body)]
"""The raw body, within the size limit. Put it after the caller, so that a refused caller's body is never read."""

Wait = Annotated[float, Query(ge=0, le=3600, description="Seconds to wait for a final status before answering.")]
Limit = Annotated[int, Query(ge=1, le=1000, description="The most items on a page.")]
Cursor = Annotated[
    str | None, Query(pattern=r"^[0-9a-f]{25}$", description="`next` of the page before, with the same filters.")
]


class Page(Output, Generic[Item]):
    """A part of a list, newest first."""

    items: list[Item]
    next: str | None
    """The `cursor` of the next page. Null on the last."""


async def refuse_unknown_query(request: Request) -> None:
    """A misspelt filter, or `dry_run`, must not be ignored."""
    if not (request.query_params and request.scope["path"].startswith("/v1/")):
        return
    route = request.scope["route"]
    known = [field.alias for field in get_flat_params(route.dependant) if isinstance(field.field_info, params.Query)]
    known += [extra["name"] for extra in (route.openapi_extra or {}).get("parameters", ()) if extra["in"] == "query"]
    if unknown := [name for name in request.query_params if name not in known]:
        suggester, listing = Suggester(known), f"; this route takes {', '.join(known) or 'none'}"
        hints = {name: suggester.hint(name) or listing for name in unknown[:MAX_FAULTS]}
        raise RequestValidationError(
            [{"loc": ("query", name), "msg": f"unknown parameter{hint}"} for name, hint in hints.items()]
        )


def read_json(body: bytes) -> object:
    """Parses a body. An empty object takes 20 times its length in memory, so their number is limited first."""
    most = max(_LEAST_CONTAINER_LIMIT, _CONTAINERS_PER_LINK * get_settings().max_links)
    if body.count(b"{") + body.count(b"[") > most:
        raise HTTPException(413, f"the body holds more than {most:,} objects and arrays, which is the limit")
    return load_json(body)


@dataclass(frozen=True)
class Idempotency:
    key: str | None
    route: str

    def create_once(
        self,
        caller: Caller,
        body: bytes,
        prepare: Callable[[Session], Prepared],
        create: Callable[[Session, Prepared], str],
    ) -> str:
        """Returns the id of what `create` makes, or of what it made for the same key and request before.

        `prepare` does the slow checks in a reading session; `create` then writes, in one transaction with the key.
        """
        fingerprint = hashlib.sha256(self.route.encode() + b"\n" + body).hexdigest() if self.key else ""
        key = IdempotencyKey(caller.name or "", self.key, fingerprint) if self.key else None
        with reading() as session:
            if key and (earlier_id := recall(session, key)):
                return earlier_id
            prepared = prepare(session)
        try:
            with writing() as session:
                resource_id = create(session, prepared)
                if key:
                    remember(session, key, resource_id)
        except IntegrityError:
            with reading() as session:
                if key and (earlier_id := recall(session, key)):
                    return earlier_id
            raise
        return resource_id


async def _idempotency(
    request: Request,
    key: Annotated[
        str | None,
        Header(
            alias="Idempotency-Key",
            max_length=255,
            description="Any text of your choice. The same request with the same key gives the first one's result.",
        ),
    ] = None,
) -> Idempotency:
    options = sorted((name, value) for name, value in request.query_params.multi_items() if name != "wait")
    return Idempotency(key, f"{request.method} {request.scope['path']} {options}")


Idempotent = Annotated[Idempotency, Depends(_idempotency)]
