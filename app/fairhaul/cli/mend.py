"""`fairhaul mend`: the work that best mends a network that is on the air, and what visits would add to it."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Annotated

import typer

from fairhaul.cli import running
from fairhaul.cli.export_flags import ExportFlags
from fairhaul.cli.file_flags import FileFlags, NetworkFile
from fairhaul.cli.flag_groups import with_flag_groups
from fairhaul.cli.plan_flags import MendFlags
from fairhaul.cli.progress import progress_bar
from fairhaul.cli.terminal import exit_cleanly, say

if TYPE_CHECKING:
    from fairhaul.schema.plan import Plan
    from fairhaul.schema.request import PlanRequest

_VISITS = (2, 5, 10)


def register(app: typer.Typer) -> None:
    app.command("mend")(with_flag_groups(mend_file))


def mend_file(
    file: NetworkFile,
    mend_flags: MendFlags,
    file_flags: FileFlags,
    export_flags: ExportFlags,
    as_json: Annotated[bool, typer.Option("--json", help="Print only the plan, as the API returns it.")] = False,
    every_row: Annotated[bool, typer.Option("--all", help="List all work, and every degraded receiver.")] = False,
    quick: Annotated[bool, typer.Option("--quick", help="Do not try what 2, 5 and 10 visits would add.")] = False,
) -> None:
    """Mend a network that is on the air, with channels and powers that can be set from the operations centre.

    Exits with 0 for a plan, 1 if planning failed, 2 for bad input, and 3 if no plan can exist.
    """
    with exit_cleanly():
        from fairhaul.cli.mend_view import mend_lines, visit_lines
        from fairhaul.network.on_air import mend_request

        exports = export_flags.exports(file)
        data, file_notes = running.request_data(file, file_flags, mend_flags.plan_flags())
        request = mend_request(data)
        assert request.topology is not None
        plan = running.solve(request)
        running.show(plan, as_json, lambda: mend_lines(plan, every_row))
        running.write(exports, plan, request.topology, file_notes)
        if not (as_json or quick):
            say(*visit_lines(plan, [*_with_more_visits(request, plan)]))


def _with_more_visits(request: "PlanRequest", plan: "Plan") -> Iterator["Plan"]:
    """Each search starts from the plan before it."""
    from fairhaul.engine.solve import solve

    links, retunes = len({row.link for row in plan.links}), plan.parameters.max_retunes
    most_useful = links if retunes is None else min(links, retunes)  # every visit is a retune too
    for visits in _VISITS:
        allowed = plan.parameters.max_visits
        if plan.summary is None or not plan.summary.not_clear or allowed is None or allowed >= most_useful:
            return
        if visits > allowed:
            parameters = request.parameters.model_copy(update={"max_visits": visits})
            wider = request.model_copy(update={"parameters": parameters})
            with progress_bar(parameters.objective) as show:  # in a thread, so that this one can take Ctrl-C
                plan = ThreadPoolExecutor(1).submit(solve, wider, start=plan, progress=show).result()
            yield from [plan] if plan.summary else []
