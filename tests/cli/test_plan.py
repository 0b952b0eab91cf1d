import json
import os
import pty
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
from typer.testing import CliRunner

from fairhaul.cli import app
from fairhaul.schema.plan import Plan
from tests.formats.support import NSMA, read
from tests.service_harness import chain


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(document, *flags):
    Path("network").write_text(document if isinstance(document, str) else json.dumps(document))
    return CliRunner().invoke(app, ["plan", "network", *flags])


def planned(document, *flags):
    result = run(document, "--json", *flags)
    assert result.exit_code == 0, result.output
    return Plan.model_validate_json(result.stdout)


def test_the_table_has_every_receiver_then_the_level_proof_and_bottleneck():
    result, plan = run(chain(3), "--carriers", "2"), planned(chain(3), "--carriers", "2")
    rows = [line.split() for line in result.stdout.splitlines()]
    for link in plan.links:
        assert [
            link.link,
            link.from_,
            link.to,
            str(link.carrier),
            f"{link.frequency_mhz:g}",
            f"{link.sinr_db:.1f}",
        ] in [row[:6] for row in rows]
    assert ["T1", "S0"] in [row[:2] for row in rows]
    assert f"Fair level  {plan.summary.fair_level_db:.2f} dB" in result.stdout
    assert f"proved optimal: no plan reaches {plan.summary.upper_bound_db:.2f} dB" in result.stdout
    assert plan.bottleneck.explanation in result.stdout
    assert "%" not in result.stderr


def test_a_large_plan_shows_its_worst_links_unless_all_are_asked_for():
    def link_rows(*flags):
        return sum(
            line.startswith("L") and line[1].isdigit()
            for line in run(chain(60), "--algorithm", "paper", *flags).stdout.splitlines()
        )

    assert (link_rows(), link_rows("--all")) == (20, 120)


def test_names_reach_the_terminal_as_text():
    network = chain(1) | {"links": [{"id": "[bold]x[/] :smile: \x9b2J", "a": "S0", "b": "S1"}]}
    assert "[bold]x[/] :smile: \\x9b2J" in run(network).stdout


def test_flags_override_a_parameters_file_which_overrides_the_request():
    own = {"seed": 1, "tolerance_db": 1.0, "radio": {"tx_power_dbw": -10.0}, "carriers": {"start_mhz": 20000.0}}
    Path("more.json").write_text(
        json.dumps({"seed": 2, "radio": {"ground_m": 5.0}, "carriers": {"centres_mhz": [23000, 23100, 23200]}})
    )
    flags = [
        "--parameters",
        "more.json",
        "--seed",
        "3",
        "--carriers",
        "2",
        "--time-limit",
        "99",
        "--algorithm",
        "sum_rate",
    ]
    used = planned({"topology": chain(1), "parameters": own}, *flags).parameters
    assert (used.seed, used.tolerance_db, used.time_limit_s, used.algorithm) == (3, 1, 99, "sum_rate")
    assert (used.radio.tx_power_dbw, used.radio.ground_m, used.carriers.centres_mhz) == (-10, 5, [23000, 23100])


def test_a_target_finds_the_fewest_carriers():
    assert planned(chain(1), "--target-rate-mbps", "1").least_spectrum.carriers == 2


def test_a_vendor_pattern_is_given_by_name():
    Path("dish.adf").write_text(NSMA)
    request = {"topology": chain(1), "parameters": {"radio": {"antenna_pattern": "d60"}}}
    assert "'d60'" in run(request).stderr
    gained_db = (
        planned(request, "--antenna", "d60=dish.adf").links[0].received_level_dbm
        - planned(chain(1)).links[0].received_level_dbm
    )
    assert gained_db == pytest.approx(2 * (40.5 - 38), abs=0.3)


def test_exports_are_written_in_the_format_that_their_names_give():
    plan = planned(chain(2), "--export", "plan.CSV", "--export", "plan.rfc8561.json", "--device", "S0")
    assert read(Path("plan.CSV").read_bytes()).topology.links[0].current.a_to_b_mhz == plan.links[0].frequency_mhz
    (radio,) = json.loads(Path("plan.rfc8561.json").read_text())["ietf-interfaces:interfaces"]["interface"]
    assert radio["name"] == "L0"


@pytest.mark.parametrize(
    ("document", "flags", "words"),
    [
        ("from,to\nA,B\n", [], "site 'A' has no position"),
        ('{"sites": [', [], "not valid JSON"),
        ({"topology_id": "stored"}, [], "database"),
        (chain(1), ["--algorithm", "best"], "'best'"),
        (chain(1), ["--carriers", "0"], "not 0"),
        (chain(1), ["--algorithm", "as_is"], "current.a_to_b_mhz"),
        (chain(1), ["--parameters", "absent.json"], "cannot read absent.json"),
        (chain(1), ["--antenna", "network"], "NAME=FILE"),
        (chain(1), ["--export", "plan.pdf"], "cannot tell the format"),
        (chain(1), ["--export", "absent/plan.csv"], "folder that exists"),
        (chain(1), ["--export", "network", "--export-format", "csv"], "is the file being planned"),
        (chain(1), ["--changed-only"], "need an --export"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(document, flags, words):
    result = run(document, *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_an_infeasible_network_exits_with_3_and_exports_nothing():
    result = run(chain(2), "--carriers", "1", "--json", "--export", "plan.csv")
    plan = json.loads(result.stdout)
    assert (result.exit_code, plan["status"], Path("plan.csv").exists()) == (3, "infeasible", False)
    assert plan["error"]["detail"] in result.stderr


def test_a_plan_that_fails_exits_with_1(monkeypatch):
    failed = Plan.model_validate(
        {"status": "failed", "parameters": {}, "error": {"code": "time_limit", "detail": "out of time"}}
    )
    monkeypatch.setattr("fairhaul.library.plan", lambda request, progress: failed)
    result = run(chain(1))
    assert (result.exit_code, result.stderr) == (1, "failed: out of time\n")


def test_on_a_terminal_a_first_use_shows_a_bar_says_that_it_compiles_and_stops_at_ctrl_c(tmp_path):
    Path("network").write_text(json.dumps(chain(3)))
    screen, terminal = pty.openpty()
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "empty cache"), "TERM": "xterm"}
    command = [sys.executable, "-m", "fairhaul", "plan", "network"]
    hear_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job inherits it as ignored
    streams = {"stdout": subprocess.PIPE, "stderr": terminal}
    with subprocess.Popen(command, env=environment, preexec_fn=hear_ctrl_c, **streams) as process:
        os.close(terminal)
        shown = b""
        while b"Compiling what this command needs" not in shown:
            shown += os.read(screen, 65536)
        process.send_signal(signal.SIGINT)
        while b"Interrupted." not in shown:
            shown += os.read(screen, 65536)
        assert (process.wait(), process.stdout.read()) == (130, b"")
    os.close(screen)
    assert b"0%" in shown and b"Traceback" not in shown
    assert shown.rindex(b"\x1b[?25h") > shown.rindex(b"\x1b[?25l"), "the cursor is shown again"
