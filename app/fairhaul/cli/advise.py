"""`fairhaul advise`: plans a file, and tries the changes that might raise its level."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fairhaul.cli import running
from fairhaul.cli.export_flags import Export, ExportFlags, check_writable, write_whole
from fairhaul.cli.file_flags import FileFlags, NetworkFile
from fairhaul.cli.flag_groups import flag, with_flag_groups
from fairhaul.cli.plan import checked_request
from fairhaul.cli.plan_flags import PlanFlags
from fairhaul.cli.terminal import Exit, bad_input, exit_cleanly, say
from fairhaul.wording import counted

if TYPE_CHECKING:
    from fairhaul.schema.advice import Advice


def register(app: typer.Typer) -> None:
    app.command("advise")(with_flag_groups(advise_on_file))


def advise_on_file(
    file: NetworkFile,
    plan_flags: PlanFlags,
    file_flags: FileFlags,
    export_flags: ExportFlags,
    option: Annotated[
        int, flag("Exporting", "The option to export or save. The default is 1.", min=1, metavar="N")
    ] = 1,
    save: Annotated[
        Path | None,
        flag(
            "Exporting", "Write that option's changed request as JSON. Advise on it for the next step.", metavar="FILE"
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the advice as the API returns it.")] = False,
    every_row: Annotated[bool, typer.Option("--all", help="List every change that was considered.")] = False,
) -> None:
    """Find what to buy or change to raise a plan's level. Each option is planned on the whole network.

    Exits with 0 for advice, 1 if planning failed, 2 for bad input, and 3 if no plan can exist.
    """
    with exit_cleanly():
        from fairhaul.cli.advice_view import advice_lines
        from fairhaul.formats.writing.troubles import other_warnings
        from fairhaul.schema.advice import why_no_advice

        exports = export_flags.exports(file)
        if save is not None:
            check_writable(save, file)
        data, file_notes = running.request_data(file, file_flags, plan_flags)
        request = checked_request(data, plan_flags)
        if reason := why_no_advice(request.parameters):
            raise bad_input(reason)
        advice = running.advise(request)
        assert advice.plan is not None
        if as_json:
            typer.echo(advice.model_dump_json(indent=2).encode())
        else:
            say(*(advice_lines(advice, every_row) if advice.status == "succeeded" else ()))
            say(*(f"warning: {warning}" for warning in other_warnings(advice.plan)), err=True)
        running.exit_unless_succeeded(advice.plan)
        running.exit_unless_succeeded(advice)
        if exports or save:
            _write(advice, option, exports, save, file_notes)


def _write(advice: "Advice", number: int, exports: list[Export], save: Path | None, file_notes: list[str]) -> None:
    if number > len(advice.options):
        say(f"error: cannot write option {number}: the advice has {counted(len(advice.options), 'option')}", err=True)
        raise typer.Exit(Exit.FAILED)
    plan, request = advice.options[number - 1].plan, advice.options[number - 1].request
    assert plan is not None and request is not None and request.topology is not None
    if save is not None:
        with running.writing_to(save):
            write_whole(save, request.model_dump_json(indent=2, exclude_unset=True).encode())
    running.write(exports, plan, request.topology, file_notes)
