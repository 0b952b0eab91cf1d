import json
import subprocess
import sys

from typer.testing import CliRunner

from fairhaul.cli import app
from tests.formats.support import CLEAN, HEADER, ROWS, delimited


def inspect(text, *flags):
    return CliRunner().invoke(app, ["inspect", "-", *flags], input=text)


def test_it_shows_each_column_and_counts_what_it_read():
    result = inspect("From,To,Height A (ft),[red]Owner\nA,B,9,x\n", "--site", "A=57,12", "--site=B=57 6 0 N, 12 0 0 E")
    lines = [line.split() for line in result.stdout.splitlines()]
    assert ["Height", "A", "(ft)", "a_height_m", "ft"] in lines and ["[red]Owner", "(ignored)"] in lines
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (0, "Read 2 sites, 1 two-way hop.")


def test_json_prints_only_the_topology():
    text = delimited([["a=b", *HEADER[1:]], *ROWS, ["L3", "X", "north"]])
    result = inspect(text, "--json", "--column", "a=b=id", "--skip-faulty-rows")
    assert json.loads(result.stdout) == CLEAN
    assert "skipped: row 4, column a_lat" in result.stderr


def test_a_faulty_file_exits_with_2_and_still_shows_its_columns():
    result = inspect("von;nach\nHill;Mill\n")
    assert result.exit_code == 2
    assert "von" in result.stdout and "error: row 1: found no columns" in result.stderr


def test_help_loads_no_heavy_library():
    heavy = {"numba", "numpy", "pyproj", "sqlalchemy", "python_calamine"}
    code = f"import sys, fairhaul.cli; print(*{heavy} & sys.modules.keys())"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip() == ""


def test_a_saved_mapping_reads_the_next_file_and_gives_way_to_flags(tmp_path):
    saved, text = str(tmp_path / "ours.json"), "von;nach;Höhe;Notiz\nA;B;9;x\n"
    flags = ["--column=von=a_site", "--column=2=b_site", "--column=Höhe=a_height_m", "--column=Notiz=ignore"]
    assert inspect(text, *flags, "--site=A=57,12", "--site=B=57.1,12", "--save-mapping", saved).exit_code == 0
    again = inspect("von;nach;Höhe\nB;A;7\n", "--json", "--mapping", saved, "--column=Höhe=b_height_m")
    assert json.loads(again.stdout)["links"] == [{"id": "B-A", "a": "B", "b": "A", "b_height_m": 7}]


def test_a_faulty_saved_mapping_is_refused_with_the_cause(tmp_path):
    (saved := tmp_path / "ours.json").write_text('{"colums": {}}')
    result = inspect(delimited([HEADER, *ROWS]), "--mapping", str(saved))
    assert result.exit_code == 2 and "in the saved mapping" in result.stderr and "'columns'" in result.stderr


def test_a_mapping_is_never_saved_over_the_file_that_was_read(tmp_path):
    (path := tmp_path / "links.csv").write_text(text := delimited([HEADER, *ROWS]), encoding="utf-8")
    assert CliRunner().invoke(app, ["inspect", str(path), "--save-mapping", str(path)]).exit_code == 2
    assert path.read_text(encoding="utf-8") == text
