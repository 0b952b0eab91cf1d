"""`fairhaul inspect`: a dry run of reading a file."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fairhaul.cli.file_flags import FileFlags, NetworkFile, read_file
from fairhaul.cli.flag_groups import with_flag_groups
from fairhaul.cli.terminal import aligned, bad_input, exit_cleanly, say
from fairhaul.wording import counted

if TYPE_CHECKING:
    from fairhaul.schema.imports import ImportOptions, ImportReport
    from fairhaul.schema.topology import Topology


def register(app: typer.Typer) -> None:
    app.command("inspect")(with_flag_groups(inspect_file))


def inspect_file(
    file: NetworkFile,
    flags: FileFlags,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the topology, with warnings on standard error.")
    ] = False,
    save_mapping: Annotated[
        Path | None,
        typer.Option(help="Save how the file was read, for --mapping, if it has no faults.", metavar="FILE"),
    ] = None,
) -> None:
    """Show how a network file is read, without planning or storing it. Exits with 2 if it has faults."""
    with exit_cleanly():
        from fairhaul.formats import UnreadableFileError, read_topology

        options = flags.options()
        try:
            result = read_topology(read_file(file), options, sites=flags.sites_file())
        except UnreadableFileError as error:
            say(*_readings(error.report), *report_lines(error.report), err=as_json)
            raise
        if as_json:
            say(*report_lines(result.report), err=True)
            typer.echo(json.dumps(result.topology.model_dump(exclude_defaults=True), indent=2))
        else:
            say(*_readings(result.report), *report_lines(result.report), _counts(result.topology))
        if save_mapping is not None:
            _save(options, save_mapping, [file, flags.sites])


def _save(options: "ImportOptions", path: Path, inputs: list[Path | None]) -> None:
    if any(each and each.resolve() == path.resolve() for each in inputs):
        raise bad_input(f"--save-mapping would overwrite the file that was read, {path}")
    try:
        path.write_text(json.dumps(options.to_save(), indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
    except OSError as error:
        raise bad_input(f"cannot write {path}: {error.strerror}") from None
    say(f"Saved the mapping in {path}.", err=True)


def report_lines(report: "ImportReport") -> list[str]:
    return [*(f"warning: {warning}" for warning in report.warnings), *(f"skipped: {each}" for each in report.skipped)]


def _readings(report: "ImportReport") -> list[str]:
    lines = [f"Format: {', '.join(filter(None, (report.format, report.encoding)))}", ""] if report.format else []
    for table in report.tables:
        content = (table.content or "nothing that is read").replace("_", " ")
        header = f", under the header in row {table.header_row}" if table.header_row else ""
        lines.append(f"{table.name or 'The table'} holds {content}: {counted(table.rows, 'row')}{header}.")
        lines += [f"Layout: {table.layout}."] if table.layout else []
        rows = [[each.header, each.field or "(ignored)", each.unit or "", each.note or ""] for each in table.columns]
        lines += [*aligned(["Column", "Read as", "Unit", "Note"], rows, text_columns=4), ""]
    return lines


def _counts(topology: "Topology") -> str:
    one_way = sum(not link.bidirectional for link in topology.links)
    counts = {
        "site": len(topology.sites),
        "two-way hop": len(topology.links) - one_way,
        "one-way link": one_way,
        "terminal": len(topology.satellite_terminals),
        "external station": len(topology.external_stations),
    }
    return f"Read {', '.join(counted(count, noun) for noun, count in counts.items() if count)}."
