"""What can be shown of Windows on another system: the commands need nothing that it lacks."""

import ast
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import fairhaul
from fairhaul.cli import app

PACKAGE = Path(fairhaul.__file__).parent
POSIX_MODULES = {"fcntl", "grp", "posix", "pty", "pwd", "readline", "resource", "syslog", "termios", "tty"}
POSIX_NAMES = {
    *("fork", "getuid", "geteuid", "killpg", "nice", "sched_getaffinity", "setsid", "statvfs", "sysconf", "uname"),
    *("SIGALRM", "SIGHUP", "SIGKILL", "SIGPIPE", "SIGUSR1", "setitimer", "AF_UNIX", "O_NONBLOCK", "O_NOFOLLOW"),
    *("pass_fds", "preexec_fn", "process_group"),
}


def posix_only(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        match node:
            case ast.alias(name=name) | ast.ImportFrom(module=name) if name in POSIX_MODULES | POSIX_NAMES:
                yield name
            case ast.Attribute(attr=name) | ast.keyword(arg=name) if name in POSIX_NAMES:
                yield name


def test_only_the_solver_processes_of_the_service_need_posix():
    """The layers keep the library from importing `jobs`, and the commands that do are refused."""
    needing = {path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("*.py") if any(posix_only(path))}
    assert needing == {"jobs/solver.py", "jobs/solver_child.py"}


@pytest.mark.parametrize("command", ["serve", "worker", "demo"])
def test_the_service_refuses_to_start_and_names_where_it_runs(monkeypatch, command):
    monkeypatch.setattr("fairhaul.cli.service_errors.sys", type(sys)("sys"))
    monkeypatch.setattr("fairhaul.cli.service_errors.sys.platform", "win32", raising=False)
    result = CliRunner().invoke(app, [command])
    assert result.exit_code == 1
    assert all(word in result.output for word in (f"fairhaul {command}", "Windows", "WSL", "container"))
