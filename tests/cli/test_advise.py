import json
import re
import shlex
from pathlib import Path

import pytest

from tests.cli.support import run

MEND = ("--profile", "live", "--max-retunes", "2")
MANUAL = (Path(__file__).resolve().parents[2] / "docs/advice.md").read_text()


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_it_prints_what_the_manual_shows():
    command, shown = re.search(r"```sh\n(.*?)\n```\s+```text\n(.*?)```", MANUAL, re.DOTALL).groups()
    result = run("advise", *shlex.split(command)[3:])
    assert result.exit_code == 0 and "with no gain" in result.stdout
    assert [row for row in shown.splitlines() if row.removesuffix("...").rstrip() not in result.stdout] == []


def test_a_saved_option_plans_to_its_level_and_can_be_advised_on_again():
    result = run("advise", "--profile", "live", "--max-retunes", "1", "--json", "--option", "2", "--save", "next.json")
    option = json.loads(result.stdout)["options"][1]
    assert {"plan", "request"}.isdisjoint(option)
    following = json.loads(run("advise", "--json", text=Path("next.json").read_text()).stdout)
    assert following["summary"]["fair_level_db"] == pytest.approx(option["fair_level_db"], abs=0.1)


def test_new_equipment_is_exported_as_a_spreadsheet_but_not_as_retunes():
    assert run("advise", *MEND, "--export", "option.csv").exit_code == 0
    assert "ETSI-4" in Path("option.csv").read_text()
    refused = run("advise", *MEND, "--export", "option.onf.json")
    assert refused.exit_code == 2 and "supposes changes" in refused.stderr and not Path("option.onf.json").exists()


@pytest.mark.parametrize(
    ("flags", "code", "cause"),
    [
        (("--algorithm", "sum_rate"), 2, "Plan with 'fair'"),
        (("--save", "network"), 2, "is the file being planned"),
        (("--carriers", "1"), 3, "infeasible"),
        (("--profile", "live", "--save", "next.json"), 1, "the advice has 0 options"),
    ],
)
def test_what_cannot_be_done_has_its_exit_code_and_cause(flags, code, cause):
    result = run("advise", *flags)
    assert result.exit_code == code and cause in result.stderr
