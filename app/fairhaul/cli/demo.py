"""`fairhaul demo`."""

from typing import Annotated

import typer

from fairhaul.cli.service_errors import exit_on_error, refuse_on_windows


def demo(
    refuse: Annotated[bool, typer.Option("--refuse", help="Have one radio refuse, to see a rollback.")] = False,
    keep: Annotated[bool, typer.Option("--keep", help="Keep both servers running afterwards, until Ctrl-C.")] = False,
) -> None:
    """Pull, plan and roll out against a simulated controller. Nothing is stored, and nothing leaves this machine."""
    refuse_on_windows("demo")
    with exit_on_error():
        from fairhaul.managers.simulator.demo import run_demo

        run_demo(typer.echo, refuse=refuse, keep=keep)


def register(app: typer.Typer) -> None:
    app.command()(demo)
