"""The flags for terrain and weather."""

import os
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from fairhaul.cli.flag_groups import flag
from fairhaul.terrain.setting import FOLDER_VARIABLE

_flag = partial(flag, "Terrain and weather")


def _set_folder(context: typer.Context, folder: Path | None) -> Path | None:
    """Through the environment, which the command's threads and processes all see."""
    if folder is not None:
        before, os.environ[FOLDER_VARIABLE] = os.environ.get(FOLDER_VARIABLE, ""), str(folder)
        context.call_on_close(partial(os.environ.update, {FOLDER_VARIABLE: before}))
    return folder


TerrainFolder = Annotated[
    Path | None,
    _flag(
        "Plan over the elevation tiles in this folder.",
        metavar="DIR",
        callback=_set_folder,
        exists=True,
        file_okay=False,
    ),
]


@dataclass(frozen=True, kw_only=True)
class SurroundingsFlags:
    terrain: TerrainFolder = None
    no_terrain: Annotated[bool, _flag(f"Take a smooth Earth, though {FOLDER_VARIABLE} is set.", "--no-terrain")] = False
    time_percent: Annotated[
        float | None, _flag("With terrain: for how much of a year interference may be higher. The default is 20.")
    ] = None
    rain_rate_mm_h: Annotated[float | None, _flag("The rain rate exceeded for 0.01 % of a year.")] = None
    dn1: Annotated[float | None, _flag("The refractivity gradient for multipath, such as -300.")] = None
    roughness_m: Annotated[float | None, _flag("The roughness of the ground, for multipath.")] = None
    climate: Annotated[str | None, _flag("itu looks up those three. It needs the climate extra.")] = None
    availability_percent: Annotated[float | None, _flag("What each receiver needs. The default is 99.99.")] = None
    power: Annotated[str | None, _flag("stated, least (for that availability), or chosen (in a mend).")] = None

    def surroundings(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """The parameters that these flags replace."""

        def given(*names: str) -> dict[str, Any]:
            return {name: value for name in names if (value := getattr(self, name)) is not None}

        own = given("time_percent", "rain_rate_mm_h", "dn1", "roughness_m", "climate")
        own |= {"terrain": not self.no_terrain} if self.terrain or self.no_terrain else {}
        section = parameters.get("propagation", {})
        propagation = {"propagation": section | own} if own and isinstance(section, dict) else {}
        return given("availability_percent", "power") | propagation
