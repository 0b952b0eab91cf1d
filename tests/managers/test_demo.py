import os
import re
import subprocess
import sys

from tests.service_harness import PATIENCE_S


def test_the_demo_finds_a_better_plan_undoes_it_on_a_refusal_and_leaves_the_users_database_alone(tmp_path):
    command = [sys.executable, "-m", "fairhaul", "demo", "--refuse"]
    environment = os.environ | {"FAIRHAUL_DATABASE_URL": f"sqlite:///{tmp_path / 'mine.sqlite'}"}
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, timeout=PATIENCE_S)
    assert result.returncode == 0, result.stderr
    assert "ended as rolled_back; 22 of 22 radios were read back" in result.stdout
    today_db, planned_db, left_db = map(float, re.findall(r"worst SINR (\S+) dB", result.stdout))
    assert left_db == today_db < planned_db
    assert list(tmp_path.iterdir()) == []
