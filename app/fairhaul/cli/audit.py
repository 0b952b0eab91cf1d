"""`fairhaul audit`: what is wrong with a network as it is tuned today."""

import shlex
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fairhaul.cli import running
from fairhaul.cli.export_flags import ExportFlags
from fairhaul.cli.file_flags import FileFlags, NetworkFile
from fairhaul.cli.flag_groups import flag, with_flag_groups
from fairhaul.cli.plan_flags import ModelFlags
from fairhaul.cli.terminal import bad_input, exit_cleanly

if TYPE_CHECKING:
    from fairhaul.schema.plan import Plan

_ENDINGS = ".xlsx for a workbook to send on, or .csv, .geojson or .kml"


def register(app: typer.Typer) -> None:
    app.command("audit")(with_flag_groups(audit_file))


def audit_file(
    file: NetworkFile,
    model_flags: ModelFlags,
    file_flags: FileFlags,
    export: Annotated[
        list[Path] | None, flag("Exporting", f"Write the audit to a file: {_ENDINGS}. Repeatable.", metavar="FILE")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the audit as the API returns it.")] = False,
    every_row: Annotated[bool, typer.Option("--all", help="List every degraded receiver and finding.")] = False,
) -> None:
    """Show who is degraded in a network that is on the air, by how much and by whom, and which rules it breaks.

    Changes nothing. Exits with 0 for an audit, whatever it finds, and 2 for bad input.
    """
    with exit_cleanly():
        from fairhaul.network.on_air import OnAir

        for path in export or ():
            if not path.name.lower().endswith((".xlsx", ".csv", ".geojson", ".kml")):
                raise bad_input(f"cannot write an audit to {path}: end its name in {_ENDINGS}")
        exports = ExportFlags(export).exports(file)
        data, file_notes = running.request_data(file, file_flags, model_flags.plan_flags())
        network = OnAir.of(data)
        plan = running.solve(network.checked())
        plan.warnings[:0] = network.left_out()
        has_flags = (model_flags, file_flags) != (ModelFlags(), FileFlags())
        running.show(plan, as_json, lambda: [*_lines(plan, every_row), *_next_steps(plan, file, has_flags, not export)])
        running.write(exports, plan, network.topology, file_notes)


def _lines(plan: "Plan", every_row: bool) -> list[str]:
    from fairhaul.cli.report_view import assumption_lines, degraded_lines, finding_lines
    from fairhaul.cli.work_view import verdict_lines

    findings = finding_lines(plan, every_row) or ["No rule is broken.", ""]
    return [*degraded_lines(plan, every_row), *findings, *assumption_lines(plan.assumptions), *verdict_lines(plan)]


def _next_steps(plan: "Plan", file: Path, has_flags: bool, suggests_export: bool) -> list[str]:
    from fairhaul.formats.writing.troubles import degraded

    name = shlex.quote(str(file))
    steps = {}
    if degraded(plan):
        steps["Mend it with no visit"] = f"mend {name}"
    else:
        steps["Find a channel for a new hop"] = f"candidates {name} --from SITE --to SITE"
    if suspects := [link for finding in plan.findings if finding.sites for link in finding.links]:
        steps["Move a link that breaks a rule"] = (
            f"candidates {name} --link {shlex.quote(Counter(suspects).most_common(1)[0][0])}"
        )
    if suggests_export:
        steps["Get all of this as a workbook"] = f"audit {name} --export audit.xlsx"
    return [
        f"Next{', with the flags that you gave here' * has_flags}:",
        *(f"  {purpose + ':':<33}fairhaul {command}" for purpose, command in steps.items()),
    ]
