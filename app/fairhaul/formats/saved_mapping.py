"""A mapping that was saved as JSON, to read the next file of its kind."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from fairhaul.errors import InvalidInputError
from fairhaul.formats.text import decode
from fairhaul.schema.imports import ImportMapping, ImportOptions
from fairhaul.schema.validation import load_json, parse_model

_Options = TypeVar("_Options", bound=ImportOptions)


def with_saved_mapping(options: _Options, saved: bytes | Mapping[str, Any] | ImportMapping | None) -> _Options:
    """`saved` is the file's content, or its data. An option that was given wins over the saved one."""
    if saved is None:
        return options
    try:
        data = load_json(decode(saved).text) if isinstance(saved, bytes) else saved
        return options.over(data if isinstance(data, ImportMapping) else parse_model(ImportMapping, data))
    except InvalidInputError as error:
        raise InvalidInputError(
            replace(fault, pointer=f"/mapping{fault.pointer}", detail=f"in the saved mapping: {fault.detail}")
            for fault in error.faults
        ) from None
