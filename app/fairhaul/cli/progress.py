"""A progress bar on standard error, shown only on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fairhaul.schema.plan import Progress

_COMPILING = "Compiling what this command needs. That is done once for each installation, and can take a minute."


@contextmanager
def progress_bar(objective: str = "sinr") -> Iterator[Callable[["Progress"], None]]:
    from rich import progress as bars
    from rich.console import Console

    console = Console(stderr=True)
    description = bars.TextColumn("{task.description}", markup=False)
    columns = (description, bars.BarColumn(), bars.TaskProgressColumn(), bars.TimeElapsedColumn())
    is_hidden = not sys.stderr.isatty()
    bar = bars.Progress(*columns, console=console, transient=True, disable=is_hidden, redirect_stdout=False)
    task = bar.add_task("starting", total=1)

    def show(progress: "Progress") -> None:
        level = ""
        if (level_db := progress.fair_level_db) is not None:
            level = (
                f", worst degradation {-level_db:.2f} dB" if objective == "degradation" else f", best {level_db:.2f} dB"
            )
        bar.update(task, description=f"{progress.stage}{level}", completed=progress.fraction)

    @cache
    def announce_once() -> None:
        console.print(_COMPILING, markup=False, highlight=False, soft_wrap=True)

    def show_compiling() -> None:
        announce_once()
        bar.update(task, description="compiling")

    with bar, _on_compiling(show_compiling):
        yield show


def _on_compiling(action: Callable[[], None]) -> AbstractContextManager[object]:
    """Numba reports a compilation only when its cache on disk has no answer."""
    from numba.core import event

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            action()

        def on_end(self, _: object) -> None:
            """Numba requires it."""

    listening: AbstractContextManager[object] = event.install_listener("numba:compile", Listener())
    return listening
