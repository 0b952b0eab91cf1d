"""Routers, tables, workflows and queues are listed by hand. Whatever is defined must be on its list."""

import importlib
import pkgutil

from fastapi import APIRouter

from fairhaul.api.app import ROUTERS
from fairhaul.jobs.catalogue import QUEUES, WORKFLOWS
from fairhaul.jobs.plans import SIZE_CLASSES
from fairhaul.jobs.queues import Queue
from fairhaul.jobs.workflows import Workflow
from fairhaul.store.base import Base
from fairhaul.store.tables import TABLES


def defined_in(package_name):
    """Every value at the top level of the package's modules."""
    found = pkgutil.walk_packages(importlib.import_module(package_name).__path__, f"{package_name}.")
    return [value for module in found for value in vars(importlib.import_module(module.name)).values()]


def test_every_router_is_listed_once():
    routers = {id(value) for value in defined_in("fairhaul.api.routers") if isinstance(value, APIRouter)}
    assert sorted(map(id, ROUTERS)) == sorted(routers)


def test_every_table_is_listed():
    rows = [value for value in defined_in("fairhaul.store") if isinstance(value, type) and issubclass(value, Base)]
    assert set(TABLES) == {row for row in rows if hasattr(row, "__tablename__")}


def test_every_workflow_and_queue_is_listed():
    values = defined_in("fairhaul.jobs") + [size.queue for size in SIZE_CLASSES.values()]
    assert set(WORKFLOWS.values()) == {value for value in values if isinstance(value, Workflow)}
    assert set(QUEUES) == {value for value in values if isinstance(value, Queue)}
