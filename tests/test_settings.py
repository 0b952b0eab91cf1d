import re
from pathlib import Path

import pytest

from fairhaul.settings import Settings, SetupError, get_settings


def test_every_bad_setting_is_named_with_its_value(monkeypatch):
    monkeypatch.setenv("FAIRHAUL_SOLVERS", "many")
    monkeypatch.setenv("FAIRHAUL_MAX_BODY_MB", "-1")
    with pytest.raises(SetupError, match=r"(?s)FAIRHAUL_SOLVERS='many'.*FAIRHAUL_MAX_BODY_MB='-1'"):
        get_settings.__wrapped__()


def test_the_manual_states_every_setting_with_its_default():
    manual = (Path(__file__).parents[1] / "docs" / "deployment.md").read_text()
    stated = dict(re.findall(r"^\| `FAIRHAUL_(\w+)` \| ([^|]*) \|", manual, re.MULTILINE))
    assert {name.lower() for name in stated} == set(Settings.model_fields)
    numbers = {name: field.default for name, field in Settings.model_fields.items() if field.annotation in (int, float)}
    assert {name: float(stated[name.upper()].replace(",", "")) for name in numbers} == numbers
