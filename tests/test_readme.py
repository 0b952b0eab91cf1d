import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.service_harness import running_server

ROOT = Path(__file__).resolve().parents[1]
README = (ROOT / "README.md").read_text()


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", README, re.DOTALL)


def command(start):
    [line] = [line for block in blocks("sh") for line in block.splitlines() if line.startswith(start)]
    return line


def printed_by(line):
    return shell(line.replace(".venv/bin/fairhaul", f"'{sys.executable}' -m fairhaul"))


def shell(line):
    """Without the flags of a make that may be running the tests."""
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}
    return subprocess.run(
        line, shell=True, cwd=ROOT, env=environment, capture_output=True, text=True, check=True
    ).stdout


def shortened(answer, like):
    if isinstance(like, dict):
        return {key: shortened(answer[key], value) for key, value in like.items()}
    if isinstance(like, list):
        return [shortened(item, value) for item, value in zip(answer, like, strict=False)]
    return answer


def test_the_curl_call_gives_the_answer_shown(tmp_path):
    [shown] = map(json.loads, blocks("json"))
    with running_server(tmp_path) as server:
        url = str(server.client.base_url).rstrip("/")
        answer = json.loads(shell(command("curl").replace("http://127.0.0.1:8000", url)))
    assert shortened(answer, shown) == shown


@pytest.mark.parametrize("name", ["audit", "mend"])
def test_the_commands_print_what_is_shown(name):
    line = command(f".venv/bin/fairhaul {name}")
    [shown] = re.findall(rf"{re.escape(line)}\n```\s+```text\n(.*?)```", README, re.DOTALL)
    printed = printed_by(line)
    assert [row for row in shown.splitlines() if row.removesuffix("...").rstrip() not in printed] == []


def test_the_command_and_the_library_call_give_the_same_verdict(capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    [code] = blocks("python")
    exec(code, {})
    sentences, printed = capsys.readouterr().out.splitlines(), printed_by(command(".venv/bin/fairhaul mend"))
    assert len(sentences) > 2 and [each for each in sentences if each not in printed] == []


@pytest.mark.parametrize(
    ("target", "runs"),
    [("run", "fairhaul serve"), ("test", "pytest"), ("demo", "fairhaul demo"), ("paper", "fairhaul study")],
)
def test_each_make_target_installs_before_it_runs(target, runs):
    assert f"make {target}" in README
    steps = shell(f"make --dry-run --always-make {target}")
    assert steps.index("-m venv") < steps.index("pip install") < steps.index(runs)


@pytest.mark.parametrize("page", ["README.md", *(f"docs/{page.name}" for page in sorted(ROOT.glob("docs/*.md")))])
def test_every_link_between_the_docs_leads_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", (ROOT / page).read_text()):
        target = (ROOT / page).parent / name if name else ROOT / page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
