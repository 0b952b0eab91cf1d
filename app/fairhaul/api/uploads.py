"""Files sent as a raw body or in a multipart form, with options from the query and the form."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar, get_origin

from fastapi import Depends, HTTPException, Request
from pydantic import TypeAdapter
from starlette.datastructures import FormData

from fairhaul.errors import Fault, InvalidInputError
from fairhaul.formats.text import decode
from fairhaul.schema.base import Input
from fairhaul.schema.validation import load_json, parse_model
from fairhaul.schema.validation.annotations import bounds, field_types
from fairhaul.schema.validation.wording import pointer, shown
from fairhaul.settings import get_settings

Options = TypeVar("Options", bound=Input)
_FILE, _SITES, _MAPPING = "file", "sites", "mapping"
_BINARY = {"type": "string", "format": "binary"}


@dataclass(frozen=True)
class UploadedFiles:
    file: bytes
    sites: bytes | None
    texts: list[tuple[str, str]]
    """Query parameters, then form fields."""

    def options(self, model: type[Options]) -> Options:
        values: dict[str, object] = {}
        for name, text in self.texts:
            if name in values:
                raise InvalidInputError([Fault(pointer([name]), f"the option {shown(name)} is given more than once")])
            if text or name not in model.model_fields:
                values[name] = _typed(model, name, text)
        return parse_model(model, values)


def _typed(model: type[Input], name: str, text: str) -> object:
    """Text as the type of its field, where it can be one. What cannot is left for validation to refuse."""
    if name not in model.model_fields:
        return text
    if get_origin(model.model_fields[name].annotation) is dict:
        try:
            return load_json(text)
        except InvalidInputError as error:
            raise InvalidInputError(Fault(f"/{name}{fault.pointer}", fault.detail) for fault in error.faults) from None
    annotation = field_types(model)[name]
    with suppress(ValueError):
        if not bounds(annotation):
            return TypeAdapter(annotation).validate_python(text)
        return int(text) if text.isdecimal() else float(text)
    return text


async def _uploaded(request: Request) -> UploadedFiles:
    texts = request.query_params.multi_items()
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return UploadedFiles(await request.body(), None, texts)
    try:
        async with request.form(max_files=4, max_fields=50, max_part_size=get_settings().max_body_bytes) as form:
            return await _from_form(form, texts)
    except (ValueError, LookupError) as error:
        raise HTTPException(400, f"the multipart form cannot be read: {error}") from None


async def _from_form(form: FormData, texts: list[tuple[str, str]]) -> UploadedFiles:
    files: list[tuple[str, bytes]] = []
    for name, part in form.multi_items():
        if not isinstance(part, str) and name == _MAPPING:
            if content := await part.read():
                texts.append((name, decode(content).text))
        elif not isinstance(part, str):
            files.append((name, await part.read()))
        elif name in (_FILE, _SITES):
            files.append((name, part.encode()))
        else:
            texts.append((name, part))
    main = [data for name, data in files if name != _SITES]
    sites = [data for name, data in files if name == _SITES and data]
    if len(main) != 1 or len(sites) > 1:
        names = ", ".join(shown(name) for name, _ in files) or "none"
        raise HTTPException(400, f"the form needs one {_FILE!r}, and at most one {_SITES!r}; its files are: {names}")
    return UploadedFiles(main[0], sites[0] if sites else None, texts)


Upload = Annotated[UploadedFiles, Depends(_uploaded)]
"""Put it after the caller, so that a refused caller's body is never read."""


def upload_body(model: type[Input], example: str, *, with_sites: bool = False) -> dict[str, Any]:
    """The `openapi_extra` of a route that takes an `Upload` with these options."""
    files = {_FILE: _BINARY} | ({_SITES: _BINARY} if with_sites else {})
    content = {
        "text/plain": {"schema": {"type": "string"}, "example": example},
        "application/octet-stream": {"schema": _BINARY},
        "multipart/form-data": {"schema": {"type": "object", "properties": files, "required": [_FILE]}},
    }
    properties = model.model_json_schema()["properties"]
    parameters = [_parameter(name, schema) for name, schema in properties.items()]
    return {"parameters": parameters, "requestBody": {"required": True, "content": content}}


def _parameter(name: str, schema: dict[str, Any]) -> dict[str, Any]:
    parameter = {"name": name, "in": "query", "description": schema.pop("description")}
    if schema.get("type") == "object":
        return parameter | {"content": {"application/json": {"schema": schema}}}
    return parameter | {"schema": schema["anyOf"][0] if "anyOf" in schema else schema}
