"""Tells waiters in this process that something changed, so that they need not wait for their next look."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

_listeners: dict[Callable[[], object], str] = {}


@contextmanager
def listening(subject_id: str, wake: Callable[[], object]) -> Iterator[None]:
    _listeners[wake] = subject_id
    try:
        yield
    finally:
        del _listeners[wake]


def announce(subject_id: str) -> None:
    for wake, wanted_id in _listeners.copy().items():
        if wanted_id == subject_id:
            wake()
