"""The OpenAPI document. Routes read their own bodies, to report every fault at once, so they declare them here."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from fairhaul.api.problems import PROBLEM_MEDIA_TYPE, Problem

EXAMPLE_TOPOLOGY = {
    "name": "triangle",
    "sites": [
        {"id": "A", "lat": 60.17, "lon": 24.94},
        {"id": "B", "lat": 60.2, "lon": 24.99},
        {"id": "C", "lat": 60.21, "lon": 24.9},
    ],
    "links": [{"id": "A-B", "a": "A", "b": "B"}, {"id": "B-C", "a": "B", "b": "C"}, {"id": "C-A", "a": "C", "b": "A"}],
    "satellite_terminals": [{"id": "T1", "site": "A"}],
}

_REFERENCE = "#/components/schemas/{model}"
_body_models: set[type[BaseModel]] = {Problem}


def json_body(model: type[BaseModel], example: object = None) -> dict[str, Any]:
    """The `openapi_extra` of a route whose body is this model."""
    _body_models.add(model)
    media: dict[str, Any] = {"schema": {"$ref": _REFERENCE.format(model=model.__name__)}}
    if example is not None:
        media["example"] = example
    return {"requestBody": {"required": True, "content": {"application/json": media}}}


def _problem_response(description: str) -> dict[str, Any]:
    schema = {"$ref": _REFERENCE.format(model=Problem.__name__)}
    return {"description": description, "content": {PROBLEM_MEDIA_TYPE: {"schema": schema}}}


def _declare_problems(responses: dict[str, Any]) -> None:
    if "422" in responses:
        responses["422"] = _problem_response("Bad input. `errors` lists every fault.")
    responses["4XX"] = _problem_response("The request is refused. `detail` says why.")
    responses["503"] = _problem_response("The service cannot answer now. Try again after `Retry-After` seconds.")


def describe(app: FastAPI) -> dict[str, Any]:
    document = get_openapi(title=app.title, version=app.version, description=app.description, routes=app.routes)
    models = sorted(_body_models, key=lambda model: model.__name__)
    _, bodies = models_json_schema([(model, "validation") for model in models], ref_template=_REFERENCE)
    schemas = document["components"]["schemas"] | bodies["$defs"]
    unused = ("HTTPValidationError", "ValidationError")
    document["components"]["schemas"] = {name: schemas[name] for name in sorted(schemas) if name not in unused}
    for operations in document["paths"].values():
        for operation in operations.values():
            _declare_problems(operation["responses"])
    return document
