"""Decorators for the functions that Numba compiles."""

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels allocate nothing: callers pass every array in. That lets Numba drop reference counting (`_nrt`), which
# otherwise costs more than the arithmetic wherever a tuple of arrays is handed to a helper.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}

KERNELS: list[Any] = []
"""Every entry point that has been defined."""


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    return _entry_point(function)


def vector_kernel(function: _Function) -> _Function:
    """Like `kernel`, for loops that may reorder their sums so that they run on vector units."""
    return _entry_point(function, fastmath=True)


def helper(function: _Function) -> _Function:
    """Compile a function that only kernels call."""
    return cast(_Function, numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function))


def inline(function: _Function) -> _Function:
    """Like `helper`, for the body of a hot loop."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": True, **_OPTIONS}
    return cast(_Function, numba.njit(**options)(function))


def _entry_point(function: _Function, **options: bool) -> _Function:
    # Numba's cache notices a change to the kernel's own file only. A digest in the name covers what it imports.
    function.__qualname__ += "_" + _digest(function.__module__)
    compiled = numba.njit(cache=True, no_cfunc_wrapper=True, **_OPTIONS, **options)(function)
    KERNELS.append(compiled)
    return cast(_Function, compiled)


@cache
def _digest(module_name: str) -> str:
    """A hash of a module's source and of the modules whose compiled functions or tuples it imports."""
    module = sys.modules[module_name]
    imported = {
        value.__module__
        for value in vars(module).values()
        if hasattr(value, "py_func") or (isinstance(value, type) and issubclass(value, tuple))
    }
    parts = [_digest(name) for name in sorted(imported - {module_name}) if name.startswith("fairhaul.")]
    source = Path(module.__file__ or "").read_bytes()
    return hashlib.sha256(source + "".join(parts).encode()).hexdigest()[:10]
