"""The `fairhaul` command. Commands import what they need when they run, so that `--help` is instant."""

import importlib
import pkgutil

import typer

app = typer.Typer(
    help="Fair carrier plans for microwave links and satellite terminals that share a band.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


@app.callback()
def _options() -> None:
    pass


for _module in pkgutil.iter_modules(__path__):
    _register = getattr(importlib.import_module(f"{__name__}.{_module.name}"), "register", None)
    if _register is not None:
        _register(app)


def main() -> None:
    app(prog_name="fairhaul")
