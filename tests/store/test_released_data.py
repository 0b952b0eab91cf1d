"""Every release must open whole what each earlier one stored, and finish the jobs that it left."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import MetaData, create_engine, select

from fairhaul.store.database import make_engine, parse_url
from fairhaul.store.migrate import migrate
from tests.service_harness import DATABASES, deployment

RELEASES = sorted(path.parent for path in (Path(__file__).parent / "released").glob("*/database.sql"))


def load_dump(dump, path):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(dump.read_text(encoding="utf-8"))


def copy_to_postgresql(path, url):
    """Into the schema that the same release made there."""
    source, target, tables = create_engine(f"sqlite:///{path}"), make_engine(parse_url(url)), MetaData()
    with source.connect() as old:
        migrate(target, old.exec_driver_sql("SELECT version_num FROM alembic_version").scalar_one())
        with target.begin() as new:
            new.exec_driver_sql("SET LOCAL TIME ZONE 'UTC'")
            tables.reflect(old, only=lambda name, _: name != "alembic_version")
            for table in tables.sorted_tables:
                for row in old.execute(select(table)).mappings():
                    new.execute(table.insert(), {name: value for name, value in row.items() if value is not None})
    source.dispose()
    target.dispose()


def without_additions(now, then):
    """A later release may add fields, but must keep those that there were."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {field: without_additions(value, then[field]) for field, value in now.items() if field in then}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(without_additions, now, then))
    return now


def test_the_latest_recording_has_data_in_every_table(tmp_path):
    load_dump(RELEASES[-1] / "database.sql", tmp_path / "copy")
    with closing(sqlite3.connect(tmp_path / "copy")) as connection:
        names = [name for (name,) in connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        assert [name for name in names if not connection.execute(f"SELECT 1 FROM {name}").fetchone()] == []


@pytest.mark.parametrize("kind", DATABASES)
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
def test_a_released_database_opens_whole_and_its_jobs_finish(tmp_path, release, kind):
    expected = json.loads((release / "expected.json").read_text())
    with deployment(tmp_path, kind, solvers=1, worker_timeout_s=1) as cluster:
        path = cluster.database_url.removeprefix("sqlite:///") if kind == "sqlite" else tmp_path / "recorded"
        load_dump(release / "database.sql", path)
        if kind == "sqlite":
            load_dump(release / "workflows.sql", f"{path}-workflows")
        else:
            copy_to_postgresql(path, cluster.database_url)

        server = cluster.serve()
        server.client.headers.update(expected["headers"])
        answers = {path: server.get(path) for path in expected["answers"]}
        assert without_additions(answers, expected["answers"]) == expected["answers"]
        plans = [answer for answer in answers.values() if answer.get("summary") and "links" in answer]
        assert plans and all(plan["verdict"]["headline"] for plan in plans)
        assert [server.finished(plan_id)["status"] for plan_id in expected["unfinished"]] == ["succeeded"] * 2
