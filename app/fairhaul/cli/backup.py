"""`fairhaul backup`."""

from pathlib import Path
from typing import Annotated

import typer

from fairhaul.cli.service_errors import exit_on_error


def backup(
    file: Annotated[Path, typer.Argument(dir_okay=False, help="The copy to write.")],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file if it exists.")] = False,
) -> None:
    """Copy the SQLite database to one file. The service may keep running."""
    from fairhaul.settings import get_settings
    from fairhaul.store.backup import back_up

    with exit_on_error():
        back_up(get_settings().database_url, file, overwrite=overwrite)
    typer.echo(f"Wrote {file}.")


def register(app: typer.Typer) -> None:
    app.command()(backup)
