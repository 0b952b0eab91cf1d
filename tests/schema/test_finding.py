import re
from importlib.resources import files
from typing import get_args

from fairhaul.schema.finding import FINDING_TITLES, FindingCode


def test_every_kind_of_finding_has_a_title():
    assert set(FINDING_TITLES) == set(get_args(FindingCode))


def test_the_page_gives_the_kinds_the_same_titles_in_the_same_order():
    script = (files("fairhaul") / "web/panels/findings.js").read_text(encoding="utf-8")
    [kinds] = re.findall(r"const KINDS = \{(.*?)\};", script, re.DOTALL)
    assert re.findall(r'(\w+): "(.*)",', kinds) == list(FINDING_TITLES.items())
