import re
import shlex
import shutil
from pathlib import Path

from typer.testing import CliRunner

from fairhaul.cli import app

ROOT = Path(__file__).resolve().parents[2]


def test_the_commands_of_the_first_plan_run_and_print_what_it_shows(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```(sh|text)\n(.*?)```", (ROOT / "docs/first-plan.md").read_text(), re.DOTALL)
    assert sum(kind == "sh" for kind, _ in blocks) >= 5
    for kind, block in blocks:
        if kind == "sh":
            result = CliRunner().invoke(app, shlex.split(block)[1:])
            assert result.exit_code == 0, (block, result.output)
        else:
            for line in block.splitlines():
                assert line.removesuffix("...").rstrip() in result.output, (line, result.output)
