"""`fairhaul candidates`: the channels that one hop could take, while every other link stays as it is tuned."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated

import typer

from fairhaul.cli import running
from fairhaul.cli.file_flags import FileFlags, NetworkFile
from fairhaul.cli.flag_groups import flag, with_flag_groups
from fairhaul.cli.plan_flags import ModelFlags
from fairhaul.cli.terminal import Exit, bad_input, exit_cleanly, say

_flag = partial(flag, "The hop")


@dataclass(frozen=True)
class HopFlags:
    link: Annotated[str | None, _flag("A link of the file, tuned or not.", metavar="ID")] = None
    from_site: Annotated[str | None, _flag("One site of a new hop.", "--from", metavar="SITE")] = None
    to_site: Annotated[str | None, _flag("Its other site.", "--to", metavar="SITE")] = None
    band: Annotated[str | None, _flag("Its band, such as 23ghz, if the network has several.")] = None
    bandwidth_mhz: Annotated[float | None, _flag("Its width. The default is the band's most used.")] = None
    diameter_m: Annotated[float | None, _flag("Its dishes. The default is a gain typical of the band.")] = None
    power_dbm: Annotated[float | None, _flag("Its transmit power. The default is typical of the band.")] = None
    preset: Annotated[
        str | None, _flag("Try a whole raster, such as 23ghz-28-1008, in place of the channels that the network uses.")
    ] = None


def register(app: typer.Typer) -> None:
    app.command("candidates")(with_flag_groups(list_candidates))


def list_candidates(
    file: NetworkFile,
    hop_flags: HopFlags,
    model_flags: ModelFlags,
    file_flags: FileFlags,
    as_json: Annotated[bool, typer.Option("--json", help="Print the candidates as the API returns them.")] = False,
    every_row: Annotated[bool, typer.Option("--all", help="List every candidate, legal or not.")] = False,
) -> None:
    """List the channels for one link or a new hop, best first, while every other link stays as it is tuned.

    Exits with 0 if a channel is legal, 2 for bad input, and 3 if none is.
    """
    with exit_cleanly():
        ends = (hop_flags.from_site, hop_flags.to_site)
        if any(ends) if hop_flags.link else not all(ends):
            raise bad_input("give --link for a link of the file, or both --from and --to for a new hop")
        from fairhaul.cli.candidates_view import candidate_lines
        from fairhaul.cli.hop_trial import chosen_link, try_link
        from fairhaul.network.on_air import OnAir

        network = OnAir.of(running.request_data(file, file_flags, model_flags.plan_flags())[0])
        link = chosen_link(network, hop_flags)
        say(*(f"warning: {warning}" for warning in network.left_out(but=link.id)), err=True)
        found, assumptions = try_link(network, link)
        if as_json:
            typer.echo(found.model_dump_json(indent=2).encode())
        else:
            say(*candidate_lines(link, found, assumptions, every_row))
        say(*(f"warning: {warning}" for warning in found.warnings), err=True)
        if not any(item.legal for item in found.items):
            remedy = "Try a whole raster with --preset, or another band."
            say(f"No channel is legal for link {link.id} while the other links stay as they are. {remedy}", err=True)
            raise typer.Exit(Exit.INFEASIBLE)
