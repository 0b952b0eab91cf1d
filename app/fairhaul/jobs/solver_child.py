"""The main loop of a solver process: take a task from the parent, run it, answer."""

import ctypes
import gc
import os
import queue
import resource
import signal
import sys
import threading
import time
import traceback
from multiprocessing.connection import Connection
from typing import Any

from fairhaul.schema.plan import Progress

_PR_SET_PDEATHSIG = 1
_REPORT_INTERVAL_S = 0.1
_UNTOUCHED_ALLOWANCE_BYTES = 4 * 2**30


class Parent:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._tasks: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._cancel = threading.Event()
        self._sending = threading.Lock()
        self._reported: tuple[str, float] = ("", 0.0)
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        try:
            while True:
                message = self._connection.recv()
                if message == "cancel":
                    self._cancel.set()
                else:
                    self._cancel.clear()
                    self._tasks.put(message)
        finally:
            os._exit(0)

    def _send(self, kind: str, value: object) -> None:
        with self._sending:
            self._connection.send((kind, value))

    def report(self, progress: Progress) -> None:
        stage, clock_s = self._reported
        if progress.stage != stage or time.monotonic() - clock_s > _REPORT_INTERVAL_S:
            self._reported = (progress.stage, time.monotonic())
            self._send("progress", progress.model_dump(mode="json"))

    def cancelled(self) -> bool:
        return self._cancel.is_set()

    def serve_one(self) -> None:
        task, arguments = self._tasks.get()
        try:
            self._send("result", task(self, *arguments))
        except MemoryError:
            self._send("out_of_memory", None)
        except Exception:
            self._send("error", traceback.format_exc())


def _confine(memory_cap_bytes: int) -> None:
    # The parent decides when a solve stops, also when a service manager signals the whole group.
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if sys.platform != "linux":
        return
    # The listener cannot notice the parent's death while compiled code holds the interpreter lock. The kernel can.
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    # The parent holds resident memory to the cap. This stops one huge allocation between two of its looks.
    if resource.getrlimit(resource.RLIMIT_DATA)[1] == resource.RLIM_INFINITY:
        resource.setrlimit(resource.RLIMIT_DATA, (memory_cap_bytes + _UNTOUCHED_ALLOWANCE_BYTES,) * 2)


def main(descriptor: int, memory_cap_bytes: int) -> None:
    _confine(memory_cap_bytes)
    gc.set_threshold(50_000)  # the default spends a third of the start-up collecting nothing
    parent = Parent(Connection(descriptor))
    while True:
        parent.serve_one()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
