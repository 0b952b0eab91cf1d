"""A reference that borrowed the product's physics would share its faults."""

import ast
import sys
from pathlib import Path

import pytest

_HERE = Path(__file__).parent
_SOURCES = [
    *(path for path in sorted(_HERE.rglob("*.py")) if not path.name.startswith("test_")),
    _HERE.parent / "checks.py",
]
_ALLOWED = {"fairhaul.schema.validation.parse_request", "tests.engine.reference", "numpy", "pytest"}
_ALLOWED |= sys.stdlib_module_names - {"importlib"}


def imported_names(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{'.' * node.level}{node.module or ''}.{alias.name}" for alias in node.names)


def borrowed(source):
    return [name for name in imported_names(source) if not any(f"{name}.".startswith(f"{ok}.") for ok in _ALLOWED)]


@pytest.mark.parametrize("path", _SOURCES, ids=lambda path: path.name)
def test_the_reference_takes_only_the_request_parser_from_the_product(path):
    assert borrowed(path.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    "source",
    [
        "from fairhaul.radio import rain",
        "import fairhaul.engine.budget as budget",
        "from fairhaul import plan",
        "from fairhaul.schema.validation.antennas import diameter_ratio",
        "from tests.engine import networks",
        "from .. import networks",
        "from importlib import import_module",
        "def later():\n    from fairhaul.radio.gas import gas_db_per_km",
    ],
)
def test_a_borrowed_name_is_noticed(source):
    assert len(borrowed(source)) == 1
