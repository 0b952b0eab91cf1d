import pytest
from typer.testing import CliRunner

from fairhaul.cli import app


@pytest.mark.parametrize(
    "command",
    ["", "audit", "mend", "plan", "advise", "candidates", "inspect", "study", "demo", "backup", "keys", "keys create"],
)
def test_the_help_shows_no_type_after_a_plain_flag(command):
    result = CliRunner().invoke(app, [*command.split(), "--help"])
    assert (result.exit_code, "Show this message" in result.output) == (0, True)
    assert "<bool>" not in result.output and "BOOLEAN" not in result.output
