"""The `fairhaul` command. Commands import what they need when they run, so that `--help` is instant."""

import gc

import typer

from fairhaul.discovery import modules_of

app = typer.Typer(
    help="Fair carrier plans for microwave links and satellite terminals that share a band.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

for _module in modules_of(__name__):
    if hasattr(_module, "register"):
        _module.register(app)


def main() -> None:
    gc.set_threshold(50_000)  # the default spends a third of the start-up collecting nothing
    app(prog_name="fairhaul")
