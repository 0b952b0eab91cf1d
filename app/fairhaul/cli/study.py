"""`fairhaul study`: one network over carrier counts and algorithms, with no server and no database."""

import os
import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fairhaul.cli.file_flags import FileFlags, NetworkFile, read_file
from fairhaul.cli.flag_groups import flag, with_flag_groups
from fairhaul.cli.inspect import report_lines
from fairhaul.cli.plan_flags import PlanFlags
from fairhaul.cli.surroundings_flags import TerrainFolder
from fairhaul.cli.terminal import Exit, bad_input, exit_cleanly, say
from fairhaul.errors import FairhaulError

if TYPE_CHECKING:
    from fairhaul.schema.plan import Plan
    from fairhaul.schema.study import Study
    from fairhaul.studies.design import Design

_MOST_DEFAULT_JOBS = 4
_flag = partial(flag, "The study")


@dataclass(frozen=True)
class StudyFlags:
    carriers: Annotated[
        str | None, _flag("Carrier counts, such as 3-6,8. The default is 3-8.", "--carriers", "-k", metavar="COUNTS")
    ] = None
    algorithm: Annotated[
        list[str] | None, _flag("fair, paper or sum_rate. Repeatable. The default is all that can run.", metavar="A")
    ] = None
    profile: Annotated[str | None, _flag("paper (the default), operator or live, as for 'plan'.")] = None
    seed: Annotated[int | None, _flag("The same seed gives the same study.")] = None
    time_limit_s: Annotated[float | None, _flag("A ceiling for each plan.", "--time-limit-s", "--time-limit")] = None
    parameters: Annotated[Path | None, _flag("JSON parameters, as for 'plan'.", metavar="FILE")] = None
    antenna: Annotated[list[str] | None, _flag("A vendor pattern, as for 'plan'. Repeatable.", metavar="NAME=FILE")] = (
        None
    )
    terrain: TerrainFolder = None

    def applied_to(self, request: dict[str, Any]) -> dict[str, Any]:
        shared = {name: value for name, value in vars(self).items() if name not in ("carriers", "algorithm")}
        request = PlanFlags(**shared).applied_to(request)
        if self.carriers is not None:
            request["carrier_counts"] = _counts(self.carriers)
        if self.algorithm:
            request["algorithms"] = [name.strip() for names in self.algorithm for name in names.split(",")]
        return request


def register(app: typer.Typer) -> None:
    app.command("study")(with_flag_groups(study_file))


def study_file(
    file: NetworkFile,
    study_flags: StudyFlags,
    file_flags: FileFlags,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FOLDER", help="Write the table and the figures here.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the study as the API returns it.")] = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print the table as CSV.")] = False,
    jobs: Annotated[
        int | None, typer.Option(min=1, help="Plans to solve at once. The default is one a core, up to 4.")
    ] = None,
) -> None:
    """Plan a network over several carrier counts and algorithms, against its current plan if it has one.

    Exits with 0 if every plan has an answer (infeasible is one), 1 if one failed, and 2 for bad input.
    """
    with exit_cleanly():
        if as_json and as_csv:
            raise bad_input("give --json or --csv, not both")
        design = _design(file, study_flags, file_flags)
        if output is not None:
            _make_folder(output)
        study, plans = _run(design, jobs or min(os.cpu_count() or 1, _MOST_DEFAULT_JOBS))
        _show(study, as_json, as_csv)
        if output is not None:
            _write(output, design, study, plans)
        if study.status != "succeeded":
            raise typer.Exit(Exit.FAILED)


def _counts(text: str) -> list[int]:
    counts: list[int] = []
    for part in text.split(","):
        found = re.fullmatch(r"\s*(\d{1,3})\s*(?:(?:-|–|\.\.)\s*(\d{1,3})\s*)?", part)
        if found is None:
            raise bad_input(f"--carriers {text!r} is not a list of counts and ranges, such as 3-6,8")
        first, last = int(found[1]), int(found[2] or found[1])
        counts += range(first, last + 1) if first <= last else range(first, last - 1, -1)
    return counts


def _design(file: Path, study_flags: StudyFlags, file_flags: FileFlags) -> "Design":
    from fairhaul.formats import read_request
    from fairhaul.studies.design import design_study
    from fairhaul.studies.request import parse_study, widest_request

    data, report = read_request(read_file(file), file_flags.options(), sites=file_flags.sites_file())
    say(*report_lines(report), err=True)
    study = parse_study(study_flags.applied_to(data))
    if study.topology is None or study.base_plan_id is not None:
        raise bad_input("a study without a service needs its topology in the file, and no base_plan_id")
    return design_study(study, widest_request(study))


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise bad_input(f"cannot make the folder {folder}: {error.strerror}") from None


def _run(design: "Design", jobs: int) -> tuple["Study", list["Plan"]]:
    from fairhaul.cli.progress import progress_bar
    from fairhaul.studies.local import run_study

    try:
        with progress_bar() as show:
            return run_study(design, jobs, show)
    except FairhaulError as error:
        say(f"error: {error}", err=True)
        raise typer.Exit(Exit.FAILED) from None


def _show(study: "Study", as_json: bool, as_csv: bool) -> None:
    from fairhaul.cli.study_view import study_lines, study_notes
    from fairhaul.studies.table import study_table, table_csv

    if as_json:
        typer.echo(study.model_dump_json(indent=2).encode())
        return
    say(*(table_csv(study_table(study)).splitlines() if as_csv else study_lines(study)))
    say(*study_notes(study), err=True)


def _write(folder: Path, design: "Design", study: "Study", plans: list["Plan"]) -> None:
    from fairhaul.cli.study_view import study_files

    for name, content in study_files(design, study, plans):
        try:
            (folder / name).write_bytes(content)
        except OSError as error:
            say(f"error: cannot write {folder / name}: {error.strerror}", err=True)
            raise typer.Exit(Exit.FAILED) from None
    say(f"Wrote the table and {len(study.figures)} figures to {folder}", err=True)
