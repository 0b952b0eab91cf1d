"""Runs kernels side by side. Work is always cut the same way, so results never depend on the number of cores."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
THREADS = 2
_LEAST_TO_SHARE, _LARGEST_PIECE = 100_000, 20_000_000


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    """One for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(THREADS, thread_name_prefix=f"fairhaul-{process_id}")


def each(function: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
    """`map`, on all threads."""
    items = list(items)
    if len(items) < 2:
        return [function(item) for item in items]
    return list(_pool(os.getpid()).map(function, items))


def both(first: Callable[[], _Item], second: Callable[[], _Result]) -> tuple[_Item, _Result]:
    """Runs two calls at once. The first runs on the caller's thread, and only it may use `each`."""
    pending = _pool(os.getpid()).submit(second)
    return first(), pending.result()


def chunks(count: int, cost_each: int) -> list[slice]:
    """Cuts a range into pieces of a few milliseconds to a tenth of a second, where a cost of 1 is one antenna pair."""
    total = count * cost_each
    pieces = 1 if total < _LEAST_TO_SHARE else max(THREADS, total // _LARGEST_PIECE)
    size = max(1, -(-count // pieces))
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]
