"""How the commands of the service report what stops them."""

from collections.abc import Iterator
from contextlib import contextmanager

import typer

from fairhaul.errors import FairhaulError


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
