from contextlib import ExitStack

import pytest

from tests.managers.mock_netbox import NetBox
from tests.managers.support import Bystander, Controller, running
from tests.managers.world import World
from tests.service_harness import DATABASES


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


@pytest.fixture(scope="package")
def shared_world(tmp_path_factory):
    with ExitStack() as stack:
        yield World(stack, tmp_path_factory.mktemp("managers"), DATABASES[-1])


@pytest.fixture
def world(shared_world):
    shared_world.controller.reset()
    shared_world.netbox.reset()
    return shared_world
