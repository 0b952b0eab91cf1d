"""Plain text for a terminal or a pipe, and the exit codes of the commands that read a file."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum

import typer

from fairhaul.errors import Fault, InvalidInputError


class Exit(IntEnum):
    FAILED = 1
    BAD_INPUT = 2
    """The same as for a wrong flag."""
    INFEASIBLE = 3
    INTERRUPTED = 130


def printable(text: str) -> str:
    """Users' names must not steer the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def say(*lines: str, err: bool = False) -> None:
    stream = sys.stderr if err else sys.stdout
    text, encoding = "\n".join(map(printable, lines)), stream.encoding or "utf-8"
    if lines:
        typer.echo(text.encode(encoding, "backslashreplace").decode(encoding), err=err)


def aligned(
    headers: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int, also_text: Sequence[int] = ()
) -> list[str]:
    """A table's lines, without the columns that have no values.

    The first `text_columns`, and those at the indexes `also_text`, stand left. The rest stand right.
    """
    from rich.cells import cell_len

    columns = []
    for index, header in enumerate(headers):
        cells = [printable(row[index]) for row in rows]
        if any(cells):
            width = max(map(cell_len, [header, *cells]))
            padded = [(cell, " " * (width - cell_len(cell))) for cell in (header, "-" * width, *cells)]
            is_text = index < text_columns or index in also_text
            columns.append([cell + gap if is_text else gap + cell for cell, gap in padded])
    return ["  ".join(line).rstrip() for line in zip(*columns, strict=True)]


def bad_input(detail: str) -> InvalidInputError:
    return InvalidInputError([Fault("", detail)])


@contextmanager
def exit_cleanly() -> Iterator[None]:
    """Bad input and Ctrl-C end in a message and their exit code, never in a traceback."""
    try:
        yield
    except InvalidInputError as error:
        say(*(f"error: {fault}" for fault in error.faults), err=True)
        raise typer.Exit(Exit.BAD_INPUT) from None
    except KeyboardInterrupt:
        say("Interrupted.", err=True)
        # A normal exit would wait for threads that are inside the compiler or the solver.
        os._exit(Exit.INTERRUPTED)
