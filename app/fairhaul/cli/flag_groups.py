"""Lets commands share flags: a parameter whose type is a dataclass stands for that class's fields."""

import inspect
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Any

import typer
from typer.core import TyperGroup


def flag(panel: str, text: str, *names: str, metavar: str | None = None, **options: Any) -> Any:
    """An option, under a heading of the help."""
    return typer.Option(*names, help=text, metavar=metavar, rich_help_panel=panel, show_default=False, **options)


class PlainFlagsGroup(TyperGroup):
    """Its help shows no type after a flag that takes no value, where Typer would print `<bool>`."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        _hide_flag_types(self, ctx)
        return super().parse_args(ctx, args)


def _hide_flag_types(command: Any, context: Any) -> None:
    for parameter in command.get_params(context):
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    for inner in getattr(command, "commands", {}).values():
        _hide_flag_types(inner, context)


def with_flag_groups(command: Callable[..., None]) -> Callable[..., None]:
    parameters = inspect.signature(command).parameters.values()
    groups: dict[str, Any] = {each.name: each.annotation for each in parameters if is_dataclass(each.annotation)}

    @wraps(command)
    def expanded(**values: Any) -> None:
        built = {
            name: group(**{field.name: values.pop(field.name) for field in fields(group)})
            for name, group in groups.items()
        }
        command(**values, **built)

    flat = [
        part.replace(kind=inspect.Parameter.KEYWORD_ONLY)
        for each in parameters
        for part in (inspect.signature(each.annotation).parameters.values() if each.name in groups else [each])
    ]
    expanded.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    expanded.__annotations__ = {part.name: part.annotation for part in flat}
    return expanded
