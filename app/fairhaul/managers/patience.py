"""Trying again, with growing pauses."""

import time
from collections.abc import Callable
from typing import TypeVar

from fairhaul.managers.http import ManagerError

T = TypeVar("T")

_FIRST_PAUSE_SHARE = 1 / 300
"""Of the whole wait: 0.1 s of 30 s."""
_LONGEST_PAUSE_S = 1.0
"""A hop may be down during a pause, so it should not outlast its cause by much."""


def keep_trying(attempt: Callable[[], T], for_s: float, passing: type[ManagerError] = ManagerError) -> T:
    """Repeat `attempt` while it raises `passing`. The last attempt starts after `for_s`, and its error is raised."""
    deadline = time.monotonic() + for_s
    pause_s = for_s * _FIRST_PAUSE_SHARE
    while True:
        is_last = time.monotonic() >= deadline
        try:
            return attempt()
        except passing:
            if is_last:
                raise
        pause_s = min(pause_s, _LONGEST_PAUSE_S)
        time.sleep(max(0, min(pause_s, deadline - time.monotonic())))
        pause_s *= 2
