import pytest

from fairhaul.store import database
from fairhaul.store.migrate import open_database
from tests.service_harness import DATABASES, fresh_database


@pytest.fixture(params=DATABASES)
def empty_url(request, tmp_path):
    with fresh_database(tmp_path, request.param) as url:
        yield url


@pytest.fixture
def migrated(empty_url):
    yield open_database(empty_url)
    database.engine().dispose()
