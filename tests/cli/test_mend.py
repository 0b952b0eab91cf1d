import json
from pathlib import Path

import pytest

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
