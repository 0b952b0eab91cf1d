import json
import shlex
from pathlib import Path

import openpyxl
import pytest
from typer.testing import CliRunner

import fairhaul
from fairhaul import examples
from fairhaul.cli import app
from fairhaul.schema.plan import Plan
from tests.cli.support import LIVE, WITH_NEW_HOP, run
from tests.formats.support import read


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def today():
    return fairhaul.plan(examples.load("live"), {"algorithm": "as_is"})


def link_rows(text):
    return [line.split() for line in text.splitlines() if line[:1] == "L" and line[1].isdigit()]


def test_an_audit_lists_the_degraded_worst_first_then_rules_assumptions_and_the_next_step(today):
    text = run("audit").stdout
    worst_first = sorted((row for row in today.links if not row.clear), key=lambda row: -row.degradation_db)
    assert len(link_rows(text)) == len(worst_first) == 10
    for cells, row in zip(link_rows(text), worst_first, strict=True):
        assert cells[0] == row.link and {f"{row.degradation_db:.1f}", row.worst_interferer.link} <= set(cells[1:])
    places = [text.index(words) for words in ("Worst first", "High/low clash (1)", "ETSI-3", "Next:")]
    assert places == sorted(places)


def test_findings_are_not_repeated_as_warnings():
    assert run("audit").stderr == ""


def test_the_next_steps_run_as_they_are_printed():
    steps = [line.partition("fairhaul ")[2] for line in run("audit").stdout.partition("Next:\n")[2].splitlines()]
    assert [CliRunner().invoke(app, shlex.split(step)).exit_code for step in steps] == [0, 0, 0]


def test_a_long_list_is_cut_unless_all_is_asked_for(today):
    touched = sum(row.degradation_db > 0 for row in today.links)
    assert touched > 20
    assert len(link_rows(run("audit", "--tolerance-db", "0").stdout)) == 20
    assert len(link_rows(run("audit", "--tolerance-db", "0", "--all").stdout)) == touched


def test_a_link_with_no_frequency_is_left_out_named_and_still_exported(today):
    result = run("audit", "--json", "--export", "audit.xlsx", text=WITH_NEW_HOP)
    plan, warning = Plan.model_validate_json(result.stdout), "Left out 1 link with no frequency yet: L26."
    assert (plan.links, plan.warnings[0]) == (today.links, warning)
    assert warning in run("audit", text=WITH_NEW_HOP).stderr
    assert warning in [cell.value for row in openpyxl.load_workbook("audit.xlsx")["Overview"] for cell in row]
    assert read(Path("audit.xlsx").read_bytes()).topology.links[-1].id == "L26"


def test_a_request_is_audited_under_live_whatever_it_asks_for(today):
    request = examples.load("live") | {"parameters": {"profile": "operator", "target": {"sinr_db": 20}}}
    assert Plan.model_validate_json(run("audit", "--json", text=json.dumps(request)).stdout).links == today.links


def test_a_fault_points_to_the_links_place_in_the_file():
    request = examples.load("live")
    request["topology"]["links"][0]["current"] = None
    request["topology"]["links"][3]["band"] = "4ghz"
    assert "/topology/links/3/band: link 'L04'" in run("audit", text=json.dumps(request)).stderr


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        (json.dumps(examples.load("tiny")), [], "nothing to audit"),
        (LIVE, ["--export", "audit.onf.json"], "cannot write an audit"),
        (LIVE, ["--tolerance-db", "-1"], "tolerance_db"),
    ],
    ids=["untuned", "retune document", "tolerance"],
)
def test_bad_input_exits_with_2_and_names_the_cause(text, flags, words):
    result = run("audit", *flags, text=text)
    assert (result.exit_code, result.stdout, words in result.stderr) == (2, "", True)
