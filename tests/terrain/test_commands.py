"""The flags for terrain and weather."""

import json
import os

import pytest
from typer.testing import CliRunner

from fairhaul.cli import app
from tests.terrain.hill_country import TILE, write_ridge
from tests.terrain.test_planning import either_side


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setenv("FAIRHAUL_TERRAIN_DIR", "")
    write_ridge(tmp_path)
    (tmp_path / "network.json").write_text(json.dumps(either_side()["topology"]))
    return lambda command, *flags: CliRunner().invoke(app, [command, str(tmp_path / "network.json"), *map(str, flags)])


def test_an_audit_over_terrain_and_without(run, tmp_path):
    real = json.loads(run("audit", "--terrain", tmp_path, "--time-percent", 1, "--json").stdout)
    assert (real["terrain"]["tiles"], real["parameters"]["propagation"]["time_percent"]) == ([TILE], 1)
    assert not os.environ["FAIRHAUL_TERRAIN_DIR"]
    smooth = json.loads(run("audit", "--terrain", tmp_path, "--no-terrain", "--json").stdout)
    assert smooth["summary"]["worst_degradation_db"] > real["summary"]["worst_degradation_db"] + 30


def test_a_plan_for_availability_at_least_power(run, tmp_path):
    weather = "--rain-rate-mm-h", 30, "--dn1", -300, "--availability-percent", 99.9, "--tolerance-db", 0
    flags = "--profile", "live", "--terrain", tmp_path, "--objective", "availability", "--power", "least", *weather
    plan = json.loads(run("plan", *flags, "--json").stdout)
    assert (plan["summary"]["level_basis"], plan["parameters"]["availability_percent"]) == ("availability", 99.9)
    assert plan["links"][0]["tx_power_dbw"] == -33
    assert "beyond what availability needs" in run("plan", *flags).stdout


def test_bad_flags_name_their_remedy(run, tmp_path):
    no_climate, no_folder = run("plan", "--objective", "availability"), run("audit", "--terrain", tmp_path / "absent")
    assert no_climate.exit_code == no_folder.exit_code == 2
    assert "rain_rate_mm_h" in no_climate.stderr and "--terrain" in no_folder.stderr
