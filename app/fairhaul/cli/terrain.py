"""`fairhaul terrain`: the elevation tiles that a network needs."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fairhaul.cli.file_flags import FileFlags, NetworkFile, read_file
from fairhaul.cli.flag_groups import with_flag_groups
from fairhaul.cli.inspect import report_lines
from fairhaul.cli.terminal import Exit, aligned, bad_input, exit_cleanly, say
from fairhaul.wording import counted

if TYPE_CHECKING:
    from fairhaul.terrain.area import Area, Cell

_MOST_TILES = 200
"""About 2.5 GB from the default source. One mistyped position can ask for far more."""


def register(app: typer.Typer) -> None:
    app.command("terrain")(with_flag_groups(terrain))


def terrain(
    file: NetworkFile,
    flags: FileFlags,
    to: Annotated[
        Path, typer.Option(envvar="FAIRHAUL_TERRAIN_DIR", metavar="DIR", file_okay=False, help="The folder of tiles.")
    ],
    fetch: Annotated[bool, typer.Option("--fetch", help="Download the tiles that are missing.")] = False,
    source: Annotated[
        str | None,
        typer.Option(
            envvar="FAIRHAUL_TERRAIN_SOURCE",
            metavar="URL",
            help="Where to download from: {name} stands for N57E011, {lat} for N57 and {lon} for E011. "
            "The default is Terrain Tiles on AWS.",
        ),
    ] = None,
    max_tiles: Annotated[int, typer.Option(min=1, help="Download nothing if more are missing.")] = _MOST_TILES,
) -> None:
    """List the elevation tiles that a network needs, and check those present. Exits with 1 if --fetch leaves a gap."""
    with exit_cleanly():
        from fairhaul.errors import TerrainError
        from fairhaul.terrain.area import area_around

        places = _places(file, flags)
        area = area_around([lat for lat, _ in places], [lon for _, lon in places])
        try:
            if fetch:
                _fetch(_missing(to, area), to, source, max_tiles, places)
            missing = {cell.name for cell in _missing(to, area)}
            names = [cell.name for cell in area.cells()]
            notes = _notes(to, area)
        except TerrainError as error:
            raise bad_input(str(error)) from None
        rows = [[name, "missing" if name in missing else "present"] for name in names]
        say(*aligned(["Tile", "State"], rows, text_columns=2), "", *(f"note: {note}" for note in notes))
        present = len(names) - len(missing)
        say(f"The network needs {counted(len(names), 'tile')}: {present} in {to}, {len(missing)} missing.")
        if missing and fetch:
            raise typer.Exit(Exit.FAILED)
        if missing:
            say("Add --fetch to download what is missing.")


def _places(file: Path, flags: FileFlags) -> list[tuple[float, float]]:
    from fairhaul.formats import read_topology

    result = read_topology(read_file(file), flags.options(), sites=flags.sites_file())
    say(*report_lines(result.report), err=True)
    return [(place.lat, place.lon) for place in result.topology.places()]


def _missing(folder: Path, area: "Area") -> list["Cell"]:
    from fairhaul.terrain.folder import find_tiles, missing_cells

    return missing_cells(find_tiles(folder) if folder.exists() else [], area)


def _notes(folder: Path, area: "Area") -> tuple[str, ...]:
    """Reads the tiles as a plan would, so that a damaged one shows now."""
    from fairhaul.terrain.loading import load_terrain

    if not folder.exists():
        return ()
    loaded = load_terrain(folder, area)
    return (*loaded.notes, *(f"{name} {doubt.cause}." for name, doubt in loaded.doubts))


def _fetch(
    cells: list["Cell"], folder: Path, url: str | None, max_tiles: int, places: list[tuple[float, float]]
) -> None:
    from fairhaul.errors import TerrainError
    from fairhaul.terrain import fetching
    from fairhaul.terrain.sea import mark_sea
    from fairhaul.terrain.tile import TileError

    source = fetching.TileSource(url or fetching.DEFAULT_SOURCE)
    if len(cells) > max_tiles:
        raise bad_input(f"{len(cells):,} tiles are missing; check the sites' positions, or raise --max-tiles")
    if cells and not url:
        say(fetching.DEFAULT_CREDIT, err=True)
    absent = []
    for number, cell in enumerate(cells, 1):
        say(f"Fetching {cell.name} from {source.host} ({number} of {len(cells)}).", err=True)
        try:
            source.fetch(cell, folder)
        except fetching.AbsentTileError:
            absent.append(cell)
        except TileError as error:
            say(f"error: {cell.name} was not fetched: {error.cause}", err=True)
        except TerrainError as error:
            say(f"error: {error}", err=True)
            return
    sea = mark_sea(absent, folder, places)
    for cell in (cell for cell in absent if cell not in sea):
        cause = f"{source.host} does not have it, and nothing shows that it is open sea"
        say(f"error: {cell.name} was not fetched: {cause}", err=True)
