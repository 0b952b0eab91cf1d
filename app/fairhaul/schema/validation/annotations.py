"""What a model's annotations say about a place in its input."""

from collections.abc import Iterator, Sequence
from functools import cache
from types import UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo


@cache
def field_types(model: type[BaseModel]) -> dict[str, Any]:
    """Each field's type together with its constraints."""
    return {
        name: Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
        for name, field in model.model_fields.items()
    }


def _parts(annotation: Any) -> Iterator[Any]:
    """The alternatives of a type and their constraints, however they are wrapped."""
    if get_origin(annotation) in (Annotated, Union, UnionType):
        for argument in get_args(annotation):
            yield from _parts(argument)
    elif isinstance(annotation, FieldInfo):
        yield from annotation.metadata
    else:
        yield annotation


def model_in(annotation: Any) -> type[BaseModel] | None:
    """The model that a type accepts, if it accepts exactly one."""
    models = [part for part in _parts(annotation) if isinstance(part, type) and issubclass(part, BaseModel)]
    return models[0] if len(models) == 1 else None


def item_type(annotation: Any, *containers: type) -> Any:
    """The type of the items, if the type accepts one of the `containers`: by default a list or a mapping."""
    wanted = containers or (list, dict)
    return next((get_args(part)[-1] for part in _parts(annotation) if get_origin(part) in wanted), None)


def longest(annotation: Any) -> int | None:
    """The most entries that a list may have, if the type limits them."""
    return next((part.max_length for part in _parts(annotation) if hasattr(part, "max_length")), None)


def bounds(annotation: Any) -> tuple[float, float] | None:
    """The closed range of a number, if the type has one."""
    limits = {name: getattr(part, name) for part in _parts(annotation) for name in ("ge", "le") if hasattr(part, name)}
    return (limits["ge"], limits["le"]) if len(limits) == 2 else None


def type_at(annotation: Any, path: Sequence[str | int]) -> Any:
    """The type expected at a path, or None where the annotations do not say."""
    for step in path:
        model = model_in(annotation)
        annotation = item_type(annotation) if model is None else field_types(model).get(str(step))
    return annotation
