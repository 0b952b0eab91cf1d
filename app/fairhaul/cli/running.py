"""The steps that the commands which plan a file share: reading a file, solving, and handing the plan over."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

from fairhaul.cli.export_flags import Export
from fairhaul.cli.file_flags import FileFlags, read_file
from fairhaul.cli.inspect import report_lines
from fairhaul.cli.plan_flags import PlanFlags
from fairhaul.cli.progress import progress_bar
from fairhaul.cli.terminal import Exit, say

if TYPE_CHECKING:
    from fairhaul.schema.advice import Advice
    from fairhaul.schema.plan import Plan
    from fairhaul.schema.request import PlanRequest
    from fairhaul.schema.topology import Topology


def request_data(file: Path, file_flags: FileFlags, plan_flags: PlanFlags) -> tuple[dict[str, Any], list[str]]:
    """The fields of a request, not yet checked, and what the reader said of the file. That is printed too."""
    from fairhaul.formats import read_request

    data, report = read_request(read_file(file), file_flags.options(), sites=file_flags.sites_file())
    say(*report_lines(report), err=True)
    return plan_flags.applied_to(data), [*report.warnings, *(f"Skipped {each}" for each in report.skipped)]


def solve(request: "PlanRequest") -> "Plan":
    """In a thread, so that this one is free to take Ctrl-C while compiled code runs."""
    from fairhaul.library import plan

    with progress_bar(request.parameters.objective) as show:
        return ThreadPoolExecutor(1).submit(plan, request, progress=show).result()


def advise(request: "PlanRequest") -> "Advice":
    """Likewise."""
    from fairhaul.library import advise

    with progress_bar(request.parameters.objective) as show:
        return ThreadPoolExecutor(1).submit(advise, request, progress=show).result()


def show(plan: "Plan", as_json: bool, lines: Callable[[], list[str]]) -> None:
    """Ends the command if there is no plan."""
    from fairhaul.formats.writing.troubles import other_warnings

    if as_json:
        typer.echo(plan.model_dump_json(indent=2).encode())
    else:
        say(*(lines() if plan.status == "succeeded" else ()))
        say(*(f"warning: {warning}" for warning in other_warnings(plan)), err=True)
    exit_unless_succeeded(plan)


def exit_unless_succeeded(plan: "Plan | Advice") -> None:
    if plan.error:
        say(f"{plan.status}: {plan.error.detail}", err=True)
    if plan.status != "succeeded":
        raise typer.Exit(Exit.INFEASIBLE if plan.status == "infeasible" else Exit.FAILED)


def write(exports: list[Export], plan: "Plan", topology: "Topology", file_notes: list[str]) -> None:
    """Whoever gets a workbook has not seen the terminal, so it holds what the reader said too."""
    noted = plan.model_copy(update={"warnings": [*plan.warnings, *file_notes]})
    for export in exports:
        with writing_to(export.path):
            export.write(noted, topology)


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        say(f"error: cannot write {path}: {error.strerror}", err=True)
        raise typer.Exit(Exit.FAILED) from None
    say(f"Wrote {path}", err=True)
