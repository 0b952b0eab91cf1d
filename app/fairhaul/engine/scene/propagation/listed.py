"""The losses and terrain profiles that a topology lists between places, as losses between their antennas."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairhaul.engine.scene.antennas import ALTITUDE, LEAST_DISTANCE_M, Antennas
from fairhaul.engine.scene.mounts import Mount
from fairhaul.engine.scene.propagation.losses import NO_EDGE, Losses, with_pairs
from fairhaul.radio.arrays import Floats, ints
from fairhaul.radio.diffraction import bullington_edge
from fairhaul.radio.geometry import ecef_m


class Entry(NamedTuple):
    a: str
    b: str
    loss_db: float
    terrain_m: tuple[float, ...]


@dataclass(frozen=True)
class ListedLosses:
    entries: tuple[Entry, ...]
    earth_radius_km: float

    def add_to(self, losses: Losses, mounts: Sequence[Mount], antennas: Antennas) -> Losses:
        at: dict[str, list[int]] = defaultdict(list)
        for number, mount in enumerate(mounts):
            at[mount.place].append(number)
        one: list[int] = []
        other: list[int] = []
        fixed_db: list[float] = []
        edge: list[float] = []
        for entry in self.entries:
            at_a, at_b = at[entry.a], at[entry.b]
            count = len(at_a) * len(at_b)
            one += [antenna for antenna in at_a for _ in at_b]
            other += at_b * len(at_a)
            fixed_db += [entry.loss_db] * count
            if entry.terrain_m and count:
                altitudes_m = antennas.rows[at_a, ALTITUDE], antennas.rows[at_b, ALTITUDE]
                edge += self._edges(entry, mounts[at_a[0]], mounts[at_b[0]], *altitudes_m).ravel().tolist()
            else:
                edge += [NO_EDGE] * count
        return with_pairs(losses, ints(one + other), ints(other + one), np.array(fixed_db * 2), np.array(edge * 2))

    def _edges(self, entry: Entry, a: Mount, b: Mount, a_m: Floats, b_m: Floats) -> Floats:
        """[antenna at a, antenna at b], given their altitudes."""
        distance_m = float(np.linalg.norm(ecef_m(a.lat, a.lon, 0.0) - ecef_m(b.lat, b.lon, 0.0)))
        if distance_m < LEAST_DISTANCE_M:
            return np.full((len(a_m), len(b_m)), NO_EDGE)
        steps_m = np.linspace(0, distance_m, len(entry.terrain_m))
        return np.array(
            [bullington_edge(steps_m, entry.terrain_m, each_m, b_m, self.earth_radius_km) for each_m in a_m]
        )
