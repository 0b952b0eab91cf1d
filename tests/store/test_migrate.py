import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from fairhaul.settings import SetupError
from fairhaul.store.migrate import migrate, open_database
from fairhaul.store.tables import TABLES


def test_migrating_from_empty_to_head_gives_the_models(migrated):
    with migrated.connect() as connection:
        context = MigrationContext.configure(connection, opts={"compare_type": True, "compare_server_default": True})
        assert compare_metadata(context, TABLES[0].metadata) == []


def test_a_database_of_a_later_release_is_refused(migrated):
    with migrated.begin() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(SetupError, match=r"'9999'.*later release"):
        migrate(migrated)


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("plans.db", "not a URL"),
        ("mysql://host/plans", "'mysql'"),
        ("sqlite://", "needs a file"),
        ("sqlite:///{folder}/text", "not a database"),
        ("sqlite:///{folder}/text/below", "cannot open"),
        ("postgresql://user:hunter2@/plans?host={folder}", "cannot open"),
    ],
)
def test_an_unusable_url_is_explained_without_its_password(tmp_path, url, cause):
    (tmp_path / "text").write_text("This is no database. " * 100)
    with pytest.raises(SetupError, match=cause) as refusal:
        open_database(url.format(folder=tmp_path))
    assert "hunter2" not in str(refusal.value)
