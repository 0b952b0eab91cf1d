"""Diffraction over a smooth Earth at sea level. It has a closed form, so it needs no entry for each pair."""

from collections.abc import Sequence
from dataclasses import dataclass

from fairhaul.engine.scene.antennas import Antennas
from fairhaul.engine.scene.mounts import Mount
from fairhaul.engine.scene.propagation.losses import Losses


@dataclass(frozen=True)
class SmoothEarth:
    radius_km: float

    def add_to(self, losses: Losses, mounts: Sequence[Mount], antennas: Antennas) -> Losses:
        return losses._replace(earth_radius_m=1000.0 * self.radius_km)
