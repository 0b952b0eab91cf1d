"""Decorators for the functions that Numba compiles, and a clock that leaves the compiling out."""

import hashlib
import sys
import threading
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Kernels allocate nothing: callers pass every array in. That lets Numba drop reference counting (`_nrt`), which
# otherwise costs more than the arithmetic wherever a tuple of arrays is handed to a helper.
_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}

KERNELS: list[Any] = []
"""Every entry point that has been defined."""


class _WorkingClock(event.Listener):  # type: ignore[misc]
    """Stands still while any thread has Numba's compiler, to compile a kernel or to load it from the cache."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders, self._stopped_at_s, self._lost_s = 0, 0.0, 0.0

    def on_start(self, _: object) -> None:
        with self._lock:
            if self._holders == 0:
                self._stopped_at_s = time.monotonic()
            self._holders += 1

    def on_end(self, _: object) -> None:
        with self._lock:
            if self._holders == 1:
                self._lost_s += time.monotonic() - self._stopped_at_s
            self._holders = max(self._holders - 1, 0)  # a compilation may have begun before this module was imported

    def now_s(self) -> float:
        with self._lock:
            return (self._stopped_at_s if self._holders else time.monotonic()) - self._lost_s


WORKING_CLOCK = _WorkingClock()
event.register("numba:compiler_lock", WORKING_CLOCK)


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
    """A hash of all that a module's kernels are compiled from.

    That is its source, the values of its constants, which Numba freezes, and the same for each module of its package
    whose compiled functions or tuple types it imports.
    """
    names = {name: value for name, value in vars(sys.modules[module_name]).items() if not name.startswith("__")}
    constants = [f"{name}={frozen}" for name, value in names.items() if (frozen := _frozen(value))]
    imported = {
        value.__module__
        for value in names.values()
        if hasattr(value, "py_func") or (isinstance(value, type) and issubclass(value, tuple))
    }
    package = module_name.partition(".")[0] + "."
    parts = [_digest(name) for name in sorted(imported - {module_name}) if name.startswith(package)]
    source = Path(sys.modules[module_name].__file__ or "").read_bytes()
    return hashlib.sha256(source + repr([constants, parts, _OPTIONS]).encode()).hexdigest()[:10]


def _frozen(value: object) -> str:
    """A constant as text. Empty for anything that a kernel cannot hold as one."""
    if isinstance(value, np.ndarray):
        return value.tobytes().hex()
    if isinstance(value, tuple):
        return repr([_frozen(entry) for entry in value])
    return repr(value) if isinstance(value, int | float | str | np.generic) else ""
