import pytest

from tests.service_harness import DATABASES, running_server


@pytest.fixture(scope="package", params=DATABASES)
def service(request, tmp_path_factory):
    """One server for each kind of database, shared by the tests that leave it as they found it."""
    with running_server(tmp_path_factory.mktemp("service"), request.param) as server:
        yield server
