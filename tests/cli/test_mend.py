import json
import re
from pathlib import Path

import openpyxl
import pytest

from fairhaul import examples
from fairhaul.cli.plan_flags import PlanFlags
from fairhaul.schema.parameters import Parameters
from fairhaul.schema.plan import Plan
from tests.cli.support import LIVE, run


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def parameters_of(own=None, **flags):
    return Parameters.model_validate(PlanFlags(**flags).applied_to({"parameters": own or {}})["parameters"])


@pytest.mark.parametrize("profile", ["paper", "operator", "live"])
def test_flags_that_are_not_given_leave_the_profile_as_it_is(profile):
    assert parameters_of(profile=profile) == Parameters.model_validate({"profile": profile})
    assert PlanFlags().applied_to({"parameters": {"profile": profile}})["parameters"] == {"profile": profile}


def test_flags_change_only_their_own_values():
    own = {"duplex": {"strict": True}}
    used = parameters_of(own, profile="live", objective="sinr", channels="in_band", tdd_synchronised=True)
    assert (used.objective, used.channels, used.tolerance_db) == ("sinr", "in_band", 1)
    assert (used.duplex.tdd_synchronised, used.duplex.strict, used.duplex.infer_tdd) == (True, True, True)


def test_a_mend_prints_its_retunes_and_before_and_after_with_no_negative_level():
    flags = ["--profile", "live", "--max-retunes", "2"]
    text, plan = run("plan", *flags).stdout, Plan.model_validate_json(run("plan", *flags, "--json").stdout)
    lines = [" ".join(line.split()) for line in text.splitlines()]
    before_db, after_db = plan.summary.before.worst_degradation_db, plan.summary.worst_degradation_db
    assert f"Worst degradation (dB) {before_db:.2f} {after_db:.2f}" in lines
    assert f"{plan.verdict.headline}." in lines
    assert f"{plan.summary.fair_level_db:.2f}" not in text
    assert len(plan.retunes) == 2
    for retune in plan.retunes:
        (line,) = (line for line in lines if line.startswith(f"{retune.link} {retune.a} {retune.b}"))
        assert f"{retune.after.a_to_b_mhz:g} / {retune.after.b_to_a_mhz:g}" in line


def test_the_mend_command_says_the_gain_and_then_the_work_and_writes_a_work_order():
    text = run("mend", "--export", "north-work-order.xlsx").stdout
    plan = Plan.model_validate_json(run("mend", "--json").stdout)
    assert text.startswith(f"{plan.verdict.headline}.") and "Remote changes" in text and "visits would" not in text
    assert (plan.summary.not_clear, plan.summary.work.visit) == (0, 0)
    assert "Remote steps" in openpyxl.load_workbook("north-work-order.xlsx").sheetnames


def test_visits_are_tried_after_the_mend_until_all_are_clear_unless_it_is_quick():
    one_channel = "\n".join(line for line in LIVE.splitlines() if line.startswith(("Link", "L07", "L08")))
    flags = ["--max-power-changes", "0", "--tolerance-db", "20"]
    mend, _, table = run("mend", *flags, text=one_channel).stdout.partition("What visits would add")
    _, _, _, none, two = (line.split() for line in table.splitlines())
    assert (none[:3], two[:4]) == (["0", "0", "0"], ["2", "1", "0", "0"]) and "Stuck" in mend
    assert run("mend", *flags, "--quick", text=one_channel).stdout == mend


def test_a_turned_feed_is_shown_as_a_visit_and_not_as_a_remote_change():
    text = run("plan", "--profile", "live", "--want", "L01=H").stdout.partition("Visits, by a crew")[2]
    assert re.search(r"\nL01 .* turn both feeds \(wanted\)", text)


def test_the_flags_of_the_work_become_parameters_and_wishes():
    used = parameters_of(profile="mend", max_visits="any", max_power_changes=3, min_fade_margin_db=35)
    assert (used.max_visits, used.max_power_changes, used.radio.min_fade_margin_db) == (None, 3, 35)
    assert used.radio.antenna_pattern == "ETSI-3" and parameters_of(max_visits="2").max_visits == 2
    assert parameters_of(vacate=["17700-17810.5"]).vacate[0].model_dump() == {"from_mhz": 17700, "to_mhz": 17810.5}
    wished = PlanFlags(want=["a=b=17755/18765, H", "a=b=width:56"]).applied_to({"topology": {"links": [{"id": "a=b"}]}})
    wanted = {"a_to_b_mhz": 17755, "b_to_a_mhz": 18765, "polarization": "h", "bandwidth_mhz": 56}
    assert wished["topology"]["links"] == [{"id": "a=b", "wanted": wanted}]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--max-visits", "some"], "a whole number or 'any'"),
        (["--vacate", "18ghz"], "FROM-TO"),
        (["--vacate", "17000-20000"], "leaves link 'L06' no channel"),
        (["--want", "L07=blue"], "LINK=17755"),
        (["--want", "L7=H"], "no link 'L7'"),
        (["--want", "L07=23030"], "outside its band"),
    ],
)
def test_bad_work_flags_exit_with_2_and_name_the_cause(flags, words):
    result = run("mend", *flags)
    assert (result.exit_code, result.stdout, words in result.stderr) == (2, "", True), result.stderr


def test_a_network_with_no_frequencies_cannot_be_mended():
    assert "nothing to mend" in run("mend", text=json.dumps(examples.load("tiny"))).stderr


def test_a_mend_shows_the_channel_of_a_link_that_had_none():
    header, first, second, *_ = LIVE.splitlines()
    text = "\n".join([header, first, ",".join([*second.split(",")[:9], *[""] * 6])])
    shown = run("plan", "--profile", "live", text=text).stdout
    assert shown.startswith("Newly tuned:") and shown.count("\nL02 ") >= 2


def test_carriers_under_live_say_what_they_do():
    flags = ["--profile", "live", "--algorithm", "as_is", "--carriers", "4"]
    assert "4 channels of 55 MHz from 17755 MHz to the 9 links" in run("plan", *flags).stderr
    assert "changes nothing" in run("plan", *flags, "--channels", "held").stderr


def test_a_study_of_a_live_network_shows_the_worst_degradation():
    Path("band.json").write_text(json.dumps({"profile": "live", "carriers": {"preset": "23ghz-28-1008"}}))
    result = run("study", "--parameters", "band.json", "-k", "4", "--algorithm", "fair", "--jobs", "1")
    header, _, _, benchmark, *_ = result.stdout.splitlines()
    assert header.endswith("Worst degradation dB") and benchmark.split()[-1] == "27.50"
