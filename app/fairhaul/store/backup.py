"""A consistent copy of a SQLite database, also while the service runs."""

import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from fairhaul.errors import FairhaulError
from fairhaul.store.base import new_id
from fairhaul.store.database import parse_url, sqlite_path


class BackupError(FairhaulError):
    """No backup was written."""


def back_up(database_url: str, destination: Path, *, overwrite: bool) -> None:
    """The destination appears whole or not at all. Only its owner may read it."""
    source = sqlite_path(parse_url(database_url))
    if source is None:
        raise BackupError("this command copies SQLite databases; back up PostgreSQL with pg_dump")
    if not source.is_file():
        raise BackupError(f"there is no database at {source}")
    if destination.resolve() in {Path(f"{source.resolve()}{end}") for end in ("", "-wal", "-shm", "-workflows")}:
        raise BackupError(f"{destination} is the database itself")
    if destination.exists() and not overwrite:
        raise BackupError(f"{destination} exists; choose another name, or add --overwrite")
    try:
        with tempfile.TemporaryDirectory(prefix=".backup-", dir=destination.parent) as scratch:
            copy = Path(scratch) / "copy"
            copy.touch(mode=0o600)
            _copy(source, copy)
            copy.replace(destination)
    except (OSError, sqlite3.Error) as error:
        raise BackupError(f"cannot write {destination}: {getattr(error, 'strerror', None) or error}") from None


def _copy(source: Path, copy: Path) -> None:
    with closing(sqlite3.connect(source, timeout=60)) as original, closing(sqlite3.connect(copy)) as duplicate:
        original.backup(duplicate)
        duplicate.execute("PRAGMA journal_mode = DELETE")
        with duplicate:
            duplicate.execute("DELETE FROM workers")
            # Under their old ids, a surviving workflows file would say that these jobs had been done since.
            for (job_id,) in duplicate.execute("SELECT id FROM jobs ORDER BY id").fetchall():
                duplicate.execute("UPDATE jobs SET id = ? WHERE id = ?", (new_id(), job_id))
        if (verdict := duplicate.execute("PRAGMA quick_check").fetchone()[0]) != "ok":
            raise BackupError(f"the database {source} is damaged: {verdict}")
