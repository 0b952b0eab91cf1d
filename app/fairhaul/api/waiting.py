"""Long polls that hold no thread."""

import asyncio
import threading
from collections.abc import Callable
from contextlib import suppress

from fastapi.concurrency import run_in_threadpool
from sqlalchemy.orm import Session

from fairhaul.jobs.announcements import listening
from fairhaul.store.database import reading

_SHORTEST_PAUSE_S = 0.04
_LONGEST_PAUSE_S = 0.5

stopping = threading.Event()
"""Set when the server begins to stop. Waiters then answer with what there is."""


def _look(is_done: Callable[[Session], bool]) -> bool:
    with reading() as session:
        return is_done(session)


async def wait_until(is_done: Callable[[Session], bool], wait_s: float, subject_id: str) -> None:
    """Returns once `is_done`, or after `wait_s`.

    `announce(subject_id)` in this process wakes it at once. Another process's work is found by looking, at pauses of
    a tenth of the time waited so far.
    """
    loop, woken = asyncio.get_running_loop(), asyncio.Event()
    started_s = loop.time()
    with listening(subject_id, lambda: loop.call_soon_threadsafe(woken.set)):
        while (waited_s := loop.time() - started_s) < wait_s and not stopping.is_set():
            if await run_in_threadpool(_look, is_done):
                return
            pause_s = min(max(waited_s / 10, _SHORTEST_PAUSE_S), _LONGEST_PAUSE_S, wait_s - waited_s)
            with suppress(TimeoutError):
                await asyncio.wait_for(woken.wait(), pause_s)
            woken.clear()
