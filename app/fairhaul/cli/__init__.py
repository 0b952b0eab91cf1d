"""The `fairhaul` command. Commands import what they need when they run, so that `--help` is instant."""

import gc

import typer

from fairhaul.cli import advise, audit, backup, candidates, demo, inspect, keys, mend, plan, serve, study, terrain
from fairhaul.cli.flag_groups import PlainFlagsGroup

app = typer.Typer(
    cls=PlainFlagsGroup,
    help="Fair carrier plans for microwave links and satellite terminals that share a band.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)

for _commands in (audit, mend, plan, advise, candidates, inspect, terrain, study, serve, keys, backup, demo):
    _commands.register(app)


def main() -> None:
    gc.set_threshold(50_000)  # the default spends a third of the start-up collecting nothing
    app(prog_name="fairhaul")
