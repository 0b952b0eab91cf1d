"""The plan requests that ship with fairhaul."""

import json
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parent
_IN_WHEEL, _IN_CHECKOUT = _PACKAGE / "_examples", _PACKAGE.parents[1] / "examples"
_LINK_LISTS = {"live.csv": "A network on the air, in three bands"}
"""Examples that are a planner's own kind of file, with a name for each network. They take the `live` profile."""


def names() -> list[str]:
    return sorted(_files())


def load(name: str) -> dict[str, Any]:
    """An example as a plan request. Raises `LookupError` for an unknown name."""
    files = _files()
    if name not in files:
        raise LookupError(f"there is no example {name!r}; the examples are {', '.join(sorted(files))}")
    if files[name].name in _LINK_LISTS:
        return _from_link_list(files[name])
    request: dict[str, Any] = json.loads(files[name].read_bytes())
    return request


def _from_link_list(path: Path) -> dict[str, Any]:
    from fairhaul.formats import ImportOptions, read_request

    request, _ = read_request(path.read_bytes(), ImportOptions(name=_LINK_LISTS[path.name]))
    return request | {"parameters": {"profile": "live"}}


def _files() -> dict[str, Path]:
    folder = _IN_WHEEL if _IN_WHEEL.is_dir() else _IN_CHECKOUT
    return {path.stem: path for path in (*folder.glob("*.json"), *(folder / name for name in _LINK_LISTS))}
