"""Which folder holds the tiles. Only the administrator names it, or a program that calls the library."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from fairhaul.errors import TerrainError

FOLDER_VARIABLE = "FAIRHAUL_TERRAIN_DIR"
_named: ContextVar[str | os.PathLike[str] | None] = ContextVar("terrain_folder", default=None)


def terrain_folder() -> Path | None:
    named = _named.get() or os.environ.get(FOLDER_VARIABLE)
    return Path(named).expanduser().absolute() if named else None


def required_folder() -> Path:
    if (folder := terrain_folder()) is None:
        raise TerrainError(f"terrain needs a folder of elevation tiles: set {FOLDER_VARIABLE}, or give --terrain DIR")
    return folder


@contextmanager
def using_folder(folder: str | os.PathLike[str] | None) -> Iterator[None]:
    """Within this, on this thread, the folder takes the place of the environment's. None changes nothing."""
    token = _named.set(folder or _named.get())
    try:
        yield
    finally:
        _named.reset(token)
