import csv
import json

import pytest
from typer.testing import CliRunner

from fairhaul import examples
from fairhaul.cli import app


def study(tmp_path, *flags, example="tiny", **fields):
    path = tmp_path / "request.json"
    path.write_text(json.dumps(examples.load(example) | fields))
    return CliRunner().invoke(app, ["study", str(path), *map(str, flags)])


def test_the_table_and_figures_are_written_and_an_infeasible_count_is_a_row(tmp_path):
    folder = tmp_path / "new" / "folder"
    result = study(tmp_path, "-k", "2-3", "--algorithm", "paper", "--jobs", 1, "--output", folder, example="paper")
    assert result.exit_code == 0, result.output
    table = list(csv.DictReader((folder / "table.csv").read_text().splitlines()))
    infeasible, solved, benchmark = (line.split() for line in result.stdout.splitlines()[2:5])
    assert (infeasible, benchmark[:2]) == (["paper", "2", "infeasible"], ["as_is", "8"])
    assert float(solved[5]) == pytest.approx(float(table[1]["total_bps_hz"]), abs=0.006)
    assert "K = 2, infeasible" in result.stderr
    images = {f"{name}.{kind}" for name in ("link_rates", "sum_rate", "fair_level", "map") for kind in ("png", "svg")}
    assert {path.name for path in folder.iterdir()} == images | {"study.json", "table.json", "table.csv"}


def test_processes_side_by_side_give_the_same_table_as_one(tmp_path):
    alone, together = (
        study(tmp_path, "--csv", "--jobs", jobs, carrier_counts=[4, 2], algorithms=["sum_rate", "paper"])
        for jobs in (1, 2)
    )
    assert (together.exit_code, together.stdout) == (0, alone.stdout)
    assert [line.split(",")[:2] for line in alone.stdout.splitlines()[1:]] == [
        [name, k] for name in ("sum_rate", "paper") for k in "42"
    ]


def test_flags_override_the_file_and_json_is_the_api_s_study(tmp_path):
    result = study(
        tmp_path, "--json", "--jobs", 1, "-k", "5, 3", "--algorithm", "paper", carrier_counts=[8], algorithms=["fair"]
    )
    made = json.loads(result.stdout)
    assert made["status"] == "succeeded"
    assert [(row["algorithm"], row["carriers"]) for row in made["rows"]] == [("paper", 5), ("paper", 3)]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["-k", "three"], "'three' is not a list of counts"),
        (["-k", "0-3"], "from 1 to 256, not 0"),
        (["--algorithm", "paper", "--profile", "operator"], "cannot take paired carriers"),
        (["--algorithm", "as_is"], "needs current.a_to_b_mhz"),
        (["--json", "--csv"], "not both"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(tmp_path, flags, words):
    result = study(tmp_path, *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_rules_that_the_current_plan_breaks_are_shown(tmp_path):
    topology = examples.load("tiny")["topology"]
    topology["links"] = [link | {"current": {"a_to_b_mhz": 17728, "b_to_a_mhz": 17728}} for link in topology["links"]]
    result = study(tmp_path, "--algorithm", "as_is", topology=topology)
    assert (result.exit_code, "warning: K = 4, as_is: " in result.stderr) == (0, True)


def test_a_network_of_terminals_has_every_figure_but_the_link_rates(tmp_path):
    topology = examples.load("tiny")["topology"] | {"links": []}
    result = study(tmp_path, "-k", 1, "--jobs", 1, "-o", tmp_path, topology=topology)
    assert result.exit_code == 0, result.output
    assert result.stdout.count("all clear") == 3
    assert sorted(path.stem for path in tmp_path.glob("*.svg")) == ["fair_level", "map", "sum_rate"]
