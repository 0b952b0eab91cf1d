"""The tables of published figures that the product ships, read as plain data."""

import tomllib
from functools import cache
from pathlib import Path

_FOLDER = Path(__file__).resolve().parents[3] / "app/fairhaul/radio/data"


@cache
def table(name):
    return tomllib.loads((_FOLDER / f"{name}.toml").read_text(encoding="utf-8"))
