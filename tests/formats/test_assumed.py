import json
import re
from importlib.resources import files

import pytest

from fairhaul.formats.writing.assumed import FIELDS, merged, stated
from fairhaul.schema.assumption import Assumption


@pytest.mark.parametrize(
    ("field", "value", "title", "text"),
    [
        ("availability_percent", 99.99, "Availability target", "99.99 %"),
        ("availability_percent", 99.99995, "Availability target", "99.99995 %"),
        ("propagation.time_percent", 0.001, "Time share of interference", "0.001 %"),
        ("tx_power_dbw", -15.126, "Transmit power", "14.9 dBm"),
    ],
)
def test_levels_are_rounded_and_percentages_are_not(field, value, title, text):
    assumption = Assumption(field=field, value=value, count=1, links=["L1"])
    assert merged([assumption], with_counts=False) == [(title, text)]
    assert stated(assumption).value == (value if text.endswith("%") else 14.87)


def test_the_page_has_the_same_titles_and_units():
    script = (files("fairhaul") / "web/panels/assumptions.js").read_text(encoding="utf-8")
    rows = re.findall(r'^  "?([\w.]+)"?: (\[.*\]),$', script, re.MULTILINE)
    assert {field: (*json.loads(row), 0)[:3] for field, row in rows} == FIELDS
