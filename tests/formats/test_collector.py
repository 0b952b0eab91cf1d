"""Reading pauses the garbage collector, which all threads share."""

import gc
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from fairhaul.errors import InvalidInputError
from fairhaul.formats import importing

TABLE = b"a_lat,a_lon,b_lat,b_lon\n50,8,50.01,8.01\n"


def test_a_reader_that_began_during_a_pause_neither_lengthens_nor_renews_it(monkeypatch):
    first_in, second_in, first_out = threading.Event(), threading.Event(), threading.Event()
    open_file, disable, seen = importing.open_file, gc.disable, []

    def opened(*arguments, **options):
        is_first = not first_in.is_set()
        (first_in if is_first else second_in).set()
        assert (second_in if is_first else first_out).wait(10)
        seen.append(gc.isenabled())
        return open_file(*arguments, **options)

    def disabled_late():
        """As if the second thread lost the processor just before it, until the first had finished."""
        if first_in.is_set():
            second_in.set()
            assert first_out.wait(10)
        disable()

    monkeypatch.setattr(importing, "open_file", opened)
    monkeypatch.setattr(gc, "disable", disabled_late)
    with ThreadPoolExecutor() as threads:
        first = threads.submit(importing.read_topology, TABLE)
        assert first_in.wait(10)
        second = threads.submit(importing.read_topology, TABLE)
        first.result()
        first_out.set()
        second.result()
    assert (seen, gc.isenabled()) == ([False, True], True)


def test_a_refused_file_ends_the_pause():
    with pytest.raises(InvalidInputError):
        importing.read_topology(b"")
    assert gc.isenabled()
