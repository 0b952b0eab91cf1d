"""Pydantic's errors, reworded as faults that point into the input and name the value."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from fairhaul.errors import Fault
from fairhaul.schema.validation.annotations import bounds, field_types, model_in, type_at
from fairhaul.schema.validation.wording import Suggester, pointer, shown

Path = tuple[str | int, ...]

_KINDS = {
    "bool_type": "true or false",
    "dict_type": "an object",
    "float_type": "a number",
    "int_type": "a whole number",
    "list_type": "a list",
    "model_type": "an object",
    "model_attributes_type": "an object",
    "string_type": "text",
}
_RULES = {
    "finite_number": "must be a finite number",
    "greater_than": "must be above {gt:.15g}",
    "greater_than_equal": "must be at least {ge:.15g}",
    "less_than": "must be below {lt:.15g}",
    "less_than_equal": "must be at most {le:.15g}",
    "literal_error": "must be {expected}",
    "string_too_long": "must have at most {max_length} characters",
    "string_unicode": "must be valid Unicode text",
}
_SIZES = {
    "too_long": "has {actual_length} entries, and may have at most {max_length}",
    "too_short": "has {actual_length} entries, and needs at least {min_length}",
}
_MHZ_PER_UNIT = {"GHz": 1e3, "Hz": 1e-6, "kHz": 1e-3}


def errors_by_path(data: object, failure: ValidationError) -> dict[Path, list[ErrorDetails]]:
    """Errors grouped by their place in the input, without those of a union's branches that the value never meant."""
    grouped: dict[Path, list[ErrorDetails]] = defaultdict(list)
    for error in failure.errors(include_url=False):
        grouped[_path(data, error)].append(error)
    entered = {path[:depth] for path in grouped for depth in range(len(path))}
    telling = {
        path: [error for error in group if error["type"] not in _KINDS] or ([] if path in entered else group)
        for path, group in grouped.items()
    }
    return {path: group for path, group in telling.items() if group}


def _path(data: Any, error: ErrorDetails) -> Path:
    """An error's location without the labels of union branches, which are no keys of the input."""
    named = error["type"] in ("missing", "extra_forbidden", "invalid_key")
    path = []
    for step in error["loc"][:-1] if named else error["loc"]:
        if (isinstance(data, dict) and step in data) or (isinstance(data, list) and isinstance(step, int)):
            path.append(step)
            data = data[step]  # type: ignore[index]
    return (*path, error["loc"][-1]) if named else tuple(path)


def describe(model: type[BaseModel], errors: dict[Path, list[ErrorDetails]]) -> Iterator[Fault]:
    describer = _Describer(model)
    return (describer.fault(path, group) for path, group in errors.items())


class _Describer:
    """Words the errors of one input. What it learns of a place serves every item of the same list."""

    def __init__(self, model: type[BaseModel]) -> None:
        self._model = model
        self._types: dict[Path, Any] = {}
        self._field_names: dict[type[BaseModel], Suggester] = {}

    def fault(self, path: Path, errors: list[ErrorDetails]) -> Fault:
        error = errors[0]
        subject = next((step for step in reversed(path) if isinstance(step, str)), "the input")
        if error["type"] in _KINDS:
            kinds = " or ".join(dict.fromkeys(_KINDS[each["type"]] for each in errors))
            subject = f"each entry of {subject}" if path and isinstance(path[-1], int) else subject
            value = error["input"]
            return Fault(pointer(path), f"{subject} must be {kinds}, not {_with_kind(value)}")
        return Fault(pointer(path), self._detail(subject, path, error))

    def _detail(self, subject: str, path: Path, error: ErrorDetails) -> str:
        kind, value, context = error["type"], error["input"], error.get("ctx", {})
        limits = bounds(self._type_at(path)) if kind.endswith("than_equal") else None
        if limits is not None:
            hint = _unit_hint(value, *limits) if subject.endswith("_mhz") else ""
            return f"{subject} must be from {shown(limits[0])} to {shown(limits[1])}, not {shown(value)}{hint}"
        if kind in _RULES:
            return f"{subject} {_RULES[kind].format_map(context)}, not {shown(value)}"
        if kind in _SIZES:
            return f"{subject} {_SIZES[kind].format_map(context)}"
        match kind:
            case "missing":
                return f"the required field {shown(subject)} is missing"
            case "extra_forbidden":
                return f"unknown field {shown(subject)}{self._field_hint(path[:-1], subject)}"
            case "value_error":
                return str(context["error"])
            case "string_too_short" if not value:
                return f"{subject} must not be empty"
            case "string_pattern_mismatch" if not value.isprintable():
                return f"{subject} must hold no line breaks or control characters, but is {shown(value)}"
        return f"{subject} is {shown(value)}: {error['msg']}"

    def _type_at(self, path: Path) -> Any:
        place = tuple(0 if isinstance(step, int) else step for step in path)
        if place not in self._types:
            self._types[place] = type_at(self._model, place)
        return self._types[place]

    def _field_hint(self, parent: Path, name: str) -> str:
        model = model_in(self._type_at(parent))
        if model is None:
            return ""
        if homes := [field for field, names in _nested_fields(model).items() if name in names]:
            return f"; it belongs inside {' or '.join(map(shown, homes))}"
        if model not in self._field_names:
            self._field_names[model] = Suggester(model.model_fields)
        return self._field_names[model].hint(name) or f"; the fields here are {', '.join(model.model_fields)}"


@cache
def _nested_fields(model: type[BaseModel]) -> dict[str, set[str]]:
    sections = {name: model_in(annotation) for name, annotation in field_types(model).items()}
    return {name: set(section.model_fields) for name, section in sections.items() if section is not None}


def _with_kind(value: object) -> str:
    if isinstance(value, str):
        return f"the text {shown(value)}"
    return repr(value) if isinstance(value, float) and value.is_integer() else shown(value)


def _unit_hint(value: float, low_mhz: float, high_mhz: float) -> str:
    for unit, mhz_per_unit in _MHZ_PER_UNIT.items():
        if abs(value) < 1e15 and max(low_mhz, 1) <= value * mhz_per_unit <= high_mhz:
            return f"; that looks like {unit}: write {shown(value * mhz_per_unit)}"
    return ""
