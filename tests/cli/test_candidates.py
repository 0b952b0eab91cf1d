import json

import pytest

import fairhaul
from fairhaul import examples
from fairhaul.engine.inspection.candidates import candidates
from fairhaul.engine.inspection.deployment import Deployment
from fairhaul.schema.candidates import Candidates
from fairhaul.schema.validation import parse_request
from tests.cli.support import LIVE, WITH_NEW_HOP, run

NEW_HOP = ["--from", "Farm", "--to", "Depot"]


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def found(*flags, text=LIVE):
    result = run("candidates", *flags, "--json", text=text)
    assert result.exit_code == 0, result.output
    return Candidates.model_validate_json(result.stdout).items


def by_setting(items):
    return {(item.a_to_b_mhz, item.b_to_a_mhz, item.polarization): item for item in items}


@pytest.mark.parametrize("band", ["18ghz", "38ghz", "5ghz"])
def test_a_new_hop_gets_the_candidates_that_a_plan_with_no_retunes_gives_it(band):
    data = examples.load("live") | {"parameters": {"profile": "live", "max_retunes": 0}}
    own = {"carriers": {"centres_mhz": [5500.0, 5520.0], "bandwidth_mhz": 20.0}} if band == "5ghz" else {"band": band}
    data["topology"]["links"].append({"id": "hop", "a": "Farm", "b": "Depot"} | own)
    request = parse_request(data)
    expected = by_setting(candidates(Deployment.of(request, fairhaul.plan(request)), "hop").items)
    flags, text = (["--link", "hop"], json.dumps(data)) if band == "5ghz" else ([*NEW_HOP, "--band", band], LIVE)
    items = by_setting(found(*flags, text=text))
    assert len(items) > 2
    assert items == {setting: item.model_copy(update={"planned": False}) for setting, item in expected.items()}


def test_a_candidate_has_the_figure_of_an_audit_with_the_hop_tuned_so():
    worst = max(
        found(*NEW_HOP, "--band", "18ghz", "--diameter-m", "0.3", "--power-dbm", "5"),
        key=lambda item: item.degradation_db,
    )
    data, end = examples.load("live"), {"antenna_diameter_m": 0.3, "tx_power_dbw": -25.0}
    current = worst.model_dump(include={"a_to_b_mhz", "b_to_a_mhz", "bandwidth_mhz", "polarization"})
    data["topology"]["links"].append(
        {"id": "hop", "a": "Farm", "b": "Depot", "a_end": end, "b_end": end, "current": current}
    )
    rows = [row for row in fairhaul.plan(data, {"algorithm": "as_is"}).links if row.link == "hop"]
    assert max(row.degradation_db for row in rows) == pytest.approx(worst.degradation_db, abs=0.001)
    assert worst.degradation_db > 1


def test_an_untuned_link_of_the_file_can_be_named_and_is_otherwise_left_out():
    assert len(found("--link", "L26", "--preset", "18ghz-55", text=WITH_NEW_HOP)) == 17 * 2 * 2
    assert "Left out 1 link with no frequency yet: L26." in run("candidates", "--link", "L01", text=WITH_NEW_HOP).stderr


def test_the_channel_in_use_is_shown_even_when_it_is_not_legal():
    (line,) = (line for line in run("candidates", "--link", "L21").stdout.splitlines() if "Not legal" in line)
    assert line.split()[:2] == ["22078", "23086"] and "In use." in line


def test_a_clash_that_no_channel_avoids_is_said():
    assert (
        "both send in the lower half"
        in run("candidates", "--from", "Exchange", "--to", "School", "--band", "23ghz").stderr
    )
    assert run("candidates", "--from", "Exchange", "--to", "Marina", "--band", "18ghz").stderr == ""


def test_with_no_legal_channel_the_illegal_ones_are_listed_with_their_reasons():
    rows = [line for line in LIVE.splitlines() if line.startswith(("Link", "L15", "L16"))]
    result = run("candidates", "--from", "Hospital", "--to", "Stadium", text="\n".join(rows))
    assert (result.exit_code, "No channel is legal" in result.stderr) == (3, True)
    assert result.stdout.count("Not legal: Site") == 4


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "give --link"),
        (["--from", "Farm"], "both --from and --to"),
        (["--link", "L01", "--to", "Farm"], "give --link"),
        (["--link", "L1"], "no link 'L1'"),
        (["--from", "farm", "--to", "Depot"], "did you mean 'Farm'"),
        (NEW_HOP, "13ghz, 18ghz, 23ghz. Give one, as in --band"),
        ([*NEW_HOP, "--band", "19ghz"], "unknown band '19ghz'"),
        (["--from", "Farm", "--to", "Farm", "--band", "18ghz"], "'Farm'"),
        (["--link", "L01", "--band", "18ghz"], "is tuned"),
        ([*NEW_HOP, "--band", "18ghz", "--bandwidth-mhz", "33"], "no channel of 33 MHz"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(flags, words):
    result = run("candidates", *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr
