"""`fairhaul plan`: from a file to a plan, with no server and no database."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fairhaul.cli.export_flags import Export, ExportFlags
from fairhaul.cli.file_flags import FileFlags, NetworkFile, read_file
from fairhaul.cli.flag_groups import with_flag_groups
from fairhaul.cli.inspect import report_lines
from fairhaul.cli.plan_flags import PlanFlags
from fairhaul.cli.plan_view import plan_lines
from fairhaul.cli.progress import progress_bar
from fairhaul.cli.terminal import Exit, bad_input, exit_cleanly, say

if TYPE_CHECKING:
    from fairhaul.schema.plan import Plan
    from fairhaul.schema.request import PlanRequest


def register(app: typer.Typer) -> None:
    app.command("plan")(with_flag_groups(plan_file))


def plan_file(
    file: NetworkFile,
    plan_flags: PlanFlags,
    file_flags: FileFlags,
    export_flags: ExportFlags,
    as_json: Annotated[bool, typer.Option("--json", help="Print the plan as the API returns it.")] = False,
    every_row: Annotated[bool, typer.Option("--all", help="List every link of a large plan.")] = False,
) -> None:
    """Plan the network in a file, with no server and no database.

    Exits with 0 for a plan, 1 if planning failed, 2 for bad input, and 3 if no plan can exist.
    """
    with exit_cleanly():
        exports = export_flags.exports(file)
        request = _request(file, plan_flags, file_flags)
        plan = _solve(request)
        _show(plan, as_json, every_row)
        if plan.status != "succeeded":
            raise typer.Exit(Exit.INFEASIBLE if plan.status == "infeasible" else Exit.FAILED)
        for export in exports:
            _write(export, plan, request)


def _request(file: Path, plan_flags: PlanFlags, file_flags: FileFlags) -> "PlanRequest":
    from fairhaul.formats import read_request
    from fairhaul.schema.validation import check_request, parse_request

    data, report = read_request(read_file(file), file_flags.options(), sites=file_flags.sites_file())
    say(*report_lines(report), err=True)
    request = parse_request(plan_flags.applied_to(data))
    if request.topology is None or request.base_plan_id is not None:
        raise bad_input("topology_id and base_plan_id refer to a service's database: put the topology in the file")
    check_request(request)
    links, terminals = request.topology.links, request.topology.satellite_terminals
    if plan_flags.carriers is not None and not terminals and all(link.carriers for link in links):
        say("warning: --carriers changes nothing, since every link has carriers of its own.", err=True)
    return request


def _solve(request: "PlanRequest") -> "Plan":
    """In a thread, so that this one is free to take Ctrl-C while compiled code runs."""
    from fairhaul.library import plan

    with progress_bar() as show:
        return ThreadPoolExecutor(1).submit(plan, request, progress=show).result()


def _show(plan: "Plan", as_json: bool, every_row: bool) -> None:
    if as_json:
        typer.echo(plan.model_dump_json(indent=2).encode())
    else:
        say(*plan_lines(plan, every_row))
        say(*(f"warning: {warning}" for warning in plan.warnings), err=True)
    if plan.error:
        say(f"{plan.status}: {plan.error.detail}", err=True)


def _write(export: Export, plan: "Plan", request: "PlanRequest") -> None:
    assert request.topology is not None
    try:
        export.write(plan, request.topology)
    except OSError as error:
        say(f"error: cannot write {export.path}: {error.strerror}", err=True)
        raise typer.Exit(Exit.FAILED) from None
    say(f"Wrote {export.path}", err=True)
