"""A service without work leaves its databases alone, but for its heartbeat and a look for jobs."""

import os
import re
import time
from email.utils import parsedate_to_datetime

from tests.service_harness import DATABASES, running_server, until

WATCH_S = 2.2
"""Two turns of DBOS's timers, and one heartbeat."""
LOG_STATEMENTS = """
import sys
from sqlalchemy import Engine, event

@event.listens_for(Engine, "before_cursor_execute")
def log(_connection, _cursor, statement, *_):
    sys.stderr.write(f"SQL {' '.join(statement.split())}\\n")
"""


def test_an_idle_service_queries_only_jobs_and_workers_and_keeps_its_date_header_current(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(LOG_STATEMENTS)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    with running_server(tmp_path, DATABASES[-1], solvers=0) as server:

        def statements():
            return re.findall(r"^SQL (.*)\n", server.log_path.read_text(), re.MULTILINE)

        def date():
            return parsedate_to_datetime(server.client.get("/healthz").headers["Date"])

        until(lambda: sum(line.startswith("UPDATE workers") for line in statements()) >= 3, "the start-up to end")
        assert any("workflow_status" in line for line in statements()), "DBOS's statements must be seen too"
        earlier, first_date = len(statements()), date()
        time.sleep(WATCH_S)
        asked = [line for line in statements()[earlier:] if not line.startswith("BEGIN")]
        assert {re.search(r"(?:FROM|UPDATE) (\S+)|$", line)[1] for line in asked} == {"jobs", "workers"}
        assert date() > first_date
        assert server.stop() == 0
