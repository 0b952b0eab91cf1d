"""`fairhaul plan`: from a file to a plan, with no server and no database."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fairhaul.cli import running
from fairhaul.cli.export_flags import ExportFlags
from fairhaul.cli.file_flags import FileFlags, NetworkFile
from fairhaul.cli.flag_groups import with_flag_groups
from fairhaul.cli.plan_flags import PlanFlags
from fairhaul.cli.terminal import exit_cleanly, say
from fairhaul.wording import counted

if TYPE_CHECKING:
    from fairhaul.schema.request import PlanRequest


def register(app: typer.Typer) -> None:
    app.command("plan")(with_flag_groups(plan_file))


def plan_file(
    file: NetworkFile,
    plan_flags: PlanFlags,
    file_flags: FileFlags,
    export_flags: ExportFlags,
    as_json: Annotated[bool, typer.Option("--json", help="Print the plan as the API returns it.")] = False,
    every_row: Annotated[bool, typer.Option("--all", help="List every link, change and finding.")] = False,
) -> None:
    """Plan the network in a file. For one that is on the air, see 'fairhaul mend'.

    Exits with 0 for a plan, 1 if planning failed, 2 for bad input, and 3 if no plan can exist.
    """
    with exit_cleanly():
        from fairhaul.cli.plan_view import plan_lines

        exports = export_flags.exports(file)
        data, file_notes = running.request_data(file, file_flags, plan_flags)
        request = checked_request(data, plan_flags)
        assert request.topology is not None
        plan = running.solve(request)
        running.show(plan, as_json, lambda: plan_lines(plan, every_row))
        running.write(exports, plan, request.topology, file_notes)


def checked_request(data: dict[str, Any], plan_flags: PlanFlags) -> "PlanRequest":
    from fairhaul.network.checks import check_network
    from fairhaul.network.on_air import own_topology
    from fairhaul.schema.validation import parse_request

    request = parse_request(data)
    own_topology(request)
    check_network(request)
    if plan_flags.carriers is not None:
        say(*(f"warning: {warning}" for warning in _carrier_warnings(request)), err=True)
    return request


def _carrier_warnings(request: "PlanRequest") -> Iterator[str]:
    """Where `--carriers` does less, or more, than its user may think."""
    from fairhaul.network.network import resolve

    topology, carriers = resolve(request).topology, request.parameters.carriers
    takers = sum(link.carriers is None for link in topology.links)
    if not takers and all(terminal.carriers for terminal in topology.satellite_terminals):
        yield "--carriers changes nothing, since every link has carriers of its own or stays on the channels in use."
    elif takers and request.parameters.channels == "in_band":
        offer = f"{counted(len(carriers.centres()), 'channel')} of {carriers.width_mhz:g} MHz"
        yield (
            f"--carriers offers {offer} from {carriers.centres()[0]:.10g} MHz to the {counted(takers, 'link')} of that "
            "band, in place of the channels that the network uses. Leave it out to stay on those."
        )
