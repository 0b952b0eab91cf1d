"""How the commands of the service report what stops them."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from fairhaul.errors import FairhaulError


def refuse_on_windows(command: str) -> None:
    """The service's solver processes need a POSIX system."""
    if sys.platform == "win32":
        typer.echo(
            f"error: `fairhaul {command}` does not run on Windows. Run it in WSL (`wsl --install`) or in the "
            "container: see docs/deployment.md. Commands on files, such as `fairhaul audit`, do not need it.",
            err=True,
        )
        raise typer.Exit(1)


@contextmanager
def exit_on_error() -> Iterator[None]:
    """Prints the cause in one line, in place of a traceback, and exits with 1."""
    from fairhaul.store.database import UNAVAILABLE, reason

    try:
        yield
    except (FairhaulError, *UNAVAILABLE) as error:
        cause = str(error) if isinstance(error, FairhaulError) else f"the database is unavailable: {reason(error)}"
        typer.echo(f"error: {cause}", err=True)
        raise typer.Exit(1) from None
