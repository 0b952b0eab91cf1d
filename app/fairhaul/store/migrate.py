"""Brings a database to the schema of this release."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Connection, Engine, exc, func, select

from fairhaul.settings import SetupError
from fairhaul.store import database

_MIGRATION_LOCK = int.from_bytes(b"fairhaul")


def alembic_config(connection: Connection) -> Config:
    package = Path(__file__).resolve().parents[1]
    in_wheel = package / "_migrations"
    scripts = in_wheel if in_wheel.is_dir() else package.parents[1] / "migrations"
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(scripts).replace("%", "%%"))
    return config


@contextmanager
def _alone(engine: Engine) -> Iterator[Connection]:
    """A transaction that only one process at a time can be in."""
    with engine.begin() as connection:
        if engine.name == "sqlite":
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        else:
            connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        yield connection


def migrate(engine: Engine, revision: str = "head") -> None:
    """Applies the missing migrations, all or none. Any number of processes may call this at once."""
    with _alone(engine) as connection:
        config = alembic_config(connection)
        stored = MigrationContext.configure(connection).get_current_revision()
        known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
        if stored is not None and stored not in known:
            raise SetupError(f"the database has schema {stored!r}, from a later release of fairhaul than this one")
        command.upgrade(config, revision)


def open_database(url: str) -> Engine:
    """Connects this process to the database and migrates it."""
    try:
        engine = database.connect(url)
        migrate(engine)
    except (exc.DBAPIError, OSError) as error:
        shown = database.parse_url(url).set(query={}).render_as_string(hide_password=True)
        raise SetupError(f"cannot open the database {shown}: {database.reason(error)}") from None
    return engine
