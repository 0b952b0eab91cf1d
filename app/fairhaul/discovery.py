"""Finds the modules of a package."""

import importlib
import pkgutil
from types import ModuleType


def modules_of(package_name: str) -> list[ModuleType]:
    """Imports every module of the package, in the order of their names."""
    package = importlib.import_module(package_name)
    return [importlib.import_module(f"{package_name}.{found.name}") for found in pkgutil.iter_modules(package.__path__)]
