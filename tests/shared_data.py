"""Access to the reference data that lies beside the repository."""

import csv
import json
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared(name):
    path = SHARED / name
    if not path.exists():
        pytest.skip(f"the reference file ../shared/{name} is absent")
    return path


def shared_json(name):
    return json.loads(shared(name).read_text())


def shared_rows(name):
    with shared(name).open(newline="") as file:
        return list(csv.DictReader(file))
