"""Reading a large input piece by piece, so that the reading can stop after `MAX_FAULTS`.

Given the whole, pydantic would build every error, at a hundred times the input's size, and let no other thread run.
"""

from functools import cache
from itertools import islice
from typing import Any

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from fairhaul.errors import InvalidInputError
from fairhaul.schema.validation.annotations import field_types, item_type, longest, model_in
from fairhaul.schema.validation.shape import Path, describe, errors_by_path
from fairhaul.schema.validation.wording import MAX_FAULTS, first_faults

_PIECE = 6000
"""The most values that pydantic gets at once. The longest terrain profile fits."""


def read_in_pieces(model: type[BaseModel], data: object) -> object:
    """`data`, now cheap to validate: it has few faults, and the sound entries of its long lists are models.

    Raises `InvalidInputError` with the first faults if it has more than `MAX_FAULTS`.
    """
    return _Reader(model).read(model, data, ()) if _is_large(data) else data


class _Reader:
    def __init__(self, model: type[BaseModel]) -> None:
        self._model = model
        self._errors: dict[Path, list[ErrorDetails]] = {}

    def read(self, annotation: Any, large: object, path: Path) -> object:
        """A value of the wrong kind is one fault, however large, so it is left as it is."""
        if isinstance(large, dict) and (model := model_in(annotation)):
            return self._read_object(model, large, path)
        if isinstance(large, list) and (item := item_type(annotation, list)):
            return self._read_list(item, large, longest(annotation), path)
        if isinstance(large, dict) and (item := item_type(annotation, dict)):
            self._check_mapping(annotation, item, large, path)
        return large

    def _read_object(self, model: type[BaseModel], large: dict[Any, Any], path: Path) -> dict[Any, Any]:
        types = field_types(model)
        if unknown := dict.fromkeys(islice((name for name in large if name not in types), MAX_FAULTS + 1)):
            try:
                model.model_validate(unknown)
            except ValidationError as error:
                found = errors_by_path(unknown, error).items()
                self._note({(*path, *place): group for place, group in found if place and place[0] not in types})
        read = dict(large)
        for name in filter(large.__contains__, types):
            if _is_large(large[name]):
                read[name] = self.read(types[name], large[name], (*path, name))
            else:
                self._validated(_list_of(types[name]), large[name], (*path, name))
        return read

    def _read_list(self, item: Any, large: list[Any], most: int | None, path: Path) -> list[Any]:
        """Pydantic looks no further than one entry past the `most` that a list may have."""
        read, adapter = list(large), _list_of(item)
        for index, entry in enumerate(islice(large, most and most + 1)):
            if _is_large(entry):
                read[index] = self.read(item, entry, (*path, index))
            elif isinstance(sound := self._validated(adapter, entry, (*path, index)), BaseModel):
                read[index] = sound
        return read

    def _check_mapping(self, annotation: Any, item: Any, large: dict[Any, Any], path: Path) -> None:
        adapter = _list_of(annotation)
        for key, entry in large.items():
            if _is_large(entry):
                self.read(item, entry, (*path, key))
            else:
                self._validated(adapter, {key: entry}, path)

    def _validated(self, adapter: TypeAdapter[list[Any]], piece: object, path: Path) -> object:
        try:
            return adapter.validate_python([piece])[0]
        except ValidationError as error:
            self._note({(*path, *place[1:]): group for place, group in errors_by_path([piece], error).items()})
        return None

    def _note(self, errors: dict[Path, list[ErrorDetails]]) -> None:
        self._errors |= errors
        if len(self._errors) > MAX_FAULTS:
            raise InvalidInputError(first_faults(describe(self._model, self._errors)))


@cache
def _list_of(annotation: Any) -> TypeAdapter[list[Any]]:
    """Inside a list, any type can be given the strictness of an input."""
    return TypeAdapter(list[annotation], config=ConfigDict(strict=True, allow_inf_nan=False))


def _is_large(value: object) -> bool:
    count, unseen = 0, [value]
    while unseen:
        if isinstance(member := unseen.pop(), (dict, list)):
            count += len(member)
            if count > _PIECE:
                return True
            unseen += member.values() if isinstance(member, dict) else member
    return False
