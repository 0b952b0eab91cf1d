"""A progress bar on standard error, shown only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from numba.core import event
from rich.console import Console
from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar

from fairhaul.schema.plan import Progress

_COMPILING = "Compiling the kernels. That takes about a minute, once for each installation."


class _CompileNotice(event.Listener):  # type: ignore[misc]
    """Numba reports a compilation only when its cache on disk has no answer."""

    def __init__(self, console: Console) -> None:
        self._console = console
        self._is_given = False

    def on_start(self, _: object) -> None:
        if not self._is_given:
            self._is_given = True
            self._console.print(_COMPILING, markup=False, highlight=False, soft_wrap=True)

    def on_end(self, _: object) -> None:
        """Numba requires it."""


@contextmanager
def progress_bar() -> Iterator[Callable[[Progress], None]]:
    console = Console(stderr=True)
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    bar = Bar(*columns, console=console, transient=True, disable=not sys.stderr.isatty(), redirect_stdout=False)
    task = bar.add_task("loading the kernels", total=1)

    def show(progress: Progress) -> None:
        level = "" if progress.fair_level_db is None else f", best {progress.fair_level_db:.2f} dB"
        bar.update(task, description=f"{progress.stage}{level}", completed=progress.fraction)

    with bar, event.install_listener("numba:compile", _CompileNotice(console)):
        yield show
