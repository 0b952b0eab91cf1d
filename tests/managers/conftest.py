import pytest

from tests.managers.support import Bystander, Controller, NetBox, running


@pytest.fixture
def controller():
    with running(Controller()) as server:
        yield server


@pytest.fixture
def netbox():
    with running(NetBox()) as server:
        yield server


@pytest.fixture
def bystander():
    with running(Bystander()) as server:
        yield server
