import shutil
from pathlib import Path

import pytest

from fairhaul.store.backup import BackupError, back_up
from fairhaul.store.migrate import open_database
from tests.service_harness import chain, deployment


def test_a_backup_of_a_running_service_restores_its_plans_and_its_queue(tmp_path):
    with deployment(tmp_path) as live:
        api = live.serve(solvers=0)
        waiting = api.submit({"topology": chain(2)})
        assert live.run("backup", "copy.sqlite").returncode == 0
        worker = live.worker()
        expected = api.finished(waiting)
        later = api.submit({"topology": chain(1)})
        worker.stop()
        api.stop()

        database = Path(live.database_url.removeprefix("sqlite:///"))
        for leftover in ("-wal", "-shm"):
            Path(f"{database}{leftover}").unlink(missing_ok=True)
        shutil.copy(tmp_path / "copy.sqlite", database)
        restored = live.serve()
        assert restored.finished(waiting)["links"] == expected["links"]
        assert restored.client.get(f"/v1/plans/{later}").status_code == 404


@pytest.mark.parametrize(
    ("source", "name", "overwrite", "cause"),
    [
        ("sqlite:///{folder}/live", "live", True, "the database itself"),
        ("sqlite:///{folder}/live", "taken", False, "--overwrite"),
        ("sqlite:///{folder}/live", "no/folder", False, "cannot write"),
        ("sqlite:///{folder}/absent", "copy", False, "no database"),
        ("postgresql://localhost/plans", "copy", False, "pg_dump"),
    ],
)
def test_a_backup_that_cannot_be_made_says_why_and_touches_nothing(tmp_path, source, name, overwrite, cause):
    open_database(f"sqlite:///{tmp_path}/live").dispose()
    (tmp_path / "taken").write_text("keep me")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(BackupError, match=cause):
        back_up(source.format(folder=tmp_path), tmp_path / name, overwrite=overwrite)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
