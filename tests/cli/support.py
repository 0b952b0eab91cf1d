from pathlib import Path

from typer.testing import CliRunner

from fairhaul.cli import app

LIVE = (Path(__file__).resolve().parents[2] / "examples/live.csv").read_text()
UNTUNED = "L26,Farm,{farm},24,Depot,{depot},22,,,,,,\n"


def position(site):
    cells = next(line.split(",") for line in LIVE.splitlines() if line.split(",")[5] == site)
    return ",".join(cells[6:8])


WITH_NEW_HOP = LIVE + UNTUNED.format(farm=position("Farm"), depot=position("Depot"))


def run(command, *flags, text=LIVE):
    """In the current folder."""
    Path("network").write_text(text)
    return CliRunner().invoke(app, [command, "network", *flags])
