"""The terrain under a network, read once for as long as its tiles stay as they are."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

import numpy as np

from fairhaul.schema.topology import Topology
from fairhaul.terrain.area import area_around
from fairhaul.terrain.folder import FolderState, folder_state
from fairhaul.terrain.ground import ground_heights_m
from fairhaul.terrain.loading import Terrain, load_terrain
from fairhaul.terrain.setting import required_folder


@dataclass(frozen=True)
class Land:
    """Two are equal if they were read from the same tiles and hold the same ground."""

    terrain: Terrain = field(compare=False)
    ground_m: Mapping[str, float] = field(compare=False)
    """At each site and external station that the tiles cover."""
    content: tuple[object, ...]


def land_under(topology: Topology) -> Land:
    """Raises `TerrainError` if no folder is set, or it or a tile cannot be read."""
    folder, places = required_folder(), topology.places()
    floor_m = min(0.0, *(place.ground_m or 0.0 for place in places))
    return _land(folder, folder_state(folder), tuple(sorted((p.id, p.lat, p.lon) for p in places)), floor_m)


@lru_cache(maxsize=1)
def _land(folder: Path, _state: FolderState, places: tuple[tuple[str, float, float], ...], floor_m: float) -> Land:
    ids, lat_deg, lon_deg = zip(*places, strict=True)
    terrain = load_terrain(folder, area_around(lat_deg, lon_deg), floor_m=floor_m)
    heights_m = ground_heights_m(terrain.ground, lat_deg, lon_deg)
    ground_m = {ids[place]: float(heights_m[place]) for place in np.flatnonzero(np.isfinite(heights_m))}
    return Land(terrain, ground_m, (terrain.fingerprint, terrain.tiles, terrain.missing, floor_m))
