"""What a RESTCONF server or NetBox says in the body of an error. Other bodies, such as debugging pages, say nothing."""

import json
from collections.abc import Iterator
from typing import NamedTuple


class Complaint(NamedTuple):
    text: str = ""
    tags: tuple[str, ...] = ()
    """One for each error of a RESTCONF error document (RFC 8040, section 7)."""


def read_complaint(body: bytes) -> Complaint:
    try:
        return _complaint(json.loads(body))
    except (ValueError, RecursionError):
        return Complaint()


def _complaint(document: object) -> Complaint:
    match document:
        case {"ietf-restconf:errors": {"error": errors}} | {"errors": {"error": errors}}:
            # The RFC asks for a list. clixon sends a lone error as an object.
            listed = [error for error in (errors if isinstance(errors, list) else [errors]) if isinstance(error, dict)]
            texts = [str(error.get("error-message") or error.get("error-tag") or "") for error in listed]
            tags = tuple(str(error.get("error-tag")) for error in listed)
            return Complaint("; ".join(filter(None, dict.fromkeys(texts))), tags)
        case {"detail": str(detail), **rest}:
            return Complaint(" ".join([detail, "; ".join(_field_errors(rest.get("errors")))]))
    return Complaint("; ".join(_field_errors(document)))


def _field_errors(node: object, prefix: str = "") -> Iterator[str]:
    """NetBox lists its messages by field: for one object, for each of a list, or under the id of each."""
    match node:
        case list(items):
            for item in items:
                yield from [f"{prefix}{item}"] if isinstance(item, str) else _field_errors(item, prefix)
        case {"id": int(object_id), "errors": errors}:
            yield from _field_errors(errors, f"object {object_id}: ")
        case dict(fields):
            for name, inner in fields.items():
                is_general = name in ("__all__", "non_field_errors", "errors")
                yield from _field_errors(inner, prefix if is_general else f"{prefix}{name}: ")
