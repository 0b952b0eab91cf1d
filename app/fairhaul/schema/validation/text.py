"""JSON text into Python values."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.schema.validation.wording import first_faults, pointer, shown

MAX_DEPTH = 32
_TOO_DEEP = f"the JSON is nested more than {MAX_DEPTH} levels deep"


class _Ambiguous(dict[str, Any]):
    """An object that gave some keys more than once."""

    repeated: list[str]


def load_json(text: bytes | str) -> object:
    """Parse JSON in UTF-8, -16 or -32, with or without a byte order mark.

    NaN and infinity pass, so that validation can report them with their pointers.
    """
    document = (_decode(text) if isinstance(text, bytes) else text).removeprefix("\ufeff")
    if not document.strip():
        raise _refusal("expected JSON, but the input is empty")
    try:
        value: object = json.loads(document, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        rest = document[error.pos : error.pos + 20]
        place = f"line {error.lineno}, column {error.colno}, at {shown(rest) if rest else 'the end'}"
        raise _refusal(f"not valid JSON: {error.msg.removesuffix(' at')} ({place})") from None
    except RecursionError:
        raise _refusal(_TOO_DEEP) from None
    except ValueError:
        raise _refusal("the JSON holds a number with thousands of digits") from None
    if isinstance(value, dict | list) and (faults := first_faults(_repeated_keys(value, ()))):
        raise InvalidInputError(faults)
    return value


def _refusal(detail: str) -> InvalidInputError:
    return InvalidInputError([Fault("", detail)])


def _decode(data: bytes) -> str:
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        lines = error.object[: error.start].decode(encoding, errors="replace").split("\n")
        place = f"byte 0x{error.object[error.start]:02x} at line {len(lines)}, column {len(lines[-1]) + 1}"
        raise _refusal(f"not {error.encoding.upper()} text ({place}): save the JSON as UTF-8") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) == len(pairs):
        return members
    ambiguous = _Ambiguous(members)
    ambiguous.repeated = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
    return ambiguous


def _repeated_keys(value: dict[str, Any] | list[Any], path: tuple[str | int, ...]) -> Iterator[Fault]:
    if len(path) >= MAX_DEPTH:
        raise _refusal(_TOO_DEEP)
    if isinstance(value, _Ambiguous):
        for key in value.repeated:
            yield Fault(pointer((*path, key)), f"the key {shown(key)} appears more than once in its object")
    for step, child in value.items() if isinstance(value, dict) else enumerate(value):
        if isinstance(child, (dict, list)):
            yield from _repeated_keys(child, (*path, step))
