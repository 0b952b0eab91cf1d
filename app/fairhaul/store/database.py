"""The process's one database, and transactions on it."""

import logging
import sqlite3
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url
from sqlalchemy.orm import Session

from fairhaul.settings import SetupError

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

UNAVAILABLE = (exc.OperationalError, exc.InterfaceError, exc.InternalError, exc.TimeoutError)
"""The errors of a database that is down, full, read-only or too busy. The same work may succeed later."""

_LOCK_TIMEOUT_S = 60
_POOL = {"pool_size": 5, "max_overflow": 15, "pool_timeout": 20}
_log = logging.getLogger(__name__)
_engine: Engine | None = None
# SQLite makes a second writer sleep and try again. Threads that wait for this lock instead start without delay.
_sqlite_writer = threading.Lock()


def parse_url(text: str) -> URL:
    """The URL with the driver that fairhaul ships, and for SQLite an absolute path."""
    try:
        url = make_url(text)
    except (exc.ArgumentError, ValueError):
        raise SetupError(
            "FAIRHAUL_DATABASE_URL is not a URL such as sqlite:///plans.sqlite or postgresql://user@host/database"
        ) from None
    backend = url.get_backend_name()
    if backend in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if backend != "sqlite":
        raise SetupError(f"FAIRHAUL_DATABASE_URL names {backend!r}; fairhaul runs on sqlite and postgresql")
    if not url.database or url.database == ":memory:":
        raise SetupError("FAIRHAUL_DATABASE_URL needs a file: a database in memory would lose every plan")
    return url.set(drivername="sqlite", database=str(Path(url.database).expanduser().absolute()))


def sqlite_path(url: URL) -> Path | None:
    return Path(str(url.database)) if url.drivername == "sqlite" else None


def use_write_ahead_log(connection: sqlite3.Connection) -> None:
    """Lets readers work beside a writer. SQLite does not wait for the lock that this needs, so we do."""
    deadline = time.monotonic() + _LOCK_TIMEOUT_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:
            if not error.sqlite_errorname.startswith("SQLITE_BUSY") or time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def _prepare_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    connection.isolation_level = None
    use_write_ahead_log(connection)
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute(f"PRAGMA journal_size_limit = {16 * 2**20}")


def make_engine(url: URL) -> Engine:
    path = sqlite_path(url)
    if path is None:
        from fairhaul.store.postgresql import postgresql_engine

        return postgresql_engine(url, **_POOL)
    path.parent.mkdir(parents=True, exist_ok=True)
    made = create_engine(url, hide_parameters=True, connect_args={"timeout": _LOCK_TIMEOUT_S}, **_POOL)
    event.listen(made, "connect", _prepare_sqlite)
    return made


def connect(url: str) -> Engine:
    """Makes `url` the database that `reading` and `writing` use."""
    global _engine
    if _engine is not None:
        _engine.dispose()
    _engine = make_engine(parse_url(url))
    return _engine


def engine() -> Engine:
    if _engine is None:
        raise RuntimeError("no database is connected")
    return _engine


@contextmanager
def reading() -> Iterator[Session]:
    """A session that sees one state of the database throughout. Rows stay readable after it ends."""
    with Session(engine()) as session:
        if engine().name == "sqlite":
            session.connection().exec_driver_sql("BEGIN")
        else:
            connection = session.connection(execution_options={"isolation_level": "REPEATABLE READ"})
            # A reader locks no row, so it may take its time, as it must to check a large request.
            connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = '120s'")
        yield session


@contextmanager
def _turn_to_write(session: Session) -> Iterator[None]:
    if engine().name != "sqlite":
        yield
        return
    if not _sqlite_writer.acquire(timeout=_LOCK_TIMEOUT_S):
        raise exc.TimeoutError("another transaction has held the database for too long")
    try:
        session.connection().exec_driver_sql("BEGIN IMMEDIATE")
        yield
    finally:
        try:
            session.close()
        finally:
            _sqlite_writer.release()


@contextmanager
def writing() -> Iterator[Session]:
    """One transaction, committed if the block ends well. SQLite has one writer: keep it short, and never nest it."""
    with Session(engine(), expire_on_commit=False) as session, _turn_to_write(session):
        yield session
        session.commit()
    for action in session.info.get("after_commit", ()):
        action()


def after_commit(session: Session, action: Callable[[], object]) -> None:
    """Runs `action` once the session's `writing` block has committed."""
    session.info.setdefault("after_commit", []).append(action)


def bulk_insert(connection: Connection, table: str, columns: Sequence[str], rows: Iterable[tuple[Any, ...]]) -> None:
    """Each driver's fastest way, which is several times faster than an INSERT built for every row."""
    target = f"{table} ({', '.join(map(connection.dialect.identifier_preparer.quote, columns))})"
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql(f"INSERT INTO {target} VALUES ({', '.join('?' * len(columns))})", list(rows))
        return
    try:
        with closing(connection.connection.cursor()) as cursor, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in rows:
                copy.write_row(row)
    except connection.dialect.loaded_dbapi.OperationalError as error:
        raise exc.OperationalError(None, None, error) from error


def reason(error: Exception) -> str:
    """The driver's own first line, without the statement."""
    return str(getattr(error, "orig", None) or error).strip().partition("\n")[0]


def patiently(work: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
    """Repeats `work` until the database is available for it. For jobs, which have no caller to give a 503 to."""
    pause_s = 0.1
    while True:
        try:
            return work(*args, **kwargs)
        except UNAVAILABLE as error:
            _log.warning("waiting for the database", extra={"reason": reason(error)})
            time.sleep(pause_s)
            pause_s = min(2 * pause_s, 5.0)
