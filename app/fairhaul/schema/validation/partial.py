"""Reading what is sound of a faulty input, so that one fault does not hide the others.

A faulty object is read as a stand-in that has the model's sound fields. Touching a faulty one raises
`UnreadableError`, which ends just the check that needed it: the fault itself has been reported already.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar, cast

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import PydanticUndefined

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.profiles import with_profile
from fairhaul.schema.validation.annotations import field_types, item_type, model_in
from fairhaul.schema.validation.pieces import read_in_pieces
from fairhaul.schema.validation.shape import Path, describe, errors_by_path
from fairhaul.schema.validation.wording import MAX_FAULTS, first_faults

M = TypeVar("M", bound=BaseModel)
T = TypeVar("T")
_Tree = dict[str | int, "_Tree"]


class UnreadableError(Exception):
    """A check needed a value that is itself at fault."""


class _Partial:
    def __init__(self, sound: dict[str, Any]) -> None:
        self.__dict__.update(sound)

    def __getattr__(self, name: str) -> Any:
        raise UnreadableError(name)


def read_model(model: type[M], data: object) -> tuple[M, list[Fault]]:
    """The model and no faults, or a stand-in and the faults of shape. Too many raise `InvalidInputError`."""
    data = read_in_pieces(model, data)
    try:
        return model.model_validate(data), []
    except ValidationError as error:
        errors = errors_by_path(data, error)
    faults = first_faults(describe(model, errors))
    if len(errors) > MAX_FAULTS:
        raise InvalidInputError(faults)
    return cast(M, _partial(model, data, _tree(errors))), faults


def readable(read: Callable[[], T]) -> T | None:
    """What `read` returns, or None if it meets a faulty value."""
    try:
        return read()
    except UnreadableError:
        return None


def replaced(model: M, **changes: object) -> M:
    """A shallow copy of a model or a stand-in, with some fields changed."""
    return (
        model.model_copy(update=changes) if isinstance(model, BaseModel) else cast(M, _Partial(vars(model) | changes))
    )


def guarded(faults: Iterable[Fault], prefix: str = "") -> Iterator[Fault]:
    """What a check finds before it meets a faulty value, with `prefix` before each pointer."""
    try:
        for fault in faults:
            yield Fault(prefix + fault.pointer, fault.detail)
    except UnreadableError:
        return


def entries(owner: object, field: str) -> list[Any]:
    """The entries of a list field; none if it is no list."""
    return readable(lambda: getattr(owner, field)) or []


def check_each(owner: object, field: str, *checks: Callable[[Any], Iterable[Fault]]) -> Iterator[Fault]:
    """Run each check on each entry of a list field. Checks give pointers relative to the entry."""
    for index, entry in enumerate(entries(owner, field)):
        for check in checks:
            try:
                for fault in check(entry):
                    yield Fault(f"/{field}/{index}{fault.pointer}", fault.detail)
            except UnreadableError:
                continue


def _tree(paths: Iterable[Path]) -> _Tree:
    root: _Tree = {}
    for path in paths:
        node = root
        for step in path:
            node = node.setdefault(step, {})
    return root


def _partial(model: type[BaseModel], data: object, faulty: _Tree) -> _Partial:
    if not isinstance(data, dict):
        return _Partial({})
    if issubclass(model, Parameters):
        data = with_profile(data)  # As its own validator does, before any field is read.
    sound = {}
    for name, (adapter, annotation, default) in _readers(model).items():
        if name not in data:
            if default is not PydanticUndefined:
                sound[name] = default
        elif name not in faulty:
            with suppress(ValidationError):  # Pydantic gives up on an object at a key that is not valid text.
                sound[name] = adapter.validate_python(data[name])
        elif faulty[name] or (model_in(annotation) and isinstance(data[name], dict)):
            sound[name] = _salvage(annotation, data[name], faulty[name])
    return _Partial(sound | {"model_fields_set": data.keys()})


def _salvage(annotation: Any, data: object, faulty: _Tree) -> object:
    if isinstance(data, list):
        item = item_type(annotation)
        adapter, model = _adapter(item), model_in(item)
        return [
            _faulty_entry(model, entry, faulty[index]) if index in faulty else adapter.validate_python(entry)
            for index, entry in enumerate(data)
        ]
    return _faulty_entry(model_in(annotation), data, faulty)


def _faulty_entry(model: type[BaseModel] | None, data: object, faulty: _Tree) -> _Partial:
    return _Partial({}) if model is None else _partial(model, data, faulty)


@cache
def _adapter(annotation: Any) -> TypeAdapter[Any]:
    return TypeAdapter(annotation)


@cache
def _readers(model: type[BaseModel]) -> dict[str, tuple[TypeAdapter[Any], Any, Any]]:
    """For each field: its validator, its type and its default."""
    return {
        name: (_adapter(annotation), annotation, model.model_fields[name].get_default(call_default_factory=True))
        for name, annotation in field_types(model).items()
    }
