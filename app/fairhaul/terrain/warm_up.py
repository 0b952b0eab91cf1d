"""Loads the terrain's kernels, compiling them on a machine's first run."""

from functools import cache

import numpy as np

from fairhaul.radio.p452.conditions import Weather
from fairhaul.terrain.clearance import Position, path_profiles
from fairhaul.terrain.ground import PATCH, ground_heights_m, indexed
from fairhaul.terrain.losses import PathLosses


@cache
def warm_terrain() -> None:
    nowhere = indexed(np.zeros(0, dtype=PATCH), np.zeros(0, dtype=np.float32), np.zeros((0, 2)), 0.0, 0.0)
    ground_heights_m(nowhere, 0.0, 0.0)
    path = Position(0.0, 0.0, 10.0), Position(0.0, 0.1, 10.0), 6000.0
    next(path_profiles(nowhere, [path], k_factor=1.0, needed=1.0))
    PathLosses(nowhere, [0.0], [0.0], [10.0], [[0, 0]], 6000.0, 0.0, Weather(20.0)).fill(slice(None))
