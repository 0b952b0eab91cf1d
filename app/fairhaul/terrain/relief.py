"""The ground of a map's view, on the even grid of a Mercator image."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fairhaul.radio.arrays import Singles
from fairhaul.terrain.area import Area, Box
from fairhaul.terrain.ground import ground_heights_m
from fairhaul.terrain.loading import load_terrain
from fairhaul.terrain.tile import METRES_PER_DEGREE

_SIDE_RANGE = (2, 1200)
_FINEST_M = 45.0
"""Half the spacing of 3″ tiles. On a finer grid their samples would show as squares."""
_MOST_BYTES = 24 * 2**20
"""Some heights for each point of the largest grid."""


class Relief(NamedTuple):
    heights_m: Singles
    """From the north-west, in rows. NaN where no tile gives the ground."""
    spacing_m: float


def relief_of(folder: Path, box: Box) -> Relief:
    """Raises `TerrainError` if the folder or a tile in view cannot be read."""
    top, bottom = np.arcsinh(np.tan(np.radians([box.north_deg, box.south_deg])))
    height_deg, width_deg = math.degrees(top - bottom), box.east_deg - box.west_deg
    m_per_deg = METRES_PER_DEGREE * math.cos(math.radians((box.south_deg + box.north_deg) / 2))
    step_deg = max(max(height_deg, width_deg) / _SIDE_RANGE[1], _FINEST_M / m_per_deg)
    rows, columns = (max(round(side_deg / step_deg), _SIDE_RANGE[0]) for side_deg in (height_deg, width_deg))
    lat_deg = np.degrees(np.arctan(np.sinh(top - (top - bottom) * (np.arange(rows) + 0.5) / rows)))
    lon_deg = box.west_deg + width_deg * (np.arange(columns) + 0.5) / columns
    ground = load_terrain(folder, Area.of(box), most_bytes=_MOST_BYTES).ground
    return Relief(ground_heights_m(ground, lat_deg[:, None], lon_deg).astype(np.float32), step_deg * m_per_deg)
