"""Tasks that misbehave, for a real solver process to run."""

import os
import time
from pathlib import Path

from fairhaul.schema.plan import Progress


def pid(_supervisor):
    return os.getpid()


def obey(supervisor):
    while not supervisor.cancelled():
        time.sleep(0.01)


def ignore_cancel(_supervisor):
    time.sleep(600)


def grow(_supervisor):
    held = []
    for _ in range(100):
        held.append(b"x" * 2**23)
        time.sleep(0.01)
    time.sleep(600)


def allocate_at_once(_supervisor):
    return len(bytes(2**40))


def divide_by_zero(_supervisor):
    return 1 / 0


def abort(_supervisor):
    os.abort()


def compile_until_told(supervisor):
    """As a first warm-up, past the kernels of audits. It ends when the file that COMPILED names exists."""
    supervisor.report(Progress(stage="compiling for mends", fraction=0.5))
    while not Path(os.environ["COMPILED"]).exists():
        time.sleep(0.01)
