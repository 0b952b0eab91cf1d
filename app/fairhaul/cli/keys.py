"""`fairhaul keys`: make, list and revoke API keys."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from fairhaul.cli.service_errors import exit_on_error

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

_keys = typer.Typer(help="Make, list and revoke API keys.", no_args_is_help=True)
_NAME = re.compile(r"\w[\w.@ -]{0,99}")


class Scope(StrEnum):
    READ = "read"
    PLAN = "plan"
    ROLLOUT = "rollout"


@contextmanager
def _transaction() -> Iterator["Session"]:
    from fairhaul.settings import get_settings
    from fairhaul.store.database import writing
    from fairhaul.store.migrate import open_database

    with exit_on_error():
        open_database(get_settings().database_url)
        with writing() as session:
            yield session


def _check_name(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise typer.BadParameter(f"{name!r} is not 1 to 100 letters, digits, spaces and . _ @ -")
    return name


@_keys.command()
def create(
    name: Annotated[str, typer.Argument(help="Who or what holds it. Records cite this name.", callback=_check_name)],
    scope: Annotated[
        list[Scope] | None, typer.Option(help="Repeat it for several. Every key may read.", show_default="plan")
    ] = None,
) -> None:
    """Make a key and print it, this once. From then on every caller needs a key."""
    from fairhaul.store.keys import create_key

    with _transaction() as session:
        secret = create_key(session, name, [given.value for given in scope or [Scope.PLAN]])
    typer.echo(secret)
    typer.echo("Keep this key: it cannot be shown again. Send it as 'Authorization: Bearer <key>'.", err=True)


@_keys.command("list")
def list_() -> None:
    """List the keys, without their secrets."""
    from fairhaul.store.keys import list_keys

    with _transaction() as session:
        rows = list_keys(session)
    width = max((len(row.name) for row in rows), default=0)
    for row in rows:
        state = f"revoked {row.revoked_at:%Y-%m-%d}" if row.revoked_at else "valid"
        typer.echo(f"{row.name:{width}}  {','.join(row.scopes):17}  made {row.created_at:%Y-%m-%d}  {state}")
    if not rows:
        typer.echo("There are no keys, so the service answers on loopback only.", err=True)


@_keys.command()
def revoke(name: Annotated[str, typer.Argument(callback=_check_name)]) -> None:
    """Refuse a key from the next request on."""
    from fairhaul.store.keys import revoke_key

    with _transaction() as session:
        revoke_key(session, name)
    typer.echo(f"Revoked {name!r}.")


def register(app: typer.Typer) -> None:
    app.add_typer(_keys, name="keys")
